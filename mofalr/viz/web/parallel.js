// Parallel coordinates: an upright axis for each objective. `parallel.py` makes the layout and the empty traces.

import { pixelOf } from "./camera.js";
import { asLines } from "./groups.js";

/** @import { Box, Groups, Many, Point } from "./types.js" */

const REACH = 10; // pixels from a line

/**
 * From 0 at the foot of each axis to 1 at its head.
 * @param {Point} point
 * @param {Box} box
 * @example heightsOf([1, 5], [[0, 2], [5, 9]]) // [0.5, 0]
 */
export const heightsOf = (point, box) => point.map((value, m) => (value - box[m][0]) / (box[m][1] - box[m][0]));

/**
 * The data of the trace that has this role.
 * @param {string} role
 * @param {Groups} groups
 * @param {Many} many
 * @param {Box} box
 */
export function parallelData(role, groups, many, box) {
  if (role === "band" && many.band) {
    const [low, high] = many.band.map((point) => heightsOf(point, box));
    return { x: [...low.keys(), ...[...low.keys()].reverse()], y: [...low, ...high.reverse()] };
  }
  const points = role === "overlay" ? many.overlay : (groups[role] ?? []);
  return asLines(
    points.map((point) => heightsOf(point, box)),
    (height) => height,
  );
}

/**
 * What is written at the foot and the head of each axis in turn, with enough digits to tell the two apart.
 * @param {Box} box
 * @example endLabels([[-0.123, 12345.6]]) // ["−0.123", "12,346"]
 */
export function endLabels(box) {
  return box.flatMap(([low, high]) => {
    const digits = 3 + Math.max(0, Math.floor(Math.log10(Math.abs(high) / (high - low))));
    return [low, high].map((value) => {
      const size = Math.abs(value);
      if (size >= 1e6 || (size && size < 1e-3)) return value.toExponential(digits - 1).replace(/^-/, "−");
      const rounded = size >= 10 ** digits ? Math.round(value) : Number(value.toPrecision(digits));
      return rounded.toLocaleString("en", { maximumFractionDigits: 20 }).replace("-", "−");
    });
  });
}

/**
 * The index of the line that passes nearest to `pixel`, or -1 if none is within reach.
 * @param {HTMLElement} div
 * @param {Point[]} lines heights
 * @param {Point} pixel
 */
export function nearestLine(div, lines, pixel) {
  const distances = lines.map((heights) => {
    const corners = heights.map((height, m) => pixelOf(div, [m, height]) ?? [Number.NaN, Number.NaN]);
    return Math.min(...corners.slice(1).map((corner, m) => distanceToSegment(pixel, corners[m], corner)));
  });
  const least = Math.min(REACH, ...distances.filter((distance) => distance >= 0));
  return distances.indexOf(least);
}

/**
 * @param {Point} point
 * @param {Point} from
 * @param {Point} to
 * @example distanceToSegment([1, 3], [0, 0], [2, 0]) // 3
 */
export function distanceToSegment([x, y], [x0, y0], [x1, y1]) {
  const [dx, dy] = [x1 - x0, y1 - y0];
  const along = Math.min(1, Math.max(0, ((x - x0) * dx + (y - y0) * dy) / (dx * dx + dy * dy)));
  return Math.hypot(x - x0 - along * dx, y - y0 - along * dy);
}
