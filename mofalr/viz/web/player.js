// The player: one to four runs, a curve and a transport bar. Python sends a scene; the frames come by stream.

import { scoreSeries, TimeChart } from "./charts.js";
import { Details } from "./details.js";
import { choices, element, score, setText, sleep } from "./dom.js";
import { effectOf } from "./effect.js";
import { Legend } from "./legend.js";
import { frameAt, legAt, momentsBy, prefersStillness, zoomedTowards } from "./pace.js";
import { Panel } from "./panel.js";
import { Projection } from "./projection.js";
import { Stream } from "./stream.js";
import { Transport } from "./transport.js";

/** @import { Box, Frame, Leg, Scene } from "./types.js" */

const VIEWS = { auto: "Auto", follow: "Follow the swarm", front: "Zoom to the front" };
const THINNED = "This run is long, so the player skips some generations. The numbers that it shows are exact.";
const CHART_MILLISECONDS = 500; // between redraws of the curves while frames arrive
const IDLE_MILLISECONDS = 30;
const YIELD_MILLISECONDS = 1000; // at most, while a change is on its way
const STEP_MILLISECONDS = 600; // for the move that a step shows
const SHORTEST_LEG = 0.25; // seconds

/** @param {number} number */
const count = (number) => Math.round(number).toLocaleString("en");
/** @param {string} name */
const part = (name) => element("div", { class: name });
/** @type {(index: number) => Leg} */
const atRest = (index) => ({ from: index, to: index, phase: 0 });

export class Player {
  /** @type {Stream[]} */
  streams = [];
  painted = this.streams; // those whose frames are on the screen
  /** @type {Panel[]} */
  panels = [];
  /** @type {Leg[]} one for each run, while they play */
  flying = [];
  /** @type {string | Box} a key of VIEWS, or the box to which the user has zoomed */
  view = "auto";
  /** @type {Box | undefined} on its way to `goal` */
  box;
  /** @type {Box | undefined} */
  goal;
  /** @type {Details | undefined} */
  details;
  /** @type {Panel | undefined} */
  touched;
  /** @type {{ at: number, position: number } | undefined} */
  step;
  scene = /** @type {Scene} */ ({});
  given = this.scene; // before its projection
  shown = ""; // empty: draw again
  charted = { frames: "", at: 0 };
  heldUntil = 0;
  failure = ""; // of the last drawing
  listening = new AbortController();
  nodes = Object.fromEntries(
    ["title", "off", "status", "message", "panels", "side", "effect"].map((name) => [name, part(name)]),
  );
  legend = new Legend();
  transport = new Transport(() => this.update(this.given));
  projection = new Projection(() => this.update(this.given));
  views = choices("View", VIEWS, (/** @type {string} */ view) => this.setView(view));
  curve = new TimeChart("The score against evaluations", (/** @type {Frame[][]} */ runs) =>
    scoreSeries(runs, this.scene),
  );

  /** @param {HTMLElement} root */
  constructor(root) {
    this.root = root;
    this.transport.listen(this.listening.signal);
    for (const act of ["pointerup", "keydown"]) {
      addEventListener(act, () => this.yieldToChange(), { signal: this.listening.signal, capture: true });
    }
    const { title, off, status, message, panels, side, effect } = this.nodes;
    effect.setAttribute("role", "status");
    root.append(
      element("div", { class: "bar" }, title, off, status, this.views.node, message),
      element("div", { class: "stage" }, this.projection.node, this.legend.node, panels),
      this.transport.node,
      side,
    );
  }

  /** Streamlit draws a page only when the browser is idle, so playing on would delay the run that a control asks for. */
  yieldToChange() {
    const control = document.activeElement;
    if (control?.matches("input, [role=radio]") && !this.root.contains(control)) {
      this.heldUntil = performance.now() + YIELD_MILLISECONDS;
    }
  }

  /** @param {Scene} given */
  update(given) {
    const [old, scene] = [this.scene, this.projection.applied(given)];
    Object.assign(this, { given, scene });
    /** @param {(scene: Scene) => unknown} aspect */
    const differs = (aspect) => !old.runs || JSON.stringify(aspect(scene)) !== JSON.stringify(aspect(old));
    const isNewRun = differs(({ runs }) => runs.map((run) => run.token));
    const isNewKind = differs(({ key, runs, modes, spaces }) => [key, runs.length, !modes, spaces.length]);
    if (isNewKind || differs(({ spaces }) => spaces[0].axes)) this.buildPanels();
    if (isNewKind) this.buildDetails();
    if (isNewRun) {
      for (const stream of this.streams) stream.close();
      this.streams = scene.runs.map((run) => new Stream(scene, run.token, "frames"));
      this.transport.load(scene);
      this.flying = [];
      this.heldUntil = 0;
      this.root.dataset.complete = "false";
    }
    if (isNewRun || differs(({ spaces }) => spaces)) this.legend.setScene(scene);
    for (const panel of this.panels) panel.setScene(scene);
    this.curve.setFigure(scene.curve, this.transport.clock);
    this.details?.setScene(scene, isNewRun, this.transport.clock);
    setText(this.nodes.title, scene.title);
    setText(this.nodes.off, scene.switchedOff);
    for (const node of [this.nodes.status, this.curve.node]) node.title = scene.measureTip;
    this.root.style.setProperty("--around", `${scene.around}px`);
    this.shown = "";
    if (!old.runs) this.loop();
  }

