/** One panel on the canvas: its shapes, labels and axes. Sizes are in CSS pixels. */

import type { Colours, Panel, Shape, Unit } from "./data";

export interface Box {
  left: number;
  top: number;
  width: number;
  height: number;
}
export type Point = [number, number];

export const FONT = "system-ui, sans-serif";

/** The greatest of 1, 2 and 5 times a power of ten that is at most `limit`. */
export function roundBelow(limit: number): number {
  const power = 10 ** Math.floor(Math.log10(limit));
  return power * ([5, 2].find((digit) => digit * power <= limit) ?? 1);
}

export function numberText(value: number, digits = 4): string {
  return String(Number(value.toPrecision(digits))).replace("-", "−");
}

export class Sheet {
  constructor(
    readonly context: CanvasRenderingContext2D,
    readonly panel: Panel,
    readonly box: Box,
    readonly colours: Colours,
    /** Lines and letters shrink a little on a small screen. */
    readonly scale: number,
  ) {}

  point(u: number, v: number): Point {
    const [left, bottom, right, top] = this.panel.extent;
    const { box } = this;
    return [
      box.left + ((u - left) / (right - left)) * box.width,
      box.top + ((top - v) / (top - bottom)) * box.height,
    ];
  }

  points(steps: number[]): Point[] {
    const { box, panel } = this;
    const found: Point[] = [];
    for (let n = 0, u = 0, v = 0; n < steps.length; n += 2) {
      u += steps[n];
      v += steps[n + 1];
      found.push([box.left + (u / panel.detail) * box.width, box.top + (1 - v / panel.detail) * box.height]);
    }
    return found;
  }

  boundsOf(points: Point[]): Box {
    const [across, down] = [0, 1].map((axis) => points.map((point) => point[axis]));
    const [left, top] = [Math.min(...across), Math.min(...down)];
    return { left, top, width: Math.max(...across) - left, height: Math.max(...down) - top };
  }

  path(lines: Point[][]): Path2D {
    const path = new Path2D();
    for (const line of lines) line.forEach(([x, y], n) => void (n ? path.lineTo(x, y) : path.moveTo(x, y)));
    return path;
  }

  stroke(path: Path2D, colour: string, width = 1, dashes: number[] = []): void {
    const { context } = this;
    context.strokeStyle = colour;
    context.lineWidth = width * this.scale;
    context.lineCap = dashes.length ? "butt" : "round";
    context.lineJoin = "round";
    context.setLineDash(dashes.map((length) => length * this.scale));
    context.stroke(path);
  }

  fill(path: Path2D, colour: string): void {
    this.context.fillStyle = colour;
    this.context.fill(path, "evenodd");
  }

  /** A line, tinted down to the pixel row `base` if there is a `fill`. */
  curve(line: Point[], colour: string, width: number, fill?: string, base = 0): void {
    if (fill) this.fill(this.path([[[line[0][0], base], ...line, [line[line.length - 1][0], base]]]), fill);
    this.stroke(this.path([line]), colour, width);
  }

  /** Text on a backing, as near to a point as the panel allows. Returns its width. */
  tag([x, y]: Point, text: string, colour: string, size = 11, weight = 400): number {
    const { context, box } = this;
    const pixels = Math.max(size * this.scale, 9.5);
    context.font = `${weight} ${pixels}px ${FONT}`;
    const width = context.measureText(text).width + 0.7 * pixels;
    const height = 1.45 * pixels;
    const left = Math.max(Math.min(x - width / 2, box.left + box.width - width - 2), box.left + 2);
    const top = Math.max(Math.min(y - height / 2, box.top + box.height - height - 2), box.top + 2);
    const backing = new Path2D();
    backing.roundRect(left, top, width, height, 4);
    this.fill(backing, `${this.colours.ground}b8`);
    context.fillStyle = colour;
    context.textAlign = "center";
    context.textBaseline = "middle";
    context.fillText(text, left + width / 2, top + height / 2 + 0.5);
    return width;
  }

