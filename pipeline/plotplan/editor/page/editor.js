// Ties the page together. It holds no model: every cost, rule and snap is the server's.
class Editor {
  static HINTS = {
    idle: "Drag an item or a module to move it, and watch the cost above. Click one for more tools. Scroll to zoom; drag open ground to pan.",
    selected: "Drag it, nudge it with the arrow keys, or use the tools in the side panel. Shift-click selects more. “Save as a run” stores the layout.",
    dragging: "It snaps to the gaps that the rules ask. Hold Alt to move freely; Esc cancels.",
    measuring: "Click two points to measure between them. Esc ends that.",
    model: "Dragging turns the 3D view. Go back to the plan to drag things.",
  };
  viewer = null; // once the first layout has come
  notices = new Notices();
  #costs = new CostTable();
  #buttons = Object.fromEntries(["undo", "redo", "solve", "pins", "save", "stop"].map((id) => [id, document.getElementById(id)]));
  #snap = Dom.html("input", { type: "checkbox", checked: true });
  #isSaving = false;

  constructor() {
    this.link = new ServerLink({
      onState: (state) => this.#show(state),
      onRefusal: (words) => this.notices.refuse(words),
      onGone: (isGone) => {
        this.notices.showGone(isGone);
        this.#showControls();
      },
    });
    const { undo, redo, solve, pins, save, stop } = this.#buttons;
    undo.onclick = () => this.change("undo");
    redo.onclick = () => this.change("redo");
    solve.onclick = () => this.solve({});
    stop.onclick = () => this.change("stop");
    save.onclick = () => this.#save();
    pins.onclick = () => showPinKeys((path) => this.link.ask(path)).catch((error) => this.notices.refuse(error.message));
    addEventListener("keydown", (event) => this.#key(event));
    this.link.poll();
  }

  get selection() {
    const ids = (kind) => this.viewer.selection.filter((thing) => thing.kind === kind).map(({ id }) => id);
    return { items: ids("item"), modules: ids("module") };
  }

  get hasSelection() {
    return Object.values(this.selection).some((ids) => ids.length);
  }

  get snaps() {
    return this.#snap.checked;
  }

  get #canEdit() {
    return Boolean(this.viewer) && !this.link.isGone && !this.link.state.solving;
  }

  change(path, body) {
    this.notices.clear();
    return this.link.change(path, body);
  }

  solve(selection) {
    this.change("solve", { selection, seconds: Number(document.getElementById("seconds").value) });
  }

  // The server's answer for a drag, or null once it is over.
  showDrag(drag) {
    const { state } = this.link;
    if (drag) {
      const { words } = CostTable.change(drag.costs, state.costs.now);
      drag.change = `${words} ${state.currency}${state.isRouted ? ", before routes, racks and roads" : ""}`;
      this.tools.showPosition(drag.position);
    } else {
      this.viewer.plan.preview([], 0, 0);
      this.tools.update();
    }
    this.#costs.show(state, drag?.costs, (drag ?? state).brokenCount);
    for (const part of [this.overlay, this.rules]) part.show(state, drag);
    this.#showHint(drag);
  }

