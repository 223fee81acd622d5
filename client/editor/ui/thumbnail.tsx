import type { JSX } from "preact";
import { useMemo } from "preact/hooks";
import { EditableGeoComplex } from "../../../core/index.js";
import type { Example } from "../model/examples.js";
import { pathsOf } from "../view/picture.js";

const [width, height] = [280, 170];

export function Thumbnail({ example }: { example: Example }): JSX.Element {
  const paths = useMemo(() => {
    const complex = new EditableGeoComplex({ dimension: example.dimension });
    example.build(complex);
    return pathsOf(complex, { width, height });
  }, [example]);
  return (
    <svg class="thumbnail" viewBox={`0 0 ${width} ${height}`} data-dimension={example.dimension} aria-hidden="true">
      {paths.map((path, index) => (
        <path key={index} {...path} />
      ))}
    </svg>
  );
}
