// What the plan and the 3D view share: a canvas with labels over it, that follows the pointer and the keys.
// Each adds `paint`, `hitAt`, `frame`, `zoom` and `drag`.
class CanvasView {
  static MOST_SCALE = 400; // pixels to a metre
  width = 800; // until it has been laid out
  height = 600;
  framed = null; // what it was last fitted to, until the user moves it; it is fitted again when its size changes
  #request = null;

  constructor(viewer, kind, name, wheelZooms) {
    this.viewer = viewer;
    this.canvas = Dom.html("canvas");
    this.pen = this.canvas.getContext("2d", { willReadFrequently: false });
    this.labels = new LabelLayer();
    this.compass = new ViewCompass();
    this.caption = Dom.html("div", { className: "viewer-caption" });
    const layers = [this.canvas, this.labels.element, this.compass.element, this.caption];
    this.element = Dom.html("div", { className: `viewer-view viewer-${kind}`, tabIndex: 0, role: "application", label: name }, ...layers);
    this.element.addEventListener("keydown", (event) => this.#key(event));
    this.gestures = new ViewGestures(this, wheelZooms);
    // While it is printed, its size is set.
    new ResizeObserver(() => !this.element.style.width && this.resize() && this.paintNow()).observe(this.element);
  }

  get scene() {
    return this.viewer.scene;
  }

  load() {
    this.marks = new MarkPainter(this.pen, this.scene);
    this.compass.load(this.scene.arrows);
    this.repaint();
  }

  // Whether it has a new size.
  resize(width = this.element.clientWidth, height = this.element.clientHeight) {
    if (!width || !height || (width === this.width && height === this.height)) return false;
    // The line under it may wrap, which must not move what the pointer is on.
    const lift = width === this.width ? (this.height - height) / 2 : 0;
    Object.assign(this, { width, height });
    if (this.framed) this.frame(...this.framed);
    else if (lift) this.drag(0, lift, true);
    else this.moved();
    return true;
  }

  moved() {
    this.repaint();
    this.viewer.dispatchEvent(new Event("camera"));
  }

  repaint() {
    this.#request ??= requestAnimationFrame(() => this.paintNow());
  }

  paintNow(ratio = devicePixelRatio) {
    cancelAnimationFrame(this.#request);
    this.#request = null;
    if (this.element.hidden) return;
    const [width, height] = [this.width, this.height].map((pixels) => Math.round(pixels * ratio));
    if (this.canvas.width !== width || this.canvas.height !== height) Object.assign(this.canvas, { width, height });
    this.pen.resetTransform();
    Object.assign(this.pen, { fillStyle: "white" }).fillRect(0, 0, width, height);
    this.paint(ratio);
  }

  // Finely, and as pixels: Chromium would print the strokes themselves, but out of scale with the labels.
  paintForPaper() {
    this.paintNow(2);
    this.pen.putImageData(this.pen.getImageData(0, 0, this.canvas.width, this.canvas.height), 0, 0);
  }

  // Where labels may not go.
  roomOf(...nodes) {
    return nodes.map(({ offsetLeft: x, offsetTop: y, offsetWidth, offsetHeight }) => [x, y, x + offsetWidth, y + offsetHeight]);
  }

  pixelOf({ clientX, clientY }) {
    const { left, top } = this.element.getBoundingClientRect();
    return [clientX - left, clientY - top];
  }

  // A hit is { record, mark }: the thing that a click selects, and a mark that has something to tell. Either may be missing.
  press(event) {
    this.framed = null;
    return { hit: this.hitAt(this.pixelOf(event)) };
  }

  click(event, { record, mark }) {
    this.viewer.choose(record, event.shiftKey, mark?.about);
  }

  doubleClick(event) {
    this.zoom(2, this.pixelOf(event));
  }

  hover(event, isPressed) {
    const { record, mark } = isPressed ? {} : this.hitAt(this.pixelOf(event));
    this.element.classList.toggle("pointing", Boolean(record));
    this.viewer.hover.show(mark?.about ?? record?.about, event, Boolean(mark));
  }

  leave() {
    this.viewer.hover.hide();
  }

  // The page may want the arrow keys for what is selected.
  takesArrows() {
    return true;
  }

  #key(event) {
    if (event.ctrlKey || event.metaKey || event.altKey) return;
    const factor = { "+": 1.6, "=": 1.6, "-": 1 / 1.6 }[event.key];
    const step = { ArrowLeft: [1, 0], ArrowRight: [-1, 0], ArrowUp: [0, 1], ArrowDown: [0, -1] }[event.key];
    if (factor) this.zoom(factor);
    else if (step && this.takesArrows()) this.drag(30 * step[0], 30 * step[1], event.shiftKey);
    else return;
    event.preventDefault();
  }
}
