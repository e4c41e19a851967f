// Tells clicks, drags, pinches and the wheel apart, and hands them to a view.
class ViewGestures {
  static SLIP = 4; // pixels that a click may move
  #pointers = new Map();
  #press = null;

  constructor(view, wheelZooms) {
    this.view = view;
    const { element } = view;
    element.style.touchAction = wheelZooms ? "none" : "pan-y";
    element.addEventListener("pointerdown", (event) => this.#down(event));
    element.addEventListener("pointermove", (event) => view.hover(event, this.isPressed));
    element.addEventListener("pointerleave", () => view.leave());
    element.addEventListener("dblclick", (event) => view.doubleClick(event));
    element.addEventListener("wheel", (event) => this.#wheel(event, wheelZooms), { passive: false });
    addEventListener("pointermove", (event) => this.#move(event));
    for (const kind of ["pointerup", "pointercancel"]) addEventListener(kind, (event) => this.#up(event));
  }

  get isPressed() {
    return this.#pointers.size > 0;
  }

  #down(event) {
    if (event.button > 1) return;
    if (event.button === 1) event.preventDefault(); // or the browser would start to scroll
    const at = this.view.pixelOf(event);
    this.#pointers.set(event.pointerId, at);
    if (this.#pointers.size > 1) this.#press.moved = true;
    else this.#press = { at, moved: false, slides: event.shiftKey || event.button === 1, ...this.view.press(event) };
  }

  #move(event) {
    const [last, at, press] = [this.#pointers.get(event.pointerId), this.view.pixelOf(event), this.#press];
    if (!last || (!press.moved && Geometry.distance(at, press.at) < ViewGestures.SLIP)) return;
    press.moved = true;
    this.#pointers.set(event.pointerId, at);
    if (press.grabbed) return;
    const other = [...this.#pointers].find(([id]) => id !== event.pointerId)?.[1];
    if (!other) return this.view.drag(at[0] - last[0], at[1] - last[1], press.slides);
    this.view.zoom(Geometry.distance(at, other) / (Geometry.distance(last, other) || 1), other);
    this.view.drag((at[0] - last[0]) / 2, (at[1] - last[1]) / 2, true);
  }

  #up(event) {
    if (!this.#pointers.delete(event.pointerId) || this.isPressed) return;
    if (event.type === "pointerup" && event.button === 0 && !this.#press.moved) this.view.click(event, this.#press.hit);
  }

  #wheel(event, wheelZooms) {
    if (!wheelZooms && !event.ctrlKey && !event.metaKey) return; // it scrolls the page
    event.preventDefault();
    const pixels = event.deltaY * (event.deltaMode ? 16 : 1);
    this.view.zoom(Math.exp(-Geometry.clamp(pixels, -40, 40) / 150), this.view.pixelOf(event));
  }
}
