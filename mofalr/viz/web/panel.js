// One run's swarm in objective space.

import { cameraOf, keepingCamera, setCamera } from "./camera.js";
import { element, score, setText } from "./dom.js";
import { nearestPoint, watchPointer } from "./picking.js";
import { Plot } from "./plot.js";

const AXES = ["x", "y", "z"];

export function rows(flat, width) {
  return Array.from({ length: flat.length / width }, (_, i) => Array.from(flat.slice(i * width, (i + 1) * width)));
}

export class Panel {
  /** `events`: onZoom(box or null), onTouch(panel), onPick(index or -1) and onHold(milliseconds). */
  constructor(scene, events) {
    this.width = scene.plot.layout.scene ? 3 : 2;
    this.events = events;
    this.plot = new Plot("The swarm and the archive in objective space", { tools: true });
    this.caption = element("div", { class: "caption" });
    this.outside = element("div", { class: "outside" });
    this.node = element("div", { class: "panel" }, this.caption, this.plot.node, this.outside);
    this.population = [];
    const release = (pixel) => {
      events.onHold(0);
      if (pixel) events.onPick(nearestPoint(this.plot.div, this.population, pixel));
    };
    // A redraw would break a 2D drag, and makes the wheel overshoot in 3D; rotating needs no hold.
    watchPointer(this.plot.node, () => this.width === 2 && events.onHold(Infinity), release);
    const listen = (type, action) => this.plot.node.addEventListener(type, action, { capture: true, passive: true });
    if (this.width === 3) listen("wheel", () => events.onHold(400));
    for (const type of ["wheel", "pointerdown"]) listen(type, () => events.onTouch(this));
  }

  setScene(scene, run) {
    Object.assign(this, { scene, run, box: null });
    this.caption.hidden = scene.runs.length === 1;
    this.caption.style.borderLeft = `14px solid ${run.colour}`;
    this.caption.style.paddingLeft = "6px";
    const figure = JSON.stringify(scene.plot);
    if (figure !== this.figure) this.stale = true;
    this.figure = figure;
  }

  /** Draw a frame within `box`. `marks` maps further roles to their points. Returns the roles that have points. */
  async show(frame, box, marks) {
    const groups = this.groups(frame, marks);
    const byRole = {};
    for (const [role, points] of Object.entries(groups)) {
      byRole[role] = Object.fromEntries(AXES.slice(0, this.width).map((axis, m) => [axis, points.map((point) => point[m])]));
    }
    const hidden = this.population.filter((point) => point.some((value, m) => value < box[m][0] || value > box[m][1]));
    setText(this.outside, hidden.length ? `${hidden.length} of ${this.population.length} outside the view` : "");
    setText(this.caption, `${this.run.name} · ${this.scene.measure} ${score(frame.score)}`);
    if (this.stale || this.plot.themeChanged) this.redraw(byRole, box);
    else if (this.plot.drawn) await keepingCamera(this.plot.div, () => this.plot.fill(byRole, this.rangeChanges(box)));
    return Object.keys(groups).filter((role) => groups[role].length);
  }

  groups(frame, marks) {
    this.population = rows(frame.population, this.width);
    const groups = Object.fromEntries(this.scene.plot.data.filter((trace) => trace.role).map((trace) => [trace.role, []]));
    this.population.forEach((point, i) => groups[this.scene.moves[frame.moves[i]]].push(point));
    groups.mutation = Array.from(frame.mutated, (i) => this.population[i]);
    groups.archive = rows(frame.archive, this.width);
    return { ...groups, ...marks };
  }

  rangeChanges(box) {
    if (String(box) === String(this.box)) return {};
    this.box = box;
    const prefix = this.width === 3 ? "scene." : "";
    return Object.fromEntries(box.map((range, m) => [`${prefix}${AXES[m]}axis.range`, [...range]]));
  }

  redraw(byRole, box) {
    const { data, layout } = JSON.parse(this.figure);
    data.forEach((trace) => Object.assign(trace, byRole[trace.role]));
    box.forEach((range, m) => ((layout.scene ?? layout)[`${AXES[m]}axis`].range = range));
    if (layout.scene) layout.scene.camera = cameraOf(this.plot.div) ?? layout.scene.camera;
    const isFirst = !this.plot.drawn;
    Object.assign(this, { box, stale: false });
    if (this.plot.draw({ data, layout }) && isFirst && this.width === 2) this.watchZoom();
  }

  watchZoom() {
    const div = this.plot.div;
    // Only the user's zooming comes as a relayout; the player's own comes with the data.
    div.on("plotly_relayout", (changes) => {
      const keys = Object.keys(changes).filter((key) => /^[xy]axis/.test(key));
      if (!keys.length) return;
      this.box = null;
      const isReset = !keys.some((key) => key.endsWith("]"));
      this.events.onZoom(isReset ? null : [[...div.layout.xaxis.range], [...div.layout.yaxis.range]]);
    });
  }

  lookAs(other) {
    const camera = cameraOf(other.plot.div);
    if (!camera || !this.plot.drawn || JSON.stringify(camera) === this.copied) return;
    this.copied = JSON.stringify(camera);
    setCamera(this.plot.div, camera);
  }

  dispose() {
    this.plot.dispose();
  }
}
