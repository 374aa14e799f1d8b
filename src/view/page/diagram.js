// The bifurcation diagram beside the basins. A click on it sets the parameters.

import { ask, Latest } from "./api.js";
import { element, make, styled } from "./dom.js";

/** @import {Answers, Opened, Pair} from "./api.js" */

/** An arrow key moves a parameter by this share of its range. */
const NUDGE = 0.01;

/** @type {(value: number, range: Pair) => number} */
const shareOf = (value, [low, high]) => (value - low) / (high - low);

/**
 * With the digits that a pixel can tell.
 * @type {(share: number, range: Pair) => string}
 */
function valueAt(share, [low, high]) {
  const digits = 3 + Math.ceil(Math.log10(Math.max(Math.abs(low), Math.abs(high)) / (high - low) + 1));
  return String(Number((low + Math.max(0, Math.min(share, 1)) * (high - low)).toPrecision(Math.min(digits, 17))));
}

export class Diagram {
  chooser = /** @type {HTMLSelectElement} */ (element("along"));
  ends = ["along-from", "along-to"].map((id) => /** @type {HTMLInputElement} */ (element(id)));
  cursor = make("i");
  following = new Latest();
  /** @type {Opened | undefined} */
  opened;
  /** @type {{parameters: string[], ranges: Pair[], panels: Answers["diagram"]["panels"], problem: string} | undefined} */
  shown;

  /**
   * @param {{edit: (path: string[], value: string) => void, subject: () => object, failed: (error: unknown) => void, resized: () => void}} page
   */
  constructor(page) {
    this.page = page;
    this.chooser.onchange = () => this.suggestRange();
    element("follow").onsubmit = (event) => {
      event.preventDefault();
      this.follow().catch(page.failed);
    };
  }

  /** The value of each real parameter. */
  values() {
    const real = (this.opened?.inputs ?? []).filter(({ path, numbers }) => path[0] === "problem" && numbers.length === 1);
    return new Map(real.map(({ caption, numbers }) => [caption, numbers[0]]));
  }

  /** @param {string[]} parameters All that a diagram along them depends on. */
  problemBeside(parameters) {
    const others = this.opened?.inputs.filter(({ path }) => path[0] === "problem" && !(path[1] === "parameters" && parameters.includes(path[2])));
    return JSON.stringify(others?.map(({ value }) => value));
  }

  /** @param {Opened} opened */
  open(opened) {
    this.opened = opened;
    const stated = opened.continuation ? [opened.continuation.parameters] : [];
    const choices = [...new Set([...stated, ...[...this.values().keys()].map((name) => [name])].map((names) => names.join(" and ")))];
    element("branches").hidden = !choices.length || opened.isParametric;
    if (String(choices) !== String([...this.chooser.options].map((option) => option.value))) {
      this.chooser.replaceChildren(...choices.map((choice) => new Option(choice, choice)));
      this.suggestRange();
    }
    if (this.shown && this.shown.problem !== this.problemBeside(this.shown.parameters)) this.close();
    this.moveCursor();
  }

  suggestRange() {
    const [stated, value] = [this.opened?.continuation, this.values().get(this.chooser.value) ?? 0];
    const around = value === 0 ? [-1, 1] : [Math.min(0, 2 * value), Math.max(0, 2 * value)];
    const range = stated?.parameters.join(" and ") === this.chooser.value ? stated.ranges[0] : around;
    this.ends.forEach((end, side) => (end.value = String(range[side])));
  }

  async follow() {
    const parameters = this.chooser.value.split(" and ");
    const own = /** @type {Pair} */ (this.ends.map((end) => end.valueAsNumber));
    const ranges = [own, ...(this.opened?.continuation?.ranges.slice(1, parameters.length) ?? [])];
    const [problem, signal] = [this.problemBeside(parameters), this.following.restart()];
    element("branch-findings").replaceChildren(make("p", { className: "muted" }, "Following the branches…"));
    const { file, panels, findings } = await ask("diagram", { ...this.page.subject(), parameters, ranges }, signal).finally(() => {
      if (!signal.aborted) element("branch-findings").replaceChildren();
    });
    element("branch-findings").replaceChildren(...findings.map((text) => make("p", {}, text)));
    const alt = `Bifurcation diagram in ${this.chooser.value}. A click or an arrow key shows the basins there.`;
    const sheet = make("div", { tabIndex: 0, role: "application", ariaLabel: alt }, make("img", { src: file, alt: "" }), this.cursor);
    sheet.onclick = ({ clientX, clientY }) => {
      const [box, [left, top, right, bottom]] = [sheet.getBoundingClientRect(), panels[0]];
      this.set([shareOf((clientX - box.left) / box.width, [left, right]), shareOf((clientY - box.top) / box.height, [bottom, top])]);
    };
    sheet.onkeydown = (event) => {
      const push = { ArrowLeft: [-1, 0], ArrowRight: [1, 0], ArrowDown: [0, -1], ArrowUp: [0, 1] }[event.key];
      if (!push) return;
      event.preventDefault();
      this.set(this.shares().map((share, axis) => share + NUDGE * push[axis]));
    };
    this.shown = { parameters, ranges, panels, problem };
    element("diagram").replaceChildren(sheet, make("button", { onclick: () => this.close() }, "Close"));
    element("diagram").hidden = false;
    this.moveCursor();
    this.page.resized();
  }

  /** Where each parameter stands in its range. */
  shares() {
    const { parameters = [], ranges = [] } = this.shown ?? {};
    return parameters.map((name, axis) => shareOf(this.values().get(name) ?? 0, ranges[axis]));
  }

  /** @param {number[]} shares */
  set(shares) {
    const { parameters = [], ranges = [] } = this.shown ?? {};
    parameters.forEach((name, axis) => this.page.edit(["problem", "parameters", name], valueAt(shares[axis], ranges[axis])));
  }

  moveCursor() {
    if (!this.shown) return;
    const [[across, up], { panels }] = [this.shares(), this.shown];
    const [[left, top, right], bottom] = [panels[0], panels[panels.length - 1][3]];
    const [first, height] = up === undefined ? [top, bottom - top] : [bottom + up * (top - bottom), 0];
    this.cursor.hidden = this.shares().some((share) => share < 0 || share > 1);
    this.cursor.className = up === undefined ? "line" : "spot";
    styled(this.cursor, { left: `${100 * (left + across * (right - left))}%`, top: `${100 * first}%`, height: `${100 * height}%` });
  }

  close() {
    this.following.restart();
    element("branch-findings").replaceChildren();
    if (!this.shown) return;
    [this.shown, element("diagram").hidden] = [undefined, true];
    this.page.resized();
  }
}
