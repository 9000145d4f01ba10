// A still figure that changes in place, and reports the `customdata` of what is clicked.

import { cameraOf } from "./camera.js";
import { nearestPoint, watchPointer } from "./picking.js";
import { Plot } from "./plot.js";

export class Figure {
  constructor(root, report) {
    Object.assign(this, { root, report });
  }

  update(figure) {
    this.figure = figure;
    this.root.style.height = typeof figure.height === "number" ? `${figure.height}px` : figure.height;
    if (!this.plot) {
      this.plot = new Plot(figure.about, { tools: true });
      this.root.append(this.plot.node);
      if (this.report) watchPointer(this.plot.node, () => {}, (pixel) => pixel && this.pick(pixel));
    }
    this.plot.node.setAttribute("aria-label", figure.about);
    const { data, layout } = figure;
    if (layout.scene) layout.scene.camera = cameraOf(this.plot.div) ?? layout.scene.camera;
    this.plot.draw({ data, layout });
  }

  pick(pixel) {
    const { xaxis, yaxis } = this.plot.div.layout;
    const linear = (value, axis) => (axis?.type === "log" ? Math.log10(value) : value);
    const traces = this.figure.data.filter((trace) => trace.customdata);
    const points = traces.flatMap(({ x, y, z }) => x.map((_, i) => [linear(x[i], xaxis), linear(y[i], yaxis), ...(z ? [z[i]] : [])]));
    const index = nearestPoint(this.plot.div, points, pixel, this.figure.reach);
    if (index >= 0) this.report(traces.flatMap((trace) => trace.customdata)[index]);
  }

  poll() {
    if (this.plot.themeChanged) this.update(this.figure);
  }

  dispose() {
    this.plot.dispose();
  }
}
