// The tabs under the curve, for a single run: its search modes, decision space, and one firefly's move.

import { TimeChart, shareSeries, supplySeries } from "./charts.js";
import { choices, element } from "./dom.js";
import { asLines, rows } from "./groups.js";
import { Plot } from "./plot.js";
import { tableOf } from "./table.js";

const TRAIL = 12; // frames
const TABLE_TIP = "The move is a sum of steps, with one step in each row. The last columns show the variables that moved most.";

export class Details {
  /** `open(name)` starts a stream of the current run; `onChange` asks for a redraw. */
  constructor(scene, open, onChange) {
    Object.assign(this, { open, onChange, firefly: -1 });
    this.charts = [new TimeChart("Share of each search mode", shareSeries), new TimeChart("New archive members", supplySeries)];
    this.space = new Plot("The population and the archive in decision space");
    this.story = element("div", { class: "story" });
    const typed = () => this.choose(this.number.validity.valid && this.number.value ? this.number.valueAsNumber - 1 : -1);
    this.number = element("input", { type: "number", min: 1, onchange: typed });
    this.tabs = {
      modes: element("div", { class: "tab" }, ...this.charts.map((chart) => chart.node)),
      variables: element("div", { class: "tab" }, this.space.node),
      firefly: element("div", { class: "tab inspector" }, element("label", {}, "Firefly no. ", this.number), this.story),
    };
    const labels = { modes: "Search modes", variables: "Decision space", firefly: "One firefly" };
    if (!scene.modes) delete labels.modes;
    if (!scene.variables) delete labels.variables;
    if (!scene.fireflies) delete labels.firefly;
    this.buttons = choices("Details", labels, (tab) => this.select(tab));
    this.node = element("div", { class: "details" }, this.buttons.node, ...Object.values(this.tabs));
    this.select(Object.keys(labels)[0]);
  }

  setScene(scene, isNewRun, clock) {
    Object.assign(this, { scene, shown: undefined });
    this.number.max = scene.fireflies;
    scene.modes?.forEach((figure, k) => this.charts[k].setFigure(figure, clock));
    if (!isNewRun) return;
    this.closeStreams();
    if (this.firefly >= scene.fireflies) [this.firefly, this.number.value] = [-1, ""];
  }

  select(tab) {
    this.tab = tab;
    this.buttons.show(tab);
    for (const [name, node] of Object.entries(this.tabs)) node.hidden = name !== tab;
    this.onChange();
  }

  choose(firefly) {
    if (!this.scene.fireflies) return;
    this.explanations?.close();
    Object.assign(this, { firefly, explanations: undefined });
    this.number.value = firefly < 0 ? "" : firefly + 1;
    if (firefly >= 0 && this.tab !== "variables") this.select("firefly");
    this.onChange();
  }

  /** The chosen firefly, and its points by role. `stamp` changes when something arrives that frame `shown` awaited. */
  focus(frames, shown) {
    const { firefly } = this;
    if (firefly >= 0) this.explanations ??= this.open(String(firefly));
    const arrivals = [this.positions, this.explanations].map((stream) => `${stream?.items.length > shown}${stream?.message}`);
    const marks = (index, space) => {
      if (firefly < 0) return {};
      const at = (frame) => space.axes.map((m) => frame[space.array][firefly * space.width + m]);
      const told = Object.entries(this.explanations?.items[index]?.marks[space.array] ?? {});
      const { start = [], landing = [], ...others } = Object.fromEntries(told.map(([role, point]) => [role, rows(point, space.width, space.axes)]));
      const trail = frames.slice(Math.max(0, index - TRAIL), index).map(at);
      return { leader: [], ...others, chosen: [at(frames[index])], trail: [...trail, ...start, ...landing, at(frames[index])] };
    };
    return { firefly, marks, stamp: [firefly, ...arrivals].join() };
  }

  show(frames, index, share, refresh) {
    if (this.tab === "modes") this.charts.forEach((chart) => chart.show([frames], share, refresh));
    // The swarm is drawn many times between two frames, and these only once.
    const state = [this.tab, index, this.focus(frames, index).stamp, this.space.ink].join();
    if (state === this.shown) return;
    this.shown = state;
    if (this.tab === "variables") this.showPositions(index);
    if (this.tab === "firefly") this.showStory(index);
  }

  showPositions(index) {
    this.positions ??= this.open("variables");
    const { count, data, layout } = this.scene.variables;
    const item = this.positions.items[index] ?? { population: [], archive: [] };
    const groups = { population: rows(item.population, count), archive: rows(item.archive, count) };
    groups.chosen = groups.population.filter((_, i) => i === this.firefly);
    const byRole = Object.fromEntries(Object.entries(groups).map(([role, points]) => [role, asLines(points, (value) => value / 65535)]));
    if (this.space.drawn && !this.space.themeChanged) this.space.fill(byRole);
    else this.space.draw({ data: data.map((trace) => ({ ...trace, ...byRole[trace.role] })), layout });
  }

  showStory(index) {
    const told = this.explanations?.items[index];
    const paragraph = (text) => element("p", {}, text ?? "");
    if (this.firefly < 0) {
      this.story.replaceChildren(paragraph("Click a firefly in the plot, or type its number, to see why it moved as it did."));
    } else if (!told) {
      this.story.replaceChildren(paragraph(this.explanations?.message || "Replaying the run up to this generation…"));
    } else {
      const table = told.rows ? Object.assign(tableOf(told.header, told.rows), { title: TABLE_TIP }) : "";
      this.story.replaceChildren(paragraph(told.before), table, paragraph(told.after));
    }
  }

  closeStreams() {
    for (const stream of [this.positions, this.explanations]) stream?.close();
    this.positions = this.explanations = undefined;
  }

  dispose() {
    this.closeStreams();
    for (const plot of [this.space, ...this.charts.map((chart) => chart.plot)]) plot.dispose();
  }
}
