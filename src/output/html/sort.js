// A click on a heading sorts its table by that column; another reverses the order.
"use strict";

/**
 * Numbers sort by value and come before text, which is a name or a missing figure.
 * @param {HTMLTableCellElement} a
 * @param {HTMLTableCellElement} b
 * @param {number} direction
 * @returns {number}
 */
function compareCells(a, b, direction) {
  const [first, second] = [a.dataset.value, b.dataset.value];
  if (first !== undefined && second !== undefined) return direction * (Number(first) - Number(second));
  if (first !== second) return first === undefined ? 1 : -1;
  return direction * String(a.textContent).localeCompare(String(b.textContent), "en", { numeric: true });
}

/**
 * @param {HTMLTableElement} table
 * @param {HTMLTableCellElement} heading
 * @returns {void}
 */
function sortBy(table, heading) {
  const direction = heading.getAttribute("aria-sort") === "ascending" ? -1 : 1;
  for (const other of table.rows[0].cells) other.removeAttribute("aria-sort");
  heading.setAttribute("aria-sort", direction > 0 ? "ascending" : "descending");
  const [body, column] = [table.tBodies[0], heading.cellIndex];
  body.append(...[...body.rows].sort((a, b) => compareCells(a.cells[column], b.cells[column], direction)));
}

for (const table of document.querySelectorAll("table")) {
  if (!table.classList.contains("sortable")) continue;
  for (const heading of table.rows[0].cells) heading.addEventListener("click", () => sortBy(table, heading));
}
