// Streamlit calls `mount` on every rerun. The view is made once, and afterwards only told what has changed.

import { element, sleep } from "./dom.js";
import { Figure } from "./figure.js";
import { Player } from "./player.js";
import { loadPlotly } from "./plot.js";
import { Table } from "./table.js";

const VIEWS = { player: Player, figure: Figure, table: Table };
const mounted = new Map(); // by key, so that a view survives when Streamlit moves it on the page

// Until the server has answered a change of page, Streamlit sends a report as a rerun of the old page, which undoes
// the change. So reports wait; by then the old page's views have gone.
const NAVIGATION_MILLISECONDS = 4000;
let navigation;
const navigating = () => (navigation = sleep(NAVIGATION_MILLISECONDS));
addEventListener("popstate", navigating);
addEventListener("click", (event) => event.target.closest?.("a[href]:not([download])") && navigating(), true);
addEventListener("pointerdown", () => (navigation = undefined), true);

// A report carries the controls as the browser has them. Sent before the server has answered the visitor's last change,
// it would undo that. So the player, which reports by itself, waits for a quiet moment.
const QUIET_MILLISECONDS = 700;
let actedAt = -Infinity;
for (const type of ["pointerup", "keyup", "click"]) addEventListener(type, () => (actedAt = performance.now()), true);
const isBusy = () =>
  performance.now() < actedAt + QUIET_MILLISECONDS || document.querySelector("[data-test-script-state=running]");

/**
 * Streamlit sends a report from a timer. A click on a link could come first, and the report would then undo it.
 * @param {{ setTriggerValue: (name: string, value: object) => void }} component
 * @param {object} event
 */
function sendAtOnce(component, event) {
  const { setTimeout } = window;
  Object.assign(window, { setTimeout: (/** @type {() => void} */ send) => queueMicrotask(send) });
  try {
    component.setTriggerValue("event", event);
  } finally {
    Object.assign(window, { setTimeout });
  }
}

export async function mount(component, base) {
  const { kind, key, reports, json } = component.data;
  if (kind !== "table") await loadPlotly(base);
  if (!component.parentElement.isConnected) return; // the visitor has moved on meanwhile
  if (!mounted.has(key)) {
    const entry = { root: element("div", { class: `mofalr ${kind}`, "data-key": key }) };
    const report = async (event) => {
      await navigation;
      while (kind === "player" && isBusy()) await sleep(50).then(() => navigation);
      if (entry.root.isConnected) sendAtOnce(entry.component, event);
    };
    entry.view = new VIEWS[kind](entry.root, reports ? report : undefined);
    mounted.set(key, entry);
  }
  const entry = mounted.get(key);
  entry.component = component;
  if (entry.root.parentNode !== component.parentElement) component.parentElement.append(entry.root);
  if (json === entry.json) return;
  entry.json = json;
  entry.view.update(JSON.parse(json));
}

// Streamlit's own cleanup call also comes while a component is still mounted, so look for ourselves.
setInterval(() => {
  for (const [key, entry] of mounted) {
    if (entry.root.isConnected) {
      entry.view.poll?.();
    } else {
      entry.view.dispose();
      mounted.delete(key);
    }
  }
}, 500);
