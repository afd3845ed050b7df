/** Reads back what `store.py` packed. */

import type { ComplexGrid, Grid, Page, Wave } from "./data";

/** Unpacked numbers. The one at a row and a column is `values[row * down + column * along]`. */
export interface Field {
  values: Float64Array;
  down: number;
  along: number;
}
export type ComplexField = [Field, Field];

export function at(field: Field, row: number, column: number): number {
  return field.values[row * field.down + column * field.along];
}

export function decoded(text: string): Uint8Array<ArrayBuffer> {
  const binary = atob(text);
  const bytes = new Uint8Array(binary.length);
  for (let n = 0; n < bytes.length; n++) bytes[n] = binary.charCodeAt(n);
  return bytes;
}

async function inflated(bytes: Uint8Array<ArrayBuffer>): Promise<Uint8Array> {
  const stream = new Blob([bytes]).stream().pipeThrough(new DecompressionStream("deflate"));
  return new Uint8Array(await new Response(stream).arrayBuffer());
}

export class Store {
  private constructor(
    private readonly lines: string[],
    readonly page: Page,
  ) {}

  /** The first line of `text` is the page's data, and each other one a blob. */
  static async read(text: string): Promise<Store> {
    const [first, ...lines] = text.trim().split(/\s+/);
    const { parts, ...page } = JSON.parse(new TextDecoder().decode(await inflated(decoded(first))));
    const resolved = (value: unknown): unknown => {
      if (typeof value !== "object" || value === null) return value;
      if ("$" in value) return parts[value.$ as number];
      if (Array.isArray(value)) return value.map(resolved);
      return Object.fromEntries(Object.entries(value).map(([key, item]) => [key, resolved(item)]));
    };
    // A part refers only to those before it.
    for (let n = 0; n < parts.length; n++) parts[n] = resolved(parts[n]);
    return new Store(lines, resolved(page) as Page);
  }

  bytes(blob: number): Uint8Array<ArrayBuffer> {
    return decoded(this.lines[blob]);
  }

  async field(grid: Grid): Promise<Field> {
    if (typeof grid === "number") return { values: Float64Array.of(grid), down: 0, along: 0 };
    const [rows, columns] = grid.shape;
    const [top, left, height, width] = grid.box;
    const planes = await inflated(this.bytes(grid.blob));
    const counts = new Float64Array(height * width);
    for (let plane = planes.length - counts.length; plane >= 0; plane -= counts.length) {
      for (let n = 0; n < counts.length; n++) counts[n] = counts[n] * 256 + planes[plane + n];
    }
    for (let n = 0; n < counts.length; n++) counts[n] = planes[n] & 1 ? -(counts[n] + 1) / 2 : counts[n] / 2;
    for (let pass = 0; pass < grid.order[1]; pass++) {
      for (let start = 0; start < counts.length; start += width) {
        for (let n = start + 1; n < start + width; n++) counts[n] += counts[n - 1];
      }
    }
    for (let pass = 0; pass < grid.order[0]; pass++) {
      for (let n = width; n < counts.length; n++) counts[n] += counts[n - width];
    }
    const values = new Float64Array(rows * columns).fill(grid.base);
    for (let y = 0; y < height; y++) {
      for (let x = 0; x < width; x++)
        values[(top + y) * columns + left + x] += grid.step * counts[y * width + x];
    }
    return { values, down: rows > 1 ? columns : 0, along: columns > 1 ? 1 : 0 };
  }

  complex([real, imaginary]: ComplexGrid): Promise<ComplexField> {
    return Promise.all([this.field(real), this.field(imaginary)]);
  }

  /** The first `count` numbers of a grid of one row. */
  async list(grid: Grid, count: number): Promise<Float64Array> {
    const field = await this.field(grid);
    return Float64Array.from({ length: count }, (_, n) => at(field, 0, n));
  }

  /** The real and the imaginary parts, row after row. */
  async wave(wave: Wave, rows: number, columns: number): Promise<[Float64Array, Float64Array]> {
    const [down, along, rest] = await Promise.all(
      [wave.columns, wave.rows, wave.rest].map((one) => this.complex(one)),
    );
    const re = new Float64Array(rows * columns);
    const im = new Float64Array(rows * columns);
    for (let y = 0; y < rows; y++) {
      for (let x = 0; x < columns; x++) {
        re[y * columns + x] = at(rest[0], y, x);
        im[y * columns + x] = at(rest[1], y, x);
      }
      for (let term = 0; term < wave.rank; term++) {
        const a = at(down[0], term, y);
        const b = at(down[1], term, y);
        for (let x = 0; (a || b) && x < columns; x++) {
          re[y * columns + x] += a * at(along[0], term, x) - b * at(along[1], term, x);
          im[y * columns + x] += a * at(along[1], term, x) + b * at(along[0], term, x);
        }
      }
    }
    return [re, im];
  }
}
