// Finds out what a file or a user means by a coordinate system. Loaded on first use, with proj4 and the EPSG registry.
import proj4 from "proj4";
import { addTo } from "../../base/collections.js";
import { DEGREE, unitOfLength } from "../exchange/units.js";
import { epsgCode, plainName } from "../../base/crs-names.js";
import { type Entry, REGISTRY } from "./registry.js";

/** The members of proj4's projections that are used here. Its own types leave them out. */
export type Projection = InstanceType<typeof proj4.Proj> & {
  projName: string;
  to_meter?: number;
  datum_params?: string[] | null;
  datum: { datum_type: number };
  a: number;
  lat1?: number;
};

export interface CoordinateSystem {
  /** What a document stores: `EPSG:` and the code if there is one, or else the definition as it was given. */
  name: string;
  /** For messages. */
  title: string;
  wkt?: string;
  unit?: string;
  /** Missing if the system is unknown, or uses a method that proj4 lacks. */
  projection?: Projection;
  /** Names its datum. */
  datumKeys: string[];
}

/** The values of `datum_type` for a datum that needs grid files, and for one of which nothing is known. */
const [GRID_SHIFT, NO_DATUM] = [3, 5];
const LONGEST_DEFINITION = 20_000;
/** What proj4 would take, and get wrong: Earth-centred axes, angles in grads, and old cadastres with axes to the south. */
const NOT_COMPUTED = [
  /\+proj=geocent/,
  /^GEOGCS\[.*UNIT\["grad/i,
  /\+proj=longlat.*\+pm=paris/,
  /\+proj=cass.*\+pm=ferro|PRIMEM\["Ferro".*"Cassini"/,
  /"Krovak"\].*"X_Scale",1/,
];
/** EPSG's own codes end here. */
const LAST_CODE = 32767;

export const hasDatumShift = ({ datum }: Projection): boolean => ![GRID_SHIFT, NO_DATUM].includes(datum.datum_type);
export const isGeographic = ({ projName }: Projection): boolean => /^(longlat|identity)$/.test(projName);

function parse(definition: string): Projection | undefined {
  if (definition.length > LONGEST_DEFINITION || NOT_COMPUTED.some((pattern) => pattern.test(definition)))
    return undefined;
  try {
    // proj4 does not know Esri's name for the latitude at which Mercator's scale is true.
    const isEsriMercator = definition.includes('PROJECTION["Mercator"]');
    const projection = new proj4.Proj(definition) as Projection;
    if (isEsriMercator && projection.lat1) Object.assign(projection, { lat_ts: projection.lat1 }).init();
    // Files put the easting first whatever the definition says. Axes that run west or south do count.
    if (!/[ws]/.test(projection.axis)) projection.axis = "enu";
    return projection;
  } catch {
    return undefined;
  }
}

/** @param text An EPSG code in any spelling, WKT of any dialect, or a PROJ string. */
export function coordinateSystem(text: string): CoordinateSystem {
  const name = plainName(text);
  // A .prj file may go on with the system of the heights.
  const wkt = /^\w+\s*\[/.test(name) ? name.replace(/,\s*VERTCS\[[^]*/, "") : undefined;
  const ownCode = wkt && /(?:AUTHORITY|ID)\["EPSG",\s*"?(\d+)"?\]\s*\]$/.exec(wkt)?.[1];
  const listed = REGISTRY[Number(ownCode ?? epsgCode(name))];
  if (listed) return fromEntry(listed);

  const projection = wkt || name.startsWith("+") ? parse(wkt ?? name) : undefined;
  const datumKeys = datumKeysOf(wkt ?? "");
  const title = (wkt && /"([^"]*)"/.exec(wkt)?.[1]) || name;
  if (!projection) return { name, title, wkt, datumKeys };
  const relatives = entriesOn(datumKeys);
  // A shift that the definition spells out is its author's choice, which the registry's must not replace.
  const twin = /TOWGS84|BOUNDCRS/i.test(name) ? undefined : findTwin(projection, title, relatives);
  if (twin) return fromEntry(twin);
  const relative = hasDatumShift(projection) ? undefined : relatives.map(projectionOf).find(Boolean);
  if (relative && Math.abs(relative.a - projection.a) < 0.01) projection.datum = relative.datum;
  if (projection.datum.datum_type === GRID_SHIFT && !name.includes("@null")) projection.datum.datum_type = NO_DATUM;
  return { name, title, wkt, unit: unitOf(projection), projection, datumKeys };
}

function fromEntry(entry: Entry): CoordinateSystem {
  const [name, projection] = [`EPSG:${entry.code}`, projectionOf(entry)];
  const wkt = entry.wkt ?? undefined;
  const unit = projection && unitOf(projection);
  return { name, title: `${name} (${entry.name})`, wkt, unit, projection, datumKeys: datumKeysOf(wkt ?? "") };
}

const unitOf = (projection: Projection): string | undefined =>
  isGeographic(projection) ? DEGREE : unitOfLength(projection.to_meter ?? 1);

/**
 * Grid files are not shipped, so a datum is shifted by seven parameters. Those come from proj4's own table where it has
 * them: the registry's copy has wrong signs in some, which puts the Netherlands 170 m off.
 */
function projectionOf({ proj4: definition, wkt }: Entry): Projection | undefined {
  if (!definition || NOT_COMPUTED.some((pattern) => pattern.test(definition) || pattern.test(wkt ?? "")))
    return undefined;
  const text = definition
    .replace(/ \+(nadgrids=(?!@null)|geoidgrids=)\S+/g, "")
    .replace("+datum=NAD27", "+ellps=clrk66");
  const code = /AUTHORITY\["EPSG","(\d+)"\]\](?:,PROJECTION|,VERT_CS|$)/.exec(wkt ?? "")?.[1];
  const shift = code && !/\+(datum|nadgrids)=/.test(text) && parse(`+proj=longlat +datum=EPSG_${code}`)?.datum_params;
  return parse(shift ? `${text.replace(/ \+towgs84=\S+/, "")} +towgs84=${shift.join(",")}` : text);
}

/** Esri's "D_North_American_1983" is the registry's "North_American_Datum_1983", and its "GCS_ETRS_1989" is "ETRS89". */
const keyOf = (name: string): string =>
  name
    .toLowerCase()
    .replace(/^(gcs|d)_|datum| v\d$/g, "")
    .replace(/19(\d\d)/g, "$1")
    .replace(/[^a-z\d+]/g, "");

const datumKeysOf = (wkt: string): string[] =>
  Array.from(wkt.matchAll(/(?:GEOGCR?S|\bDATUM)\["([^"]*)"/g), ([, name]) => keyOf(name)).filter(
    (key) => key !== "" && !/^(unknown|unnamed|notspecified)/.test(key),
  );

let entriesByDatum: Map<string, Entry[]> | undefined;

function entriesOn(datumKeys: string[]): Entry[] {
  if (!entriesByDatum) {
    entriesByDatum = new Map();
    for (const entry of Object.values(REGISTRY))
      if (entry && Number(entry.code) <= LAST_CODE && /^(PROJCS|GEOGCS)/.test(entry.wkt ?? ""))
        for (const key of datumKeysOf(entry.wkt!)) addTo(entriesByDatum, key, entry);
  }
  const exact = datumKeys.filter((key) => entriesByDatum!.has(key));
  // Esri's "Belge_1972" is "Reseau_National_Belge_1972".
  const isLonger = (known: string) =>
    datumKeys.some((key) => key.length > 5 && (known.startsWith(key) || known.endsWith(key)));
  const keys = exact.length ? exact : [...entriesByDatum.keys()].filter(isLonger);
  return [...new Set(keys.flatMap((key) => entriesByDatum!.get(key)!))];
}

/** Esri's .prj files give no code. The entry on the same datum that puts two places at the same coordinates is the one. */
function findTwin(projection: Projection, title: string, relatives: Entry[]): Entry | undefined {
  const degrees = parse("+proj=longlat +ellps=GRS80")!;
  const withoutShift = (each: Projection): Projection => Object.create(each, { datum: { value: degrees.datum } });
  const isWithin = (metres: number) => (entry: Entry) => {
    const allowed = isGeographic(projection) ? 1e-9 : metres;
    const other = projectionOf(entry);
    if (!other || !entry.bbox || isGeographic(other) !== isGeographic(projection)) return false;
    if (Math.abs(other.a - projection.a) > 0.01) return false;
    const [north, west, south, east] = entry.bbox;
    return [
      [west, (north + south) / 2],
      [east, (3 * north + south) / 4],
    ].every((place) => {
      try {
        const [ours, theirs] = [projection, other].map((each) =>
          proj4(degrees, withoutShift(each)).forward(place, true),
        );
        return Math.hypot(ours[0] - theirs[0], ours[1] - theirs[1]) <= allowed;
      } catch {
        return false;
      }
    });
  };
  // proj4 only comes close to some of Esri's methods, so an entry of the same name may differ by more.
  return (
    relatives.filter((entry) => keyOf(entry.name) === keyOf(title)).find(isWithin(25)) ?? relatives.find(isWithin(0.05))
  );
}
