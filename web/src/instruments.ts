/** Detectors and screens: weighted sums of the probability, now or over the cycles. */

import type { Automaton } from "./automaton";
import type { Detector, Direction, Screen } from "./data";
import { at, type Store } from "./store";

export interface Reading {
  name: string;
  /** The number that the product's `run` gives. */
  value: number;
  /** What pictures show: a share of the particle, or of what is sent. NaN if the page cannot tell. */
  share: number;
  counts: boolean;
}

interface Weights {
  cells: number[];
  places: Int32Array;
  weights: Float64Array;
}

/** The probability in one cell, or that of its spin along a direction. */
function density({ state, layout, waves }: Automaton, place: number, spin: Direction | null): number {
  const { size, imaginary } = layout;
  let total = 0;
  for (let n = place; n < waves * size; n += size) total += state[n] ** 2 + state[n + imaginary] ** 2;
  if (!spin) return total;
  for (let n = place; n < waves * size; n += 2 * size) {
    const [a, b, c, d] = [state[n], state[n + imaginary], state[n + size], state[n + size + imaginary]];
    total +=
      2 * spin[0] * (a * c + b * d) +
      2 * spin[1] * (a * d - b * c) +
      spin[2] * (a * a + b * b - c * c - d * d);
  }
  return total / 2;
}

function held(automaton: Automaton, { places, weights }: Weights, spin: Direction | null): number {
  const { state, layout, waves } = automaton;
  let total = 0;
  if (spin) {
    for (let n = 0; n < places.length; n++) total += weights[n] * density(automaton, places[n], spin);
    return total;
  }
  for (let first = 0; first < waves * layout.size; first += layout.size) {
    const second = first + layout.imaginary;
    for (let n = 0; n < places.length; n++) {
      const re = state[first + places[n]];
      const im = state[second + places[n]];
      total += weights[n] * (re * re + im * im);
    }
  }
  return total;
}

/** The current through those parts of a rim where it points inward. */
function inflow({ state, layout }: Automaton, [slots, first, second, re, im]: Float64Array[]): number {
  let [total, entering] = [0, 0];
  for (let n = 0; n < slots.length; n++) {
    const [one, other] = [layout.placeOf(first[n]), layout.placeOf(second[n])];
    const [a, b] = [state[one], state[one + layout.imaginary]];
    const [c, d] = [state[other], state[other + layout.imaginary]];
    entering += re[n] * (a * d - b * c) + im[n] * (a * c + b * d);
    if (slots[n + 1] !== slots[n]) [total, entering] = [total + Math.max(entering, 0), 0];
  }
  return total;
}

export class Instruments {
  /** Each screen's Σ|ψ|² over the cycles, by name. */
  readonly patterns = new Map<string, Float64Array>();
  private initial = 0;
  private taken: number[] = [];

  private constructor(
    private readonly automaton: Automaton,
    private readonly detectors: (Detector & { on: Weights; rim: Float64Array[] | null })[],
    private readonly screens: (Screen & { on: Weights; slot: Float64Array })[],
  ) {
    this.restart();
  }

  static async of(store: Store, automaton: Automaton): Promise<Instruments> {
    const { run, layout } = automaton;
    const on = (cells: number[], weights: ArrayLike<number>) => ({
      cells,
      places: Int32Array.from(cells, (cell) => layout.placeOf(cell)),
      weights: Float64Array.from(weights),
    });
    const detectors = run.readings.map(async (detector) => {
      const field = await store.field(detector.weights);
      const [cells, weights]: number[][] = [[], []];
      for (let cell = 0; cell < layout.height * layout.width; cell++) {
        const weight = at(field, Math.floor(cell / layout.width), cell % layout.width);
        if (!weight) continue;
        cells.push(cell);
        weights.push(weight);
      }
      const terms = detector.inflow;
      const lists =
        terms &&
        [terms.slots, terms.first, terms.second, ...terms.weights].map((grid) =>
          store.list(grid, terms.count),
        );
      return { ...detector, on: on(cells, weights), rim: lists && (await Promise.all(lists)) };
    });
    const screens = run.screens.map(async (screen) => {
      const lists = [screen.cells, screen.weights, screen.slots].map((grid) =>
        store.list(grid, screen.count),
      );
      const [cells, weights, slot] = await Promise.all(lists);
      return { ...screen, on: on(Array.from(cells), weights), slot };
    });
    return new Instruments(automaton, await Promise.all(detectors), await Promise.all(screens));
  }

  /** Forgets the sums. The automaton must be at its start. */
  restart(): void {
    for (const screen of this.screens) this.patterns.set(screen.name, new Float64Array(screen.points));
    // By the trapezoid rule, the first cycle and the last count half.
    this.taken = this.detectors.map((one) => (one.absorbs ? held(this.automaton, one.on, one.spin) / 2 : 0));
    this.initial = this.norm();
  }

