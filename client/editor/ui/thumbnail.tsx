import type { JSX } from "preact";
import { useMemo } from "preact/hooks";
import { EditableGeoComplex } from "../../../core/index.js";
import { ringsOf } from "../model/cells.js";
import { Colouring, cssColour } from "../model/colouring.js";
import type { Example } from "../model/examples.js";
import { boundsOf, centreOf, dot, resize } from "../model/vectors.js";
import { Camera, VIEWS } from "../view/camera.js";
import { Projection } from "../view/projection.js";

const [WIDTH, HEIGHT] = [280, 170];

/** The example's faces as SVG paths, from back to front. */
function pathsOf({ dimension, build }: Example) {
  const complex = new EditableGeoComplex({ dimension });
  build(complex);
  const colouring = new Colouring(complex);
  colouring.choose(colouring.suggestKey());
  const projection = new Projection(dimension);
  projection.frame(complex.bounds() ?? boundsOf([resize([], dimension)]));
  const camera = Object.assign(new Camera(), { width: WIDTH, height: HEIGHT });
  if (dimension > 2) camera.turnTo(dimension > 3 ? VIEWS.aslant : VIEWS.corner);
  const outer = [...complex.cells(2)].filter((face) => dimension !== 3 || complex.coboundary(face).length === 1);
  const faces = outer.map((face) => {
    const rings = ringsOf(complex, face).map((ring) => ring.map((point) => projection.project(point)));
    const owner = complex.coboundary(face)[0]?.cell ?? face;
    const colour = colouring.colourOf(owner, complex.dimOf(owner)) ?? 0xaab4c2;
    return { rings, fill: cssColour(colour), height: dot(centreOf(boundsOf(rings[0])), camera.back) };
  });
  camera.fit(
    faces.flatMap(({ rings }) => rings[0]),
    0.85,
  );
  const outline = (ring: (readonly number[])[]) =>
    `M${ring.map((point) => Object.values(camera.toScreen(point))).join("L")}Z`;
  return faces.sort((a, b) => a.height - b.height).map(({ rings, fill }) => ({ fill, d: rings.map(outline).join("") }));
}

export function Thumbnail({ example }: { example: Example }): JSX.Element {
  const paths = useMemo(() => pathsOf(example), [example]);
  return (
    <svg class="thumbnail" viewBox={`0 0 ${WIDTH} ${HEIGHT}`} data-dimension={example.dimension} aria-hidden="true">
      {paths.map((path, index) => (
        <path key={index} {...path} />
      ))}
    </svg>
  );
}
