// What the visitor's last change did, in words.

/** @import { Frame, Previous } from "./types.js" */

/** @param {number} evaluations */
const count = (evaluations) => evaluations.toLocaleString("en");
/** @param {number | null} score */
const rounded = (score) => (score === null ? "none" : String(Number(score.toPrecision(3))));

/**
 * @param {Previous} previous
 * @param {Pick<Frame, "evaluations" | "score">[]} frames of this run, so far
 * @param {boolean} isComplete
 * @param {"IGD" | "Hypervolume"} measure
 * @returns {string} such as "γ 1 → 5: reaches IGD 0.01 in 1,900 evaluations, against 6,100 before (one seed)."
 */
export function effectOf(previous, frames, isComplete, measure) {
  const { change, curve, target } = previous;
  const [name, sign] = measure === "IGD" ? ["IGD", 1] : ["hypervolume", -1];
  /** @param {number | null} score */
  const isReached = (score) => score !== null && target !== null && sign * score <= sign * target;
  const now = frames.find((frame) => isReached(frame.score))?.evaluations;
  const before = curve.find(([, score]) => isReached(score))?.[0];
  const [lastEvaluations, lastScore] = curve[curve.length - 1];
  const parts = [];
  if (now !== undefined) {
    const missed = previous.isComplete ? "which it never did before" : `not by ${count(lastEvaluations)} before`;
    parts.push(
      `reaches ${name} ${target} in ${count(now)} evaluations, ${before ? `against ${count(before)} before` : missed}`,
    );
  } else if (isComplete && before !== undefined) {
    parts.push(`never reaches ${name} ${target}, which took ${count(before)} evaluations before`);
  }
  if (isComplete && previous.isComplete) {
    const ends = `${rounded(frames[frames.length - 1].score)}, against ${rounded(lastScore)}`;
    parts.push(parts.length ? `ends at ${ends}` : `ends at ${name} ${ends} before`);
  }
  return parts.length ? `${change}: ${parts.join("; ")} (one seed).` : `${change}.`;
}
