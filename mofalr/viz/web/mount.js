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

export async function mount(component, base) {
  const { kind, key, reports, json } = component.data;
  if (kind !== "table") await loadPlotly(base);
  if (!component.parentElement.isConnected) return; // the visitor has moved on meanwhile
  if (!mounted.has(key)) {
    const entry = { root: element("div", { class: `mofalr ${kind}`, "data-key": key }) };
    const report = async (event) => {
      await navigation;
      if (entry.root.isConnected) entry.component.setTriggerValue("event", event);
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
