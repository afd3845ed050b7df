/** From waves to pixels, by the product's tables of colours. */

import type { Automaton } from "./automaton";
import type { Colours, Grid } from "./data";
import { at, type Field, type Store } from "./store";

/** Some cells as a picture needs them: the probability, and ψ or the spin where the view shows those. */
export class Cells {
  readonly density: Float32Array;
  readonly re: Float32Array;
  readonly im: Float32Array;
  /** ψ†σψ along x, y and z. */
  readonly spin: Float32Array[];

  constructor(
    readonly rows: number,
    readonly columns: number,
    spins: number,
  ) {
    const make = () => new Float32Array(rows * columns);
    [this.density, this.re, this.im] = [make(), make(), make()];
    this.spin = spins > 1 ? [make(), make(), make()] : [];
  }

  get arrays(): Float32Array[] {
    return [this.density, this.re, this.im, ...this.spin];
  }

  /** Takes the probability on the automaton's grid, and returns its sum. */
  takeDensity({ run, layout, state, waves }: Automaton): number {
    const { density, columns } = this;
    let total = 0;
    density.fill(0);
    for (let first = 0; first < waves * layout.size; first += layout.size) {
      for (let row = 0; row < this.rows; row++) {
        for (let side = 0; side < 2; side++) {
          let place = first + layout.place(row + run.margins[0], side + run.margins[1]);
          for (let n = row * columns + side; n < (row + 1) * columns; n += 2, place++) {
            const re = state[place];
            const im = state[place + layout.imaginary];
            density[n] += re * re + im * im;
            total += re * re + im * im;
          }
        }
      }
    }
    return total;
  }

  /** Takes ψ, with the phase of the wave that is much the likeliest in each cell, and the spin. */
  takeWave({ run, layout, state, spins, cycle }: Automaton, gauge: Field): void {
    const turned = -run.leftOut * cycle;
    let [angle, cos, sin] = [Number.NaN, 1, 0];
    for (let row = 0, n = 0; row < this.rows; row++) {
      for (let column = 0; column < this.columns; column++, n++) {
        const place = layout.place(row + run.margins[0], column + run.margins[1]);
        let [re, im, best] = [0, 0, 0];
        for (let record = 0; record < run.records.length; record++) {
          for (let spin = 0; spin < spins; spin++) {
            let a = 0;
            let b = 0;
            for (let branch = 0; branch < run.records.length; branch++) {
              const own = (branch * spins + spin) * layout.size + place;
              a += run.records[record][branch] * state[own];
              b += run.records[record][branch] * state[own + layout.imaginary];
            }
            if (a * a + b * b > 2.5 * best) {
              re = a;
              im = b;
              best = a * a + b * b;
            }
          }
        }
        if (angle !== at(gauge, row, column)) {
          angle = at(gauge, row, column);
          cos = Math.cos(angle + turned);
          sin = Math.sin(angle + turned);
        }
        const gain = best && Math.sqrt(this.density[n] / best);
        this.re[n] = gain * (cos * re - sin * im);
        this.im[n] = gain * (cos * im + sin * re);
      }
    }
  }

  takeSpin({ run, layout, state, waves }: Automaton): void {
    const [x, y, z] = this.spin.map((part) => part.fill(0));
    const { size, imaginary } = layout;
    for (let first = 0; first < waves * size; first += 2 * size) {
      for (let row = 0, n = 0; row < this.rows; row++) {
        for (let column = 0; column < this.columns; column++, n++) {
          const place = first + layout.place(row + run.margins[0], column + run.margins[1]);
          const a = state[place];
          const b = state[place + imaginary];
          const c = state[place + size];
          const d = state[place + size + imaginary];
          x[n] += 2 * (a * c + b * d);
          y[n] += 2 * (a * d - b * c);
          z[n] += a * a + b * b - c * c - d * d;
        }
      }
    }
  }
}

/** The amplitude of a typical peak: that of the Gaussian with the same Σρ²/Σρ, or the highest if lower. */
export function typicalPeak(density: Float32Array, axes: number): number {
  let highest = 0;
  let sum = 0;
  let squares = 0;
  for (let n = 0; n < density.length; n++) {
    if (density[n] > highest) highest = density[n];
    sum += density[n];
    squares += density[n] * density[n];
  }
  return highest > 1e-20 ? Math.sqrt(Math.min((2 ** (axes / 2) * squares) / sum, highest)) : 0;
}

