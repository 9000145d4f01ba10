// A trace whose points come and go as an animation runs. `diagrams.timed` makes one.

/**
 * The points that are there at this share of the animation.
 * @param {{ x: number[], y: number[], meta: { comes: number[], goes: number[] } }} trace
 * @param {number} share
 * @example unfolded({ x: [1, 2], y: [3, 4], meta: { comes: [0, 1], goes: [2, 2] } }, 0.5) // { x: [1], y: [3] }
 */
export function unfolded({ x, y, meta: { comes, goes } }, share) {
  /** @type {(value: number, index: number) => boolean} */
  const isThere = (_, i) => comes[i] <= share && share < goes[i];
  return { x: x.filter(isThere), y: y.filter(isThere) };
}
