import { counted, element, tableRow } from "../viewer/dom.js";

/** @typedef {[string, ...(string | number | null)[]]} FileRow */

const FIRST_ROWS = 20;
const MORE_ROWS = 200;

/**
 * A table that can be sorted and filtered. Only the rows on show are in the page, so ten thousand stay quick.
 * @param {string[]} columns @param {FileRow[]} files
 */
export function showFiles(columns, files) {
  let shown = FIRST_ROWS;
  const filter = element("input", { type: "search", placeholder: "Filter by name", ariaLabel: "Filter by name" });
  const body = element("tbody");
  const count = element("span", { className: "quiet" });
  const more = element("button", {}, "Show more");
  const draw = () => {
    const rows = files.filter((row) => row[0].toLowerCase().includes(filter.value.toLowerCase()));
    body.replaceChildren(...rows.slice(0, shown).map((row) => tableRow(row)));
    more.hidden = shown >= rows.length;
    count.textContent = more.hidden ? "" : `${shown} of ${counted(rows.length, "row")} `;
  };
  const headings = columns.map((name) => element("th", {}, element("button", {}, name)));
  headings.forEach((heading, column) => {
    heading.onclick = () => {
      const sign = heading.ariaSort === "ascending" ? -1 : 1;
      for (const other of headings) other.ariaSort = null;
      heading.ariaSort = sign > 0 ? "ascending" : "descending";
      files.sort(({ [column]: a }, { [column]: b }) => {
        if (a === null || b === null) return Number(a === null) - Number(b === null);
        return sign * (Number(a > b) - Number(a < b));
      });
      draw();
    };
  });
  filter.oninput = draw;
  more.onclick = () => {
    shown += MORE_ROWS;
    draw();
  };
  window.addEventListener("beforeprint", () => {
    shown = files.length;
    draw();
  });
  draw();
  const help = element(
    "p",
    { className: "on-screen quiet", hidden: files.length < 3 },
    filter,
    " Click a heading to sort.",
  );
  const head = element("thead", {}, element("tr", {}, ...headings));
  return [help, element("table", { id: "files" }, head, body), element("p", {}, count, more)];
}
