import type { Spot } from "./camera.js";
import { LIGHT, type Theme } from "./theme.js";

export interface Stroke {
  colour: string;
  width?: number;
  dashed?: boolean;
  /** The opacity of the inside. A filled line is closed. */
  fill?: number;
}

/** A 2D canvas, in CSS pixels. */
export class Pen {
  theme: Theme = LIGHT;
  private readonly context: CanvasRenderingContext2D;
  private readonly font = getComputedStyle(document.body).fontFamily;
  private fontStyle = "";

  constructor(private readonly canvas: HTMLCanvasElement) {
    this.context = canvas.getContext("2d") as CanvasRenderingContext2D;
  }

  resize(width: number, height: number, pixelRatio: number): void {
    Object.assign(this.canvas, { width: Math.round(width * pixelRatio), height: Math.round(height * pixelRatio) });
    this.fontStyle = "";
    this.context.setTransform(pixelRatio, 0, 0, pixelRatio, 0, 0);
    Object.assign(this.context, { lineJoin: "round", lineCap: "round", textBaseline: "middle" });
  }

  clear(): void {
    this.context.save();
    this.context.resetTransform();
    this.context.clearRect(0, 0, this.canvas.width, this.canvas.height);
    this.context.restore();
  }

  lines(lines: Iterable<readonly Spot[]>, { colour, width = 1, dashed, fill }: Stroke): void {
    const { context } = this;
    context.beginPath();
    for (const line of lines) {
      line.forEach(({ x, y }, index) => (index === 0 ? context.moveTo(x, y) : context.lineTo(x, y)));
      if (fill !== undefined) context.closePath();
    }
    Object.assign(context, { strokeStyle: colour, fillStyle: colour, lineWidth: width });
    if (fill) {
      context.globalAlpha = fill;
      context.fill("evenodd");
      context.globalAlpha = 1;
    }
    context.setLineDash(dashed ? [5, 5] : []);
    if (width > 0) context.stroke();
    context.setLineDash([]);
  }

  dot({ x, y }: Spot, colour: string, radius = 4): void {
    const { context } = this;
    context.beginPath();
    context.arc(x, y, radius, 0, 2 * Math.PI);
    Object.assign(context, { fillStyle: this.theme.ground, strokeStyle: colour, lineWidth: 2 });
    context.fill();
    context.stroke();
  }

  measure(text: string, size = 12, weight = 500): number {
    this.useFont(size, weight);
    return this.context.measureText(text).width;
  }

  text(text: string, { x, y }: Spot, colour: string, { size = 12, weight = 500, align = "center" } = {}): void {
    this.useFont(size, weight);
    Object.assign(this.context, { fillStyle: colour, textAlign: align });
    this.context.fillText(text, x, y);
  }

  /** Text on a rounded plate whose left end is at the spot. */
  tag(text: string, { x, y }: Spot, plate: string, ink: string): void {
    const { context } = this;
    context.beginPath();
    context.roundRect(x, y - 10, this.measure(text) + 14, 20, 6);
    context.fillStyle = plate;
    context.fill();
    this.text(text, { x: x + 7, y: y + 0.5 }, ink, { align: "left" });
  }

  /** Setting a font makes the browser parse it, which costs more than drawing the text. */
  private useFont(size: number, weight: number): void {
    const style = `${weight} ${size}px`;
    if (style !== this.fontStyle) this.context.font = `${style} ${this.font}`;
    this.fontStyle = style;
  }
}
