// How a run's evaluations become seconds of play. `playback/pace.py` gives the GIF the same clock.

/** @import { Frame, Leg } from "./types.js" */

/** Maps evaluations to a share of the playing time, from 0 to 1, and back. */
export class Clock {
  /**
   * @param {number} start the evaluations of the first frame
   * @param {number} budget
   * @param {boolean} isLog
   * @example new Clock(100, 10000, true).share(1000) // 0.5
   */
  constructor(start, budget, isLog) {
    this.start = start;
    this.budget = budget;
    this.isLog = isLog;
  }

  /** @param {number} evaluations */
  share(evaluations) {
    if (this.budget <= this.start) return 1;
    const scale = this.isLog ? Math.log : Number;
    return (scale(evaluations) - scale(this.start)) / (scale(this.budget) - scale(this.start));
  }

  /** @param {number} share */
  evaluations(share) {
    if (share >= 1) return this.budget;
    const { start, budget } = this;
    return this.isLog ? start * (budget / start) ** share : start + share * (budget - start);
  }

  /** The settings that make a Plotly axis agree with this clock. */
  get axis() {
    const ends = [this.start, Math.max(this.budget, this.start + 1)];
    const dtick = ends[1] < 20 * ends[0] ? "D2" : 1; // at 1, 2 and 5, or at each power of ten
    return this.isLog ? { type: "log", range: ends.map(Math.log10), dtick } : { type: "linear", range: ends };
  }
}

/**
 * The last frame that had ended by then, or else the first.
 * @param {Pick<Frame, "evaluations">[]} frames
 * @param {number} evaluations
 * @example frameAt([{ evaluations: 10 }, { evaluations: 20 }], 19) // 0
 */
export function frameAt(frames, evaluations) {
  return Math.max(
    0,
    frames.findLastIndex((frame) => frame.evaluations <= evaluations),
  );
}

/**
 * How many moments several runs share, once the slowest has spent so many evaluations. There is always the first,
 * even while an algorithm that begins with less than a population is still short of `start`.
 * @param {number} reached evaluations
 * @param {{ start: number, tick: number, budget: number }} scene
 * @example momentsBy(350, { start: 100, tick: 100, budget: 1000 }) // 3
 */
export function momentsBy(reached, { start, tick, budget }) {
  return 1 + Math.max(0, Math[reached === budget ? "ceil" : "floor"]((reached - start) / tick));
}

const LONGEST_GENERATION = 3; // seconds

/**
 * How many times faster than its clock a run plays now. One generation can spend several times all the evaluations
 * before it, and the picture would then stand still.
 * @param {Pick<Frame, "evaluations">[]} frames
 * @param {Clock} clock
 * @param {number} now evaluations
 * @param {number} seconds of the whole run
 */
export function haste(frames, clock, now, seconds) {
  const here = frameAt(frames, now);
  if (here + 1 >= frames.length) return 1;
  const share = clock.share(frames[here + 1].evaluations) - clock.share(frames[here].evaluations);
  return Math.max(1, (share * seconds) / LONGEST_GENERATION);
}

/**
 * The two frames between which the picture is now. Late generations come faster than the eye can follow, so a new
 * leg reaches at least to `soon`, and passes over the frames between.
 * @param {Leg | undefined} last
 * @param {Pick<Frame, "evaluations">[]} frames
 * @param {Clock} clock
 * @param {number} now evaluations
 * @param {number} soon evaluations
 * @returns {Leg}
 */
export function legAt(last, frames, clock, now, soon) {
  const here = frameAt(frames, now);
  const goesOn = last && last.from <= here && here < last.to;
  const from = goesOn ? last.from : here;
  const to = goesOn ? last.to : Math.min(Math.max(from + 1, frameAt(frames, soon)), frames.length - 1);
  const [begins, ends] = [from, to].map((index) => clock.share(frames[index].evaluations));
  return { from, to, phase: ends > begins ? Math.max(0, (clock.share(now) - begins) / (ends - begins)) : 0 };
}

/**
 * From 0 to 1 as `phase` goes from `begin` to `end`, gently at both ends.
 * @param {number} phase
 * @param {number} begin
 * @param {number} end
 */
export function eased(phase, begin, end) {
  const t = Math.min(1, Math.max(0, (phase - begin) / (end - begin)));
  return t * t * (3 - 2 * t);
}

const ZOOM_SECONDS = 0.3;
const ARRIVED = 0.004; // of the view's width

/**
 * The view after it has moved towards `goal` for so many seconds. It arrives exactly.
 * @param {number[][]} box
 * @param {number[][]} goal
 * @param {number} seconds
 */
export function zoomedTowards(box, goal, seconds) {
  const left = Math.exp(-seconds / ZOOM_SECONDS);
  const next = goal.map((ends, m) => ends.map((end, k) => end + left * (box[m][k] - end)));
  const isThere = goal.every(([low, high], m) =>
    next[m].every((end, k) => Math.abs(end - goal[m][k]) <= ARRIVED * Math.abs(high - low)),
  );
  return isThere ? goal : next;
}

export const prefersStillness = () => matchMedia("(prefers-reduced-motion: reduce)").matches;
