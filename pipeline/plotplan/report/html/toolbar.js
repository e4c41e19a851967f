// The viewer's own controls, and room for the page's.
class ViewerControls {
  extra = Dom.html("div", { className: "viewer-tools" });
  #floors = Dom.html("div", { role: "group", label: "Floor" });
  #floorNumbers = [];
  #moduleNames = null;

  constructor(viewer) {
    this.viewer = viewer;
    const group = (label, ...buttons) => Dom.html("div", { role: "group", label }, ...buttons);
    const zoom = (words, label, factor) => Dom.button(words, () => viewer.view.zoom(factor), { label, title: label });
    this.views = { plan: Dom.button("Plan", () => viewer.showView("plan")), model: Dom.button("3D", () => viewer.showView("model")) };
    const fit = Dom.button("Fit", () => viewer.fit(), { title: "Show the whole site" });
    this.closer = Dom.button("Fit modules", () => viewer.view.frame(viewer.scene.builtUp), { title: "Zoom to the modules" });
    this.measure = Dom.button("Measure", () => viewer.measure(!viewer.plan.measure.isOn), { title: "Measure between two points" });
    this.alone = Dom.html("select", { label: "Module shown alone", onchange: () => viewer.model.showAlone(this.alone.selectedIndex ? this.alone.value : null) });
    this.element = Dom.html(
      "div",
      { className: "viewer-toolbar" },
      viewer.search.element,
      group("View", this.views.plan, this.views.model),
      this.#floors,
      group("Zoom", zoom("−", "Zoom out", 1 / 1.6), zoom("+", "Zoom in", 1.6), fit, this.closer),
      this.measure,
      this.alone,
      this.extra,
    );
  }

  update() {
    const { viewer } = this;
    const [isPlan, { extent, builtUp }] = [viewer.view === viewer.plan, viewer.scene];
    for (const [name, button] of Object.entries(this.views)) button.ariaPressed = viewer.view === viewer[name];
    this.closer.hidden = String(extent) === String(builtUp);
    Object.assign(this.measure, { hidden: !isPlan, ariaPressed: viewer.plan.measure.isOn });
    this.#updateFloors();
    this.#updateModules();
    this.alone.hidden = isPlan;
  }

  // Buttons are made again only when they change, so that one keeps the focus.
  #updateFloors() {
    const { viewer } = this;
    const numbers = [...new Set([null, ...viewer.scene.floors.map(({ floor }) => floor), viewer.floor])];
    if (String(numbers) !== String(this.#floorNumbers)) {
      const button = (floor) => Dom.button(floor ? `${floor}` : "All floors", () => viewer.showFloor(floor), floor ? { label: `Floor ${floor}`, title: `Floor ${floor}` } : {});
      this.#floors.replaceChildren(...(this.#floorNumbers = numbers).map(button));
    }
    numbers.forEach((floor, k) => (this.#floors.children[k].ariaPressed = floor === viewer.floor));
    this.#floors.hidden = numbers.length < 3 && !viewer.floor;
  }

  #updateModules() {
    const names = this.viewer.scene.modules.map(({ id }) => id);
    if (JSON.stringify(names) !== this.#moduleNames) {
      this.#moduleNames = JSON.stringify(names);
      this.alone.replaceChildren(Dom.html("option", {}, "Whole site"), ...names.map((value) => Dom.html("option", { value }, `${value} alone`)));
    }
    this.alone.selectedIndex = 1 + names.indexOf(this.viewer.model.alone?.id);
  }
}