  #show(state) {
    if (!this.viewer) this.#build(state);
    else if (state.view) this.viewer.load(state.view);
    this.notices.update(state.notices);
    this.notices.showSolving(state.solving, state.currency);
    this.showDrag(null);
    this.#showControls();
  }

  #build(state) {
    const viewer = (this.viewer = new Viewer(document.getElementById("viewer"), state.view, { wheelZooms: true }));
    this.overlay = new EditorOverlay(viewer.plan);
    this.rules = new RuleList(viewer, this.overlay);
    this.tools = new SelectionTools(this);
    viewer.panelExtra.append(this.tools.element, this.rules.element);
    viewer.toolbar.append(Dom.html("label", { title: "To the gaps that the rules ask, and into line. Alt turns it off for one drag" }, this.#snap, "Snap"));
    viewer.plan.frame(viewer.scene.builtUp);
    viewer.plan.onGrab = (thing, event) => this.#grab(this.#selectedAt(event, thing) ?? thing, event);
    viewer.addEventListener("select", () => this.tools.update());
    for (const kind of ["select", "view", "measure"]) viewer.addEventListener(kind, () => this.#showHint());
    document.getElementById("plant").textContent = state.plant;
    document.title = `${state.plant} · plotplan`;
  }

  #grab(thing, event) {
    return this.#takes(thing) && Boolean(new Drag(this, thing, event));
  }

  // What is selected is dragged even from under a pipe, or from under an item on another floor.
  #selectedAt(event, onTop) {
    const { plan, selected, floor } = this.viewer;
    const { x, y } = plan.toSite(event);
    const kinds = onTop.kind === "item" ? ["item"] : ["item", "module"];
    return selected.find(({ kind, box, floors }) => kinds.includes(kind) && Geometry.holds(box, [x, y]) && ViewerScene.isOn(floors, floor));
  }

  // A module that fills the view is dragged only once it is selected, or there would be no way to pan.
  #takes(thing) {
    const { plan, scene, selected } = this.viewer;
    if (!this.#canEdit || thing.kind !== "module") return this.#canEdit && thing.kind === "item";
    const [module, [x0, y0, x1, y1]] = [scene.find(thing), plan.toScreenBox(scene.find(thing).box)];
    return selected.includes(module) || x1 - x0 < plan.width || y1 - y0 < plan.height;
  }

  #showHint(drag) {
    const { view, plan } = this.viewer;
    const mode = view !== plan ? "model" : plan.measure.isOn ? "measuring" : drag ? "dragging" : this.hasSelection ? "selected" : "idle";
    const [verdict, hint] = document.getElementById("hint").children;
    verdict.textContent = drag ? "" : CostTable.verdict(this.link.state);
    Object.assign(hint, { textContent: Editor.HINTS[mode], title: Editor.HINTS[mode] });
  }

  #showControls() {
    if (!this.viewer) return;
    const [{ state }, { undo, redo, solve, pins, save }, isOff] = [this.link, this.#buttons, !this.#canEdit];
    Object.assign(undo, { disabled: isOff || !state.undo, title: state.undo ? `Undo: ${state.undo} (Ctrl+Z)` : "" });
    Object.assign(redo, { disabled: isOff || !state.redo, title: state.redo ? `Redo: ${state.redo} (Ctrl+Y)` : "" });
    solve.disabled = pins.disabled = this.tools.element.disabled = isOff;
    save.disabled = isOff || this.#isSaving;
    const saved = state.unsaved ? "Edited, and not yet saved as a run" : state.runId ? `Run ${state.runId}` : "As in the layout file";
    document.getElementById("saved").textContent = saved;
    Object.assign(document.getElementById("report"), { hidden: !state.runId, href: `reports/${state.runId}/report.html` });
    this.notices.showSaving(this.#isSaving, state.routing);
  }

  async #save() {
    const note = await askForNote(this.link.state.brokenCount);
    if (note === null) return;
    this.notices.clear();
    this.#isSaving = true;
    this.#showControls();
    await this.link.changeSlowly("save", { note });
    this.#isSaving = false;
    this.#showControls();
  }

  #key(event) {
    if (!this.#canEdit || this.link.isHeld || event.altKey || document.querySelector("dialog[open]")) return;
    // A field keeps its own keys, but for the coordinates' undo, which is the layout's.
    const isTyping = event.target.matches("select, input:not([type=checkbox])");
    if (event.ctrlKey || event.metaKey) {
      const name = { z: event.shiftKey ? "redo" : "undo", y: "redo", s: "save" }[event.key.toLowerCase()];
      if (!name || (name !== "save" && isTyping && !event.target.matches("select, #tools *"))) return;
      this.#buttons[name].click();
    } else {
      const isTheViews = this.viewer.view !== this.viewer.plan && event.key in SelectionTools.ARROWS;
      if (isTyping || isTheViews || !this.hasSelection || !this.tools.press(event)) return;
    }
    event.preventDefault();
  }
}

const editor = new Editor();