  buildPanels() {
    const { scene, nodes } = this;
    for (const panel of this.panels) panel.dispose();
    /** @type {import("./panel.js").PanelEvents} */
    const events = {
      onZoom: (box) => this.setView(box ? this.widened(box) : "auto"),
      onTouch: (panel) => Object.assign(this, { touched: panel }),
      onPick: (firefly) => this.details?.choose(firefly),
      onHold: (milliseconds) => Object.assign(this, { heldUntil: performance.now() + milliseconds, shown: "" }),
    };
    this.panels = scene.runs.flatMap((_, run) => scene.spaces.map((_, space) => new Panel(scene, run, space, events)));
    nodes.panels.replaceChildren(...this.panels.map((panel) => panel.node));
    this.root.classList.toggle("several", this.panels.length > 1);
    this.box = undefined;
    this.setView("auto");
  }

  buildDetails() {
    const { scene, nodes } = this;
    this.details?.dispose();
    const redraw = () => Object.assign(this, { shown: "" });
    const open = (/** @type {string} */ name) => new Stream(this.scene, this.scene.runs[0].token, name);
    this.details = scene.modes || scene.variables ? new Details(scene, open, redraw) : undefined;
    nodes.side.replaceChildren(this.curve.node, nodes.effect, this.details?.node ?? "");
  }

  /** @param {Box} zoomed the ranges of the objectives that are drawn */
  widened(zoomed) {
    const { axes } = this.scene.spaces[0];
    return (this.box ?? zoomed).map((range, m) => zoomed[axes.indexOf(m)] ?? range);
  }

  /** @param {string | Box} view */
  setView(view) {
    Object.assign(this, { view, shown: "" });
    this.views.show(view);
  }

  /** @returns {Frame[][]} */
  get runs() {
    return this.streams.map((stream) => stream.items);
  }

  get isReady() {
    return this.runs.every((frames) => frames.length);
  }

  get isComplete() {
    return this.streams.every((stream) => stream.done);
  }

  get isSmooth() {
    return this.panels.every((panel) => panel.flight) && !prefersStillness();
  }

  /** A new scene can come during any `await`, so whether the runs are ready or complete is read afresh each time. */
  async loop() {
    let before = performance.now();
    while (!this.listening.signal.aborted) {
      const now = performance.now();
      const canDraw = this.isReady && now > this.heldUntil && this.root.isConnected && !document.hidden;
      const seconds = this.shown ? (now - before) / 1000 : 0;
      const hasDrawn = canDraw && (await this.draw(seconds).catch((error) => this.noteFailure(error)));
      if (hasDrawn) this.failure = "";
      this.showMessage();
      // A camera glides on after a drag has ended, so the others keep following the panel that was last touched.
      const leader = this.panels.find((panel) => panel === this.touched);
      for (const panel of this.panels) if (leader && panel !== leader) panel.lookAs(leader);
      before = now;
      // Where Plotly draws the points, rest in proportion, so that slow graphics leave time for clicks and downloads.
      if (hasDrawn && this.isSmooth) await Promise.race([new Promise(requestAnimationFrame), sleep(250)]);
      else if (!this.isReady) await sleep(5);
      else await sleep(Math.max(IDLE_MILLISECONDS, (performance.now() - now) / 2));
    }
  }

  /** @param {Error} error */
  noteFailure(error) {
    console.error(error);
    this.failure = `The picture could not be drawn (${error?.message}), so it is out of date. Reload the page.`;
    return false;
  }

  /** A single run has a moment for each frame. Several are aligned by evaluations, with a moment every `tick`. */
  moments() {
    const { runs } = this;
    if (runs.length === 1) return runs[0];
    const { start, tick, budget } = this.scene;
    const reached = Math.min(
      ...runs.map((frames, k) => (this.streams[k].done ? budget : frames[frames.length - 1].evaluations)),
    );
    const length = momentsBy(reached, this.scene);
    if (length === this.transport.moments.length) return this.transport.moments;
    return Array.from({ length }, (_, moment) => ({ evaluations: Math.min(budget, start + moment * tick) }));
  }

  /** @returns {Leg[]} */
  nextLegs() {
    const { transport, runs, isSmooth } = this;
    const { position, clock } = transport;
    if (transport.hasStepped) this.step = { at: performance.now(), position };
    transport.hasStepped = false;
    const phase = this.step?.position === position ? (performance.now() - this.step.at) / STEP_MILLISECONDS : 1;
    return runs.map((frames, k) => {
      const here = frameAt(frames, position);
      if (!transport.isPlaying) {
        const from = frameAt(frames, transport.moments[Math.max(0, transport.moment - 1)].evaluations);
        return isSmooth && phase < 1 ? { from, to: here, phase } : atRest(here);
      }
      const leg = legAt(this.flying[k], frames, clock, position, transport.after(SHORTEST_LEG));
      this.flying[k] = leg;
      return isSmooth ? leg : atRest(leg.from);
    });
  }

