// Solve's editor. On Watch and Choose it has no boxes, and only says whether its text is what was solved.

import { element, setText } from "./dom.js";
import { informed, isUnsolved, loaded, replaced, save, typed, undone } from "./draft.js";

/** @import { Draft, News } from "./draft.js" */
/** @typedef {{ name: string, label: string, example: string, help: string, rows: number }} Box */
/** @typedef {News & { columns: Box[][], mistake: { id: string, message: string } | null }} Content */

const UNSOLVED = {
  here: "This text has changed since it was solved. Press Solve to use it.",
  elsewhere: "You have changed the text under Define, but not solved it yet. This page shows the earlier problem.",
};
const REPLACED = "The text that you had not solved yet was replaced.";
const UNSAVED = "This browser does not let the page store your text, so a reload would lose it.";

/** @type {(label: string, onclick: () => void, kind?: string) => HTMLButtonElement} */
const button = (label, onclick, kind) => element("button", { type: "button", class: kind, onclick }, label);

export class Editor {
  draft = /** @type {Draft} */ ({});
  /** @type {Record<string, HTMLTextAreaElement>} */
  boxes = {};
  status = element("span", { role: "status" });
  mistake = element("p", { class: "mistake", role: "alert", hidden: "" });
  undo = button("Undo: bring back the earlier text", () => this.replace(undone(this.draft)));
  discard = button("Show the solved text", () => this.replace(replaced(this.draft, this.draft.solved)));
  toolbar = element("div", { class: "toolbar" }, this.status, this.discard, this.undo);
  /** @type {string | undefined} */
  mistakeId;

  /**
   * @param {HTMLElement} root
   * @param {(event: { wish: string, text: object }) => void} report
   */
  constructor(root, report) {
    this.root = root;
    this.ask = (/** @type {string} */ wish) => report({ wish, text: this.draft.text });
    root.append(element("div", { class: "top" }, this.toolbar, this.mistake));
  }

  /** @param {Content} content */
  update(content) {
    const { columns, mistake } = content;
    if (columns.length && !this.hasBoxes) this.build(columns);
    this.show(informed(loaded(content), content));
    this.mistakeId ??= mistake?.id ?? ""; // a mistake from before this editor was built may be about another text
    if ((mistake?.id ?? "") === this.mistakeId) return;
    this.mistakeId = mistake?.id ?? "";
    this.mistake.hidden = !mistake;
    setText(this.mistake, mistake?.message ?? "");
  }

  get hasBoxes() {
    return Object.keys(this.boxes).length > 0;
  }

  /** @param {Box[][]} columns */
  build(columns) {
    const solve = button("Solve", () => this.ask("solve"), "primary");
    const file = button("Problem file", () => this.ask("file"));
    file.title = "Download this problem as a file. You can solve that file with the command mofalr run FILE.toml.";
    this.toolbar.prepend(solve, file);
    const parts = columns.map((boxes) => element("div", {}, ...boxes.map((box) => this.newBox(box))));
    this.root.append(element("div", { class: "columns" }, ...parts));
  }

  /** @param {Box} box */
  newBox({ name, label, example, help, rows }) {
    const id = `draft-${name}`;
    const oninput = () => this.show(typed(this.draft, name, this.boxes[name].value));
    const attributes = { id, placeholder: example, spellcheck: false, "aria-describedby": `${id}-help`, oninput };
    this.boxes[name] = rows > 1 ? element("textarea", { ...attributes, rows }) : element("input", attributes);
    const heading = element(
      "div",
      {},
      element("label", { for: id }, label),
      element("small", { id: `${id}-help` }, help),
    );
    return element("div", { class: "box" }, heading, this.boxes[name]);
  }

  /** @param {Draft} draft */
  replace(draft) {
    this.mistake.hidden = true;
    this.show(draft);
  }

  /** @param {Draft} draft */
  show(draft) {
    this.draft = draft;
    const isSaved = save(draft);
    for (const [name, box] of Object.entries(this.boxes)) {
      if (box.value !== (draft.text[name] ?? "")) box.value = draft.text[name] ?? "";
    }
    const { hasBoxes } = this;
    const hasLostText = draft.hasLostText && !draft.isTyped;
    const notes = [
      hasLostText && REPLACED,
      isUnsolved(draft) && UNSOLVED[hasBoxes ? "here" : "elsewhere"],
      draft.isTyped && !isSaved && UNSAVED,
    ];
    setText(this.status, notes.filter(Boolean).join(" "));
    this.undo.hidden = !(hasBoxes ? draft.earlier.length : hasLostText);
    this.discard.hidden = !(hasBoxes && isUnsolved(draft));
  }
}
