import assert from "node:assert/strict";
import { test } from "node:test";
import { effectOf } from "../../../mofalr/viz/web/effect.js";

const run = (...scores) => scores.map((score, k) => ({ evaluations: 1000 * (k + 1), score }));
const archive = (size) => ({ name: `an archive of ${size}`, size });
const before = (scores, more) => {
  const curve = run(...scores).map(({ evaluations, score }) => [evaluations, score]);
  const rooms = { before: archive(100), now: archive(100) };
  return { change: "γ 1 → 5", curve, isComplete: true, target: 0.01, floor: 0.003, rooms, ...more };
};

test("it tells of the target as soon as it is reached, and of the end when both runs have one", () => {
  const old = before([1, 0.5, 0.004]);
  assert.equal(effectOf(old, run(1), false, "IGD"), "γ 1 → 5.");
  const reached = "γ 1 → 5. This run reached IGD 0.01 after 2,000 evaluations. The previous run needed 3,000.";
  assert.equal(effectOf(old, run(null, 0.01), false, "IGD"), `${reached} This is only one seed.`);
  assert.equal(
    effectOf(old, run(1, 0.01, 0.005), true, "IGD"),
    `${reached} The final IGD is 0.005 (before: 0.004). This is only one seed.`,
  );
});

test("it says never only of a run that has ended", () => {
  assert.match(
    effectOf(before([1, 0.004]), run(1, 0.5), true, "IGD"),
    /never reached IGD 0.01. The previous run needed 2,000/,
  );
  assert.match(effectOf(before([1, 0.5]), run(0.001), false, "IGD"), /The previous run never did/);
  const cutShort = effectOf(before([1, 0.5], { isComplete: false }), run(0.001), true, "IGD");
  assert.match(cutShort, /had not reached it after 2,000. This is only one seed/);
});

test("an archive that is too small for the target is named as the cause", () => {
  const frames = run(1, 0.04).map((frame) => ({ ...frame, floor: 0.0372 }));
  const shrunk = before([1, 0.004], { rooms: { before: archive(100), now: archive(10) } });
  for (const isComplete of [false, true]) {
    const words = effectOf(shrunk, frames, isComplete, "IGD");
    assert.match(words, /cannot reach IGD 0.01, because an archive of 10 can at best score about 0.0372/);
    assert.doesNotMatch(words, /never/);
  }
  const grown = before([1, 0.04], { floor: 0.0372, rooms: { before: archive(10), now: archive(100) } });
  assert.match(effectOf(grown, run(0.005), true, "IGD"), /The previous run could not, because an archive of 10 can/);
});

test("with no best possible score, a smaller archive is named only if it is full", () => {
  const shrunk = before([0.9], { target: 0.8, floor: null, rooms: { before: archive(100), now: archive(4) } });
  const ending = (archived) => effectOf(shrunk, [{ evaluations: 2000, score: 0.7, archived }], true, "Hypervolume");
  assert.match(ending(4), /an archive of 4 is full/);
  assert.match(ending(3), /never reached hypervolume 0.8\. /);
});

test("a budget that ends too soon is named as the cause", () => {
  const words = effectOf(before([1, 0.5, 0.004]), run(1, 0.5), true, "IGD");
  assert.match(words, /never reached IGD 0.01, because its budget is only 2,000. The previous run needed 3,000/);
});

test("a hypervolume is reached from below", () => {
  const words = effectOf(before([0.9], { target: 0.8 }), run(null, 0.1, 0.85), false, "Hypervolume");
  assert.match(words, /reached hypervolume 0.8 after 3,000 evaluations. The previous run needed 1,000/);
});