  /** Adds the cycle that has just ended. */
  gather(): void {
    const { automaton } = this;
    this.detectors.forEach((one, n) => {
      if (one.absorbs) this.taken[n] += held(automaton, one.on, one.spin);
    });
    for (const { name, on, slot, spin } of this.screens) {
      const pattern = this.patterns.get(name) as Float64Array;
      for (let n = 0; n < slot.length; n++)
        pattern[slot[n]] += on.weights[n] * density(automaton, on.places[n], spin);
    }
  }

  /** The probability on the grid. */
  norm(): number {
    const { run, layout, state, waves } = this.automaton;
    let total = 0;
    for (let first = 0; first < waves * layout.size; first += layout.size) {
      for (let row = run.margins[0]; row < layout.height - run.margins[0]; row++) {
        for (let column = run.margins[1]; column < layout.width - run.margins[1]; column++) {
          const place = first + layout.place(row, column);
          total += state[place] ** 2 + state[place + layout.imaginary] ** 2;
        }
      }
    }
    return total;
  }

  /** `norm` is the present probability on the grid. */
  readings(norm: number): Reading[] {
    const { automaton } = this;
    const { sent, capped } = automaton.run;
    const now = this.detectors.map((one) => held(automaton, one.on, one.spin));
    const taken = this.detectors.map((one, n) => (one.absorbs ? Math.max(this.taken[n] - now[n] / 2, 0) : 0));
    const total = taken.reduce((sum, part) => sum + part, 0);
    const gone = Math.max(this.initial + automaton.emitted - norm, 0);
    const scale = capped && total ? Math.min(gone / total, 1) : 1;
    return this.detectors.map((one, n) => {
      const value = one.absorbs ? scale * taken[n] : Math.max(now[n], 0);
      let share = value;
      if (sent) share = (one.absorbs ? now[n] : one.rim ? inflow(automaton, one.rim) : Number.NaN) / sent;
      else if (one.heading && value) share *= this.heading(one);
      return { name: one.name, value, share, counts: one.counts };
    });
  }

  /** Of what a detector holds, the part whose wave number along the rows has the sign of its heading. */
  private heading({ on, heading }: Detector & { on: Weights }): number {
    const { state, layout, waves } = this.automaton;
    const columns = on.cells.map((cell) => cell % layout.width);
    const left = columns.reduce((least, one) => Math.min(least, one));
    const length = 1 << (32 - Math.clz32(columns.reduce((most, one) => Math.max(most, one)) - left + 1));
    const [re, im] = [new Float64Array(length), new Float64Array(length)];
    let lead = 0;
    let total = 0;
    for (let first = 0; first < waves * layout.size; first += layout.size) {
      on.cells.forEach((cell, n) => {
        re[columns[n] - left] = Math.sqrt(on.weights[n]) * state[first + on.places[n]];
        im[columns[n] - left] = Math.sqrt(on.weights[n]) * state[first + on.places[n] + layout.imaginary];
        if (on.cells[n + 1] - columns[n + 1] === cell - columns[n]) return;
        transform(re, im);
        for (let k = 0; k < length; k++) {
          total += re[k] ** 2 + im[k] ** 2;
          lead += (k && Math.sign(length / 2 - k)) * (re[k] ** 2 + im[k] ** 2);
        }
        re.fill(0);
        im.fill(0);
      });
    }
    const part = 0.5 + (0.5 * heading * lead) / (total || 1);
    return part > 1e-4 ? part : 0;
  }
}

/** The Fourier transform, in place, of a length that is a power of 2. */
function transform(re: Float64Array, im: Float64Array): void {
  const bits = 31 - Math.clz32(re.length);
  for (let n = 0; n < re.length; n++) {
    let mirror = 0;
    for (let bit = 0; bit < bits; bit++) mirror |= ((n >> bit) & 1) << (bits - 1 - bit);
    if (mirror > n) [re[n], re[mirror], im[n], im[mirror]] = [re[mirror], re[n], im[mirror], im[n]];
  }
  for (let half = 1; half < re.length; half *= 2) {
    for (let k = 0; k < half; k++) {
      const cos = Math.cos((Math.PI * k) / half);
      const sin = -Math.sin((Math.PI * k) / half);
      for (let n = k; n < re.length; n += 2 * half) {
        const a = cos * re[n + half] - sin * im[n + half];
        const b = cos * im[n + half] + sin * re[n + half];
        re[n + half] = re[n] - a;
        im[n + half] = im[n] - b;
        re[n] += a;
        im[n] += b;
      }
    }
  }
}
