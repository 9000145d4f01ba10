import assert from "node:assert/strict";
import { test } from "node:test";
import { effectOf } from "../../../mofalr/viz/web/effect.js";

const run = (...scores) => scores.map((score, k) => ({ evaluations: 1000 * (k + 1), score }));
const before = (scores, more) => {
  const curve = run(...scores).map(({ evaluations, score }) => [evaluations, score]);
  return { change: "γ 1 → 5", curve, isComplete: true, target: 0.01, ...more };
};

test("it tells of the target as soon as it is reached, and of the end when both runs have one", () => {
  const old = before([1, 0.5, 0.004]);
  assert.equal(effectOf(old, run(1), false, "IGD"), "γ 1 → 5.");
  const reached = "γ 1 → 5: reaches IGD 0.01 in 2,000 evaluations, against 3,000 before";
  assert.equal(effectOf(old, run(null, 0.01), false, "IGD"), `${reached} (one seed).`);
  assert.equal(effectOf(old, run(1, 0.01, 0.005), true, "IGD"), `${reached}; ends at 0.005, against 0.004 (one seed).`);
});

test("it says never only of a run that has ended", () => {
  assert.match(effectOf(before([1, 0.004]), run(1, 0.5), true, "IGD"), /never reaches IGD 0.01, which took 2,000/);
  assert.match(effectOf(before([1, 0.5]), run(0.001), false, "IGD"), /never did before/);
  const cutShort = effectOf(before([1, 0.5], { isComplete: false }), run(0.001), true, "IGD");
  assert.match(cutShort, /not by 2,000 before \(one seed\)/);
});

test("a hypervolume is reached from below", () => {
  const words = effectOf(before([0.9], { target: 0.8 }), run(null, 0.1, 0.85), false, "Hypervolume");
  assert.match(words, /reaches hypervolume 0.8 in 3,000 evaluations, against 1,000/);
});
