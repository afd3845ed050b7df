/** From coefficients to the runs that the kernel works through. `kernel.js` describes those. */

import type { Bonds, ComplexGrid } from "./data";
import { at, type Store } from "./store";

/** Writes a − 1, b, c and d − 1 for the pair whose first cell is at a row and a column. */
type Block = (row: number, column: number, out: Float64Array) => void;

const NUMBERS = 8;
const VECTOR_BYTES = 16;
export const RUN_NUMBERS = 5;

/**
 * Where each number lies. A row holds the real parts of its even cells, those of its odd ones, and then the
 * imaginary parts. Axes are padded to even, and each part has room for a copy of its first cell at its end.
 */
export class Layout {
  readonly rows: number;
  readonly half: number;
  readonly lanes: number;
  readonly part: number;
  /** From a real part to its imaginary part. */
  readonly imaginary: number;
  /** Of one wave. */
  readonly size: number;

  constructor(
    readonly height: number,
    readonly width: number,
    readonly bytes: number,
  ) {
    this.rows = height > 1 ? height + (height % 2) : 1;
    this.half = Math.ceil(width / 2);
    this.lanes = VECTOR_BYTES / bytes;
    this.part = (Math.ceil(this.half / this.lanes) + 1) * this.lanes;
    this.imaginary = 2 * this.part;
    this.size = 4 * this.part * this.rows;
  }

  place(row: number, column: number): number {
    return (4 * row + (column & 1)) * this.part + (column >> 1);
  }

  placeOf(cell: number): number {
    return this.place(Math.floor(cell / this.width), cell % this.width);
  }
}

/** The runs of all the layers, and the coefficients that they point to. */
export class Tables {
  readonly runs: number[] = [];
  coefficients = new Float64Array(1 << 16);
  used = 0;
  private readonly vector: Float64Array;
  private readonly block = new Float64Array(NUMBERS);

  constructor(private readonly layout: Layout) {
    this.vector = new Float64Array(NUMBERS * layout.lanes);
  }

  /** The bonds along an axis that start at cells of one parity. Returns its first run, and their number. */
  layer(block: Block, axis: number, parity: number): [number, number] {
    const { layout } = this;
    const first = this.runs.length;
    const above: number[][] = [[], []];
    for (let row = axis * parity; row < layout.rows; row += 1 + axis) {
      for (const side of axis ? [0, 1] : [parity]) {
        const partner = axis ? layout.place((row + 1) % layout.rows, side) : layout.place(row, side + 1);
        this.line(block, row, side, partner, above[side]);
      }
    }
    return [first / RUN_NUMBERS, (this.runs.length - first) / RUN_NUMBERS];
  }

  /** The pairs of each cell and the same cell of the next wave. */
  turn(block: Block): [number, number] {
    const { layout } = this;
    const first = this.runs.length;
    const above: number[][] = [[], []];
    for (let row = 0; row < layout.rows; row++) {
      for (const side of [0, 1])
        this.line(block, row, side, layout.size + layout.place(row, side), above[side]);
    }
    return [first / RUN_NUMBERS, (this.runs.length - first) / RUN_NUMBERS];
  }

  /** The even or the odd cells of a row. `above` has the coefficients of the row before, to share them. */
  private line(block: Block, row: number, side: number, partner: number, above: number[]): void {
    const { layout, vector, runs } = this;
    const { lanes, bytes } = layout;
    let before = -1;
    for (let pair = 0; pair < layout.half; pair += lanes) {
      vector.fill(0);
      let acts = false;
      for (let lane = 0; lane < lanes && pair + lane < layout.half; lane++) {
        block(
          Math.min(row, layout.height - 1),
          Math.min(2 * (pair + lane) + side, layout.width - 1),
          this.block,
        );
        for (let n = 0; n < NUMBERS; n++) {
          vector[n * lanes + lane] = this.block[n];
          acts ||= this.block[n] !== 0;
        }
      }
      if (!acts) {
        before = -1;
        continue;
      }
      const entry = this.holds(before) ? before : this.holds(above[pair]) ? above[pair] : this.append();
      const last = runs.length - RUN_NUMBERS;
      const simple = this.isSimple();
      const stride = simple ? (entry === before ? -1 : Number.NaN) : (entry - before) * bytes;
      const isNew = before >= 0 && runs[last + 2] === VECTOR_BYTES && runs[last + 4] >= 0 && stride >= 0;
      if (before >= 0 && (stride === runs[last + 4] || isNew) && simple === runs[last + 4] < 0) {
        runs[last + 2] += VECTOR_BYTES;
        runs[last + 4] = stride;
      } else {
        const own = layout.place(row, side) + pair;
        runs.push(own * bytes, (partner + pair) * bytes, VECTOR_BYTES, entry * bytes, simple ? -1 : 0);
      }
      before = above[pair] = entry;
    }
  }

