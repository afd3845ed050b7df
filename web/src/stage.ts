/** The canvas: the panels of a live set-up, with the wave in them and all that is drawn over it. */

import type { Band, Panel, Picture, Shape } from "./data";
import type { Reading } from "./instruments";
import { paintBand } from "./screens";
import { type Cells, type Shader, typicalPeak } from "./shading";
import { type Box, type Point, Sheet } from "./sheet";
import { at, type Store } from "./store";

/** What one frame shows. */
export interface Moment {
  view: string;
  cells: Cells;
  scale: number;
  /** In 1D, the rows so far, each on its own scale. */
  history: Cells | null;
  readings: Reading[];
  patterns: Map<string, Float64Array>;
}

const AXIS_LEFT = 54;
const AXIS_BELOW = 36;
const PEAK_HEIGHT = 0.8;
const MOST_POINTS = 1200;

export function shareText({ value, share, counts }: Reading): string {
  if (counts) return `${share.toFixed(3)} particles`;
  if (Number.isNaN(share)) return `holds ${value.toFixed(3)}`;
  return share < 5e-5 ? "0%" : `${share >= 9.995 ? Math.round(100 * share) : (100 * share).toPrecision(3)}%`;
}

function newCanvas(width: number, height: number): CanvasRenderingContext2D {
  const canvas = Object.assign(document.createElement("canvas"), { width, height });
  return canvas.getContext("2d") as CanvasRenderingContext2D;
}

export class Stage {
  private readonly context: CanvasRenderingContext2D;
  private wave = newCanvas(1, 1);
  private image = this.wave.createImageData(1, 1);
  /** What never moves, drawn once for each size. */
  private steady = newCanvas(1, 1);
  private drawnFor = "";

  private constructor(
    private readonly canvas: HTMLCanvasElement,
    private readonly picture: Picture,
    private readonly shader: Shader,
    private readonly stipples: Map<Shape, CanvasImageSource>,
    private readonly curves: Map<Band, Float64Array>,
  ) {
    this.context = canvas.getContext("2d") as CanvasRenderingContext2D;
  }

  static async of(store: Store, canvas: HTMLCanvasElement, picture: Picture, shader: Shader): Promise<Stage> {
    const stipples = new Map<Shape, CanvasImageSource>();
    for (const shape of picture.panels.flatMap((panel) => panel.shapes.flat())) {
      if (!shape.stipple) continue;
      const [rows, columns] = shape.stipple.shape;
      const [inside, context] = [await store.field(shape.stipple.grid), newCanvas(columns, rows)];
      const image = context.createImageData(columns, rows);
      for (let n = 0; n < rows * columns; n++) {
        image.data[4 * n + 3] = 255 * at(inside, rows - 1 - Math.floor(n / columns), n % columns);
      }
      context.putImageData(image, 0, 0);
      context.globalCompositeOperation = "source-in";
      context.fillStyle = shape.fill ?? "";
      context.fillRect(0, 0, columns, rows);
      stipples.set(shape, context.canvas);
    }
    const curves = new Map<Band, Float64Array>();
    for (const band of picture.panels.flatMap((panel) => panel.bands)) {
      if (band.curve !== null) curves.set(band, (await store.field(band.curve)).values);
    }
    return new Stage(canvas, picture, shader, stipples, curves);
  }

  /** Its width over its height, on a page of some width. */
  shape(width: number): number {
    const [first, second] = this.picture.panels;
    const [left, bottom, right, top] = first.extent;
    if (!second) return Math.min(Math.max((right - left) / (top - bottom), 0.4), 5);
    return second.kind === "joint" ? 0.76 : Math.min(Math.max(width / 520, 0.95), 1.5);
  }