/** The amplitude that colours are scaled to. It follows a wave that spreads, and ignores its fringes. */
export class ColourScale {
  value = 1;
  private cycle = Number.POSITIVE_INFINITY;
  private most = 0;

  /** Times are in units of 1/`theta` cycles. What is left of a wave that has gone is not turned up. */
  follow(peak: number, norm: number, cycle: number, theta: number): number {
    const elapsed = (cycle - this.cycle) * theta;
    this.most = Math.max(elapsed < 0 ? 0 : this.most, norm);
    if (!peak) return this.value;
    const ceiling = peak / Math.sqrt(Math.min(norm / this.most / 0.15, 1) || 1);
    const eased = (target: number, time: number) =>
      target * (this.value / target) ** Math.exp(-elapsed / time);
    if (elapsed < 0) this.value = ceiling;
    else if (ceiling < this.value) this.value = eased(ceiling, 25);
    else this.value = Math.max(eased(Math.max(this.value, peak / 1.8), 15), peak / 3);
    this.cycle = cycle;
    return this.value;
  }
}

export class Shader {
  private constructor(
    readonly colours: Colours,
    private readonly tones: Float64Array,
    private readonly tables: Record<string, Uint32Array>,
  ) {}

  static async of(store: Store, colours: Colours): Promise<Shader> {
    const { tones, shades, hues, levels, ball } = colours.sizes;
    const table = async (grid: Grid, length: number) => {
      const field = await store.field(grid);
      return Uint32Array.from(
        { length },
        (_, n) => at(field, 0, n) | (at(field, 1, n) << 8) | (at(field, 2, n) << 16) | (255 << 24),
      );
    };
    return new Shader(colours, await store.list(colours.tones, tones), {
      density: await table(colours.density, shades),
      real: await table(colours.real, 2 * shades - 1),
      phase: await table(colours.phase, hues * levels),
      spin: await table(colours.spin, ball ** 3),
    });
  }

  /** The amplitude that stands 1 high, for a colour scale. */
  unit(scale: number): number {
    return scale / Math.sqrt(this.colours.brightness);
  }

  /** The place on the colour bar, 0 to 1, of an amplitude in that unit. */
  tone(amplitude: number): number {
    const top = this.tones.length - 1;
    return this.tones[Math.min((Math.sqrt(amplitude / this.colours.headroom) * top + 0.5) | 0, top)];
  }

  /** Fills an image, whose first row is the last of the cells. */
  paint(image: ImageData, cells: Cells, view: string, scale: number): void {
    const pixels = new Uint32Array(image.data.buffer);
    const { density, re, im, spin, columns } = cells;
    const { shades, hues, levels, ball } = this.colours.sizes;
    const table = this.tables[view] ?? this.tables.density;
    const ground = this.tables.density[0];
    const gain = 1 / this.unit(scale);
    for (let row = 0; row < cells.rows; row++) {
      const shift = (cells.rows - 1 - 2 * row) * columns;
      for (let n = row * columns; n < (row + 1) * columns; n++) {
        const tone = this.tone(gain * (view === "real" ? Math.abs(re[n]) : Math.sqrt(density[n])));
        let colour: number;
        if (view === "real") colour = table[Math.round((shades - 1) * (1 + Math.sign(re[n]) * tone))];
        else if (tone < 0.004) colour = ground;
        else if (view === "phase") {
          const hue = Math.round((Math.atan2(im[n], re[n]) / (2 * Math.PI) + 0.5) * hues) % hues;
          colour = table[Math.round(tone * (levels - 1)) * hues + hue];
        } else if (view === "spin") {
          let index = 0;
          for (const part of spin)
            index = index * ball + Math.round(((part[n] / density[n] + 1) * (ball - 1)) / 2);
          colour = blend(ground, table[index], tone * (2 - tone));
        } else colour = table[(tone * (shades - 1) + 0.5) | 0];
        pixels[n + shift] = colour;
      }
    }
  }
}

function blend(from: number, to: number, share: number): number {
  let colour = 255 << 24;
  for (let shift = 0; shift < 24; shift += 8) {
    const start = (from >> shift) & 255;
    colour |= (start + (((to >> shift) & 255) - start) * share + 0.5) << shift;
  }
  return colour;
}
