// Clicks on points. Plotly's own click event misses most of them while a plot is playing.

import { pixelOf } from "./camera.js";

const REACH = 24; // pixels from a point
const SLACK = 5; // pixels that the pointer may travel before a click is a drag

/** Calls `onPress` when the pointer goes down on the plot, and `onRelease(pixel or null for a drag)` when it lifts. */
export function watchPointer(node, onPress, onRelease) {
  node.addEventListener(
    "pointerdown",
    (down) => {
      if (down.target.closest(".modebar, .legend, button")) return;
      onPress();
      const listening = new AbortController();
      const release = (up) => {
        listening.abort();
        const box = node.getBoundingClientRect();
        const isClick = up.type === "pointerup" && Math.hypot(up.clientX - down.clientX, up.clientY - down.clientY) < SLACK;
        onRelease(isClick ? [up.clientX - box.left, up.clientY - box.top] : null);
      };
      // Plotly covers the page during a drag, so the release does not come to the plot.
      for (const type of ["pointerup", "pointercancel"]) addEventListener(type, release, { capture: true, signal: listening.signal });
    },
    true,
  );
}

/** The index of the point nearest to `pixel`, or -1 if none is within reach. */
export function nearestPoint(div, points, pixel, reach = REACH) {
  let [best, least] = [-1, reach];
  points.forEach((point, index) => {
    const at = pixelOf(div, point);
    const distance = at ? Math.hypot(at[0] - pixel[0], at[1] - pixel[1]) : NaN;
    if (distance < least) [best, least] = [index, distance];
  });
  return best;
}
