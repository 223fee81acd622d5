/** The units of length that files name, as the document's `unit` spells them, with their length in metres. */
export const METRES_IN: ReadonlyMap<string, number> = new Map([
  ["m", 1],
  ["dm", 0.1],
  ["cm", 0.01],
  ["mm", 0.001],
  ["km", 1000],
  ["in", 0.0254],
  ["ft", 0.3048],
  ["us-ft", 1200 / 3937],
  ["yd", 0.9144],
  ["mi", 1609.344],
]);

export const DEGREE = "degree";

export const unitOfLength = (metres: number): string | undefined =>
  [...METRES_IN].find(([, length]) => Math.abs(length / metres - 1) < 1e-7)?.[0];
