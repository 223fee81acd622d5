import entries from "epsg-index/all.json" with { type: "json" };

export interface Entry {
  code: string;
  name: string;
  wkt: string | null;
  proj4: string | null;
  /** Where it is used: north, west, south, east. */
  bbox: number[] | null;
}

/** The coordinate systems of the EPSG registry, by code. */
export const REGISTRY = entries as Record<number, Entry | undefined>;
