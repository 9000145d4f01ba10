import assert from "node:assert/strict";
import { test } from "node:test";
import { errorsOutside } from "../../scripts/check_javascript_types.js";

test("only errors in exempt files are dropped, with their further lines", () => {
  const kept = [
    "old.js(3,1): error TS1005: syntax",
    "web/bold.js(2,1): error TS2: bad\n  because",
    "error TS5: no inputs\n",
  ];
  const output = ["old.js(1,1): error TS1: bad\n  because", ...kept].join("\n");
  assert.deepEqual(errorsOutside(output, ["old.js"]), kept);
  assert.deepEqual(errorsOutside("", []), []);
});
