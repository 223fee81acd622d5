// What can be said of a coordinate system without loading the projection library.

export const WGS84 = "EPSG:4326";

/** `EPSG:` and the number for any of the ways to write a code. WKT and PROJ strings stay as they are. */
export function plainName(crs: string): string {
  const text = crs.trim();
  if (/^(wgs ?84|(urn:|https?:|ogc:)?[\w:./]{0,60}crs:?84)$/i.test(text)) return WGS84;
  const code = /^(?:(?:urn:|https?:)?[\w:./-]{0,60}epsg(?:\.xml)?[:/#](?:[\d.]*[:/])?)?(\d{4,6})$/i.exec(text)?.[1];
  return code ? `EPSG:${Number(code)}` : text;
}

export const epsgCode = (name: string): number | undefined => Number(/^EPSG:(\d+)$/.exec(name)?.[1]) || undefined;

/** As the `crs` member of GeoJSON and TopoJSON names it. */
export const urnOf = (name: string): string => (epsgCode(name) ? `urn:ogc:def:crs:EPSG::${epsgCode(name)}` : name);

/** Maps of the world often overshoot by rounding, and those of the Pacific count east up to 360. */
export const isOnTheGlobe = ([longitude, latitude]: readonly number[]): boolean =>
  longitude >= -180.001 && longitude <= 360.001 && Math.abs(latitude) <= 90.001;
