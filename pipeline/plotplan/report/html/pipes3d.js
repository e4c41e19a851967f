// Routed pipes and the steel of racks in the 3D view. They wind over and behind the items, so no order of painting
// would do: each bar is painted last, without the stretches that an item hides.
function barPainter(bars, pen) {
  const CELL = 48; // pixels; items are looked up by the cells of the screen that they cover
  const LOOKS = { pipe: ["#3f2d6e", "#8f78c8", "#cfc3ee"], steel: ["#33658a", "#8fadc3", "#8fadc3"], old: ["#6b7782", "#aab4bd", "#aab4bd"] };
  const dot = (a, b) => a[0] * b[0] + a[1] * b[1] + a[2] * b[2];

  // Each convex part of a solid as its faces [x, y, z, c]: the outward normal, scaled to gain 1 on a step towards
  // the viewer, or on one away from the viewer if the face is at the back. Within the part, normal · point ≤ c.
  function facesOf(solid, corners, toViewer) {
    return (solid.parts ?? [corners(solid, 0)]).map((ring) => {
      const walls = ring.map(([x, y], k) => {
        const [dx, dy] = [x - ring.at(k - 1)[0], y - ring.at(k - 1)[1]];
        return [dy, -dx, 0, dy * x - dx * y];
      });
      const part = { front: [], back: [] };
      for (const face of [...walls, [0, 0, 1, solid.high[2]], [0, 0, -1, -solid.low[2]]]) {
        const gain = dot(face, toViewer) || 1e-9;
        part[gain > 0 ? "front" : "back"].push(face.map((value) => value / Math.abs(gain)));
      }
      return part;
    });
  }

  // The shares of a bar's length from which a ray towards the viewer meets the part: it must pass each front face
  // after it starts, and after it has passed all the back ones.
  function hiddenBy({ front, back }, from, step) {
    let [start, stop] = [0, 1];
    for (const face of front) {
      const [beyond, slope] = [dot(face, from) - face[3], dot(face, step)];
      for (let k = -1; k < back.length; k++) {
        const offset = beyond + (k < 0 ? 1e-3 : dot(back[k], from) - back[k][3]);
        const rate = slope + (k < 0 ? 0 : dot(back[k], step)) || 1e-12;
        if (rate > 0) stop = Math.min(stop, -offset / rate);
        else start = Math.max(start, -offset / rate);
        if (start >= stop) return null;
      }
    }
    return [start, stop];
  }

  function* cellsOf(points, width, height) {
    const [[left, right], [top, bottom]] = [width, height].map((most, k) => {
      const values = points.map((point) => Math.floor(point[k] / CELL));
      return [Math.max(0, Math.min(...values)), Math.min(most / CELL, Math.max(...values))];
    });
    for (let x = left; x <= right; x++) for (let y = top; y <= bottom; y++) yield 1000 * x + y;
  }

  function inSight(parts, from, step) {
    const stretches = [];
    let reached = 0;
    const hidden = parts.map((part) => hiddenBy(part, from, step)).filter(Boolean).sort((a, b) => a[0] - b[0]);
    for (const [start, stop] of [...hidden, [1, 1]]) {
      if (start > reached + 1e-5) stretches.push([reached, start]);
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
      const parts = facesOf(solid, corners, toViewer);
      for (const cell of cellsOf(outline, width, height)) (cells.get(cell) ?? cells.set(cell, []).get(cell)).push(parts);
    }
    const pieces = [];
    for (const bar of bars.filter(isShown)) {
      const step = bar.to.map((part, k) => part - bar.from[k]);
      const at = (share) => bar.from.map((part, k) => part + share * step[k]);
      const covered = [...cellsOf([bar.from, bar.to].map(project), width, height)];
      const parts = [...new Set(covered.flatMap((cell) => cells.get(cell) ?? []))].flat();
      for (const [start, stop] of covered.length ? inSight(parts, bar.from, step) : []) {
        // In short pieces, so that sorting by depth also holds among the bars.
        const count = bar.thickness * metre < 2 ? 1 : Math.min(200, Math.ceil(((stop - start) * Math.hypot(...step)) / 1.5));
        for (let k = 0; k < count; k++) {
          const ends = [k, k + 1].map((part) => at(start + ((stop - start) * part) / count));
          const depth = toViewer.reduce((sum, way, axis) => sum + way * (ends[0][axis] + ends[1][axis]), 0);
          const joints = [k === 0 && start === 0, k === count - 1 && stop === 1];
          pieces.push({ bar, ends: ends.map(project), depth, joints });
        }
      }
    }
    for (const { bar, ends, joints } of pieces.sort((a, b) => a.depth - b.depth)) {
      const thickness = Math.max(bar.tip ? 1.1 : 0.6, bar.thickness * metre);
      const [edge, body, shine] = LOOKS[bar.look];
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