  draw(moment: Moment): void {
    const { canvas, context } = this;
    const [width, height, ratio] = [canvas.clientWidth, canvas.clientHeight, Math.min(devicePixelRatio, 2)];
    if (width < 80 || height < 40) return;
    const muted = getComputedStyle(canvas).color;
    const boxes = this.boxes(width, height);
    const scale = Math.min(Math.max(width / 720, 0.72), 1.1);
    const sheets = (on: CanvasRenderingContext2D) =>
      this.picture.panels.map((panel, n) => new Sheet(on, panel, boxes[n], this.shader.colours, scale));
    if (this.drawnFor !== `${width} ${height} ${ratio} ${muted}`) {
      this.drawnFor = `${width} ${height} ${ratio} ${muted}`;
      [canvas.width, canvas.height] = [Math.round(width * ratio), Math.round(height * ratio)];
      this.steady = newCanvas(canvas.width, canvas.height);
      for (const each of [context, this.steady]) each.scale(ratio, ratio);
      for (const sheet of sheets(this.steady)) this.drawSteady(sheet, muted);
    }
    context.clearRect(0, 0, width, height);
    for (const sheet of sheets(context)) within(sheet, () => this.drawWave(sheet, moment));
    context.drawImage(this.steady.canvas, 0, 0, width, height);
    for (const sheet of sheets(context)) within(sheet, () => this.drawReadings(sheet, moment));
  }

  private boxes(width: number, height: number): Box[] {
    const [first, second] = this.picture.panels;
    if (!second) {
      const [left, bottom, right, top] = first.extent;
      const zoom = Math.min(width / (right - left), height / (top - bottom));
      const size = { width: zoom * (right - left), height: zoom * (top - bottom) };
      return [{ left: (width - size.width) / 2, top: (height - size.height) / 2, ...size }];
    }
    const [across, room] = [{ left: AXIS_LEFT, width: width - AXIS_LEFT - 8 }, height - AXIS_BELOW - 14];
    const upper = Math.round(room * (second.kind === "joint" ? 0.26 : 0.52));
    return [
      { ...across, top: 5, height: upper },
      { ...across, top: upper + 14, height: room - upper },
    ];
  }

  private drawSteady(sheet: Sheet, muted: string): void {
    const { panel, box } = sheet;
    within(sheet, () => {
      for (const shape of panel.shapes.flat()) sheet.shape(shape, this.stipples.get(shape));
      const taken: number[][] = [];
      for (const name of panel.names) {
        const { left, top, width, height } = sheet.boundsOf(sheet.points(name.box));
        const gap = 12 * sheet.scale;
        const below = top - 2 * gap < box.top && top + height + 2 * gap < box.top + box.height;
        const text = name.text.replace(/\s+/g, " ").replace(/(.{31}).{2,}/u, "$1…");
        const beside = !below && top - 2 * gap < box.top && width <= 4 * gap;
        const half = (text.length * 0.3 + 0.4) * gap;
        const x = beside ? left - half - gap / 2 : left + width / 2;
        const y = beside ? top + gap : below ? top + height + gap : top - gap;
        const covers = taken.some(
          ([u, v, reach]) => Math.abs(u - x) < reach + half && Math.abs(v - y) < 1.3 * gap,
        );
        if (covers && !name.reads) continue;
        taken.push([x, y, half]);
        sheet.tag([x, y], text, name.colour);
      }
      if (panel.kind === "grid") sheet.scaleBar(this.picture.length);
    });
    if (panel.kind !== "grid") sheet.axis(1, muted);
    if (panel.kind === "spacetime" || panel.kind === "joint") sheet.axis(0, muted);
  }

  private drawWave(sheet: Sheet, moment: Moment): void {
    const { context, panel, box } = sheet;
    if (panel.kind === "curves") {
      context.fillStyle = sheet.colours.ground;
      context.fillRect(box.left, box.top, box.width, box.height);
      for (const [, colour, values, filled] of this.curvesOf(panel, moment).reverse()) {
        const base = filled ? panel.base : 0;
        const points = thinned(values, (x, v) => sheet.point(x, base + v * (1 - base / panel.extent[3])));
        sheet.curve(
          points,
          colour,
          filled ? 1.8 : 1,
          filled ? `${colour}40` : undefined,
          sheet.point(0, base)[1],
        );
      }
      return;
    }
    const cells = moment.history ?? moment.cells;
    if (this.image.width !== cells.columns || this.image.height !== cells.rows) {
      this.wave = newCanvas(cells.columns, cells.rows);
      this.image = this.wave.createImageData(cells.columns, cells.rows);
    }
    this.shader.paint(this.image, cells, moment.view, moment.history ? 1 : moment.scale);
    this.wave.putImageData(this.image, 0, 0);
    context.drawImage(this.wave.canvas, box.left, box.top, box.width, box.height);
  }

