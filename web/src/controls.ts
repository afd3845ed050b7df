/** The sliders, the choice of view with its legend, and the readings. */

import type { Page, Slider, Unit } from "./data";
import { make, part } from "./dom";
import type { Reading } from "./instruments";
import { numberText } from "./sheet";
import { shareText } from "./stage";

function withUnit(text: string, unit: string): string {
  return unit === "°" ? text + unit : `${text} ${unit}`.trim();
}

export function timeText(cycle: number, end: number, time: Unit | null): string {
  const told = (count: number) => (time ? numberText(count * time.factor, 3) : count.toLocaleString("en"));
  const span = cycle > end ? told(cycle) : `${told(cycle)} of ${told(end)}`;
  return time ? withUnit(`t = ${span}`, time.symbol) : `Cycle ${span}`;
}

export class Controls {
  private readonly rows: { slider: Slider; input: HTMLInputElement; value: HTMLElement }[];
  private readonly outputs = new Map<string, HTMLOutputElement>();

  constructor(
    private readonly page: Page,
    slid: (slider: number, stop: number) => void,
    viewed: (view: string) => void,
  ) {
    this.rows = page.sliders.map((slider, n) => {
      const input = make("input", {
        type: "range",
        name: slider.name,
        min: "0",
        max: `${slider.stops.length - 1}`,
      });
      const value = make("span", { className: "value", ariaHidden: "true" });
      input.oninput = () => slid(n, input.valueAsNumber);
      if (!slider.hidden)
        part("sliders").append(make("label", {}, make("span", {}, slider.label), value, input));
      return { slider, input, value };
    });
    const views = part<HTMLSelectElement>("view");
    views.append(...page.views.map((view) => new Option(view[0].toUpperCase() + view.slice(1), view)));
    views.onchange = () => viewed(views.value);
    part("viewing").hidden = !page.views.length;
  }

  show(stops: number[], view: string, allows: (name: string) => boolean): void {
    this.rows.forEach(({ slider, input, value }, n) => {
      input.valueAsNumber = stops[n];
      input.disabled = !allows(slider.name);
      input.hidden = slider.stops.length < 2;
      input.ariaValueText = value.textContent = withUnit(numberText(slider.stops[stops[n]], 6), slider.unit);
    });
    part<HTMLSelectElement>("view").value = view;
    const legend = this.page.colours?.legends[view];
    if (!legend) return;
    const bar = make("div", { className: "bar" });
    bar.style.background = `linear-gradient(to right, ${legend.colours.join()})`;
    for (const [place, text] of legend.ticks)
      bar.appendChild(make("span", {}, text)).style.left = `${100 * place}%`;
    part("legend").replaceChildren(make("span", {}, legend.title), bar);
  }

  /** A reading has its `data-value` only while it is that of the cycle that was asked for. */
  showReadings(readings: Reading[], settled: boolean): void {
    for (const reading of readings) {
      let output = this.outputs.get(reading.name);
      if (!output) {
        output = make("output", { name: reading.name, ariaLive: "off" });
        this.outputs.set(reading.name, output);
        part("readings").append(make("label", {}, make("span", {}, reading.name), output));
      }
      output.value = shareText(reading);
      output.style.setProperty("--share", `${Math.min((reading.share || 0) / (reading.counts ? 2 : 1), 1)}`);
      if (settled) output.dataset.value = `${Number(reading.value.toPrecision(7))}`;
    }
    for (const output of settled ? [] : this.outputs.values()) delete output.dataset.value;
  }

  /** For programs, while the page is paused. */
  showScreens(screens: [string, number[]][]): void {
    const lists = screens.map(([name, values]) => {
      const list = make("data", { value: values.map((one) => one.toPrecision(6)).join(" ") });
      list.dataset.screen = name;
      return list;
    });
    part("screens").replaceChildren(...lists);
  }
}
