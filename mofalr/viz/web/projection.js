// Choosing how many objectives are seen: all of them in parallel, or any two or three as a scatter plot.

import { choices, element } from "./dom.js";
import { asMarkers } from "./groups.js";

/** @import { Scene, Space } from "./types.js" */

const FORMS = { parallel: "All objectives", scatter: "Two or three" };

/**
 * The scatter plot of these objectives.
 * @param {Space} space with `many`
 * @param {number[]} axes
 * @returns {Space}
 */
export function projected({ many, ...space }, axes) {
  if (!many) return space;
  const figure = structuredClone(many.scatters[axes.length]);
  for (const [k, points] of many.still.entries()) {
    const seen = points.map((point) => axes.map((m) => point[m]));
    Object.assign(figure.data[k], asMarkers(seen, axes.length));
  }
  for (const [k, m] of axes.entries())
    (figure.layout.scene ?? figure.layout)[`${"xyz"[k]}axis`].title.text = many.titles[m];
  return { ...space, axes, figure };
}

export class Projection {
  node = element("div", { class: "projection" });
  /** @type {HTMLSelectElement[]} */
  menus = [];
  form = "parallel";
  names = "";

  /** @param {() => void} onChange */
  constructor(onChange) {
    this.onChange = onChange;
    this.forms = choices("Objectives shown", FORMS, (/** @type {string} */ form) => {
      this.form = form;
      onChange();
    });
  }

  /**
   * The scene as the visitor has chosen to see it.
   * @param {Scene} scene
   * @returns {Scene}
   */
  applied(scene) {
    const [space, ...others] = scene.spaces;
    this.node.hidden = !space.many;
    if (!space.many) return scene;
    if (JSON.stringify(space.many.names) !== this.names) this.offer(space.many.names);
    this.forms.show(this.form);
    for (const menu of this.menus) menu.hidden = this.form === "parallel";
    const axes = this.menus.filter((menu) => menu.value).map((menu) => Number(menu.value));
    return this.form === "parallel" ? scene : { ...scene, spaces: [projected(space, axes), ...others] };
  }

  /** @param {string[]} names */
  offer(names) {
    this.names = JSON.stringify(names);
    this.menus = ["First axis", "Second axis", "Third axis"].map((label, k) => {
      const options = names.map((name, m) => element("option", { value: m }, name));
      if (k === 2) options.unshift(element("option", { value: "" }, "No third axis"));
      const menu = element("select", { "aria-label": label, onchange: this.onChange }, ...options);
      return Object.assign(menu, { value: k === 2 ? "" : String(k) });
    });
    this.node.replaceChildren(this.forms.node, ...this.menus);
  }
}
