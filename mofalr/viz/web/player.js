// The player: one to four runs, a curve and a transport bar. Python sends a scene; the frames come by stream.

import { TimeChart, scoreSeries } from "./charts.js";
import { Details } from "./details.js";
import { choices, element, score, setText, sleep } from "./dom.js";
import { Legend } from "./legend.js";
import { Panel } from "./panel.js";
import { Stream } from "./stream.js";
import { Transport } from "./transport.js";

const VIEWS = { auto: "Auto", follow: "Follow the swarm", front: "Zoom to the front" };
const CHART_MILLISECONDS = 500; // between redraws of the curves while frames arrive
const IDLE_MILLISECONDS = 20;
const count = (number) => Math.round(number).toLocaleString("en");

export class Player {
  streams = [];
  panels = [];
  view = "auto"; // a key of VIEWS, or the box to which the user has zoomed
  heldUntil = 0;
  chartsAt = 0;

  /** `report(event)` tells Python that the runs are complete, or that it has forgotten them. */
  constructor(root, report) {
    Object.assign(this, { root, report, listening: new AbortController() });
    this.transport = new Transport();
    this.transport.listen(this.listening.signal);
    this.legend = new Legend();
    this.views = choices("View", VIEWS, (view) => this.setView(view));
    this.curve = new TimeChart("The score against evaluations", (runs) => scoreSeries(runs, this.scene.budget));
    for (const name of ["title", "status", "message", "panels", "side"]) this[`${name}Node`] = element("div", { class: name });
    this.sideNode.append(this.curve.node);
    root.append(
      element("div", { class: "bar" }, this.titleNode, this.statusNode, this.views.node, this.messageNode),
      element("div", { class: "stage" }, this.legend.node, this.panelsNode),
      this.transport.node,
      this.sideNode,
    );
  }

  update(scene) {
    const old = this.scene;
    this.scene = scene;
    const shape = (s) => s && JSON.stringify([s.space, s.runs.length, Boolean(s.modes)]);
    const tokens = (s) => s?.runs.map((run) => run.token).join();
    const isNewRun = tokens(scene) !== tokens(old);
    if (shape(scene) !== shape(old)) this.build();
    if (isNewRun) {
      this.streams.forEach((stream) => stream.close());
      this.streams = scene.runs.map((run) => this.open(run.token, "frames"));
      this.transport.restart();
      this.reported = false;
    }
    if (isNewRun || JSON.stringify(scene.plot) !== JSON.stringify(old.plot)) this.legend.setScene(scene);
    this.panels.forEach((panel, k) => panel.setScene(scene, scene.runs[k]));
    this.curve.setFigure(scene.curve);
    this.details?.setScene(scene, isNewRun);
    setText(this.titleNode, scene.title);
    this.root.style.setProperty("--around", `${scene.around}px`);
    this.shown = undefined;
    if (!old) this.loop();
  }

  open(token, name) {
    return new Stream(this.scene, token, name, () => this.report({ lost: Date.now() }));
  }

  build() {
    this.disposeParts();
    const events = {
      onZoom: (box) => this.setView(box ?? "auto"),
      onTouch: (panel) => (this.touched = panel),
      onPick: (index) => this.details?.choose(index),
      onHold: (milliseconds) => (this.heldUntil = performance.now() + milliseconds),
    };
    this.panels = this.scene.runs.map(() => new Panel(this.scene, events));
    this.panelsNode.replaceChildren(...this.panels.map((panel) => panel.node));
    this.root.classList.toggle("several", this.panels.length > 1);
    const open = (name) => this.open(this.scene.runs[0].token, name);
    this.details = this.scene.variables ? new Details(this.scene, open, () => (this.shown = undefined)) : undefined;
    this.sideNode.replaceChildren(this.curve.node, this.details?.node ?? "");
    this.setView("auto");
  }

  setView(view) {
    Object.assign(this, { view, shown: undefined });
    this.views.show(view);
  }

  async loop() {
    let before = performance.now();
    while (!this.listening.signal.aborted) {
      const now = performance.now();
      const isReady = this.streams.every((stream) => stream.items.length);
      const isComplete = this.streams.every((stream) => stream.done);
      if (isReady && now > this.heldUntil && this.root.isConnected && !document.hidden) {
        this.transport.advance(this.shown === undefined ? 0 : (now - before) / 1000, this.lastMoment(), isComplete);
        await this.draw(isComplete).catch(console.error);
      }
      this.showMessage(isReady);
      // A camera glides on after a drag has ended, so the others keep following the panel that was last touched.
      if (this.panels.includes(this.touched)) this.panels.forEach((panel) => panel !== this.touched && panel.lookAs(this.touched));
      if (isComplete && !this.reported) this.report({ done: this.scene.runs[0].token });
      this.reported = isComplete;
      before = now;
      // Rest in proportion to the drawing, so that slow graphics leave time for clicks and downloads.
      await sleep(Math.max(IDLE_MILLISECONDS, (performance.now() - now) / 2));
    }
  }

