// One run in one space. At rest, Plotly draws the points; while they move in 2D, the canvas of `Flight` does.

import { areaOf, cameraOf, keepingCamera, rangesOf, setCamera } from "./camera.js";
import { element, score, setText } from "./dom.js";
import { Flight } from "./flight.js";
import { asMarkers, groupsOf, movesOf } from "./groups.js";
import { endLabels, heightsOf, nearestLine, parallelData } from "./parallel.js";
import { nearestPoint, watchPointer } from "./picking.js";
import { Plot, Plotly } from "./plot.js";

/** @import { Box, Frame, Groups, Leg, Point, Scene, Space } from "./types.js" */
/**
 * @typedef {object} PanelEvents
 * @property {(box: Box | null) => void} onZoom
 * @property {(panel: Panel) => void} onTouch
 * @property {(firefly: number) => void} onPick -1 if none was hit
 * @property {(milliseconds: number) => void} onHold
 */
/** @typedef {{ firefly: number, marks: (index: number, space: Space) => Groups, stamp: string }} Focus */

export class Panel {
  caption = element("div", { class: "caption" });
  outside = element("div", { class: "outside" });
  /** @type {Point[]} in the plot's own coordinates */
  swarm = [];
  /** @type {Box | undefined} the user's own view of a space whose view is otherwise fixed */
  zoom;
  /** What Plotly has drawn. */
  drawn = { figure: "", points: "", box: "" };
  isSteering = false;
  camera = "";
  repaint = () => {};

  /**
   * @param {Scene} scene
   * @param {number} runIndex
   * @param {number} spaceIndex
   * @param {PanelEvents} events
   */
  constructor(scene, runIndex, spaceIndex, events) {
    this.scene = scene;
    this.runIndex = runIndex;
    this.spaceIndex = spaceIndex;
    this.events = events;
    this.figure = "";
    this.plot = new Plot(this.space.about, { tools: !this.space.many, afterRedraw: () => this.repaint() });
    this.flight = this.space.axes.length === 2 ? new Flight() : undefined;
    this.plot.node.append(this.flight?.node ?? "");
    this.node = element("div", { class: "panel" }, this.caption, this.plot.node, this.outside);
    this.node.classList.toggle("parallel", Boolean(this.space.many));
    this.listen();
  }

  get space() {
    return this.scene.spaces[this.spaceIndex];
  }

  get run() {
    return this.scene.runs[this.runIndex];
  }

  listen() {
    const { events, plot } = this;
    /** @param {Point | null} pixel */
    const release = (pixel) => {
      events.onHold(0);
      if (pixel) events.onPick((this.space.many ? nearestLine : nearestPoint)(plot.div, this.swarm, pixel));
    };
    // A redraw would break a 2D drag, and makes the wheel overshoot in 3D; rotating needs no hold.
    watchPointer(plot.node, () => this.flight && events.onHold(Infinity), release);
    const options = { capture: true, passive: true };
    if (!this.flight) plot.node.addEventListener("wheel", () => events.onHold(400), options);
    for (const type of ["wheel", "pointerdown", "click"])
      plot.node.addEventListener(type, () => events.onTouch(this), options);
  }

  /** @param {Scene} scene */
  setScene(scene) {
    this.scene = scene;
    this.figure = JSON.stringify(this.space.figure);
    this.caption.hidden = scene.runs.length === 1;
    this.caption.style.borderColor = this.run.colour;
  }

  /**
   * Draw a leg of the run. One that goes nowhere is a frame at rest.
   * @param {Frame[]} frames
   * @param {Leg} leg
   * @param {Box} view of all objectives
   * @param {Focus} focus
   * @returns {Promise<string[]>} the roles that have points
   */
  async show(frames, leg, view, focus) {
    const { scene, space, flight } = this;
    const box = this.zoom ?? space.box ?? space.axes.map((m) => view[m]);
    const isMoving = Boolean(flight) && leg.to !== leg.from;
    /** @param {number} index */
    const groups = (index) => ({ ...groupsOf(frames[index], space, scene.moves), ...focus.marks(index, space) });
    const here = groups(leg.from);
    const [from, to] = isMoving ? [leg.from, leg.to] : [Math.max(0, leg.from - 1), leg.from];
    const [before, after] = isMoving ? [here, groups(to)] : [groups(from), here];
    const passage = {
      from: before,
      to: after,
      ...movesOf(before.swarm, after.swarm, frames[to], space),
      roles: Array.from(frames[to].moves, (move) => scene.moves[move]),
      phase: leg.phase,
      glides: this.run.glides && frames[to].generation === frames[from].generation + 1,
    };
    this.swarm = (leg.phase > 0.5 ? passage.to : here).swarm;
    this.label(frames[leg.from], box);
    if (space.many) this.swarm = this.swarm.map((point) => heightsOf(point, box));
    await this.fill(isMoving ? {} : here, isMoving ? "none" : [this.run.token, leg.from, focus.stamp].join(), box);
    this.repaint = () => {
      if (!flight || !this.plot.drawn) return;
      // The markers of this leg's own scene: one that has come since may lack some of its roles.
      flight.markers = Object.fromEntries(space.figure.data.map((trace) => [trace.role, trace.marker]));
      flight.begin(areaOf(this.plot.div), rangesOf(this.plot.div), this.plot.drawnInk ?? "");
      if (isMoving) flight.draw(passage, scene.moves, focus.firefly);
      else if (passage.glides) flight.trails(passage, scene.moves, 1, 1);
    };
    this.repaint();
    return ["band", "overlay", ...Object.keys(passage.to).filter((role) => passage.to[role].length)];
  }

