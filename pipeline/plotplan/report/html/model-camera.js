// A parallel projection. `target` is the point of the site in the middle of the view.
class ModelCamera {
  static HOME = { turn: 0.45, tilt: 0.55 };
  target = [0, 0, 0];
  scale = 1; // pixels to a metre

  constructor(view) {
    this.view = view;
    this.aim(ModelCamera.HOME);
  }

  aim({ turn, tilt }) {
    const [cos, sin, level, steep] = [Math.cos(turn), Math.sin(turn), Math.cos(tilt), Math.sin(tilt)];
    Object.assign(this, { turn, tilt, right: [cos, -sin, 0], down: [-sin * steep, -cos * steep, -level], near: [-sin * level, -cos * level, steep] });
  }

  // To [x, y, depth] in pixels, or in a buffer that has `ratio` of its own to each.
  project(point, ratio = 1) {
    const { target, right, down, near, view } = this;
    const x = point[0] - target[0];
    const y = point[1] - target[1];
    const z = (point[2] ?? 0) - target[2];
    const scale = this.scale * ratio;
    return [
      (ratio * view.width) / 2 + scale * (x * right[0] + y * right[1]),
      (ratio * view.height) / 2 + scale * (x * down[0] + y * down[1] + z * down[2]),
      scale * (x * near[0] + y * near[1] + z * near[2]),
    ];
  }

  unproject([x, y, depth]) {
    const [across, down] = [x - this.view.width / 2, y - this.view.height / 2];
    return this.target.map((at, axis) => at + (across * this.right[axis] + down * this.down[axis] + depth * this.near[axis]) / this.scale);
  }

  // The point at that height which a pixel shows.
  onLevel(pixel, height) {
    const point = this.unproject([...pixel, 0]);
    return point.map((at, axis) => at + (this.near[axis] * (height - point[2])) / this.near[2]);
  }

  // The ground as a canvas draws it: from metres about an origin to pixels.
  groundMatrix(origin) {
    const [{ right, down, scale }, [x, y]] = [this, this.project(origin)];
    return new DOMMatrix([scale * right[0], scale * down[0], scale * right[1], scale * down[1], x, y]);
  }

  slide(dx, dy) {
    this.target = this.unproject([this.view.width / 2 - dx, this.view.height / 2 - dy, 0]);
  }

  // Makes a change, and leaves a point where it was on the screen.
  keeping(point, change) {
    const [x, y] = this.project(point);
    change();
    this.target = point;
    this.slide(x - this.view.width / 2, y - this.view.height / 2);
  }

  fit(points, mostScale) {
    Object.assign(this, { target: points[0], scale: 1 });
    const box = Geometry.bounds(points.map((point) => this.project(point)));
    this.target = this.unproject([...Geometry.centre(box), 0]);
    this.scale = Math.min(mostScale, 0.86 * Math.min(this.view.width / (box[2] - box[0]), this.view.height / (box[3] - box[1])));
  }

  static cornersOf = ({ box, heights }) => heights.flatMap((z) => Geometry.corners(box).map(([x, y]) => [x, y, z]));
}
