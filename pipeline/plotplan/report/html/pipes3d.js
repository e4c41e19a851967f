// Routed pipes and the steel of racks in the 3D view. They wind over and behind the items, so no order of painting
// would do: each bar is painted last, without the stretches that an item hides.
function barPainter(bars, pen) {
  const CELL = 48; // pixels; items are looked up by the cells of the screen that they cover
  const LOOKS = { pipe: ["#3f2d6e", "#8f78c8", "#cfc3ee"], steel: ["#6b7782", "#aab4bd", "#aab4bd"] };

  // Along the bar's axis, where a ray from its centre line towards the viewer meets the box.
  function hiddenBy({ low, high }, { from, axis }, toViewer) {
    let [near, far] = [1e-3, 1e6];
    for (const k of [0, 1, 2].filter((k) => k !== axis)) {
      const [a, b] = [low[k], high[k]].map((side) => (side - from[k]) / (toViewer[k] || 1e-9));
      [near, far] = [Math.max(near, Math.min(a, b)), Math.min(far, Math.max(a, b))];
    }
    const shifts = [near, far].map((distance) => distance * toViewer[axis]);
    return near < far && [low[axis] - Math.max(...shifts), high[axis] - Math.min(...shifts)];
  }

  // A drum hides what these boxes within it do.
  function boxesOf(solid) {
    if (!solid.round) return [solid];
    return [1, 3, 5, 7, 9, 11].map((step) => {
      const shares = [Math.cos, Math.sin].map((part) => (1 - part((step * Math.PI) / 24)) / 2);
      const inset = [...shares, 0].map((share, k) => share * (solid.high[k] - solid.low[k]));
      return { low: solid.low.map((side, k) => side + inset[k]), high: solid.high.map((side, k) => side - inset[k]) };
    });
  }

  function* cellsOf(points, width, height) {
    const [[left, right], [top, bottom]] = [width, height].map((most, k) => {
      const values = points.map((point) => Math.floor(point[k] / CELL));
      return [Math.max(0, Math.min(...values)), Math.min(most / CELL, Math.max(...values))];
    });
    for (let x = left; x <= right; x++) for (let y = top; y <= bottom; y++) yield 1000 * x + y;
  }

  function inSight(bar, boxes, toViewer) {
    const stretches = [];
    let reached = bar.from[bar.axis];
    const hidden = boxes.flatMap(boxesOf).map((box) => hiddenBy(box, bar, toViewer)).filter(Boolean).sort((a, b) => a[0] - b[0]);
    for (const [start, stop] of [...hidden, [bar.to, bar.to]]) {
      if (Math.min(start, bar.to) > reached + 1e-3) stretches.push([reached, Math.min(start, bar.to)]);
      reached = Math.max(reached, stop);
    }
    return stretches;
  }

  return function paint({ project, corners, solids, isShown, camera, metre, width, height, faces }) {
    const { turn, tilt } = camera;
    const toViewer = [-Math.sin(turn) * Math.cos(tilt), -Math.cos(turn) * Math.cos(tilt), Math.sin(tilt)];
    const cells = new Map();
    for (const solid of solids) {
      const outline = [solid.low[2], solid.high[2]].flatMap((z) => corners(solid, z)).map(project);
      for (const cell of cellsOf(outline, width, height)) (cells.get(cell) ?? cells.set(cell, []).get(cell)).push(solid);
    }
    const pieces = [];
    for (const bar of bars.filter(isShown)) {
      const at = (value) => bar.from.map((part, k) => (k === bar.axis ? value : part));
      const covered = [...cellsOf([bar.from, at(bar.to)].map(project), width, height)];
      const boxes = [...new Set(covered.flatMap((cell) => cells.get(cell) ?? []))];
      for (const [start, stop] of covered.length ? inSight(bar, boxes, toViewer) : []) {
        // In short pieces, so that sorting by depth also holds among the bars.
        const count = bar.thickness * metre < 2 ? 1 : Math.min(200, Math.ceil((stop - start) / 1.5));
        for (let k = 0; k < count; k++) {
          const ends = [k, k + 1].map((part) => at(start + ((stop - start) * part) / count));
          const depth = toViewer.reduce((sum, way, axis) => sum + way * (ends[0][axis] + ends[1][axis]), 0);
          const joints = [k === 0 && start === bar.from[bar.axis], k === count - 1 && stop === bar.to];
          pieces.push({ bar, ends: ends.map(project), depth, joints });
        }
      }
    }
    for (const { bar, ends, joints } of pieces.sort((a, b) => a.depth - b.depth)) {
      const thickness = Math.max(bar.tip ? 1.1 : 0.6, bar.thickness * metre);
      const [edge, body, shine] = LOOKS[bar.tip ? "pipe" : "steel"];
      const path = new Path2D();
      for (const end of ends) path.lineTo(...end);
      if (thickness >= 2 && bar.tip) {
        pen.fillStyle = body;
        for (const end of ends.filter((_, k) => joints[k])) {
          pen.beginPath();
          pen.arc(...end, thickness / 2, 0, 2 * Math.PI);
          pen.fill();
        }
      }
      const coats = thickness < 2 ? [[bar.tip ? "#6a51a3" : edge, 1]] : [[edge, 1], [body, 0.72], [shine, 0.22]];
      for (const [coat, [strokeStyle, share]] of coats.entries()) {
        Object.assign(pen, { strokeStyle, lineWidth: share * thickness, lineCap: coat ? "round" : "butt" });
        pen.stroke(path);
      }
      if (bar.tip) faces.push({ path, item: bar, thickness: Math.max(5, thickness) });
    }
    pen.lineCap = "butt";
  };
}
