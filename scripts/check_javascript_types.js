// Runs tsc on all JavaScript, and reports its errors in every file that biome.json does not exempt.
// tsc's own `exclude` cannot do this: it checks whatever a checked file imports.

import { spawnSync } from "node:child_process";
import { readFileSync } from "node:fs";
import { pathToFileURL } from "node:url";

const SYNTAX = /: error TS1\d{3}:/; // tsc then checks no types at all, so these count anywhere

/**
 * The errors in tsc's plain output that lie outside the exempt files. An error's further lines are indented.
 * @param {string} output
 * @param {string[]} exempt
 * @example errorsOutside("old.js(1,1): error TS1: bad\n", ["old.js"]) // []
 */
export function errorsOutside(output, exempt) {
  const errors = output.split(/\n(?=\S)/).filter((error) => error.trim());
  return errors.filter((error) => SYNTAX.test(error) || !exempt.some((file) => error.startsWith(`${file}(`)));
}

function check() {
  /** @type {string[]} */
  const patterns = JSON.parse(readFileSync("biome.json", "utf8")).files.includes;
  const exempt = patterns.filter((pattern) => pattern.startsWith("!")).map((pattern) => pattern.slice(1));
  const tsc = spawnSync("npx --no-install tsc --pretty false", { encoding: "utf8", shell: true });
  const errors = errorsOutside(tsc.stdout, exempt);
  if (tsc.status !== 0 && !tsc.stdout) errors.push(`tsc did not run: ${tsc.error ?? tsc.stderr}`);
  console.log(errors.join("\n") || "tsc: no errors");
  process.exitCode = errors.length ? 1 : 0;
}

if (import.meta.url === pathToFileURL(process.argv[1]).href) check();
