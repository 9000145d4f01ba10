// Dragging along an axis of parallel coordinates, to mark a range on it.

import { pixelOf, pointAt } from "./camera.js";
import { element } from "./dom.js";

const REACH = 0.3; // of the distance between two axes
const SHORTEST = 5; // pixels; anything less is a click

/**
 * @param {import("./plot.js").Plot} plot
 * @param {() => number} axes how many can be brushed now
 * @param {(brushed: { axis: number, heights: number[] }) => void} report
 */
export function watchBrush(plot, axes, report) {
  /** @param {PointerEvent} event */
  const pixel = (event) => {
    const { left, top } = plot.node.getBoundingClientRect();
    return [event.clientX - left, event.clientY - top];
  };
  plot.node.addEventListener("pointerdown", (/** @type {PointerEvent} */ down) => {
    if (!axes() || !plot.drawn) return;
    const [x, from] = pointAt(plot.div, pixel(down));
    const axis = Math.round(x);
    if (axis < 0 || axis >= axes() || Math.abs(x - axis) > REACH) return;
    const mark = element("div", { class: "brush" });
    const listening = new AbortController();
    const options = { capture: true, signal: listening.signal };
    /** @param {PointerEvent} move */
    const stretch = (move) => {
      const top = Math.min(pixel(down)[1], pixel(move)[1]);
      const left = pixelOf(plot.div, [axis, 0])?.[0];
      const height = Math.abs(move.clientY - down.clientY);
      Object.assign(mark.style, { left: `${left}px`, top: `${top}px`, height: `${height}px` });
      plot.node.append(mark);
    };
    /** @param {PointerEvent} up */
    const release = (up) => {
      listening.abort();
      mark.remove();
      if (up.type !== "pointerup" || !plot.drawn || Math.abs(up.clientY - down.clientY) < SHORTEST) return;
      report({ axis, heights: [from, pointAt(plot.div, pixel(up))[1]].sort((a, b) => a - b) });
    };
    addEventListener("pointermove", stretch, options);
    addEventListener("pointerup", release, options);
    addEventListener("pointercancel", release, options);
  });
}
