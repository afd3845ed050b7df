/** What a screen has gathered, in a band beside it: its pattern, or the dots of single particles. */

import type { Band } from "./data";
import type { Point, Sheet } from "./sheet";

/** About the probability that must cross a screen before its pattern has its full height. */
const FULL_FROM = 0.02;
const MOST_HITS = 20000;

/** A number from 0 to 1 that depends only on the three whole numbers. */
function chance(step: number, order: number, purpose: number): number {
  let bits = Math.imul(step + 1, 0x9e3779b1) ^ Math.imul(3 * order + purpose + 1, 0x85ebca77);
  for (const factor of [0x7feb352d, 0x846ca68b]) bits = Math.imul(bits ^ (bits >>> 16), factor);
  return ((bits ^ (bits >>> 16)) >>> 0) / 2 ** 32;
}

export function paintBand(sheet: Sheet, band: Band, pattern: Float64Array, curve?: Float64Array): void {
  const { ground, instrument, text } = sheet.colours;
  const place = (along: number, height: number): Point =>
    sheet.point(
      band.start[0] + along * band.step[0] + height * band.rise[0],
      band.start[1] + along * band.step[1] + height * band.rise[1],
    );
  const outline = (heights: Float64Array, gain: number) =>
    sheet.path([
      [place(0, 0), ...Array.from(heights, (one, n) => place(n, gain * one)), place(heights.length - 1, 0)],
    ]);
  const total = pattern.reduce((sum, one) => sum + one, 0);
  if (band.hits) {
    sheet.fill(outline(new Float64Array(pattern.length).fill(1), 1), `${ground}eb`);
    const gain = Math.min(band.hits, MOST_HITS / total);
    const size = (gain * total < 1500 ? 2.2 : 1.4) * sheet.scale;
    sheet.context.fillStyle = instrument;
    // Each step has its own Poisson process, so no dot ever moves.
    pattern.forEach((sum, step) => {
      for (let order = 0, time = 0; ; order++) {
        time -= Math.log(1 - chance(step, order, 0));
        if (time >= gain * sum) break;
        const [x, y] = place(step - 0.5 + chance(step, order, 1), 0.05 + 0.92 * chance(step, order, 2));
        sheet.context.fillRect(x - size / 2, y - size / 2, size, size);
      }
    });
  } else if (total > 0) {
    const highest = pattern.reduce((most, one) => Math.max(most, one));
    const path = outline(pattern, Math.min((total * band.crossing) / FULL_FROM, 1) / highest);
    sheet.fill(path, `${ground}a6`);
    sheet.fill(path, `${instrument}59`);
    sheet.stroke(path, instrument);
  }
  if (curve) sheet.stroke(outline(curve, 1), text, 1.2, [8, 3]);
}
