import assert from "node:assert/strict";
import { test } from "node:test";
import { distanceToSegment, endLabels, parallelData } from "../../../mofalr/viz/web/parallel.js";
import { projected } from "../../../mofalr/viz/web/projection.js";

test("each axis has its own scale, and the band is an outline", () => {
  const box = JSON.parse("[[0, 2], [10, 30]]");
  const many = JSON.parse('{ "band": [[0, 10], [1, 15]] }');
  assert.deepEqual(parallelData("levy", { levy: [[1, 30]] }, many, box), { x: [0, 1, null], y: [0.5, 1, null] });
  assert.deepEqual(parallelData("band", {}, many, box), { x: [0, 1, 1, 0], y: [0, 0, 0.25, 0.5] });
});

test("the two ends of an axis never read the same", () => {
  const labels = endLabels(JSON.parse("[[-0.1234, 12345.6], [1000.01, 1000.05], [0, 2e-7]]"));
  assert.deepEqual(labels, ["−0.123", "12,346", "1,000.01", "1,000.05", "0", "2.00e-7"]);
});

test("a segment ends at its ends", () => {
  assert.equal(distanceToSegment([1, 3], [0, 0], [2, 0]), 3);
  assert.equal(distanceToSegment([5, 4], [0, 0], [2, 0]), 5);
});

test("a projection has the chosen objectives in the chosen order", () => {
  const empty = { data: [{}], layout: { xaxis: { title: {} }, yaxis: { title: {} } } };
  const many = { titles: [..."abcd"], still: [[[1, 2, 3, 4]]], scatters: { 2: empty } };
  const { axes, figure } = projected({ many }, [3, 1]);
  assert.deepEqual([axes, figure.data[0], figure.layout.xaxis.title.text], [[3, 1], { x: [4], y: [2] }, "d"]);
  assert.deepEqual(empty.data, [{}]);
});
