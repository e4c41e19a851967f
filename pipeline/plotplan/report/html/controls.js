// The floor buttons, zooming and dragging that the site plan and the 3D view share.
// `zoom` gets a factor (0 to fit) and the pointer event, if there is one; `drag` gets pixels moved.
function attachControls(section, { floor, zoom, drag }) {
  const stage = section.querySelector(".stage");
  const floorButtons = section.querySelectorAll("button[data-floor]");
  for (const button of floorButtons) {
    button.addEventListener("click", () => {
      for (const other of floorButtons) other.setAttribute("aria-pressed", other === button);
      floor(button.dataset.floor);
    });
  }
  for (const button of section.querySelectorAll("button[data-zoom]")) {
    button.addEventListener("click", () => zoom(Number(button.dataset.zoom)));
  }
  stage.addEventListener("dblclick", (event) => zoom(2, event));
  stage.addEventListener("wheel", (event) => {
    if (!event.ctrlKey && !event.metaKey) return; // a plain wheel scrolls the page
    event.preventDefault();
    zoom(Math.exp(-Math.max(-40, Math.min(40, event.deltaY)) / 150), event);
  }, { passive: false });

  let last = null;
  stage.addEventListener("pointerdown", (event) => (last = event));
  for (const kind of ["pointerup", "pointercancel"]) addEventListener(kind, () => (last = null));
  addEventListener("pointermove", (event) => {
    if (!last) return;
    drag(event.clientX - last.clientX, event.clientY - last.clientY, event);
    last = event;
  });
}

const clamp = (value, low, high) => Math.max(low, Math.min(high, value));
