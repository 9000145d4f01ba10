// One legend for all panels. It names only the roles that have appeared.

import { element, icon } from "./dom.js";

const SHAPES = {
  line: "M0 7h16v2H0z",
  circle: "M8 3a5 5 0 1 0 0 10A5 5 0 0 0 8 3z",
  square: "M3 3h10v10H3z",
  diamond: "M8 1l7 7-7 7-7-7z",
  cross: "M6 2h4v4h4v4h-4v4H6v-4H2V6h4z",
  x: "M4 2l4 4 4-4 2 2-4 4 4 4-2 2-4-4-4 4-2-2 4-4-4-4z",
};

export class Legend {
  node = element("div", { class: "legend" });

  setScene(scene) {
    this.entries = scene.spaces.flatMap(({ figure }, k) => figure.data.filter((trace) => trace.name && !(k && trace.role))).map((trace) => {
      const [shape, open] = (trace.marker?.symbol ?? (trace.line ? "line" : "square")).split("-");
      const colour = (trace.marker ?? trace.line ?? trace).color.replace("@ink", "currentColor");
      const node = element("span", {}, icon(SHAPES[shape], { colour, open: Boolean(open), size: 13 }), trace.name);
      node.hidden = Boolean(trace.role);
      return { role: trace.role, node };
    });
    this.node.replaceChildren(...this.entries.map((entry) => entry.node));
  }

  show(roles) {
    // The moves stay once seen, or the legend would flicker; the start's marker and a chosen firefly's do not.
    const passing = ["population", "trail", "leader", "dominator", "chosen"];
    for (const { role, node } of this.entries) {
      if (roles.includes(role)) node.hidden = false;
      else if (passing.includes(role)) node.hidden = true;
    }
  }
}
