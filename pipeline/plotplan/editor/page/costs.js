// The cost by kind, with its change by the last edit or the present drag, and since the layout was opened.
class CostTable {
  static ESTIMATED = [
    ["connection", "Connection", "Pipes, pumping and hook-ups, estimated straight from nozzle to nozzle"],
    ["risk", "Risk", "Probable damage and protection"],
    ["land", "Land, floors", "Footprints, floors and the open land between them"],
    ["total", "Total, est.", "Connection, risk and land: the total cost, which is before routes, racks and roads"],
  ];
  static ROUTED = [
    ["routing", "Routing", "The correction for the pipes as they are routed, which may be more or less than their estimate"],
    ["racks", "Racks", "New pipe racks"],
    ["roads", "Roads", "New roads"],
    ["allIn", "All in", "The total with routes, racks and roads"],
  ];
  #table = document.getElementById("costs");

  static amount = (value, beside = value) => Dom.number(value, Math.abs(beside) < 1000 ? 2 : 0);

  static change(now, before, key = "total") {
    const words = CostTable.amount(Math.abs(now[key] - before[key]), now.total);
    if (!/[1-9]/.test(words)) return { words: "0", look: "" };
    return now[key] > before[key] ? { words: `+${words}`, look: "bad" } : { words: `−${words}`, look: "good" };
  }

  // What the last edit costs, in a sentence.
  static verdict({ edit, costs: { now, before }, currency, isRouted }) {
    if (!before) return "";
    const change = (key) => CostTable.change(now, before, key).words;
    if (!isRouted) return `${edit}: ${change("total")} ${currency}.`;
    if (!("allIn" in now && "allIn" in before)) return `${edit}: ${change("total")} ${currency}, estimated before routing.`;
    return `${edit}: ${change("allIn")} ${currency} all in, as routed (the estimate was ${change("total")}).`;
  }

  // `dragged` are the costs if the drag ended here.
  show(state, dragged, brokenCount) {
    const now = dragged ?? state.costs.now;
    const hasRoutes = state.isRouted && "allIn" in now;
    const kinds = [...CostTable.ESTIMATED, ...(state.isRouted ? CostTable.ROUTED : [])];
    const sum = (key) => (key === "total" || key === "allIn" ? "sum" : "");
    const row = (id, title, cell) => {
      const cells = kinds.slice(0, hasRoutes ? 8 : 4).map(([key]) => {
        const { words, look } = cell(key);
        return Dom.html("td", { className: `${key} ${sum(key)} ${look}` }, words);
      });
      return Dom.html("tr", { id }, Dom.html("th", { scope: "row" }, title), ...cells);
    };
    const since = (before) => (key) => (before && key in before ? CostTable.change(now, before, key) : { words: "–", look: "muted" });
    const heading = ([key, name, title]) => Dom.html("th", { title, className: sum(key) }, key === "total" && !state.isRouted ? "Total" : name);
    const rows = [
      Dom.html("tr", {}, Dom.html("th", {}, state.currency), ...kinds.map(heading)),
      row("cost-now", "Now", (key) => ({ words: CostTable.amount(now[key], now.total), look: "" })),
      dragged ? row("cost-change", "This drag", since(state.costs.now)) : row("cost-change", "Last edit", since(state.costs.before)),
      row("cost-since", "Since opened", since(state.costs.opened)),
    ];
    if (state.isRouted && !hasRoutes) rows[1].append(Dom.html("td", { className: "pending", colSpan: 4, rowSpan: 3 }, this.#why(state, dragged)));
    // The columns hold still while the figures change.
    this.#table.style.setProperty("--digits", CostTable.amount(state.costs.opened.total).length);
    this.#table.classList.toggle("broken", brokenCount > 0);
    this.#table.replaceChildren(...rows);
  }

  #why(state, dragged) {
    if (dragged) return "Routes, racks and roads follow when you let go.";
    if (state.routingError) return "The routing failed.";
    return state.solving ? "Routes, racks and roads follow the solver." : "Planning routes, racks and roads…";
  }
}