  // A single run has a moment for each frame. Several are aligned by evaluations, with a moment every `tick`.

  lastMoment() {
    if (this.streams.length === 1) return this.streams[0].items.length - 1;
    const reached = Math.min(...this.streams.map(({ items, done }) => (done ? Infinity : items.at(-1).evaluations)));
    const ticks = reached === Infinity ? Math.ceil(this.scene.budget / this.scene.tick) : Math.floor(reached / this.scene.tick);
    return Math.max(0, ticks - 1);
  }

  at(moment) {
    if (this.streams.length === 1) return { evaluations: this.streams[0].items[moment].evaluations, indices: [moment] };
    const evaluations = Math.min(this.scene.budget, (moment + 1) * this.scene.tick);
    const indices = this.streams.map(({ items }) => Math.max(0, items.findLastIndex((frame) => frame.evaluations <= evaluations)));
    return { evaluations, indices };
  }

  async draw(isComplete) {
    const { evaluations, indices } = this.at(this.transport.moment);
    const runs = this.streams.map((stream) => stream.items);
    const frames = indices.map((index, k) => runs[k][index]);
    const state = [this.transport.moment, this.details?.arrivals(indices[0]), this.curve.plot.ink].join();
    const loaded = runs.map((items) => items.length).join();
    const refresh = loaded !== this.loaded && (isComplete || performance.now() > this.chartsAt + CHART_MILLISECONDS);
    const isNew = state !== this.shown;
    if (!isNew && !refresh) return;
    this.shown = state;
    if (isNew) {
      const box = this.box(frames);
      const marks = this.details?.marks(runs[0], indices[0], box.length) ?? {};
      this.showStatus(frames[0], evaluations);
      this.legend.show((await Promise.all(this.panels.map((panel, k) => panel.show(frames[k], box, marks)))).flat());
      Object.assign(this.root.dataset, { moment: this.transport.moment, token: this.scene.runs[0].token });
      // The first frame is painted before the curves are drawn.
      if (!this.curve.plot.drawn) await new Promise(requestAnimationFrame).then(() => sleep(3 * IDLE_MILLISECONDS));
      if (this.shown === undefined) return; // a new scene came meanwhile
    }
    if (refresh) Object.assign(this, { loaded, chartsAt: performance.now() });
    this.curve.show(runs, evaluations / this.scene.budget, refresh || isComplete);
    this.details?.show(runs[0], indices[0], evaluations / this.scene.budget, refresh || isComplete);
    this.root.dataset.complete = isComplete;
  }

  /** All panels share one box, which holds what each would show by itself. */
  box(frames) {
    if (Array.isArray(this.view)) return this.view;
    const boxes = frames.map((frame) => frame.boxes[this.view]);
    return boxes[0].map((_, m) => [Math.min(...boxes.map((box) => box[m][0])), Math.max(...boxes.map((box) => box[m][1]))]);
  }

  showStatus(frame, evaluations) {
    const parts = [`${count(evaluations)} evaluations`];
    if (this.streams.length === 1) {
      parts.unshift(`Generation ${count(frame.generation)}`);
      parts.push(`${this.scene.measure} ${score(frame.score)}`);
    }
    setText(this.statusNode, parts.join(" · "));
  }

  showMessage(isReady) {
    const isThinned = isReady && this.streams.some(({ items }) => items.at(-1).generation >= items.length);
    const messages = [this.scene.note, ...new Set(this.streams.map((stream) => stream.message))];
    if (isThinned) messages.push("This run is long, so playback leaves some generations out. Every figure shown is exact.");
    setText(this.messageNode, messages.filter(Boolean).join(" "));
    if (!isReady) setText(this.statusNode, "Starting…");
  }

  disposeParts() {
    for (const part of [...this.panels, this.details]) part?.dispose();
  }

  dispose() {
    this.listening.abort();
    this.streams.forEach((stream) => stream.close());
    this.disposeParts();
    this.curve.plot.dispose();
  }
}
