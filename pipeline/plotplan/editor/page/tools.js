// The controls for what is selected, and the keys that do the same.
class SelectionTools {
  static ARROWS = { ArrowLeft: ["←", -1, 0], ArrowRight: ["→", 1, 0], ArrowUp: ["↑", 0, 1], ArrowDown: ["↓", 0, -1] };
  #about = null; // what the server says of the selection, and the selection itself
  #asked = 0;
  #isTabbing = false; // from one coordinate to the other, which together are one edit
  #nudge = null; // one that still waits its turn, and so can take more steps

  constructor(editor) {
    this.editor = editor;
    const option = (metres) => Dom.html("option", { value: metres, selected: metres === 0.5 }, `${metres} m`);
    const arrow = ([sign, dx, dy]) => Dom.button(sign, () => this.nudge(dx, dy), { label: `Nudge ${sign}`, title: "Nudge (arrow key; with Shift, ten times as far)" });
    const typed = () => this.#isTabbing || this.#type();
    const keyed = ({ key, shiftKey, target }) => {
      this.#isTabbing = key === "Tab" && target === (shiftKey ? this.y : this.x);
      if (key === "Enter") this.#type();
    };
    const field = (key) => Dom.html("input", { type: "number", step: "any", name: key, onchange: typed, onblur: typed, onkeydown: keyed });
    const row = (...children) => Dom.html("div", { className: "row" }, ...children);
    Object.assign(this, { title: Dom.html("h2"), x: field("x"), y: field("y") });
    this.x.onfocus = this.y.onfocus = () => (this.#isTabbing = false);
    Object.assign(this, { meaning: Dom.html("p", { className: "muted" }), ties: Dom.html("p", { className: "muted" }) });
    this.step = Dom.html("select", { label: "Step of a nudge", onchange: () => editor.viewer.view.element.focus() }, ...[0.1, 0.5, 1, 5].map(option));
    this.floor = Dom.html("select", { name: "floor", onchange: () => this.#toFloor(Number(this.floor.value)) });
    this.floorLabel = Dom.html("label", { title: "Page Up and Page Down" }, "Floor ", this.floor);
    this.mirror = Dom.button("Mirror", () => this.#edit({ kind: "mirror" }), { title: "Swap its left and right in the plan (M)" });
    this.pin = Dom.button("Pin", () => this.#togglePin(), { title: "A pin keeps it in place when you solve again (P)" });
    this.element = Dom.html(
      "fieldset",
      { id: "tools", hidden: true },
      this.title,
      this.meaning,
      row(Dom.html("label", {}, "x ", this.x), Dom.html("label", {}, "y ", this.y)),
      row(...Object.values(SelectionTools.ARROWS).map(arrow), "by", this.step),
      row(
        Dom.button("Turn ↺", () => this.#edit({ kind: "turn", turns: 1 }), { title: "A quarter turn anticlockwise (R)" }),
        Dom.button("Turn ↻", () => this.#edit({ kind: "turn", turns: 3 }), { title: "A quarter turn clockwise (Shift+R)" }),
        this.mirror,
        this.floorLabel,
      ),
      row(this.pin, Dom.button("Solve selection", () => editor.solve(editor.selection), { title: "Look for a cheaper place for this, while all else stays" })),
      this.ties,
    );
  }

  async update() {
    const [asked, selection] = [++this.#asked, this.editor.selection];
    const about = this.editor.hasSelection ? await this.editor.link.ask("selection", { selection }).catch(() => null) : null;
    if (asked !== this.#asked) return;
    const isSame = JSON.stringify(selection) === JSON.stringify(this.#about?.selection);
    this.#about = about && { ...about, selection };
    this.element.hidden = !about;
    if (!about) return;
    this.title.textContent = about.words;
    this.meaning.textContent = `${about.isCentre ? "Its centre" : "Its low corner (bottom left)"}, in metres on the site`;
    this.showPosition(about.position, isSame);
    if (this.floor.length !== about.floors) this.floor.replaceChildren(...Array.from({ length: about.floors }, (_, k) => Dom.html("option", {}, String(k + 1))));
    this.floor.value = about.floor;
    this.floorLabel.hidden = about.floors < 2;
    this.mirror.hidden = !selection.modules.length;
    Object.assign(this.pin, { textContent: about.pinned ? "Unpin" : "Pin", ariaPressed: about.pinned });
    const ties = [about.tied && `In its row or stack, and so moved with it: ${about.tied}.`, about.repeats && `The same is done in ${about.repeats}.`];
    this.ties.textContent = ties.filter(Boolean).join(" ");
    this.ties.hidden = !this.ties.textContent;
  }

  showPosition(position, sparesTyping = false) {
    [this.x, this.y].forEach((field, axis) => {
      const isBeingTyped = [this.x, this.y].includes(document.activeElement) && field.value !== field.dataset.shown;
      if (!(sparesTyping && isBeingTyped)) field.value = field.dataset.shown = Number(position[axis].toFixed(3));
    });
  }

  // Whether the key was one of these.
  press({ key, shiftKey }) {
    const [arrow, far] = [SelectionTools.ARROWS[key], shiftKey ? 10 : 1];
    const actions = {
      r: () => this.#edit({ kind: "turn", turns: shiftKey ? 3 : 1 }),
      m: () => this.#edit({ kind: "mirror" }),
      p: () => this.#togglePin(),
      pageup: () => this.#about?.floor && this.#toFloor(this.#about.floor + 1),
      pagedown: () => this.#about?.floor > 1 && this.#toFloor(this.#about.floor - 1),
    };
    const action = arrow ? () => this.nudge(far * arrow[1], far * arrow[2]) : actions[key.toLowerCase()];
    action?.();
    return Boolean(action);
  }

  // A key that is held down must not queue more moves than the server can answer.
  nudge(dx, dy) {
    const [step, selection] = [Number(this.step.value), this.editor.selection];
    if (JSON.stringify(this.#nudge?.selection) !== JSON.stringify(selection)) {
      const edit = (this.#nudge = { kind: "move", selection, dx: 0, dy: 0 });
      this.editor.change("edit", () => {
        if (this.#nudge === edit) this.#nudge = null;
        return { edit };
      });
    }
    this.#nudge.dx += step * dx;
    this.#nudge.dy += step * dy;
  }

  // The fields belong to what was selected as they were typed in, which a click on the plan may have changed since.
  async #type() {
    const changed = [this.x, this.y].filter((field) => field.value !== field.dataset.shown);
    if (!changed.length) return;
    for (const field of changed) field.dataset.shown = field.value;
    const given = changed.filter((field) => Number.isFinite(field.valueAsNumber)).map((field) => [field.name, field.valueAsNumber]);
    if (this.#about && given.length) await this.#edit({ kind: "place", selection: this.#about.selection, ...Object.fromEntries(given) });
    this.update();
  }

  async #toFloor(floor) {
    const { viewer } = this.editor;
    await this.#edit({ kind: "floor", floor });
    await this.update();
    if (viewer.floor && this.#about?.floor) viewer.showFloor(this.#about.floor);
  }

  #togglePin() {
    this.#edit({ kind: "pin", pinned: !this.#about?.pinned });
  }

  #edit(edit) {
    this.#nudge = null;
    return this.editor.change("edit", { edit: { selection: this.editor.selection, ...edit } });
  }
}
