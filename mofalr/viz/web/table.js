// A table of plain text. Cells can be clicked, reached by the arrow keys, and sorted by their `order`.

import { element } from "./dom.js";

function cellOf(tag, cell) {
  const { text = "", detail, style, tip } = typeof cell === "string" ? { text: cell } : cell;
  return element(tag, { class: style, title: tip }, text, detail ? element("small", {}, detail) : "");
}

export function tableOf(header, rows) {
  const rowOf = (tag, cells) => element("tr", {}, ...cells.map((cell) => cellOf(tag, cell)));
  const body = element("tbody", {}, ...rows.map((cells) => rowOf("td", cells)));
  return element("table", {}, element("thead", {}, rowOf("th", header)), body);
}

const ARROWS = { ArrowUp: [-1, 0], ArrowDown: [1, 0], ArrowLeft: [0, -1], ArrowRight: [0, 1] };

export class Table {
  constructor(root, report) {
    Object.assign(this, { root, report });
    root.addEventListener("click", (event) => this.activate(event.target));
    root.addEventListener("keydown", (event) => this.onKey(event));
  }

  update(content) {
    this.content = content;
    const hadFocus = this.root.contains(document.activeElement);
    this.root.className = `mofalr table ${content.style} ${this.report ? "clickable" : ""}`;
    this.root.style.maxHeight = content.height ? `${content.height}px` : "";
    this.table = tableOf(content.header, content.rows);
    this.rows = [...this.table.tBodies[0].rows];
    this.headers = [...this.table.tHead.rows[0].cells];
    this.headers.forEach((cell, column) => {
      if (content.rows.some((cells) => cells[column].order != null)) Object.assign(cell, { className: "sortable", tabIndex: 0 });
    });
    this.root.replaceChildren(this.table);
    this.sort();
    const [row, column] = content.selected ?? [];
    const selected = column == null ? this.rows[row] : this.rows[row]?.cells[column];
    selected?.classList.add("selected");
    if (selected) this.reveal(selected);
    const entry = this.rows[row ?? 0]?.cells[column ?? 0];
    if (this.report && entry) entry.tabIndex = 0;
    if (hadFocus) entry?.focus({ preventScroll: true });
  }

  reveal(node) {
    const top = node.offsetTop - this.root.scrollTop;
    if (top < 30 || top > this.root.clientHeight - 30) this.root.scrollTop = node.offsetTop - this.root.clientHeight / 2;
  }

  sort() {
    if (!this.sorting || !this.headers[this.sorting.column]) return;
    const { column, sign } = this.sorting;
    const order = (index) => this.content.rows[index][column].order;
    const empty = (index) => order(index) == null; // these go last, whichever way it is sorted
    const indices = [...this.rows.keys()].sort((a, b) => empty(a) - empty(b) || sign * (order(a) - order(b)));
    this.table.tBodies[0].append(...indices.map((index) => this.rows[index]));
    this.headers.forEach((cell) => cell.removeAttribute("aria-sort"));
    this.headers[column].setAttribute("aria-sort", sign > 0 ? "ascending" : "descending");
  }

  activate(target) {
    const cell = target.closest("td, th");
    if (cell?.matches(".sortable")) {
      this.sorting = { column: cell.cellIndex, sign: this.sorting?.column === cell.cellIndex ? -this.sorting.sign : 1 };
      this.sort();
    } else if (cell?.matches("td")) {
      this.report?.([this.rows.indexOf(cell.parentElement), cell.cellIndex]);
    }
  }

  onKey(event) {
    const cell = event.target.closest("td, th");
    if (!cell) return;
    if (event.key === "Enter" || event.key === " ") {
      this.activate(cell);
    } else if (event.key in ARROWS && cell.matches("td")) {
      const [down, right] = ARROWS[event.key];
      const next = this.table.tBodies[0].rows[cell.parentElement.sectionRowIndex + down]?.cells[cell.cellIndex + right];
      if (next) [cell.tabIndex, next.tabIndex] = [-1, 0];
      next?.focus();
    } else {
      return;
    }
    event.preventDefault();
  }

  dispose() {}
}
