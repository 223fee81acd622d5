// Gives `sslmode` the meaning that it has for psql. The driver alone takes every mode but "disable" for "verify-full".
import { refuse } from "../../core/base/errors.js";

/** The driver's connection strings for a URL, in the order in which to try them. */
export function connectionStrings(url: string, environment = process.env): string[] {
  const start = url.includes("?") ? url.indexOf("?") : url.length;
  const parameters = new URLSearchParams(url.slice(start));
  // These are the driver's own ways to ask for TLS.
  if (!parameters.has("sslmode") && parameters.has("ssl")) return [url];

  const rootCertificate = parameters.get("sslrootcert") ?? environment.PGSSLROOTCERT;
  const hasOwnRoot = Boolean(rootCertificate) && rootCertificate !== "system";
  const withMode = (sslmode: string): string => {
    const ours = [`sslmode=${sslmode}`, "uselibpqcompat=true"];
    if (hasOwnRoot && sslmode !== "disable") ours.push(`sslrootcert=${encodeURI(rootCertificate!)}`);
    // The others stay as they were typed: the driver has its own way with stray spaces and percent signs.
    const others = url.slice(start + 1).split("&");
    const kept = others.filter((pair) => pair && !/^(sslmode|sslrootcert|uselibpqcompat)=/.test(pair));
    return `${url.slice(0, start)}?${[...ours, ...kept].join("&")}`;
  };

  // Whoever names a certificate wants TLS, with all its checks unless the mode says otherwise.
  const namesCertificate = ["sslrootcert", "sslcert", "sslkey", "sslnegotiation"].some((key) => parameters.has(key));
  const mode = parameters.get("sslmode") || (namesCertificate ? "verify-full" : environment.PGSSLMODE) || "allow";
  switch (mode) {
    case "disable":
    case "verify-full":
      return [withMode(mode)];
    case "allow":
      return [withMode("disable"), withMode("require")];
    case "prefer":
      return [withMode("require"), withMode("disable")];
    case "require":
      return [withMode(rootCertificate === "system" ? "verify-full" : mode)];
    case "verify-ca":
      // A public authority signs for anyone, so its signature proves nothing without the host's name.
      return [withMode(hasOwnRoot ? mode : "verify-full")];
    case "no-verify":
      return [url];
  }
  return refuse("invalid-argument", "sslmode must be disable, allow, prefer, require, verify-ca or verify-full.");
}

/** Whether the server turned a connection down in a way that may be for having TLS, or for lacking it. */
export function mayBeAboutTls(error: unknown): boolean {
  const { code, message = "" } = error as { code?: string; message?: string };
  // 28000 is "no entry in pg_hba.conf", and 08P01 is how PgBouncer asks for TLS.
  return code === "28000" || code === "08P01" || /does not support SSL/.test(message);
}
