export interface Theme {
  face: number;
  edge: number;
  /** An edge that lies on lit faces. */
  crease: number;
  accent: number;
  warning: number;
  /** CSS colours, for the canvases behind and in front of the cells. */
  ground: string;
  text: string;
  faint: string;
  grid: string;
  gridMajor: string;
}

export const LIGHT: Theme = {
  face: 0xd3dae3,
  edge: 0x27303d,
  crease: 0x27303d,
  accent: 0x2557e6,
  warning: 0xe0452b,
  ground: "#f7f8fa",
  text: "#1b222c",
  faint: "#6b7686",
  grid: "#ebedf1",
  gridMajor: "#dadee5",
};

export const DARK: Theme = {
  face: 0x8592a8,
  edge: 0xe2e8f1,
  crease: 0x11151b,
  accent: 0x7aa5ff,
  warning: 0xff7d66,
  ground: "#13161b",
  text: "#eef1f6",
  faint: "#8b96a7",
  grid: "#1b1f26",
  gridMajor: "#282e38",
};
