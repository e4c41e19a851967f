// A table that is too wide for the window is set tighter, or else stacked, so that none of it is cut off.
{
  function addHeadings(table) {
    const headings = [...(table.tHead?.rows[0].cells ?? [])].map((cell) => cell.textContent);
    for (const row of table.querySelectorAll("tbody tr, tfoot tr")) {
      let column = 0;
      for (const cell of row.cells) {
        cell.dataset.heading = headings[column] ?? "";
        cell.classList.toggle("wide", cell.textContent.trim().length > 24);
        column += cell.colSpan;
      }
    }
  }

  const loosen = (box) => box.classList.remove("tight", "stacked");

  function fit(boxes) {
    const overflowing = () => boxes.filter(({ scrollWidth, clientWidth }) => scrollWidth > clientWidth + 1);
    boxes.forEach(loosen);
    for (const box of overflowing()) box.classList.add("tight");
    for (const box of overflowing()) {
      if (!box.querySelector("[data-heading]")) addHeadings(box.querySelector("table"));
      box.classList.add("stacked");
    }
  }

  const unfolded = (within) => [...within.querySelectorAll(".scroll")].filter((box) => !box.closest("details:not([open])"));
  let width = innerWidth;
  fit(unfolded(document));
  document.addEventListener("toggle", ({ target }) => fit(unfolded(target)), true);
  addEventListener("resize", () => {
    if (innerWidth !== width) fit(unfolded(document));
    width = innerWidth;
  });
  addEventListener("beforeprint", () => document.querySelectorAll(".stacked").forEach(loosen));
  addEventListener("afterprint", () => fit(unfolded(document)));
}
