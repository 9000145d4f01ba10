// One legend for all panels. It names only the roles that have appeared, and folds the rare ones away.

import { element, icon, setText } from "./dom.js";

/** @import { Scene } from "./types.js" */

/** @type {Record<string, string>} */
const SHAPES = {
  line: "M0 7h16v2H0z",
  dash: "M0 7h6v2H0zM10 7h6v2h-6z",
  dot: "M1 7h2v2H1zM7 7h2v2H7zM13 7h2v2h-2z",
  circle: "M8 3a5 5 0 1 0 0 10A5 5 0 0 0 8 3z",
  square: "M3 3h10v10H3z",
  diamond: "M8 1l7 7-7 7-7-7z",
  cross: "M6 2h4v4h4v4h-4v4H6v-4H2V6h4z",
  x: "M4 2l4 4 4-4 2 2-4 4 4 4-2 2-4-4-4 4-2-2 4-4-4-4z",
};
// These are listed only while they are drawn. The others stay once seen, or the legend would flicker.
const PASSING = ["population", "unmoved", "trail", "leader", "dominator", "chosen"];

/**
 * @param {any} trace
 * @param {string | undefined} title its tooltip
 */
function entryOf(trace, title) {
  const [shape, open] = (trace.marker?.symbol ?? (trace.line ? "line" : "square")).split("-");
  const colour = (trace.marker ?? trace.line ?? trace).color.replace("@ink", "currentColor");
  const node = element("span", { title }, icon(SHAPES[shape], { colour, open: Boolean(open), size: 13 }), trace.name);
  node.hidden = Boolean(trace.role);
  return node;
}

export class Legend {
  node = element("div", { class: "legend" });
  summary = element("summary");
  folded = element("div");
  fold = element("details", {}, this.summary, this.folded);
  /** @type {{ role: string, isRare: boolean, node: HTMLElement }[]} */
  entries = [];

  /** @param {Scene} scene */
  setScene({ spaces, rare, tips }) {
    // Every space has the same roles, so only the first names them.
    const traces = spaces.flatMap(({ figure }, k) => figure.data.filter((trace) => trace.name && !(k && trace.role)));
    this.entries = traces.map((trace) => ({
      role: trace.role,
      isRare: rare.includes(trace.role),
      node: entryOf(trace, tips[trace.name]),
    }));
    /** @param {boolean} isRare */
    const nodes = (isRare) => this.entries.filter((entry) => entry.isRare === isRare).map((entry) => entry.node);
    this.folded.replaceChildren(...nodes(true));
    this.node.replaceChildren(...nodes(false), this.fold);
    this.fold.hidden = true;
  }

  /** @param {string[]} roles those that are drawn now */
  show(roles) {
    for (const { role, node } of this.entries) {
      if (roles.includes(role)) node.hidden = false;
      else if (PASSING.includes(role)) node.hidden = true;
    }
    const count = this.entries.filter(({ isRare, node }) => isRare && !node.hidden).length;
    this.fold.hidden = !count;
    setText(this.summary, `${count} more`);
  }
}