  shape(shape: Shape, stipple?: CanvasImageSource): void {
    const { context, box, scale } = this;
    const lines = shape.paths.map((steps) => this.points(steps));
    const path = this.path(lines);
    const colour = shape.stroke ?? "transparent";
    const [start, end] = [lines[0][0], lines[0][lines[0].length - 1]];
    if (shape.form === "text") this.tag(start, shape.text ?? "", colour, 13 * (shape.size ?? 1));
    else if (shape.form === "curve") {
      const base = box.top + (1 - (shape.base ?? 0) / this.panel.detail) * box.height;
      for (const line of lines) this.curve(line, colour, shape.width ?? 1, shape.fill, base);
    } else if (shape.form === "foot") {
      context.fillStyle = colour;
      for (const { left, width } of lines.map((line) => this.boundsOf(line))) {
        context.fillRect(left, box.top + box.height - 3, width, 3);
      }
    } else if (shape.form === "marker") {
      const [ring, dot] = [new Path2D(), new Path2D()];
      ring.arc(...start, 6 * scale, 0, 2 * Math.PI);
      dot.arc(...start, 2 * scale, 0, 2 * Math.PI);
      this.fill(ring, `${this.colours.ground}99`);
      this.stroke(ring, colour, 1.6);
      this.fill(dot, colour);
    } else if (shape.form === "arrow") {
      const length = Math.hypot(end[0] - start[0], end[1] - start[1]) || 1;
      const [u, v] = [0, 1].map(
        (axis) => ((start[axis] - end[axis]) * Math.min(9 * scale, length / 2)) / length,
      );
      const barbs = [0.42, -0.42].map((side): Point => [end[0] + u - side * v, end[1] + v + side * u]);
      this.stroke(this.path([[start, [end[0] + u, end[1] + v]]]), colour, 1.5);
      this.fill(this.path([[end, ...barbs]]), colour);
    } else {
      if (stipple) {
        const bounds = this.boundsOf(lines[0]);
        context.drawImage(stipple, bounds.left, bounds.top, bounds.width, bounds.height);
      } else if (shape.fill) this.fill(path, shape.fill);
      if (shape.texture) this.texture(path, colour, shape.texture);
      if (shape.cased) this.stroke(path, `${this.colours.ground}cc`, (shape.width ?? 1) + 2.6);
      this.stroke(path, colour, shape.width, shape.dashes);
    }
  }

  private texture(area: Path2D, colour: string, kind: string): void {
    const { context, box } = this;
    const side = Math.max(box.width, box.height);
    const path = new Path2D();
    const gap = side / (kind === "dots" ? 24 : 56);
    for (let x = box.left - side + gap / 2; x < box.left + box.width; x += gap) {
      for (let y = box.top + gap / 2; kind === "dots" && y < box.top + box.height; y += gap) {
        path.moveTo(x, y);
        path.lineTo(x + 0.01, y);
      }
      if (kind === "hatches")
        path.addPath(
          this.path([
            [
              [x, box.top + side],
              [x + side, box.top],
            ],
          ]),
        );
    }
    context.save();
    context.clip(area, "evenodd");
    context.globalAlpha = 0.5;
    this.stroke(path, colour, kind === "dots" ? 3 : 1);
    context.restore();
  }

  /** Ticks and a label beside the panel: below it for the first axis, and left of it for the second. */
  axis(side: 0 | 1, colour: string): void {
    const { context, box, panel } = this;
    const { factor, offset, label } = panel.axes[side];
    const [low, high] = [side, side + 2].map((end) => panel.extent[end] * factor + offset);
    const step =
      factor && roundBelow((high - low) / Math.max((side ? box.height : box.width / 1.6) / 110, 1) / 1.01);
    context.font = `11px ${FONT}`;
    context.fillStyle = colour;
    context.textAlign = side ? "right" : "center";
    context.textBaseline = "middle";
    for (let count = Math.ceil(low / step); step && count * step <= high; count++) {
      const place = (count * step - offset) / factor;
      const [x, y] = side
        ? [box.left, this.point(0, place)[1]]
        : [this.point(place, 0)[0], box.top + box.height];
      context.fillRect(x - (side ? 4 : 0.5), y - (side ? 0.5 : 0), side ? 4 : 1, side ? 1 : 4);
      const text = numberText(count * step).replace(/000$/, (zeros) => (side && step >= 1e4 ? "k" : zeros));
      context.fillText(text, x - (side ? 6 : 0), y + (side ? 0 : 12));
    }
    context.save();
    context.textAlign = "center";
    context.translate(
      side ? 7 : box.left + box.width / 2,
      box.top + (side ? box.height / 2 : box.height + 26),
    );
    context.rotate(side ? -Math.PI / 2 : 0);
    context.fillText(label, 0, 0);
    context.restore();
  }

  scaleBar({ factor, symbol }: Unit): void {
    const { context, box, panel } = this;
    const perUnit = box.width / ((panel.extent[2] - panel.extent[0]) * factor);
    const size = roundBelow(Math.min(box.width / 5, 110) / perUnit);
    const [x, y] = [box.left + 10 + Math.max(size * perUnit, 44) / 2, box.top + box.height - 10];
    this.tag([x, y - 10], `${numberText(size)} ${symbol}`.trim(), this.colours.text);
    context.fillRect(x - (size * perUnit) / 2, y, size * perUnit, 2.5);
  }

  /** Names of curves in their colours, along the foot. */
  key(entries: [string, string][]): void {
    const { box, context } = this;
    let x = box.left + 4;
    for (const [text, colour] of entries) {
      context.font = `${Math.max(11 * this.scale, 9.5)}px ${FONT}`;
      const width = context.measureText(text).width + 12;
      if (x + width < box.left + box.width)
        this.tag([x + width / 2, box.top + box.height - 14], text, colour);
      x += width;
    }
  }
}