  /**
   * @param {Frame} frame
   * @param {Box} box
   */
  label(frame, box) {
    const hidden = this.swarm.filter((point) => point.some((value, m) => value < box[m][0] || value > box[m][1]));
    setText(
      this.outside,
      hidden.length
        ? `${hidden.length} of ${this.swarm.length} ${hidden.length === 1 ? "is" : "are"} outside the view`
        : "",
    );
    setText(this.caption, `${this.run.name} · ${this.scene.measure} ${score(frame.score)}`);
  }

  /**
   * Give Plotly only what has changed.
   * @param {Groups} groups
   * @param {string} stamp differs whenever `groups` does
   * @param {Box} box
   */
  async fill(groups, stamp, box) {
    const { plot, space, drawn } = this;
    const roles = space.figure.data.map((trace) => trace.role).filter(Boolean);
    const { many } = space;
    /** @param {string} role */
    const dataOf = (role) => (many ? parallelData(role, groups, many, box) : asMarkers(groups[role] ?? [], box.length));
    const byRole = () => Object.fromEntries(roles.map((role) => [role, dataOf(role)]));
    const prefix = box.length === 3 ? "scene." : "";
    const ranges = Object.fromEntries(
      many
        ? endLabels(box).map((text, k) => [`annotations[${k}].text`, text])
        : box.map((range, m) => [`${prefix}${"xyz"[m]}axis.range`, [...range]]),
    );
    const hasZoomed = String(box) !== drawn.box;
    this.drawn = { figure: this.figure, points: stamp, box: String(box) };
    this.isSteering = true;
    try {
      if (drawn.figure !== this.figure || plot.themeChanged) this.redraw(byRole(), box);
      else if (!plot.drawn) return;
      else if (stamp !== drawn.points || (many && hasZoomed))
        await keepingCamera(plot.div, () => plot.fill(byRole(), hasZoomed ? ranges : {}));
      else if (hasZoomed) await keepingCamera(plot.div, () => Plotly.relayout(plot.div, ranges));
    } catch (error) {
      this.drawn.figure = ""; // what Plotly shows now is unknown, so the next drawing starts afresh
      throw error;
    } finally {
      this.isSteering = false;
    }
  }

  /**
   * @param {Record<string, object>} byRole
   * @param {Box} box
   */
  redraw(byRole, box) {
    const { data, layout } = JSON.parse(this.figure);
    for (const trace of data) Object.assign(trace, byRole[trace.role]);
    if (this.space.many) for (const [k, text] of endLabels(box).entries()) layout.annotations[k].text = text;
    else for (const [m, range] of box.entries()) (layout.scene ?? layout)[`${"xyz"[m]}axis`].range = [...range];
    if (layout.scene) layout.scene.camera = cameraOf(this.plot.div) ?? layout.scene.camera;
    const isFirst = !this.plot.drawn;
    if (this.plot.draw({ data, layout }) && isFirst && this.flight) this.watchZoom();
  }

  watchZoom() {
    const { div } = this.plot;
    div.on("plotly_relayouting", () => this.repaint());
    div.on("plotly_relayout", (/** @type {object} */ changes) => {
      const keys = Object.keys(changes).filter((key) => /^[xy]axis/.test(key));
      if (this.isSteering || !keys.length) return;
      this.drawn.box = "";
      const box = keys.some((key) => key.endsWith("]")) ? rangesOf(div) : null; // anything else is a reset
      if (this.space.box) this.zoom = box ?? undefined;
      else this.events.onZoom(box);
      this.events.onHold(0);
    });
  }

  /** @param {Panel} other */
  lookAs(other) {
    const camera = cameraOf(other.plot.div);
    if (!camera || !this.plot.drawn || JSON.stringify(camera) === this.camera) return;
    this.camera = JSON.stringify(camera);
    setCamera(this.plot.div, camera);
  }

  dispose() {
    this.plot.dispose();
  }
}
