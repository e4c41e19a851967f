// Each site plan: one drawing per floor, all seen through the same window.
for (const section of document.querySelectorAll("section[data-tag-zoom]")) {
  const stage = section.querySelector(".stage");
  const { width, height } = stage.querySelector("svg").viewBox.baseVal;
  const tagZoom = Number(section.dataset.tagZoom);
  const view = { x: width / 2, y: height / 2, zoom: 1 };
  const toDrawing = () => stage.querySelector(":not([hidden]) > svg").getScreenCTM().inverse();

  function update() {
    const [across, down] = [width / view.zoom, height / view.zoom];
    view.x = clamp(view.x, across / 2, width - across / 2);
    view.y = clamp(view.y, down / 2, height - down / 2);
    const box = `${view.x - across / 2} ${view.y - down / 2} ${across} ${down}`;
    for (const svg of stage.querySelectorAll("svg")) svg.setAttribute("viewBox", box);
    stage.classList.toggle("zoomed", view.zoom > 1);
    stage.classList.toggle("close", view.zoom > Math.max(1, 0.7 * tagZoom));
  }

  attachControls(section, {
    floor(chosen) {
      for (const plan of stage.children) {
        plan.hidden = plan.dataset.floor !== chosen;
        // A floor waits as text until it is asked for, so that a large plant opens quickly.
        if (!plan.hidden && plan.querySelector("script")) plan.innerHTML = plan.querySelector("script").textContent;
      }
      update();
    },
    zoom(factor, event) {
      const { x, y, width: across, height: down } = stage.getBoundingClientRect(); // a folded plan scrolls within it
      const still = new DOMPoint(event?.clientX ?? x + across / 2, event?.clientY ?? y + down / 2).matrixTransform(toDrawing());
      const zoom = clamp(view.zoom * factor, 1, 5 * tagZoom);
      for (const axis of "xy") view[axis] = still[axis] + ((view[axis] - still[axis]) * view.zoom) / zoom;
      view.zoom = zoom;
      update();
    },
    drag(dx, dy) {
      const unitsPerPixel = toDrawing().a;
      view.x -= dx * unitsPerPixel;
      view.y -= dy * unitsPerPixel;
      update();
    },
  });
}
