// What the visitor's last change did, in words.

/** @import { Frame, Previous, Room } from "./types.js" */

/** @param {number} evaluations */
const count = (evaluations) => evaluations.toLocaleString("en");
/** @param {number | null} score */
const rounded = (score) => (score === null ? "none" : String(Number(score.toPrecision(3))));

/**
 * Why no run with this room can reach the target, or nothing if one can.
 * @param {Room} room
 * @param {number | null | undefined} floor its best possible IGD
 * @param {number | null} target
 */
const limitOf = (room, floor, target) =>
  floor && target !== null && floor > target ? `${room.name} can at best score about ${rounded(floor)}` : "";

/**
 * @param {Previous} previous
 * @param {Pick<Frame, "evaluations" | "score" | "floor" | "archived">[]} frames of this run, so far
 * @param {boolean} isComplete
 * @param {"IGD" | "Hypervolume"} measure
 * @returns {string} such as "γ 1 → 5. This run reached IGD 0.01 after 1,900 evaluations. The previous run needed…"
 */
export function effectOf(previous, frames, isComplete, measure) {
  const { change, curve, target, rooms } = previous;
  const [name, sign] = measure === "IGD" ? ["IGD", 1] : ["hypervolume", -1];
  /** @param {number | null} score */
  const isReached = (score) => score !== null && target !== null && sign * score <= sign * target;
  const now = frames.find((frame) => isReached(frame.score))?.evaluations;
  const before = curve.find(([, score]) => isReached(score))?.[0];
  const [lastEvaluations, lastScore] = curve[curve.length - 1];
  const last = frames[frames.length - 1];
  const [limit, oldLimit] = [limitOf(rooms.now, last.floor, target), limitOf(rooms.before, previous.floor, target)];
  const parts = [];
  if (now !== undefined) {
    const never = oldLimit ? `could not, because ${oldLimit}` : "never did";
    const missed = previous.isComplete || oldLimit ? never : `had not reached it after ${count(lastEvaluations)}`;
    parts.push(`This run reached ${name} ${target} after ${count(now)} evaluations.`);
    parts.push(`The previous run ${before ? `needed ${count(before)}` : missed}.`);
  } else if (limit) {
    parts.push(`This run cannot reach ${name} ${target}, because ${limit}.`);
  } else if (isComplete && before !== undefined) {
    const missed = `This run never reached ${name} ${target}`;
    const isCramped = rooms.now.size < rooms.before.size && last.archived >= rooms.now.size;
    if (last.evaluations < before) parts.push(`${missed}, because its budget is only ${count(last.evaluations)}.`);
    else if (isCramped) parts.push(`${missed}, because ${rooms.now.name} is full and covers less of the front.`);
    else parts.push(`${missed}.`);
    parts.push(`The previous run needed ${count(before)} evaluations to reach it.`);
  }
  if (isComplete && previous.isComplete) {
    parts.push(`The final ${name} is ${rounded(last.score)} (before: ${rounded(lastScore)}).`);
  }
  return parts.length ? `${change}. ${parts.join(" ")} This is only one seed.` : `${change}.`;
}
