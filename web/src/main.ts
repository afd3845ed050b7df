/** The page: its state, and the loop that plays it. */

import { readAddress, type State, startOf, writeAddress } from "./address";
import { Controls, timeText } from "./controls";
import { part, say } from "./dom";
import { FilmPlayer } from "./film";
import { Lesson } from "./lesson";
import { LivePlayer } from "./live";
import type { Player } from "./player";
import { Shader } from "./shading";
import { Store } from "./store";

const LONGEST_FRAME = 0.1;
const MOST_RUNS = 100;
const SCRUBBER_STEPS = 200;

class Application {
  private state: State;
  private player: Player | null = null;
  /** The key of the set-up that the player has, or is getting. */
  private loaded = "?";
  private loading = false;
  /** Where to go once there is a player; Infinity is the end. */
  private destination: number | null = 0;
  private playing = false;
  private frame = 0;
  private clock = 0;
  /** The stops at which each step with a goal was left. */
  private readonly attempts = new Map<number, number[]>();
  /** Whether the focus came by the keyboard, to whose users Home and End move a slider. */
  private tabbed = true;
  private readonly controls: Controls;
  private readonly lesson: Lesson;
  private readonly scrubber = part<HTMLInputElement>("scrubber");

  constructor(
    private readonly store: Store,
    private readonly shader: Shader | null,
  ) {
    const { page } = store;
    this.state = readAddress(page);
    this.controls = new Controls(
      page,
      (slider, stop) => this.slide(slider, stop),
      (view) => this.change({ view }),
    );
    this.lesson = new Lesson(page.lesson, {
      go: (step) => this.turnTo(step),
      play: () => this.goTo(0, true),
      check: () => this.goTo(Number.POSITIVE_INFINITY, false),
    });
    part("play").onclick = () => this.toggle();
    part("reset").onclick = () => this.goTo(0, false);
    this.scrubber.max = `${SCRUBBER_STEPS}`;
    this.scrubber.oninput = () =>
      this.goTo(Math.round((this.scrubber.valueAsNumber / SCRUBBER_STEPS) * (this.player?.end ?? 0)), false);
    part("stage").onclick = () => this.toggle();
    addEventListener("keydown", (event) => this.press(event));
    addEventListener("pointerdown", () => {
      this.tabbed = false;
    });
    addEventListener("hashchange", () => this.open(readAddress(page)));
    addEventListener("resize", () => this.wake());
    matchMedia("(prefers-color-scheme: dark)").onchange = () => this.wake();
    this.open(this.state);
  }

  private turnTo(step: number): void {
    const { page } = this.store;
    if (page.lesson[this.state.step].goal) this.attempts.set(this.state.step, this.state.stops);
    const start = startOf(page, step);
    this.open({ ...start, stops: this.attempts.get(step) ?? start.stops });
  }

  private open(state: State): void {
    this.lesson.open(state.step);
    const calm = matchMedia("(prefers-reduced-motion: reduce)").matches;
    const { page } = this.store;
    const start = startOf(page, state.step).stops;
    const allowed = page.sliders.map(({ name }, n) => (this.lesson.allows(name) ? state.stops : start)[n]);
    const stops = this.held(
      allowed,
      allowed.findIndex((stop, n) => stop !== start[n]),
      state.step,
    );
    this.change({ ...state, stops });
    this.goTo(state.cycle ?? 0, state.cycle === null && !calm);
  }

  /** The stops, if the page holds them. If not, all but one slider go back to where the step starts. */
  private held(stops: number[], kept: number, step: number): number[] {
    if (stops.join() in this.store.page.setups) return stops;
    return startOf(this.store.page, step).stops.map((stop, n) => (n === kept ? stops[n] : stop));
  }

  /** A run that plays starts again, and a paused one is worked out anew for the same moment. */
  private slide(slider: number, stop: number): void {
    const { player, state } = this;
    const now =
      this.destination ?? (player && player.wanted >= player.end ? Number.POSITIVE_INFINITY : player?.wanted);
    const stops = state.stops.map((old, n) => (n === slider ? stop : old));
    this.change({ stops: this.held(stops, slider, state.step) });
    this.goTo(this.playing ? 0 : (now ?? 0), this.playing);
  }

  private change(changes: Partial<State>): void {
    this.state = { ...this.state, ...changes };
    this.controls.show(this.state.stops, this.state.view, (name) => this.lesson.allows(name));
    this.wake();
  }

  private toggle(): void {
    const { player } = this;
    if (player && player.wanted >= player.end) this.goTo(0, true);
    else this.goTo(this.destination, !this.playing);
  }

