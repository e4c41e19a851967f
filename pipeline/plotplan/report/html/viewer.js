// The plan and 3D view of a run, with a search and a side panel. The report and the editor both embed it.
//
//   const viewer = new Viewer(root, data, { wheelZooms })   fills `root`, whose size the page sets
//   viewer.load(data)                    swaps the data, and keeps the cameras, the floor and the selection
//
// A thing is { kind: "item" | "module" | "feature" | "line", id }. A line's id is its number.
//
//   viewer.selection                     the things that are selected; Shift-click adds one, or takes it out
//   viewer.select(things, { reveal })    `reveal` brings them into view, on their floor
//   viewer.floor, viewer.showFloor(n)    null for all floors
//   viewer.showView("plan" | "model"), viewer.fit(), viewer.measure(on), viewer.model.showAlone(name or null)
//   viewer.view                          the one that is shown: `viewer.plan` or `viewer.model`
//   viewer.toolbar, viewer.panelExtra    empty elements for the page to fill
//   events "select", "floor", "camera", "view" and "measure"
//
//   viewer.plan.element                  the plan; +x is to the right and +y up
//   viewer.plan.toSite(pointerEvent)     { x, y } in metres on the grid
//   viewer.plan.toScreen(x, y)           pixels in the element, both as { x, y } and as [x, y]
//   viewer.plan.toPixel([x, y]), .toScreenBox(box), .inner   the same for a point and a box; the pixels within the rulers
//   viewer.plan.metresPerPixel
//   viewer.plan.frame(box)               fits a box into the plan, such as `viewer.scene.builtUp` or `.extent`
//   viewer.plan.overlay                  an SVG group over the drawing, in metres with y up, which is never cleared.
//                                        SVG has single precision: at survey coordinates, draw about a nearby origin
//   viewer.plan.onGrab                   (thing, pointerEvent) => whether the page takes this drag. A click still selects
//   viewer.plan.preview(things, dx, dy)  shows items or modules shifted, until the next preview or load; [] ends it
//
// The page may use `Dom` and `Geometry` too. The viewer's other top-level names are those of its classes.
//
// With the focus on a view, + and - zoom, and Escape ends measuring or else clears the selection. The arrow keys turn
// the 3D view, and move the plan while nothing is selected.
//
// `data` is from `view_data` in viewer.py, and the viewer does not change it. It has lists of `items`, `modules`,
// `features` and `lines`, and of the marks of the `ground` and the `racks`. All is in metres on the grid:
//
//   a box     [low x, low y, high x, high y]
//   a mark    lies flat: { look, rings | strokes | dots }, where `look` names one of `data.looks`
//   a solid   an upright prism { rings, low, high }, or a bar { axis: [from, to], thickness, round }.
//             A round bar may have a `profile`: [[how far along it, the radius there], …].
//             An item's `solids` are the one description of its shape, for the plan and the 3D view alike
//   `about`   [title, subtitle, [[name, value], …]], shown as text
class Viewer extends EventTarget {
  static PAPER = [680, 620]; // pixels that a view may take of a sheet of A4 or Letter
  floor = null;
  selected = []; // the selection's records

