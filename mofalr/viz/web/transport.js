// Play, pause, step, scrub and speed, by mouse and by keyboard. It counts moments and knows nothing of plots.

import { element, icon } from "./dom.js";

const MOMENTS_A_SECOND = 8;
const SPEEDS = [0.25, 0.5, 1, 2, 4, 8, 16];
const ICONS = {
  restart: "M2 2h2v12H2zM9.5 2v12L4 8zM15 2v12L9.5 8z",
  back: "M3 2h2v12H3zM13 2v12L5 8z",
  play: "M4 2l10 6-10 6z",
  pause: "M3 2h4v12H3zM9 2h4v12H9z",
  forward: "M11 2h2v12h-2zM3 2l8 6-8 6z",
};

export class Transport {
  position = 0; // fractional while playing
  last = 0; // the last moment computed so far
  complete = false;

  constructor() {
    const button = (label, shape, onclick) => element("button", { type: "button", "aria-label": label, title: label, onclick }, icon(shape));
    this.playButton = element("button", { type: "button", class: "play", title: "Play or pause (space)", onclick: () => this.toggle() });
    const scrubbed = () => this.goTo(this.slider.valueAsNumber);
    this.slider = element("input", { type: "range", min: 0, max: 0, value: 0, "aria-label": "Frame", oninput: scrubbed });
    const options = SPEEDS.map((speed) => element("option", { value: speed }, `${speed}×`));
    this.speed = element("select", { "aria-label": "Speed", title: "Speed" }, ...options);
    this.speed.value = 1;
    this.node = element(
      "div",
      { class: "transport" },
      button("Restart", ICONS.restart, () => this.restart()),
      button("Step back", ICONS.back, () => this.goTo(this.moment - 1)),
      this.playButton,
      button("Step forward", ICONS.forward, () => this.goTo(this.moment + 1)),
      this.slider,
      this.speed,
    );
    this.restart();
  }

  get moment() {
    return Math.floor(this.position);
  }

  setPlaying(playing) {
    this.playing = playing;
    this.playButton.setAttribute("aria-label", playing ? "Pause" : "Play");
    this.playButton.replaceChildren(icon(playing ? ICONS.pause : ICONS.play));
  }

  restart() {
    this.position = 0;
    this.setPlaying(true);
  }

  toggle() {
    if (!this.playing && this.complete && this.moment === this.last) this.restart();
    else this.setPlaying(!this.playing);
  }

  goTo(moment) {
    this.setPlaying(false);
    this.position = Math.max(0, Math.min(moment, this.last));
  }

  advance(seconds, last, complete) {
    Object.assign(this, { last, complete });
    // At normal speed a slow machine plays more slowly, and skips nothing.
    const speed = Number(this.speed.value);
    if (this.playing) this.position += Math.min(seconds * MOMENTS_A_SECOND * speed, speed > 1 ? 2 * speed : 1);
    this.position = Math.min(this.position, last);
    if (this.playing && complete && this.position === last) this.setPlaying(false);
    if (Number(this.slider.max) !== last) this.slider.max = last;
    if (this.slider.valueAsNumber !== this.moment) this.slider.value = this.moment;
  }

  /** Space and the arrows work anywhere, unless the focus is on a control that has its own use for them. */
  onKey(event) {
    if (event.ctrlKey || event.metaKey || event.altKey) return;
    const control = event.target.closest?.("input, textarea, select, button, a, summary, td, canvas, [role=slider], [role=dialog]");
    const isOurs = control?.closest(".player") && control.matches("button, [type=range]");
    // On a button reached by keyboard, space presses that button.
    if (control && (!isOurs || (event.key === " " && control.matches("button") && this.cameByTab))) return;
    const actions = { " ": () => this.toggle(), ArrowLeft: () => this.goTo(this.moment - 1), ArrowRight: () => this.goTo(this.moment + 1) };
    if (!(event.key in actions)) return;
    event.preventDefault();
    actions[event.key]();
  }

  listen(signal) {
    addEventListener("keydown", (event) => (event.key === "Tab" ? (this.cameByTab = true) : this.onKey(event)), { signal });
    addEventListener("pointerdown", () => (this.cameByTab = false), { signal, capture: true });
  }
}
