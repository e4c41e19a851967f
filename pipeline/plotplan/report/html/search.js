// Finds any item, line, module or feature by its tag, name or type.
class ViewerSearch {
  static MOST = 50;
  static #count = 0;
  #entries = null;
  #found = [];
  #active = 0;

  constructor(viewer) {
    this.viewer = viewer;
    this.list = Dom.html("ul", { id: `viewer-found-${++ViewerSearch.#count}`, role: "listbox", label: "Matches", hidden: true });
    const words = "Find an item, line, module or feature";
    this.input = Dom.html("input", { type: "search", placeholder: "Find a tag, line or name", title: words, label: words, role: "combobox", autocomplete: "off", spellcheck: false });
    this.input.setAttribute("aria-controls", this.list.id);
    this.element = Dom.html("div", { className: "viewer-search" }, this.input, this.list);
    for (const kind of ["input", "focus"]) this.input.addEventListener(kind, () => this.#find());
    this.input.addEventListener("blur", () => this.#open(false));
    this.input.addEventListener("keydown", (event) => this.#key(event));
    this.list.addEventListener("mousedown", (event) => event.preventDefault()); // the input keeps the focus
    this.#open(false);
  }

  load() {
    this.#entries = null;
  }

  // So that "p101" finds "P-101".
  static #plain = (text) => text.toLowerCase().replace(/[\s\-_./"'→·]/g, "");

  #find() {
    const plain = ViewerSearch.#plain;
    const entry = (record) => ({ record, names: [record.about[0], ...record.about[1].split(" · ")].map(plain), rest: plain(`${record.kind}|${record.brief?.[0] ?? ""}`) });
    this.#entries ??= this.viewer.scene.all().map(entry);
    const [whole, words] = [plain(this.input.value), this.input.value.split(/\s+/).map(plain)];
    const matches = this.#entries.filter(({ names, rest }) => whole && words.every((word) => rest.includes(word) || names.some((name) => name.includes(word))));
    const rank = ({ record, names }) => (names[0] === whole ? 0 : names.includes(whole) ? 1 : (names[0].startsWith(whole) ? 2 : 3) + (record.kind === "line" ? 2 : 0));
    const ranked = matches.map((each) => ({ ...each, rank: rank(each) })).sort((a, b) => a.rank - b.rank || ViewerPanel.byTitle(a.record, b.record));
    this.#found = ranked.slice(0, ViewerSearch.MOST).map(({ record }) => record);
    const left = ranked.length - this.#found.length;
    const note = left ? `${Dom.number(left, 0)} more. Type on to narrow them.` : ranked.length ? "" : "Nothing matches.";
    this.list.replaceChildren(...this.#found.map((record, k) => this.#option(record, k)), ...(note ? [Dom.html("li", { className: "note" }, note)] : []));
    this.#open(Boolean(whole));
    this.#activate(0);
  }

  #option(record, k) {
    const [title, subtitle] = record.about;
    const parts = [Dom.html("b", {}, title), Dom.html("i", {}, record.kind), Dom.html("span", {}, subtitle)];
    return Dom.html("li", { id: `${this.list.id}-${k}`, role: "option", onclick: (event) => this.#choose(record, event) }, ...parts);
  }

  #open(isOpen) {
    this.list.hidden = !isOpen;
    this.input.setAttribute("aria-expanded", isOpen);
  }

  #activate(place) {
    this.#active = Geometry.clamp(place, 0, this.#found.length - 1);
    this.#found.forEach((_, k) => this.list.children[k].setAttribute("aria-selected", k === this.#active));
    const option = this.#found.length ? this.list.children[this.#active] : null;
    this.input.setAttribute("aria-activedescendant", option?.id ?? "");
    if (option) this.list.scrollTop = Geometry.clamp(this.list.scrollTop, option.offsetTop + option.offsetHeight - this.list.clientHeight, option.offsetTop);
  }

  #choose(record, { shiftKey }) {
    this.viewer.goTo(shiftKey ? [...this.viewer.selection, record] : [record]);
    this.input.value = "";
  }

  #key(event) {
    event.stopPropagation(); // typing is no shortcut of the page's
    const step = { ArrowDown: 1, ArrowUp: -1 }[event.key];
    if (step) this.#activate(this.#active + step);
    else if (event.key === "Enter" && !event.isComposing && this.#found.length) this.#choose(this.#found[this.#active], event);
    else if (event.key === "Escape") this.viewer.view.element.focus({ preventScroll: true });
    else return;
    event.preventDefault();
  }
}