  constructor(root, data, { wheelZooms = false } = {}) {
    super();
    this.coordinates = Dom.html("output", { className: "viewer-coordinates", ariaLive: "off" });
    this.measured = Dom.html("output", { className: "viewer-measured", ariaLive: "off" });
    this.hover = new HoverCard();
    this.search = new ViewerSearch(this);
    this.plan = new PlanView(this, wheelZooms);
    this.model = new ModelView(this, wheelZooms);
    this.panel = new ViewerPanel(this, wheelZooms);
    this.controls = new ViewerControls(this);
    Object.assign(this, { view: this.plan, toolbar: this.controls.extra, panelExtra: this.panel.extra });
    this.model.element.hidden = true;
    const stage = Dom.html("div", { className: "viewer-stage" }, this.plan.element, this.model.element);
    const status = Dom.html("div", { className: "viewer-status" }, this.coordinates, this.measured);
    this.element = Dom.html("div", { className: "viewer-frame" }, this.controls.element, stage, status, this.panel.element);
    root.classList.add("viewer");
    root.replaceChildren(this.element);
    document.body.append(this.hover.element);
    for (const part of [stage, this.controls.measure]) part.addEventListener("keydown", (event) => event.key === "Escape" && this.#escape());
    addEventListener("beforeprint", () => this.#print(true));
    addEventListener("afterprint", () => this.#print(false));
    this.load(data);
    this.plan.resize();
    this.plan.frame(this.scene.extent);
    this.model.frame(this.scene.builtUp);
  }

  load(data) {
    const count = this.selected.length;
    this.scene = new ViewerScene(data);
    this.selected = this.selected.map(this.scene.find).filter(Boolean);
    for (const part of [this.plan, this.model, this.search]) part.load();
    this.hover.hide();
    this.panel.legend.load(data.looks);
    this.panel.show(this.selected);
    this.controls.update();
    if (this.selected.length < count) this.dispatchEvent(new Event("select"));
  }

  get selection() {
    return this.selected.map(({ kind, id }) => ({ kind, id }));
  }

  select(things, { reveal = false } = {}) {
    this.selected = [...new Set(things.map(this.scene.find).filter(Boolean))];
    this.panel.show(this.selected);
    this.panel.element.scrollTop = 0;
    if (reveal) this.reveal();
    this.view.repaint();
    this.dispatchEvent(new Event("select"));
  }

  // What a search or a link does.
  goTo(things) {
    this.select(things, { reveal: true });
    this.view.element.focus({ preventScroll: true });
    this.view.element.scrollIntoView({ block: "nearest" });
  }

  // What a click does. `about` is of a mark under it, which is shown if there is nothing to select.
  choose(clicked, adds, about) {
    const record = clicked && this.scene.find(clicked);
    const others = adds ? this.selected.filter((each) => each !== record) : [];
    const isNew = record && !(adds && this.selected.includes(record));
    this.select(isNew ? [...others, record] : others);
    if (about && !this.selected.length) this.panel.show([], about);
  }

  // Brings the selection into both views. Unless it `insists`, a plan that shows it well holds still.
  reveal(insists = false) {
    const [first] = this.selected;
    if (!first) return;
    const spans = first.kind === "line" ? first.floors : [first.floors];
    if (!spans.some((floors) => ViewerScene.isOn(floors, this.floor))) this.showFloor(spans[0][0]);
    this.plan.reveal(this.selected, insists);
    this.model.reveal(this.selected);
    this.controls.update();
  }

  showFloor(floor) {
    if ((floor ?? null) === this.floor) return;
    this.floor = floor ?? null;
    this.controls.update();
    this.view.repaint();
    this.dispatchEvent(new Event("floor"));
  }

  showView(name) {
    this.view = this[name];
    for (const view of [this.plan, this.model]) view.element.hidden = view !== this.view;
    this.coordinates.textContent = "";
    this.measure(false);
    this.view.resize();
    this.view.repaint();
    this.dispatchEvent(new Event("view"));
  }

  fit() {
    if (this.view === this.plan) return this.plan.frame(this.scene.extent);
    this.model.camera.aim(ModelCamera.HOME);
    this.model.frame(this.model.alone?.box ?? this.scene.extent);
  }

  measure(on) {
    this.plan.measure.turn(on);
    this.controls.update();
    this.dispatchEvent(new Event("measure"));
  }

  // Paper gets both views as they stand, each with its floor named, and painted more finely.
  #print(isPrinting) {
    const { width, height } = this.view;
    const size = { width: `${width}px`, height: `${height}px`, zoom: Math.min(Viewer.PAPER[0] / width, Viewer.PAPER[1] / height) };
    this.element.classList.toggle("printing", isPrinting);
    for (const view of [this.plan, this.model]) {
      for (const [name, value] of Object.entries(size)) view.element.style[name] = isPrinting ? value : "";
      view.element.hidden = !isPrinting && view !== this.view;
      view.resize(width, height);
      if (isPrinting) view.paintForPaper();
      else view.paintNow();
    }
  }

  #escape() {
    if (this.plan.measure.isOn) this.measure(false);
    else if (!this.view.gestures.isPressed) this.select([]);
  }
}