  /** Each curve's name, colour and heights, and whether it is filled. */
  private curvesOf(panel: Panel, moment: Moment): [string, string, Float32Array, boolean][] {
    const [{ shader }, { cells, view }] = [this, moment];
    const highest = cells.rows > 1 ? 0 : cells.density.reduce((most, one) => Math.max(most, one));
    // The colour scale lags behind a peak that grows, which a curve would lose over the top.
    const scale = Math.max(moment.scale, 0.9 * Math.sqrt(highest));
    const { curves: tints, logarithmic } = shader.colours;
    const heights = (density: Float32Array, unit = shader.unit(scale)) =>
      density.map((one) =>
        logarithmic ? panel.extent[3] * shader.tone(Math.sqrt(one) / unit) : (PEAK_HEIGHT * one) / unit ** 2,
      );
    if (cells.rows > 1) {
      const [first, second] = [new Float32Array(cells.columns), new Float32Array(cells.rows)];
      for (let row = 0, n = 0; row < cells.rows; row++) {
        for (let column = 0; column < cells.columns; column++, n++) {
          first[column] += cells.density[n];
          second[row] += cells.density[n];
        }
      }
      const unit = shader.unit(Math.max(typicalPeak(first, 1), typicalPeak(second, 1)) || 1);
      if (this.picture.identical) return [["Either particle", tints.probability, heights(first, unit), true]];
      return [
        ["Particle 1", tints.first, heights(first, unit), true],
        ["Particle 2", tints.second, heights(second, unit), true],
      ];
    }
    const gain = PEAK_HEIGHT / shader.unit(scale);
    if (view === "spin") {
      const [x, y, z] = cells.spin;
      const part = (sign: number) =>
        heights(z.map((one, n) => Math.max(cells.density[n] + sign * one, 0) / 2));
      const across = (values: Float32Array) => values.map((one) => (one * gain ** 2) / PEAK_HEIGHT);
      return [
        ["Up", tints.up, part(1), true],
        ["Down", tints.down, part(-1), true],
        ["σx", tints.spin_x, across(x), false],
        ["σy", tints.spin_y, across(y), false],
      ];
    }
    const density: [string, string, Float32Array, boolean] = [
      "|ψ|²",
      tints.probability,
      heights(cells.density),
      true,
    ];
    if (view === "exposure" || (panel.crowded && view === "probability")) return [density];
    return [
      density,
      ["Re ψ", tints.real, cells.re.map((one) => gain * one), false],
      ["Im ψ", tints.imaginary, cells.im.map((one) => gain * one), false],
    ];
  }

  private drawReadings(sheet: Sheet, moment: Moment): void {
    const { panel, box } = sheet;
    for (const band of panel.bands) {
      const pattern = moment.patterns.get(band.name);
      if (pattern) paintBand(sheet, band, pattern, this.curves.get(band));
    }
    for (const name of panel.names) {
      const reading = name.reads && moment.readings.find((one) => one.name === name.text);
      if (!reading) continue;
      const { left, top, width, height } = sheet.boundsOf(sheet.points(name.box));
      const [low, high] = [Math.max(left, box.left), Math.min(left + width, box.left + box.width)];
      const y = panel.kind === "curves" ? box.top + 30 : top + height / 2;
      sheet.tag([(low + high) / 2, y], shareText(reading), name.colour, 13, 700);
    }
    if (panel.kind === "curves") {
      sheet.key([
        ...this.curvesOf(panel, moment).map(([name, colour]): [string, string] => [name, colour]),
        ...panel.key,
      ]);
    }
  }
}

function within({ context, box }: Sheet, draw: () => void): void {
  context.save();
  context.beginPath();
  context.rect(box.left, box.top, box.width, box.height);
  context.clip();
  draw();
  context.restore();
}

/** At most so many points as a screen can show, each at the largest value of its stretch. */
function thinned(values: Float32Array, place: (x: number, value: number) => Point): Point[] {
  const points: Point[] = [];
  const stride = Math.ceil(values.length / MOST_POINTS);
  for (let start = 0; start < values.length; start += stride) {
    let best = start;
    for (let n = start; n < Math.min(start + stride, values.length); n++) {
      if (Math.abs(values[n]) > Math.abs(values[best])) best = n;
    }
    points.push(place(best, Math.min(Math.max(values[best], -9), 9)));
  }
  return points;
}
