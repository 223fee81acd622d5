import { quoted } from "../../base/arguments.js";
import { refuse } from "../../base/errors.js";
import { GeoComplex } from "../../complex/geo-complex.js";
import { Y_UP_TO_Z_UP, Z_UP_TO_Y_UP } from "../bodies/placement.js";
import { moveVertices } from "../exchange/snapshots.js";

/** The formats that say which way is up. */
const UP_IN: Record<string, "y" | "z" | undefined> = { glb: "y", ifc: "z" };

/** The complex, turned so that its axis `up` is the one that the format takes for up. A plan is laid on the ground. */
export function upright(complex: GeoComplex, format: string, up: "y" | "z" | undefined): GeoComplex {
  if (up !== undefined && up !== "y" && up !== "z")
    refuse("invalid-argument", `The option up must be "y" or "z", not ${quoted(up)}.`);
  if (!up || !UP_IN[format] || UP_IN[format] === up) return complex;
  if (complex.dimension > 3)
    refuse(
      "wrong-dimension",
      "The option up needs a complex of three dimensions at most. Make the section with `local`.",
    );
  const turn = up === "z" ? Z_UP_TO_Y_UP : Y_UP_TO_Z_UP;
  const turned = moveVertices(complex.toJSON(), ([x, y = 0, z = 0]) => turn.point([x, y, z]));
  return GeoComplex.fromSnapshot({ ...turned, dimension: 3 });
}