  private goTo(cycle: number | null, playing: boolean): void {
    [this.destination, this.playing] = this.lesson.waits ? [0, false] : [cycle, playing];
    this.controls.showReadings([], false);
    document.body.ariaBusy = "true";
    this.wake();
  }

  private press(event: KeyboardEvent): void {
    const target = event.target as HTMLElement;
    this.tabbed ||= event.key === "Tab";
    if (event.ctrlKey || event.metaKey || event.altKey || target.matches("select")) return;
    const keys: Record<string, () => void> = { r: () => this.goTo(0, false) };
    keys.R = keys.r;
    if (this.lesson.waits && /^[1-9]$/.test(event.key))
      keys[event.key] = () => this.lesson.choose(Number(event.key) - 1);
    if (!target.matches("button, summary")) keys[" "] = () => this.toggle();
    if (!(target.matches("input") && this.tabbed)) {
      keys.Home = keys.r;
      keys.End = () => this.goTo(Number.POSITIVE_INFINITY, false);
    }
    if (!Object.hasOwn(keys, event.key)) return;
    event.preventDefault();
    keys[event.key]();
  }

  private wake(): void {
    this.frame ||= requestAnimationFrame((now) => {
      this.frame = 0;
      this.work(Math.min((now - this.clock) / 1000, LONGEST_FRAME));
      this.clock = now;
    });
  }

  /** Only the latest of several quick changes is loaded. */
  private async load(key: string): Promise<void> {
    const { store, shader } = this;
    const { run, picture, film, warnings, refusal, note } = store.page.setups[key];
    [this.loading, this.loaded] = [true, key];
    this.player?.close();
    this.player = null;
    try {
      if (refusal) throw new Error(`The scene cannot be built with these values. ${refusal}`);
      if (film) this.player = await FilmPlayer.of(store, film, part("film"));
      if (run && picture && shader)
        this.player = await LivePlayer.of(store, run, picture, part("wave"), shader);
      say("note", note ?? "");
      say("notice", (warnings ?? []).map((warning) => `Warning. ${warning}`).join("\n"));
    } catch (error) {
      say("notice", error instanceof Error ? error.message : `${error}`);
      document.body.ariaBusy = "false";
    }
    part("film").hidden = !(this.player && film);
    part("wave").hidden = !(this.player && run);
    this.loading = false;
    this.wake();
  }

  private work(seconds: number): void {
    if (this.loading) return;
    if (this.loaded !== this.state.stops.join()) return void this.load(this.state.stops.join());
    const { player, state } = this;
    if (!player) return;
    if (this.destination !== null) {
      const endless = this.destination === Number.POSITIVE_INFINITY;
      player.seek(endless ? player.end : Math.min(this.destination, MOST_RUNS * player.end));
    }
    player.tick(this.playing, this.destination === null ? seconds : 0, state.view);
    this.destination = null;
    const ended = !player.seeking && player.cycle >= player.end;
    this.playing &&= !ended;
    part("stage").style.setProperty("--shape", `${player.shape(part("show").clientWidth)}`);
    const readings = player.show(state.view);
    this.controls.showReadings(readings, !player.seeking);
    this.controls.showScreens(this.playing || player.seeking ? [] : player.screens());
    const asked = this.lesson.asks;
    this.lesson.judge(ended && player.cycle === player.end ? readings : null);
    if (asked !== this.lesson.asks) this.change({});
    this.showTime(player);
    const untouched = !this.playing && player.wanted === 0 && this.lesson.waits;
    writeAddress(this.store.page, { ...state, cycle: this.playing || untouched ? null : player.wanted });
    if (this.playing || player.seeking) this.wake();
  }

  private showTime(player: Player): void {
    const text = timeText(player.cycle, player.end, player.time);
    say("time", text);
    this.scrubber.valueAsNumber = Math.round((SCRUBBER_STEPS * player.wanted) / (player.end || 1));
    this.scrubber.ariaValueText = text;
    this.scrubber.disabled = part<HTMLButtonElement>("play").disabled = this.lesson.waits;
    part("play").ariaLabel = part("play").title = this.playing ? "Pause" : "Play";
    Object.assign(document.body.dataset, { cycle: player.cycle, playing: this.playing });
    document.body.ariaBusy = `${player.seeking}`;
  }
}

async function start(): Promise<void> {
  const store = await Store.read(part("data").textContent ?? "");
  const { colours } = store.page;
  new Application(store, colours && (await Shader.of(store, colours)));
}

start().catch((error) => say("notice", `This browser cannot run the experiment; try a newer one. ${error}`));