  private holds(entry: number | undefined): boolean {
    if (entry === undefined || entry < 0) return false;
    for (let n = 0; n < this.vector.length; n++) {
      if (this.coefficients[entry + n] !== this.vector[n]) return false;
    }
    return true;
  }

  private isSimple(): boolean {
    const { vector } = this;
    const { lanes } = this.layout;
    for (let n = 0; n < lanes; n++) {
      if (vector[lanes + n] || vector[2 * lanes + n] || vector[4 * lanes + n] || vector[7 * lanes + n])
        return false;
      if (vector[n] !== vector[6 * lanes + n] || vector[3 * lanes + n] !== vector[5 * lanes + n])
        return false;
    }
    return true;
  }

  private append(): number {
    if (this.used + this.vector.length > this.coefficients.length) {
      const larger = new Float64Array(2 * this.coefficients.length);
      larger.set(this.coefficients);
      this.coefficients = larger;
    }
    this.coefficients.set(this.vector, this.used);
    this.used += this.vector.length;
    return this.used - this.vector.length;
  }
}

/** out[n], out[n + 1] ← exp(growth − i angle) · (re + i im) */
function product(out: Float64Array, n: number, re: number, im: number, angle: number, growth: number): void {
  const size = growth ? Math.exp(growth) : 1;
  const cos = angle ? size * Math.cos(angle) : size;
  const sin = angle ? -size * Math.sin(angle) : 0;
  out[n] = cos * re - sin * im;
  out[n + 1] = cos * im + sin * re;
}

export async function bondBlocks(store: Store, bonds: Bonds): Promise<Block> {
  const [first, extra, [re, im]] = await Promise.all(
    [bonds.first, bonds.extra, bonds.palette].map((one) => store.complex(one)),
  );
  const [twists, index] = await Promise.all([store.field(bonds.twist), store.field(bonds.index)]);
  return (row, column, out) => {
    const entry = at(index, row, column);
    const twist = at(twists, row, column);
    const angle = at(first[0], row, column);
    const growth = at(first[1], row, column);
    const otherAngle = angle + at(extra[0], row, column);
    const otherGrowth = growth + at(extra[1], row, column);
    product(out, 0, at(re, 0, entry), at(im, 0, entry), angle, growth);
    product(out, 2, at(re, 1, entry), at(im, 1, entry), angle + twist, growth);
    product(out, 4, at(re, 2, entry), at(im, 2, entry), otherAngle - twist, otherGrowth);
    product(out, 6, at(re, 3, entry), at(im, 3, entry), otherAngle, otherGrowth);
    out[0] -= 1;
    out[6] -= 1;
  };
}

/** The turn [[a, −c*], [c, a*]], from a − 1 and c. Their rounding is taken out of its size. */
export async function turnBlocks(store: Store, turn: [ComplexGrid, ComplexGrid]): Promise<Block> {
  const [a, c] = await Promise.all(turn.map((one) => store.complex(one)));
  return (row, column, out) => {
    const parts = [
      1 + at(a[0], row, column),
      at(a[1], row, column),
      at(c[0], row, column),
      at(c[1], row, column),
    ];
    const size = Math.sqrt(parts[0] ** 2 + parts[1] ** 2 + parts[2] ** 2 + parts[3] ** 2);
    out[0] = out[6] = parts[0] / size - 1;
    out[1] = parts[1] / size;
    out[7] = -out[1];
    out[4] = parts[2] / size;
    out[2] = -out[4];
    out[3] = out[5] = parts[3] / size;
  };
}
