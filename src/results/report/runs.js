// Sorts and filters the table of runs, and leads from the points of plots to their rows.
"use strict";
const body = document.querySelector("#runs tbody");
const rows = [...body.rows];
const heads = [...document.querySelectorAll("#runs th")];
const columns = heads.map((head) => head.textContent.toLowerCase());
const filter = document.getElementById("filter");
// The places of the rows of the point that was clicked, and its description.
let point = null;

// `depth=2` matches a whole cell, and any other word the start of a word, so `sat` is not `unsat`.
function matches(row, term) {
  const [, name, value] = term.match(/^(\w+)=(.*)$/) ?? [];
  const cell = row.cells[columns.indexOf(name)];
  if (cell) return [cell.dataset.value, cell.textContent.toLowerCase()].includes(value);
  const texts = [...row.cells].slice(0, /^h[0-9a-f]{4}/.test(term) ? undefined : -1);
  return texts.some((cell) => ` ${cell.textContent.toLowerCase()}`.includes(` ${term}`));
}

function show() {
  const terms = filter.value.toLowerCase().split(/\s+/).filter(Boolean);
  rows.forEach((row, place) => {
    row.hidden = !((point?.places.has(place) ?? true) && terms.every((term) => matches(row, term)));
  });
  const count = rows.filter((row) => !row.hidden).length;
  document.getElementById("shown").textContent =
    `${count} of ${rows.length} listed runs` + (point ? `, of the point ${point.hint}` : "");
}

function sort(head, column) {
  const isNumeric = rows.some((row) => row.cells[column].dataset.value);
  const before = head.getAttribute("aria-sort");
  const descends = before ? before === "ascending" : isNumeric;
  heads.forEach((other) => other.removeAttribute("aria-sort"));
  head.setAttribute("aria-sort", descends ? "descending" : "ascending");
  const collator = new Intl.Collator("en", { numeric: true });
  const compare = (a, b) =>
    isNumeric ? (a.dataset.value ?? -1) - (b.dataset.value ?? -1) : collator.compare(a.textContent, b.textContent);
  arrange([...rows].sort((a, b) => (descends ? -1 : 1) * compare(a.cells[column], b.cells[column])));
}

function arrange(order) {
  body.replaceChildren();
  body.append(...order);
}

heads.forEach((head, column) => {
  const button = document.createElement("button");
  button.append(...head.childNodes);
  head.append(button);
  head.addEventListener("click", () => sort(head, column));
});
filter.addEventListener("input", show);
document.getElementById("reset").addEventListener("click", () => {
  [point, filter.value] = [null, ""];
  heads.forEach((head) => head.removeAttribute("aria-sort"));
  arrange(rows);
  show();
});
document.addEventListener("click", ({ target }) => {
  const link = target.closest("[data-runs]");
  if (!link) return;
  point = { places: new Set(link.dataset.runs.split(" ").map(Number)), hint: link.textContent };
  filter.value = "";
  show();
});
document.getElementById("controls").hidden = false;
show();
