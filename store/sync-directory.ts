import { open } from "node:fs/promises";

/** The answers of file systems that cannot sync a directory, and of a directory that may be written but not read. */
const CANNOT_SYNC = ["EINVAL", "EISDIR", "ENOTSUP", "EACCES", "EPERM"];

/** Makes the names in a directory durable, as after a rename. Windows and some network file systems have no such call. */
export async function syncDirectory(path: string): Promise<void> {
  if (process.platform === "win32") return;
  try {
    const directory = await open(path, "r");
    await directory.sync().finally(() => directory.close());
  } catch (error) {
    if (!CANNOT_SYNC.includes((error as NodeJS.ErrnoException).code ?? "")) throw error;
  }
}
