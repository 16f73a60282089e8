// Long tables sort and fold. Without this script, and in print, every row shows.
const SORT_FROM = 5, FOLD_FROM = 17, FOLDED = 10;

function sortKey(cell) {
  const text = (cell?.dataset.sort || cell?.firstChild?.textContent.trim() || cell?.textContent.trim() || "").replace("−", "-");
  const number = /^[<>]?\s*([-+]?(\d+\.?\d*|\.\d+)(e[-+]?\d+)?)(?![\da-z])/i.exec(text);
  return { text, number: number ? Number(number[1]) : null, empty: ["", "–", "not possible"].includes(text) };
}

function compare(a, b, sign) {
  if (a.empty || b.empty) return a.empty - b.empty;
  if ((a.number === null) !== (b.number === null)) return a.number === null ? 1 : -1;
  return sign * (a.number - b.number || a.text.localeCompare(b.text, "en", { numeric: true }));
}

function button(label, action) {
  return Object.assign(document.createElement("button"), { type: "button", textContent: label, onclick: action });
}

for (const table of document.querySelectorAll(".scroll > table")) {
  if (!table.tHead || table.tBodies.length !== 1) continue;
  const body = table.tBodies[0], rows = [...body.rows], heads = [...table.tHead.rows[0].cells];
  if (rows.length >= (table.dataset.sortFrom ?? SORT_FROM) && !table.querySelector("[colspan], [rowspan]")) {
    heads.forEach((head, column) => head.textContent.trim() && !head.matches(".unsorted") && head.replaceChildren(button(head.textContent, () => {
      // Up, down, and back to the first order.
      const order = { null: "ascending", ascending: "descending" }[head.getAttribute("aria-sort")];
      heads.forEach(other => other.removeAttribute("aria-sort"));
      const keyed = rows.map(row => [sortKey(row.cells[column]), row]);
      if (order) {
        head.setAttribute("aria-sort", order);
        keyed.sort(([a], [b]) => compare(a, b, order === "ascending" ? 1 : -1));
      }
      body.append(...keyed.map(([, row]) => row));
    })));
  }
  if (rows.length >= FOLD_FROM && !table.classList.contains("whole")) {
    const all = `Show all ${rows.length} rows`, toggle = button(all, () => {
      const folded = table.classList.toggle("folded");
      toggle.textContent = folded ? all : `Show the first ${FOLDED} rows`;
      if (folded) toggle.scrollIntoView({ block: "nearest" });
    });
    toggle.className = "fold";
    table.classList.add("folded");
    table.parentElement.after(toggle);
  }
}

let opened = [];
addEventListener("beforeprint", () => {
  opened = [...document.querySelectorAll("details:not([open])")];
  opened.forEach(details => details.open = true);
});
addEventListener("afterprint", () => opened.forEach(details => details.open = false));
