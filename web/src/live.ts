/** A set-up that is stepped as it is watched. */

import { Automaton } from "./automaton";
import type { Picture, Run, Unit } from "./data";
import { Instruments, type Reading } from "./instruments";
import type { Player } from "./player";
import { Cells, ColourScale, type Shader, typicalPeak } from "./shading";
import { Stage } from "./stage";
import type { Field, Store } from "./store";

/** The milliseconds of a frame that stepping may take while playing, and while seeking. */
const [PLAYING_MS, SEEKING_MS] = [28, 45];
const CELLS_BETWEEN_CLOCKS = 200_000;
const [ROWS, MOST_COLUMNS] = [300, 1000];

export class LivePlayer implements Player {
  readonly end: number;
  readonly time: Unit | null;
  wanted = 0;
  private owed = 0;
  private readonly cells: Cells;
  private readonly history: Cells | null;
  private rows = 0;
  /** The sum of the probability at the start of each frame's cycles, once the view has asked for it. */
  private exposure: Cells | null = null;
  private exposed = 0;
  private readonly scale = new ColourScale();

  private constructor(
    private readonly automaton: Automaton,
    private readonly instruments: Instruments,
    private readonly stage: Stage,
    private readonly picture: Picture,
    private readonly gauge: Field,
  ) {
    const { shape, margins, cycles } = automaton.run;
    const [rows, columns] = shape.map((size, axis) => size - 2 * margins[axis]);
    [this.end, this.time] = [cycles, picture.time];
    this.cells = new Cells(rows, columns, automaton.spins);
    const isLine = picture.panels[1]?.kind === "spacetime";
    this.history = isLine ? new Cells(ROWS, Math.min(columns, MOST_COLUMNS), automaton.spins) : null;
    this.restart();
  }

  static async of(store: Store, run: Run, picture: Picture, canvas: HTMLCanvasElement, shader: Shader) {
    const automaton = await Automaton.of(store, run);
    const instruments = await Instruments.of(store, automaton);
    const stage = await Stage.of(store, canvas, picture, shader);
    return new LivePlayer(automaton, instruments, stage, picture, await store.field(run.gauge));
  }

  get cycle(): number {
    return this.automaton.cycle;
  }

  get seeking(): boolean {
    return this.cycle !== this.wanted;
  }

  seek(cycle: number): void {
    this.wanted = cycle;
    if (cycle < this.cycle) this.restart();
  }

  tick(playing: boolean, seconds: number, view: string): void {
    if (view === "exposure" && !this.exposure) {
      this.exposure = new Cells(this.cells.rows, this.cells.columns, 1);
      this.restart();
    }
    const { run, layout } = this.automaton;
    const plays = playing && !this.seeking;
    if (plays) {
      this.owed += 60 * run.pace * seconds;
      this.wanted = Math.min(this.wanted + Math.floor(this.owed), Math.max(this.end, this.wanted));
      this.owed %= 1;
    }
    const deadline = performance.now() + (plays ? PLAYING_MS : SEEKING_MS);
    const batch = Math.ceil(CELLS_BETWEEN_CLOCKS / layout.size);
    while (this.seeking && (this.cycle % batch || performance.now() < deadline)) this.step();
    // A slow device plays more slowly, and does not fall behind.
    if (plays) this.wanted = this.cycle;
  }

  show(view: string): Reading[] {
    const { automaton, cells, exposure, history } = this;
    const norm = cells.takeDensity(automaton);
    let scale = this.followScale(norm);
    if (view === "spin") cells.takeSpin(automaton);
    else if (view === "phase" || view === "real" || history) cells.takeWave(automaton, this.gauge);
    if (view === "exposure" && exposure) {
      cells.density.set(exposure.density.map((sum) => sum / this.exposed));
      scale = Math.max(typicalPeak(cells.density, history ? 1 : 2), this.picture.expected) || 1;
    }
    const readings = this.instruments.readings(norm);
    this.stage.draw({ view, cells, scale, history, readings, patterns: this.instruments.patterns });
    return readings;
  }

  screens(): [string, number[]][] {
    const { patterns } = this.instruments;
    return this.automaton.run.screens.map(({ name, factor }) => [
      name,
      Array.from(patterns.get(name) ?? [], (sum) => factor * sum),
    ]);
  }

  shape(width: number): number {
    return this.stage.shape(width);
  }

  close(): void {}

  private restart(): void {
    this.automaton.restart();
    this.instruments.restart();
    for (const array of [...(this.history?.arrays ?? []), ...(this.exposure?.arrays ?? [])]) array.fill(0);
    this.rows = this.exposed = 0;
    this.followScale(this.cells.takeDensity(this.automaton));
    this.record();
  }

  private step(): void {
    this.automaton.step();
    this.instruments.gather();
    this.record();
  }

  private followScale(norm: number): number {
    const peak = Math.max(typicalPeak(this.cells.density, this.history ? 1 : 2), this.picture.expected);
    return this.scale.follow(peak, norm, this.cycle, this.picture.theta);
  }

  /** Adds to the exposure and to the space-time diagram, if they are due. */
  private record(): void {
    const { automaton, cells, exposure, history } = this;
    if (exposure && this.cycle % automaton.run.pace === 0) {
      cells.takeDensity(automaton);
      for (let n = 0; n < cells.density.length; n++) exposure.density[n] += cells.density[n];
      this.exposed++;
    }
    if (!history || this.rows >= ROWS || this.rows * this.end > this.cycle * ROWS) return;
    const scale = this.followScale(cells.takeDensity(automaton));
    cells.takeWave(automaton, this.gauge);
    if (cells.spin.length) cells.takeSpin(automaton);
    for (; this.rows < ROWS && this.rows * this.end <= this.cycle * ROWS; this.rows++) {
      history.arrays.forEach((array, kind) => {
        const [source, size] = [cells.arrays[kind], kind === 1 || kind === 2 ? scale : scale ** 2];
        for (let n = 0; n < history.columns; n++) {
          array[this.rows * history.columns + n] =
            source[Math.floor(((n + 0.5) * cells.columns) / history.columns)] / size;
        }
      });
    }
  }
}
