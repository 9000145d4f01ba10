// Play, pause, step, scrub and speed, by mouse and by keyboard. It counts evaluations and knows nothing of plots.

import { choices, element, icon } from "./dom.js";
import { Clock, frameAt, haste } from "./pace.js";

const SPEEDS = [0.25, 0.5, 1, 2, 4, 8, 16];
const LONGEST_STRIDE = 0.5; // seconds; a machine that takes longer to draw plays more slowly
const ICONS = {
  restart: "M2 2h2v12H2zM9.5 2v12L4 8zM15 2v12L9.5 8z",
  back: "M3 2h2v12H3zM13 2v12L5 8z",
  play: "M4 2l10 6-10 6z",
  pause: "M3 2h4v12H3zM9 2h4v12H9z",
  forward: "M11 2h2v12h-2zM3 2l8 6-8 6z",
};
const CONTROLS = "input, textarea, select, button, a, summary, td, canvas, [role=slider], [role=dialog]";
const SLIDERS = "[type=range], [role=slider]";
const WRITING = "textarea, input:not([type=checkbox], [type=radio], [type=range], [type=number]), [role=dialog] *";

export class Transport {
  clock = new Clock(1, 1, true);
  seconds = 1; // of the whole run at normal speed
  position = 0; // evaluations
  /** @type {{ evaluations: number }[]} where a step can land, as far as the run has been computed */
  moments = [];
  isComplete = false;
  isPlaying = true;
  hasStepped = false; // forward by one; whoever shows the step clears this
  cameByTab = false;

  /** @param {() => void} onClock called when the user changes the clock */
  constructor(onClock) {
    /** @type {(label: string, shape: string, onclick: () => void) => HTMLElement} */
    const button = (label, shape, onclick) =>
      element("button", { type: "button", "aria-label": label, title: label, onclick }, icon(shape));
    this.playButton = button("Play or pause (space bar)", ICONS.play, () => this.toggle());
    this.playButton.className = "play";
    const scrubbed = () => this.goTo(frameAt(this.moments, this.clock.evaluations(this.slider.valueAsNumber)));
    this.slider = element("input", { type: "range", max: 1, step: "any", "aria-label": "Time", oninput: scrubbed });
    const typed = () => this.counter.value && this.goTo(Math.round(this.counter.valueAsNumber));
    this.counter = element("input", { type: "number", min: 0, "aria-label": "Frame", title: "Frame", oninput: typed });
    const options = SPEEDS.map((speed) => element("option", { value: speed }, `${speed}×`));
    this.speed = element("select", { "aria-label": "Speed", title: "Speed" }, ...options);
    this.speed.value = 1;
    this.scales = choices("Time scale", { log: "Log time", linear: "Linear" }, (/** @type {string} */ scale) => {
      this.clock = new Clock(this.clock.start, this.clock.budget, scale === "log");
      this.scales.show(scale);
      onClock();
    });
    this.scales.show("log");
    this.scales.node.title = "Log time plays the start of the run slowly, because most of the progress happens there.";
    this.node = element(
      "div",
      { class: "transport" },
      button("Restart", ICONS.restart, () => this.restart()),
      button("Step back", ICONS.back, () => this.step(-1)),
      this.playButton,
      button("Step forward", ICONS.forward, () => this.step(1)),
      this.slider,
      this.counter,
      this.speed,
      this.scales.node,
    );
  }

  /** @param {{ start: number, budget: number, seconds: number }} run */
  load({ start, budget, seconds }) {
    this.clock = new Clock(start, budget, this.clock.isLog);
    this.seconds = seconds;
    this.moments = [];
    this.restart();
  }

  get moment() {
    return frameAt(this.moments, this.position);
  }

  /** @param {boolean} isPlaying */
  setPlaying(isPlaying) {
    this.isPlaying = isPlaying;
    this.playButton.setAttribute("aria-label", isPlaying ? "Pause" : "Play");
    this.playButton.replaceChildren(icon(isPlaying ? ICONS.pause : ICONS.play));
  }

  restart() {
    this.position = this.clock.start;
    this.setPlaying(true);
  }

  toggle() {
    if (this.isPlaying) this.goTo(this.moment);
    else if (this.isComplete && this.moment === this.moments.length - 1) this.restart();
    else this.setPlaying(true);
  }

  /** @param {number} moment */
  goTo(moment) {
    this.setPlaying(false);
    const inRange = Math.max(0, Math.min(moment, this.moments.length - 1));
    this.position = this.moments[inRange]?.evaluations ?? this.position;
  }

  /** @param {1 | -1} direction */
  step(direction) {
    const before = this.moment;
    this.goTo(before + direction);
    this.hasStepped = this.moment > before;
  }

  /**
   * Where so many more seconds of play would lead.
   * @param {number} seconds
   */
  after(seconds) {
    const speed = Number(this.speed.value) * haste(this.moments, this.clock, this.position, this.seconds);
    const share = this.clock.share(this.position) + (seconds * speed) / this.seconds;
    return Math.max(this.position, this.clock.evaluations(share));
  }

  /**
   * @param {number} seconds since the last call
   * @param {{ evaluations: number }[]} moments
   * @param {boolean} isComplete
   */
  advance(seconds, moments, isComplete) {
    this.moments = moments;
    this.isComplete = isComplete;
    const end = moments[moments.length - 1].evaluations;
    if (this.isPlaying) this.position = Math.min(this.after(Math.min(seconds, LONGEST_STRIDE)), end);
    if (this.isPlaying && isComplete && this.position === end) this.setPlaying(false);
    // Each write makes the browser paint the control again.
    const share = this.clock.share(this.position).toFixed(3);
    if (Number(share) !== this.slider.valueAsNumber) this.slider.value = share;
    if (Number(this.counter.max) !== moments.length - 1) this.counter.max = moments.length - 1;
    const isTyping = document.activeElement === this.counter && (this.isPlaying || !this.counter.value);
    if (this.counter.valueAsNumber !== this.moment && !isTyping) this.counter.value = this.moment;
  }

  /**
   * Space and the arrows work anywhere, unless the focus is on a control that has its own use for them.
   * @param {KeyboardEvent} event
   */
  onKey(event) {
    this.cameByTab ||= event.key === "Tab";
    if (event.ctrlKey || event.metaKey || event.altKey) return;
    const control = event.target instanceof Element ? event.target.closest(CONTROLS) : null;
    const direction = { ArrowLeft: /** @type {const} */ (-1), ArrowRight: /** @type {const} */ (1) }[event.key];
    if (event.key === " " && !this.takesSpace(control)) {
      // Some switches act when the key comes up again, which they do not see without the focus.
      if (control instanceof HTMLElement && !control.matches(SLIDERS)) control.blur();
      this.toggle();
    } else if (direction && (!control || control.matches(".player :is(button, [type=range]), [type=checkbox]"))) {
      this.step(direction);
    } else return;
    event.preventDefault();
    event.stopPropagation();
  }

  /**
   * A click leaves the focus on a switch or a button, but only someone who came by keyboard means to press it again.
   * @param {Element | null} control
   */
  takesSpace(control) {
    return control !== null && (control.matches(WRITING) || (this.cameByTab && !control.matches(SLIDERS)));
  }

  /** @param {AbortSignal} signal */
  listen(signal) {
    addEventListener("keydown", (event) => this.onKey(event), { signal, capture: true });
    const pointed = () => {
      this.cameByTab = false;
    };
    addEventListener("pointerdown", pointed, { signal, capture: true });
  }
}
