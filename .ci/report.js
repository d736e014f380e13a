// Uses the report of `mulab run --quick` as a reader would. `.ci/report` appends this to the page.
function check(claim, holds) {
  if (!holds) throw new Error(claim);
}

function use() {
  const all = (selector) => [...document.querySelectorAll(selector)];
  const shown = () => all("#runs tbody tr:not([hidden])");
  const cells = (column) => shown().map((row) => row.cells[column]);
  const texts = (column) => new Set(cells(column).map((cell) => cell.textContent));
  const type = (text) => {
    document.getElementById("filter").value = text;
    document.getElementById("filter").dispatchEvent(new Event("input"));
  };
  const [VERDICT, DEPTH, WORK] = [2, 4, 5];

  check("nothing is wider than the page", document.documentElement.scrollWidth <= innerWidth);
  const opening = all("#answer [role=img]").filter((figure) => figure.offsetHeight > 200);
  check("the page opens with two figures", opening.length === 2);
  if (innerWidth > 1000) {
    const parts = [...opening, ...all("#answer .answers li, #answer .legend")];
    check("the answer is on the first screen", parts.every((part) => part.getBoundingClientRect().bottom <= innerHeight));
  }

  const [first, count] = [shown()[0], shown().length];
  check("2,000 runs are listed", count === 2000);
  type("sat depth=4");
  check("a word filters", [...texts(VERDICT)].join() === "sat");
  check("a column filters", [...texts(DEPTH)].join() === "4");
  for (const sign of [-1, 1]) {
    all("#runs th button")[WORK].click();
    const work = cells(WORK).map((cell) => sign * cell.dataset.value);
    check("a column sorts as numbers", work[0] < work.at(-1) && work.every((value, i) => i === 0 || work[i - 1] <= value));
  }

  const point = all("#answer [data-runs]").find((link) => link.textContent.startsWith("graded, at 6:"));
  point.dispatchEvent(new MouseEvent("click", { bubbles: true }));
  check("a point leads to its depth", [...texts(DEPTH)].join() === "6");
  check("a point leads to its logic", [...texts(0)].every((name) => name.startsWith("graded automata")));
  document.getElementById("reset").click();
  check("all rows come back in their order", shown().length === count && shown()[0] === first);
}

addEventListener("load", () => {
  try {
    use();
    parent.postMessage(`passed at ${innerWidth} pixels`, "*");
  } catch (error) {
    parent.postMessage(`failed at ${innerWidth} pixels: ${error.message}`, "*");
  }
});
