/** What the product puts into a page. `sca_desktop/export/web/` writes it. */

/** Numbers along two axes, or one number for all. An axis of length 1 holds for every row or column. */
export type Grid =
  | number
  | {
      shape: [number, number];
      /** The top, left, height and width of the part that differs from `base`. */
      box: [number, number, number, number];
      base: number;
      step: number;
      /** How often differences were taken down the columns and along the rows. */
      order: [number, number];
      blob: number;
    };
export type ComplexGrid = [Grid, Grid];
export type Direction = [number, number, number];

/** The sum of `rank` products of a column and a row, and a rest. */
export interface Wave {
  rank: number;
  columns: ComplexGrid;
  rows: ComplexGrid;
  rest: ComplexGrid;
}

/** Each bond's block is diag(exp(−i first), exp(−i (first + extra))) times a twisted entry of the palette. */
export interface Bonds {
  first: ComplexGrid;
  extra: ComplexGrid;
  twist: Grid;
  index: Grid;
  /** Rows a, b, c and d, with a column for each entry. */
  palette: ComplexGrid;
}

export interface Drive {
  count: number;
  cells: Grid;
  /** A row for each spin. */
  amplitudes: ComplexGrid;
  omega: number;
  /** The length of `envelope`, whose last value holds from then on. */
  ramp: number;
  envelope: Grid;
}

export interface Detector {
  name: string;
  weights: Grid;
  /** Whether it sums over the cycles. */
  absorbs: boolean;
  spin: Direction | null;
  heading: number;
  /** Whether it reads a mean number of particles. */
  counts: boolean;
  /** Terms Im(weight ψ*(first) ψ(second)), which add up to the current into each slot. */
  inflow: { count: number; slots: Grid; first: Grid; second: Grid; weights: ComplexGrid } | null;
}

export interface Screen {
  name: string;
  points: number;
  count: number;
  cells: Grid;
  slots: Grid;
  weights: Grid;
  factor: number;
  spin: Direction | null;
}

export interface Run {
  /** Rows and columns, margins included. */
  shape: [number, number];
  margins: [number, number];
  cycles: number;
  /** Cycles in a sixtieth of a second. */
  pace: number;
  /** The layers of an even and of an odd cycle, as 2 × axis + parity; −1 is the turn of the spin. */
  order: [number[], number[]];
  /** The waves that are stepped apart, each with its bonds along each axis. */
  branches: Bonds[][];
  /** From branches to the waves that are shown. Its first row is how they start. */
  records: number[][];
  turn: [ComplexGrid, ComplexGrid] | null;
  /** The phase of a cycle that the blocks leave out. */
  leftOut: number;
  /** The phase to add for showing, on the grid. */
  gauge: Grid;
  /** One for each spin. */
  start: Wave[];
  drives: Drive[];
  /** The probability that the drives send in a cycle. */
  sent: number;
  /** Whether the detectors that absorb may not add up to more than is gone. */
  capped: boolean;
  readings: Detector[];
  screens: Screen[];
}

export interface Unit {
  label: string;
  symbol: string;
  factor: number;
  offset: number;
}

export interface Shape {
  form: "line" | "curve" | "arrow" | "area" | "rim" | "foot" | "marker" | "text";
  /** Each is the steps along u and v from point to point, in the panel's detail. */
  paths: number[][];
  stroke: string | null;
  fill?: string;
  width?: number;
  dashes?: number[];
  cased?: boolean;
  texture?: "hatches" | "dots" | null;
  stipple?: { shape: [number, number]; grid: Grid };
  base?: number;
  text?: string;
  size?: number;
}

export interface Name {
  text: string;
  box: number[];
  colour: string;
  reads: boolean;
}

/** The strip in which a screen's pattern is drawn. */
export interface Band {
  name: string;
  start: [number, number];
  step: [number, number];
  rise: [number, number];
  /** From its sums to the probability that has crossed it. */
  crossing: number;
  /** From its sums to the dots to expect; 0 for a pattern. */
  hits: number;
  curve: Grid | null;
}

export interface Panel {
  kind: "grid" | "curves" | "spacetime" | "joint";
  extent: [number, number, number, number];
  detail: number;
  axes: [Unit, Unit];
  shapes: Shape[][];
  names: Name[];
  bands: Band[];
  key: [string, string][];
  /** The height at which the density stands. */
  base: number;
  crowded: boolean;
}

export interface Picture {
  panels: Panel[];
  length: Unit;
  time: Unit | null;
  theta: number;
  /** The amplitude that the drives will reach. */
  expected: number;
  identical: boolean;
}

export interface Film {
  blob: number;
  fps: number;
  size: [number, number];
  /** The cycle of each frame. */
  frames: number[];
  time: Unit | null;
  readings: { name: string; counts: boolean; values: Grid; shares: Grid }[];
}

export interface Setup {
  warnings?: string[];
  refusal?: string;
  /** What the readings are, where that is not simply a probability. */
  note?: string;
  run?: Run;
  picture?: Picture;
  film?: Film;
}

export interface Legend {
  title: string;
  colours: string[];
  ticks: [number, string][];
}

/** Each table has a row for red, green and blue. */
export interface Colours {
  headroom: number;
  brightness: number;
  logarithmic: boolean;
  sizes: Record<"tones" | "shades" | "hues" | "levels" | "ball", number>;
  /** From the root of an amplitude, over that at the top of the bar, to its place on the bar. */
  tones: Grid;
  density: Grid;
  real: Grid;
  phase: Grid;
  spin: Grid;
  legends: Record<string, Legend>;
  ground: string;
  text: string;
  rule: string;
  instrument: string;
  curves: Record<string, string>;
}

export interface Slider {
  name: string;
  label: string;
  unit: string;
  stops: number[];
  start: number;
  hidden: boolean;
}

export type Formula = number | ["reading", string] | [string, ...Formula[]];

export interface Step {
  title: string;
  text: string;
  /** The stop of each slider. */
  stops: number[];
  view: string | null;
  question: { text: string; choices: string[]; answer: number | null; explanation: string } | null;
  goal: { text: string; formula: Formula; hint: string; sliders: string[] | null; refusal: string } | null;
}

export interface Page {
  sliders: Slider[];
  view: string;
  views: string[];
  colours: Colours | null;
  lesson: Step[];
  /** By the sliders' stops, joined with commas. */
  setups: Record<string, Setup>;
}
