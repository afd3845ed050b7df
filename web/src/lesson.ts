/** The card of a lesson: its steps, their questions and their goals. */

import type { Formula, Step } from "./data";
import { make, part, say } from "./dom";
import type { Reading } from "./instruments";

const OPERATORS: Record<string, (...values: number[]) => number | boolean> = {
  "+": (a, b) => a + b,
  "-": (a, b) => a - b,
  "*": (a, b) => a * b,
  "/": (a, b) => a / b,
  "^": (a, b) => a ** b,
  neg: (a) => -a,
  "<": (a, b) => a < b,
  "<=": (a, b) => a <= b,
  ">": (a, b) => a > b,
  ">=": (a, b) => a >= b,
  and: (...values) => values.every(Boolean),
  or: (...values) => values.some(Boolean),
  not: (a) => !a,
  abs: Math.abs,
  min: Math.min,
  max: Math.max,
  sqrt: Math.sqrt,
};

function evaluated(formula: Formula, readings: Reading[]): number {
  if (typeof formula === "number") return formula;
  const [operator, ...operands] = formula;
  if (operator === "reading") return readings.find(({ name }) => name === operands[0])?.share ?? Number.NaN;
  return Number(OPERATORS[operator](...operands.map((one) => evaluated(one as Formula, readings))));
}

export class Lesson {
  private index = 0;
  /** The choice made at each step. */
  private readonly chosen = new Map<number, number>();
  /** The steps whose question the run has answered. */
  private readonly answered = new Set<number>();

  /** `go` opens another step, `play` runs this one from its start, and `check` goes to its end. */
  constructor(
    private readonly steps: Step[],
    private readonly actions: { go(step: number): void; play(): void; check(): void },
  ) {
    part("lesson").hidden = !steps.length;
    part("back").onclick = () => actions.go(this.index - 1);
    part("next").onclick = () => actions.go(this.index + 1);
    part("check").onclick = actions.check;
  }

  /** Whether the run must wait for a prediction. */
  get waits(): boolean {
    return Boolean(this.steps[this.index]?.question) && !this.chosen.has(this.index);
  }

  /** Whether the run has yet to answer the step's question. */
  get asks(): boolean {
    return Boolean(this.steps[this.index]?.question) && !this.answered.has(this.index);
  }

  /** A question is about the step's own values, so the sliders keep them until it is answered. */
  allows(slider: string): boolean {
    return !this.asks && (this.steps[this.index]?.goal?.sliders?.includes(slider) ?? true);
  }

  /** Makes the prediction, which then stands, and starts the run. */
  choose(number: number): void {
    if (!this.waits || this.steps[this.index].question?.choices[number] === undefined) return;
    this.chosen.set(this.index, number);
    this.judge(null);
    this.actions.play();
  }

  open(index: number): void {
    this.index = index;
    if (!this.steps.length) return;
    const { title, text, question, goal } = this.steps[index];
    part("steps").hidden = this.steps.length < 2;
    say("count", `Step ${index + 1} of ${this.steps.length}`);
    part<HTMLButtonElement>("back").disabled = index === 0;
    part<HTMLButtonElement>("next").disabled = index === this.steps.length - 1;
    say("step-title", title);
    say("step-text", text);
    say("question", question?.text ?? "");
    part("choices").replaceChildren(...(question?.choices ?? []).map((choice, n) => this.choice(choice, n)));
    say("goal", goal ? `Goal: ${goal.text}` : "");
    say("refusal", goal?.refusal ?? "");
    part("hint").hidden = !goal?.hint;
    part<HTMLDetailsElement>("hint").open = false;
    say("hint-text", goal?.hint ?? "");
    this.judge(null);
  }

  /** `readings` are those at the end of the run, or null before it. */
  judge(readings: Reading[] | null): void {
    const { question, goal } = this.steps[this.index] ?? {};
    const chosen = this.chosen.get(this.index);
    let [right, words]: [boolean | null, string[]] = [null, []];
    if (readings && chosen !== undefined) this.answered.add(this.index);
    const answer = this.asks ? null : (question?.answer ?? null);
    part("choices")
      .querySelectorAll("button")
      .forEach((button, n) => {
        button.ariaPressed = `${n === chosen}`;
        button.ariaDisabled = `${chosen !== undefined}`;
        button.dataset.right = `${n === answer || (answer !== null && n === chosen ? false : null)}`;
      });
    part("check").hidden = !goal || Boolean(goal.refusal) || this.asks;
    if (question && !this.asks) {
      right = question.answer === null ? null : chosen === question.answer;
      const wrong = `Not so: it is “${question.choices[question.answer ?? 0]}”.`;
      words = [right ? "You were right." : right === null ? "" : wrong, question.explanation];
    }
    if (readings && goal && !goal.refusal) {
      right = Boolean(evaluated(goal.formula, readings));
      words.push(right ? "Goal reached." : "Not there yet.");
    }
    if (this.asks) words = [this.waits ? "Choose, and the run will start." : "Watch to the end."];
    say("verdict", words.join(" ").trim());
    part("verdict").dataset.right = `${right}`;
  }

  private choice(text: string, number: number): HTMLButtonElement {
    return make("button", { type: "button", onclick: () => this.choose(number) }, text);
  }
}
