/** A set-up that is played from stored frames. */

import type { Film, Unit } from "./data";
import type { Reading } from "./instruments";
import type { Player } from "./player";
import type { Store } from "./store";

export class FilmPlayer implements Player {
  readonly end: number;
  readonly time: Unit | null;
  private readonly address: string;

  private constructor(
    private readonly film: Film,
    private readonly video: HTMLVideoElement,
    private readonly courses: Float64Array[][],
    bytes: Uint8Array<ArrayBuffer>,
  ) {
    [this.end, this.time] = [film.frames[film.frames.length - 1], film.time];
    this.address = video.src = URL.createObjectURL(new Blob([bytes], { type: "video/mp4" }));
  }

  static async of(store: Store, film: Film, video: HTMLVideoElement): Promise<FilmPlayer> {
    const lists = film.readings.map(({ values, shares }) =>
      Promise.all([values, shares].map((grid) => store.list(grid, film.frames.length))),
    );
    const player = new FilmPlayer(film, video, await Promise.all(lists), store.bytes(film.blob));
    await new Promise((resolve, reject) => {
      video.onloadedmetadata = resolve;
      video.onerror = () => reject(new Error("This browser cannot play H.264 video."));
    });
    return player;
  }

  private get frame(): number {
    return Math.min(Math.floor(this.video.currentTime * this.film.fps), this.film.frames.length - 1);
  }

  get cycle(): number {
    return this.film.frames[this.frame];
  }

  get wanted(): number {
    return this.cycle;
  }

  get seeking(): boolean {
    return this.video.seeking;
  }

  /** To the nearest frame. */
  seek(cycle: number): void {
    const gaps = this.film.frames.map((one) => Math.abs(one - cycle));
    this.video.currentTime = (gaps.indexOf(Math.min(...gaps)) + 0.5) / this.film.fps;
  }

  tick(playing: boolean): void {
    if (!playing) this.video.pause();
    // A browser may refuse until the page has been touched; it is asked again at the next frame.
    else if (this.video.paused && this.cycle < this.end) this.video.play().catch(() => {});
  }

  show(): Reading[] {
    return this.film.readings.map(({ name, counts }, n) => {
      const [values, shares] = this.courses[n];
      return { name, counts, value: values[this.frame], share: shares[this.frame] };
    });
  }

  screens(): [string, number[]][] {
    return [];
  }

  shape(): number {
    return this.film.size[0] / this.film.size[1];
  }

  close(): void {
    URL.revokeObjectURL(this.address);
  }
}
