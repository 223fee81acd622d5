import type { Cell } from "../fold/table/incidence.js";

const PAGE = 128;

/** A few numbers for each cell that has been given some. Rows are paged, so those that nobody asks about cost nothing. */
export class Column {
  private pages: (Float64Array | undefined)[] = [];

  constructor(private readonly width: number) {}

  get(cell: Cell): number[] | undefined {
    const page = this.pages[Math.floor(cell / PAGE)];
    const at = (cell % PAGE) * this.width;
    if (!page || Number.isNaN(page[at])) return undefined;
    const numbers: number[] = [];
    for (let i = 0; i < this.width; i++) numbers.push(page[at + i]);
    return numbers;
  }

  set(cell: Cell, numbers: number[]): number[] {
    const page = (this.pages[Math.floor(cell / PAGE)] ??= new Float64Array(PAGE * this.width).fill(NaN));
    page.set(numbers, (cell % PAGE) * this.width);
    return numbers;
  }

  delete(cell: Cell): void {
    const page = this.pages[Math.floor(cell / PAGE)];
    if (page) page[(cell % PAGE) * this.width] = NaN;
  }

  /** Runs of numbers that, end to end, are what `restore` reads: each page after its index, and at last a -1. */
  save(): ArrayLike<number>[] {
    return [...this.pages.flatMap((page, index) => (page ? [[index], page] : [])), [-1]];
  }

  /** Gives the place after what it read. */
  restore(data: Float64Array, at: number): number {
    this.pages = [];
    while (data[at] >= 0) this.pages[data[at++]] = data.slice(at, (at += PAGE * this.width));
    return at + 1;
  }
}
