// The side panel: the figures and the lines of what is selected, as text that can be copied.
class ViewerPanel {
  static MOST = 20; // things that it shows at once; a copy has them all
  static #order = new Intl.Collator("en", { numeric: true });
  extra = Dom.html("div", { className: "viewer-extra" });
  body = Dom.html("div", { className: "viewer-selection", ariaLive: "polite" });
  legend = new ViewerLegend();

  constructor(viewer, wheelZooms) {
    this.viewer = viewer;
    const zoom = wheelZooms ? "Scroll" : "Ctrl-scroll or double-click";
    this.help = `Click anything for its figures; Shift-click adds. ${zoom} to zoom, and drag to move. In 3D, dragging turns and Shift-dragging moves.`;
    this.element = Dom.html("aside", { className: "viewer-panel", label: "Selection" }, this.extra, this.body, this.legend.element);
  }

  static byTitle = (a, b) => ViewerPanel.#order.compare(a.about[0], b.about[0]);

  static figures(figures) {
    const row = ([name, value]) => [Dom.html("dt", { className: name.startsWith("✕") ? "broken" : "" }, name), Dom.html("dd", {}, value)];
    return Dom.html("dl", {}, ...figures.flatMap(row));
  }

  // `about` is of a mark that was clicked, such as a rack, which cannot be selected.
  show(records, about) {
    const shown = about ? [{ about }] : records;
    if (!shown.length) return this.body.replaceChildren(Dom.html("p", { className: "viewer-help" }, this.help));
    const copy = Dom.button("Copy figures", () => this.#copy(shown, copy), { title: "Copy these figures, to paste into a spreadsheet" });
    const actions = [copy, ...(about ? [] : this.#actions(records))];
    const left = shown.length - ViewerPanel.MOST;
    this.body.replaceChildren(
      Dom.html("div", { className: "viewer-actions" }, ...actions),
      ...shown.slice(0, ViewerPanel.MOST).map((record) => this.#article(record)),
      left > 0 ? Dom.html("p", {}, `${Dom.number(left, 0)} more are selected.`) : "",
    );
  }

  #actions(records) {
    const { viewer } = this;
    const module = viewer.scene.moduleOf(records[0]);
    const alone = () => {
      viewer.showView("model");
      viewer.model.showAlone(module.id);
    };
    return [Dom.button("Zoom to", () => viewer.reveal(true)), module && Dom.button("Module in 3D", alone, { title: `Show ${module.id} alone` })];
  }

  #article(record) {
    const { scene } = this.viewer;
    const [title, subtitle, figures] = record.about;
    const parts = [Dom.html("h3", {}, title), subtitle && Dom.html("p", {}, subtitle), ViewerPanel.figures(figures)];
    for (const [heading, others] of this.#related(record)) {
      const row = (other) => Dom.html("li", {}, this.#link(other), " ", other.about[1], other.brief && Dom.html("p", {}, other.brief.filter(Boolean).join(" · ")));
      parts.push(Dom.html("h4", {}, heading), Dom.html("ul", {}, ...others.map(row)));
    }
    if (record.kind === "item") parts[2].children[2 * figures.findIndex(([name]) => name === "Module") + 1].replaceChildren(this.#link(scene.moduleOf(record)));
    return Dom.html("article", {}, ...parts);
  }

  #related(record) {
    const { scene } = this.viewer;
    const [items, lines] = [[...scene.itemsOf(record)].sort(ViewerPanel.byTitle), scene.linesOf(record)];
    const lists = [["Ends", scene.endsOf(record)], [`Items (${items.length})`, items], [`Lines (${lines.length})`, lines]];
    return lists.filter(([, records]) => records.length);
  }

  #cells = (record) => [record.about[0], record.about[1], ...(record.brief ?? [])];

  #link(record) {
    return Dom.button(record.about[0], () => this.viewer.goTo([record]), { className: "link" });
  }

  // Cells apart by tabs. A spreadsheet must not take a name for a formula, nor a tab or a quote in it for the cell's end.
  #text(records) {
    const cell = (text) => text.replace(/[\t\r\n]/g, " ").replace(/^(?=\s*[=+\-@"])/, "'");
    const rows = (record) => [
      record.about.slice(0, 2),
      ...record.about[2],
      ...this.#related(record).flatMap(([heading, others]) => [[heading], ...others.map(this.#cells)]),
    ];
    return records.map((record) => rows(record).map((row) => row.map(cell).join("\t")).join("\n")).join("\n\n");
  }

  // By the copy event, which needs neither a permission nor a secure origin.
  #copy(records, button) {
    const write = (event) => {
      event.clipboardData.setData("text/plain", this.#text(records));
      event.preventDefault();
    };
    document.addEventListener("copy", write);
    button.textContent = document.execCommand("copy") ? "Copied" : "Select the text to copy it";
    document.removeEventListener("copy", write);
  }
}
