// A point is [x, y], and a box [low x, low y, high x, high y], in metres or in pixels.
const Geometry = {
  clamp: (value, low, high) => Math.max(low, Math.min(high, value)),
  centre: (box) => [(box[0] + box[2]) / 2, (box[1] + box[3]) / 2],
  corners: ([x0, y0, x1, y1]) => [[x0, y0], [x1, y0], [x1, y1], [x0, y1]],
  around: ([x, y], across, down = across) => [x - across / 2, y - down / 2, x + across / 2, y + down / 2],
  grown: (box, by) => [box[0] - by, box[1] - by, box[2] + by, box[3] + by],
  shifted: (box, [dx, dy]) => [box[0] + dx, box[1] + dy, box[2] + dx, box[3] + dy],
  meet: (a, b) => a[0] <= b[2] && b[0] <= a[2] && a[1] <= b[3] && b[1] <= a[3],
  common: (a, b) => [Math.max(a[0], b[0]), Math.max(a[1], b[1]), Math.min(a[2], b[2]), Math.min(a[3], b[3])],
  holds: (box, [x, y]) => box[0] <= x && x <= box[2] && box[1] <= y && y <= box[3],
  encloses: (outer, box) => outer[0] <= box[0] && outer[1] <= box[1] && box[2] <= outer[2] && box[3] <= outer[3],
  distance: (a, b) => Math.hypot(a[0] - b[0], a[1] - b[1]),
  nearestIn: (box, [x, y]) => [Geometry.clamp(x, box[0], box[2]), Geometry.clamp(y, box[1], box[3])],

  bounds(points) {
    const box = [Infinity, Infinity, -Infinity, -Infinity];
    for (const [x, y] of points) {
      box[0] = Math.min(box[0], x);
      box[1] = Math.min(box[1], y);
      box[2] = Math.max(box[2], x);
      box[3] = Math.max(box[3], y);
    }
    return box;
  },

  segments: (points) => points.slice(1).map((point, k) => [points[k], point]),
  sides: (ring) => ring.map((point, k) => [ring.at(k - 1), point]),

  nearestOn([a, b], [x, y]) {
    const [dx, dy] = [b[0] - a[0], b[1] - a[1]];
    const share = Geometry.clamp(((x - a[0]) * dx + (y - a[1]) * dy) / (dx * dx + dy * dy || 1), 0, 1);
    return [a[0] + share * dx, a[1] + share * dy];
  },

  // By the even-odd rule, so a ring within another is a hole.
  inside(rings, [x, y]) {
    const crosses = ([a, b]) => a[1] > y !== b[1] > y && x < a[0] + ((y - a[1]) * (b[0] - a[0])) / (b[1] - a[1]);
    return rings.flatMap(Geometry.sides).filter(crosses).length % 2 === 1;
  },

  // The smallest of 1, 2 and 5 times a power of ten that is at least this.
  roundStep(least) {
    const power = 10 ** Math.floor(Math.log10(least));
    return [1, 2, 5, 10].find((step) => step * power >= least) * power;
  },
};
