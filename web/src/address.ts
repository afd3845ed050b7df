/** The page's state as its address holds it, such as `#flux=0.5&cycle=800`. */

import type { Page, Slider } from "./data";

export interface State {
  /** The stop of each slider. */
  stops: number[];
  view: string;
  /** The lesson's step, from 0. */
  step: number;
  /** Where it is paused; null while it plays. */
  cycle: number | null;
}

/** A parameter keeps its name, so a word of the page's own that is taken gets a dot before it. */
function keyOf(page: Page, word: string): string {
  return page.sliders.some(({ name }) => name === word) ? `.${word}` : word;
}

function nearest({ stops }: Slider, value: number): number {
  const gaps = stops.map((stop) => Math.abs(stop - value));
  return gaps.indexOf(Math.min(...gaps));
}

/** How a step of the lesson starts, or a page without one. */
export function startOf(page: Page, step: number): State {
  const { stops, view } = page.lesson[step] ?? { stops: page.sliders.map(({ start }) => start), view: null };
  const known = [view, page.view].find((one) => one && page.views.includes(one));
  return { stops: [...stops], view: known ?? "probability", step, cycle: null };
}

/** What cannot be read is left out, and a value goes to the nearest stop. */
export function readAddress(page: Page): State {
  const given = new URLSearchParams(location.hash.slice(1));
  const number = (key: string) => {
    const value = Number(given.get(key)?.trim().replace(",", ".") || Number.NaN);
    return Number.isFinite(value) ? value : null;
  };
  const step = Math.round(number(keyOf(page, "step")) ?? 1) - 1;
  const state = startOf(page, step in page.lesson ? step : 0);
  page.sliders.forEach((slider, n) => {
    const value = slider.hidden ? null : number(slider.name);
    if (value !== null) state.stops[n] = nearest(slider, value);
  });
  const [view, cycle] = [given.get(keyOf(page, "view")) ?? "", number(keyOf(page, "cycle"))];
  if (page.views.includes(view)) state.view = view;
  return { ...state, cycle: cycle === null ? null : Math.max(Math.round(cycle), 0) };
}

/** It names only what differs from the start. */
export function writeAddress(page: Page, state: State): void {
  const [start, words] = [startOf(page, state.step), new URLSearchParams()];
  if (state.step) words.set(keyOf(page, "step"), `${state.step + 1}`);
  page.sliders.forEach(({ name, stops }, n) => {
    if (state.stops[n] !== start.stops[n]) words.set(name, `${stops[state.stops[n]]}`);
  });
  if (state.view !== start.view) words.set(keyOf(page, "view"), state.view);
  if (state.cycle !== null) words.set(keyOf(page, "cycle"), `${state.cycle}`);
  try {
    if (location.hash.slice(1) !== `${words}`) history.replaceState(null, "", `#${words}`);
  } catch {
    // A sandboxed frame may have no address of its own.
  }
}
