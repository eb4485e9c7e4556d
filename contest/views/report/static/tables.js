// Sorting and folding. Names only ever enter the page as textContent.

const FOLDED_LENGTH = 12;
const LONGEST_UNFOLDED = 16;

function element(tag, text, className = "") {
  return Object.assign(document.createElement(tag), { textContent: text, className });
}

// Calls show(n) with how many of `count` things to show, now and whenever the reader asks for
// more or fewer. Returns the button that asks, which is hidden if there are only a few.
function folding(count, show) {
  const button = element("button", "", "more");
  let open = count <= LONGEST_UNFOLDED;
  button.hidden = open;
  const update = () => {
    button.textContent = open ? "Show fewer" : `Show all ${count}`;
    button.setAttribute("aria-expanded", open);
    show(open ? count : FOLDED_LENGTH);
  };
  button.addEventListener("click", () => {
    open = !open;
    update();
    if (!open) button.scrollIntoView({ block: "nearest" });
  });
  update();
  return button;
}

function showFirst(items, count) {
  [...items].forEach((item, place) => item.classList.toggle("folded", place >= count));
}

const collator = new Intl.Collator("en", { numeric: true });

// Cells with no value come last in both directions.
function sortedRows(rows, header, direction) {
  const numeric = header.classList.contains("number");
  const value = (row) => {
    const cell = row.cells[header.cellIndex];
    return cell.dataset.value ?? cell.textContent.trim();
  };
  return [...rows].sort((first, second) => {
    const [a, b] = [value(first), value(second)];
    if (a === "" || b === "") return (a === "") - (b === "");
    return direction * (numeric ? a - b : collator.compare(a, b));
  });
}

function enliven(table) {
  const body = table.tBodies[0];
  const rows = [...body.rows];
  const headers = [...table.tHead.querySelectorAll("th:not(.bar)")];
  let shown = rows.length;
  if ("folds" in table.dataset) {
    table.parentElement.after(folding(rows.length, (n) => showFirst(body.rows, (shown = n))));
  }
  for (const header of headers) {
    header.replaceChildren(element("button", header.textContent));
    header.addEventListener("click", () => {
      const descending = header.getAttribute("aria-sort") === "ascending";
      headers.forEach((other) => other.removeAttribute("aria-sort"));
      header.setAttribute("aria-sort", descending ? "descending" : "ascending");
      body.append(...sortedRows(rows, header, descending ? -1 : 1));
      showFirst(body.rows, shown);
    });
  }
}
