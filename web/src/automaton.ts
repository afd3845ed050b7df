/** The waves of one set-up, and the cycles that step them. */

import type { Run } from "./data";
import { bondBlocks, Layout, RUN_NUMBERS, Tables, turnBlocks } from "./layers";
import { at, decoded, type Store } from "./store";

declare const KERNEL: string;
type Mix = (runs: number, count: number, base: number, imaginary: number) => void;
export type Numbers = Float32Array | Float64Array;

interface Source {
  places: Int32Array;
  /** For each wave, the real and the imaginary part at each place. */
  amplitudes: Float64Array[];
  onGrid: boolean[];
  omega: number;
  envelope: Float64Array;
}

const PAGE_BYTES = 65536;
/** Numbers near 0 are slow on many processors, so every so often each cell gets a trace of a wave. */
const TRACE = 1e-15;
const TRACE_CYCLES = 64;
/** Single precision would drift too far in a longer run. */
const MOST_SINGLE_CYCLES = 25000;

let compiled: Promise<WebAssembly.Module> | undefined;

export class Automaton {
  cycle = 0;
  /** The net probability that the drives have added to the grid. */
  emitted = 0;
  readonly spins: number;
  /** Branch after branch, each with its spins in a row. */
  readonly waves: number;

  private constructor(
    readonly run: Run,
    readonly layout: Layout,
    readonly state: Numbers,
    private readonly start: Numbers,
    private readonly sources: Source[],
    private readonly layer: (layer: number) => void,
  ) {
    this.spins = run.start.length;
    this.waves = this.spins * run.branches.length;
    this.restart();
  }

  static async of(store: Store, run: Run): Promise<Automaton> {
    const single = run.shape[0] > 1 && run.cycles <= MOST_SINGLE_CYCLES;
    const Kind = single ? Float32Array : Float64Array;
    const layout = new Layout(...run.shape, Kind.BYTES_PER_ELEMENT);
    const tables = new Tables(layout);
    const layers: [number, number][][] = [];
    for (const branch of run.branches) {
      const blocks = await Promise.all(branch.map((bonds) => bondBlocks(store, bonds)));
      layers.push(blocks.flatMap((block, axis) => [0, 1].map((parity) => tables.layer(block, axis, parity))));
    }
    const turn = run.turn && tables.turn(await turnBlocks(store, run.turn));

    const spins = run.start.length;
    const numbers = layout.size * spins * layers.length;
    const runsAt = (numbers + tables.used) * layout.bytes;
    const memory = new WebAssembly.Memory({
      initial: Math.ceil((runsAt + 4 * tables.runs.length) / PAGE_BYTES) + 1,
    });
    new Kind(memory.buffer, numbers * layout.bytes).set(tables.coefficients.subarray(0, tables.used));
    const shifted = tables.runs.map(
      (value, n) => value + (n % RUN_NUMBERS === 3 ? numbers * layout.bytes : 0),
    );
    new Int32Array(memory.buffer, runsAt).set(shifted);
    compiled ??= WebAssembly.compile(decoded(KERNEL));
    const { exports } = await WebAssembly.instantiate(await compiled, { page: { memory } });
    const mix = exports[single ? "single" : "double"] as Mix;
    const state = new Kind(memory.buffer, 0, numbers);

    const apply = ([first, count]: [number, number], wave: number) =>
      mix(
        runsAt + 4 * RUN_NUMBERS * first,
        count,
        wave * layout.size * layout.bytes,
        layout.imaginary * layout.bytes,
      );
    // The last cell of a row meets a copy of the first.
    const copyEnds = (from: number, to: number) => {
      for (let row = 0; row < numbers; row += layout.imaginary) state[row + to] = state[row + from];
    };
    const layer = (layer: number) => {
      if (layer === 1) copyEnds(0, layout.half);
      for (let wave = 0; wave < spins * layers.length; wave++) {
        if (layer >= 0) apply(layers[Math.floor(wave / spins)][layer], wave);
        else if (turn && wave % 2 === 0) apply(turn, wave);
      }
      if (layer === 1) copyEnds(layout.half, 0);
    };
    const start = await startOf(store, run, layout, new Kind(numbers));
    return new Automaton(run, layout, state, start, await sourcesOf(store, run, layout), layer);
  }

  restart(): void {
    this.state.set(this.start);
    this.cycle = this.emitted = 0;
  }

  step(): void {
    const { state } = this;
    if (this.cycle % TRACE_CYCLES === 0) for (let n = 0; n < state.length; n++) state[n] += TRACE;
    for (const layer of this.run.order[this.cycle % 2]) this.layer(layer);
    this.cycle++;
    for (const source of this.sources) this.drive(source);
  }

  private drive({ places, amplitudes, onGrid, omega, envelope }: Source): void {
    const { state, layout } = this;
    const size = envelope[Math.min(this.cycle, envelope.length - 1)];
    const cos = size * Math.cos(omega * this.cycle);
    const sin = -size * Math.sin(omega * this.cycle);
    amplitudes.forEach((parts, wave) => {
      for (let n = 0; n < places.length; n++) {
        const re = wave * layout.size + places[n];
        const im = re + layout.imaginary;
        const before = state[re] ** 2 + state[im] ** 2;
        state[re] += cos * parts[2 * n] - sin * parts[2 * n + 1];
        state[im] += cos * parts[2 * n + 1] + sin * parts[2 * n];
        if (onGrid[n]) this.emitted += state[re] ** 2 + state[im] ** 2 - before;
      }
    });
  }
}

async function startOf(store: Store, run: Run, layout: Layout, start: Numbers): Promise<Numbers> {
  for (const [spin, wave] of run.start.entries()) {
    const [re, im] = await store.wave(wave, ...run.shape);
    run.records[0].forEach((weight, branch) => {
      const first = (branch * run.start.length + spin) * layout.size;
      for (let cell = 0; cell < re.length; cell++) {
        const place = first + layout.placeOf(cell);
        start[place] = weight * re[cell];
        start[place + layout.imaginary] = weight * im[cell];
      }
    });
  }
  return start;
}

function sourcesOf(store: Store, run: Run, layout: Layout): Promise<Source[]> {
  const inside = (along: number, axis: number) =>
    Math.min(along, run.shape[axis] - 1 - along) >= run.margins[axis];
  return Promise.all(
    run.drives.map(async (drive) => {
      const cells = Array.from(await store.list(drive.cells, drive.count));
      const parts = await store.complex(drive.amplitudes);
      const amplitudes = run.records[0].flatMap((weight) =>
        run.start.map((_, spin) =>
          Float64Array.from({ length: 2 * drive.count }, (_, n) => weight * at(parts[n % 2], spin, n >> 1)),
        ),
      );
      return {
        places: Int32Array.from(cells, (cell) => layout.placeOf(cell)),
        amplitudes,
        onGrid: cells.map(
          (cell) => inside(Math.floor(cell / layout.width), 0) && inside(cell % layout.width, 1),
        ),
        omega: drive.omega,
        envelope: await store.list(drive.envelope, drive.ramp),
      };
    }),
  );
}
