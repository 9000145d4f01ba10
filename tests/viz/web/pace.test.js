import assert from "node:assert/strict";
import { test } from "node:test";
import { Clock, frameAt, haste, legAt, momentsBy, zoomedTowards } from "../../../mofalr/viz/web/pace.js";

const frames = Array.from({ length: 100 }, (_, k) => ({ evaluations: 100 * (k + 1) }));
const clock = new Clock(100, 10000, true);

test("each tenfold takes the same time, unless the clock is linear", () => {
  assert.ok(Math.abs(clock.share(1000) - 0.5) < 1e-12);
  assert.ok(Math.abs(clock.evaluations(0.5) - 1000) < 1e-9);
  assert.equal(clock.evaluations(1), 10000);
  assert.equal(new Clock(100, 10000, false).share(5050), 0.5);
  assert.equal(new Clock(100, 100, true).share(100), 1);
});

test("a frame is shown only once its generation has ended", () => {
  assert.deepEqual(
    [0, 199, 200, 1e9].map((evaluations) => frameAt(frames, evaluations)),
    [0, 0, 1, 99],
  );
});

test("several runs share a moment for each tick, one at the budget, and the first from the outset", () => {
  assert.deepEqual(
    [1, 100, 199, 200, 249, 250].map((reached) => momentsBy(reached, { start: 100, tick: 100, budget: 250 })),
    [1, 1, 1, 2, 2, 3],
  );
});

test("an early leg is one generation, and a late one passes over several and is then kept to its end", () => {
  const early = legAt(undefined, frames, clock, 100 * Math.SQRT2, 150);
  assert.deepEqual([early.from, early.to, early.phase.toFixed(6)], [0, 1, "0.500000"]);
  const late = legAt(early, frames, clock, 5000, 5500);
  assert.deepEqual(late, { from: 49, to: 54, phase: 0 });
  assert.equal(legAt(late, frames, clock, 5300, 5900).to, 54);
  assert.deepEqual(legAt(late, frames, clock, 10000, 10000), { from: 99, to: 99, phase: 0 });
});

test("a generation that would take nine seconds takes three, and the others keep their pace", () => {
  const costly = [100, 1000, 1100].map((evaluations) => ({ evaluations }));
  assert.deepEqual(
    [100, 999, 1000, 1100].map((now) => haste(costly, clock, now, 18).toFixed(6)),
    ["3.000000", "3.000000", "1.000000", "1.000000"],
  );
});

test("the view closes in by steps and then arrives", () => {
  const goal = [[0, 1]];
  const [[, high]] = zoomedTowards([[0, 9]], goal, 0.02);
  assert.ok(high > 8 && high < 9);
  assert.equal(zoomedTowards([[0, 9]], goal, 5), goal);
});
