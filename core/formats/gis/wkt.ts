import type { ExportJob } from "../exchange/writing.js";
import { quote } from "../report.js";

/** The definition of the complex's coordinate system, as Shapefiles and GeoPackages hold it. */
export async function wktOf({ crs, title, warn }: ExportJob): Promise<string | undefined> {
  if (!crs) return undefined;
  const { coordinateSystem } = await import("../crs/reproject.js");
  const { wkt } = coordinateSystem(crs);
  if (!wkt)
    warn(`${title} needs the coordinate system as WKT, and none is known for ${quote(crs)}. It was written without.`);
  return wkt;
}
