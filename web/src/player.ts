/** What the page asks of a set-up, whether it is stepped live or played from stored frames. */

import type { Unit } from "./data";
import type { Reading } from "./instruments";

export interface Player {
  /** The cycle at which the run ends. */
  readonly end: number;
  readonly cycle: number;
  /** The cycle that it is on its way to. */
  readonly wanted: number;
  /** Whether it has yet to get there. */
  readonly seeking: boolean;
  readonly time: Unit | null;
  seek(cycle: number): void;
  /** Works for one frame, `seconds` after the last. */
  tick(playing: boolean, seconds: number, view: string): void;
  /** Shows the present moment, and returns its readings. */
  show(view: string): Reading[];
  /** The screens' patterns, in the scene's units. */
  screens(): [string, number[]][];
  /** The width over the height that suits it. */
  shape(width: number): number;
  close(): void;
}