  /**
   * @param {number} seconds since the last call
   * @returns {Promise<boolean>} whether the swarm has changed
   */
  async draw(seconds) {
    const { scene, runs, transport, details, isComplete } = this;
    transport.advance(seconds, this.moments(), isComplete);
    if (!transport.isPlaying) this.flying = [];
    const legs = this.nextLegs();
    const box = this.nextBox(legs, seconds);
    const focus = details?.focus(runs[0], legs[0].to) ?? { firefly: -1, marks: () => ({}), stamp: "" };
    const state = JSON.stringify([legs, box, focus.stamp, transport.moment, this.curve.plot.ink]);
    const isNew = state !== this.shown;
    const frames = runs.map((frames) => frames.length).join() + isComplete;
    const refresh =
      frames !== this.charted.frames && (isComplete || performance.now() > this.charted.at + CHART_MILLISECONDS);
    if (!isNew && !refresh) return false;
    this.shown = state;
    const index = legs[0][transport.isPlaying ? "from" : "to"];
    if (isNew) {
      const { moment } = transport;
      const isSettled = legs.every((leg) => leg.from === leg.to) && this.box === this.goal;
      this.showStatus(runs[0][index]);
      const shown = this.panels.map((panel) => panel.show(runs[panel.runIndex], legs[panel.runIndex], box, focus));
      const roles = (await Promise.all(shown)).flat();
      if (scene !== this.scene) return true; // what was drawn belongs to the scene before
      this.legend.show(roles);
      const isFirst = this.painted !== this.streams;
      this.painted = this.streams;
      Object.assign(this.root.dataset, { moment, settled: isSettled, token: scene.runs[0].token });
      // A run's first frame is painted before its curves are drawn.
      if (isFirst) await new Promise(requestAnimationFrame).then(() => sleep(2 * IDLE_MILLISECONDS));
      if (!this.shown) return true; // a new scene came meanwhile
    }
    if (refresh) this.charted = { frames, at: performance.now() };
    const share = transport.clock.share(transport.position);
    this.curve.show(runs, share, refresh || isComplete);
    details?.show(runs[0], index, share, refresh || isComplete);
    const { previous, measure } = scene;
    setText(this.nodes.effect, previous ? effectOf(previous, runs[0], isComplete, measure) : "");
    this.root.dataset.complete = String(isComplete);
    return isNew;
  }

  /**
   * All runs share one box, which holds what each would show by itself.
   * @param {Leg[]} legs
   * @param {number} seconds
   */
  nextBox(legs, seconds) {
    const { view, runs } = this;
    if (typeof view !== "string") {
      Object.assign(this, { box: view, goal: view });
      return view;
    }
    // The view waits until the fireflies are under way, so that it closes in behind them.
    const boxes = legs.map((leg, k) => runs[k][leg.phase > 0.4 ? leg.to : leg.from].boxes[view]);
    if (this.scene.overlayBox && view !== "front") boxes.push(this.scene.overlayBox);
    this.goal = boxes[0].map((_, m) => [
      Math.min(...boxes.map((box) => box[m][0])),
      Math.max(...boxes.map((box) => box[m][1])),
    ]);
    this.box = this.box && this.isSmooth ? zoomedTowards(this.box, this.goal, seconds) : this.goal;
    return this.box;
  }

  /** @param {Frame} frame */
  showStatus(frame) {
    const { moments, moment } = this.transport;
    const isAlone = this.streams.length === 1;
    const spent = `${count((isAlone ? frame : moments[moment]).evaluations)} evaluations`;
    const scored = `${this.scene.measure}\u00a0${score(frame.score)}`; // a line must not break between the two
    const parts = [`Generation ${count(frame.generation)}`, spent, scored];
    setText(this.nodes.status, isAlone ? parts.join(" · ") : spent);
  }

  showMessage() {
    const { isReady, runs, streams } = this;
    const isThinned = isReady && runs.some((frames) => frames[frames.length - 1].generation >= frames.length);
    const { note } = this.scene;
    const fromServer = new Set(streams.flatMap((stream) => [...stream.warnings, stream.message]));
    const messages = [
      this.failure,
      note,
      ...[...fromServer].filter((text) => !note.includes(text)),
      isThinned && THINNED,
    ];
    setText(this.nodes.message, messages.filter(Boolean).join(" "));
    if (!isReady) setText(this.nodes.status, "Starting…");
  }

  dispose() {
    this.listening.abort();
    for (const stream of this.streams) stream.close();
    for (const part of [...this.panels, this.details]) part?.dispose();
    this.curve.plot.dispose();
  }
}
