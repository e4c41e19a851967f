// What the 3D view paints of a real site: the ground under the plant, and the names and arrows over it.
function groundPainter(ground, pen, { project, trace, traceRings, stroke, corners, itemAt }) {
  const MOST_MODULE_NAMES = 16; // any more would hide the plant
  const level = (points) => points.map(([x, y]) => [x, y, 0]);

  function paintFlat(feature, faces) {
    const isPoint = feature.low.every((value, axis) => axis === 2 || value === feature.high[axis]);
    const path = isPoint ? new Path2D() : traceRings(feature.rings ?? [corners(feature, 0)], 0);
    if (isPoint) path.arc(...project(feature.low), 3.5, 0, 2 * Math.PI);
    pen.fillStyle = feature.shades[2];
    pen.fill(path, "evenodd");
    stroke(path, feature.edge, 1);
    faces.push({ path, item: feature });
  }

  function above(feature) {
    const rim = corners(feature, feature.high[2]).map(project);
    const along = (share) => [0, 1].map((axis) => rim[0][axis] + share * (rim[2][axis] - rim[0][axis]));
    if (feature.inside && !feature.round) return [project([...feature.inside, feature.high[2]])];
    if (isFlat(feature) && Math.hypot(rim[2][0] - rim[0][0], rim[2][1] - rim[0][1]) > 60) return [0.15, 0.85, 0.5].map(along);
    const [[x, y], top] = [along(0.5), Math.min(...rim.map((point) => point[1]))];
    return y - top > 12 ? [[x, y], [x, top - 11]] : [[x, top - 11], [x, top - 27]];
  }

  // Below it, to its left, to its right and over it.
  function around(module, half) {
    const points = [0, module.high[2]].flatMap((z) => corners(module, z).map(project));
    const [[left, right], [top, bottom]] = [0, 1].map((axis) => [Math.min, Math.max].map((end) => end(...points.map((point) => point[axis]))));
    const [x, y] = [(left + right) / 2, (top + bottom) / 2];
    return [[x, bottom + 9], [left - half - 6, y], [right + half + 6, y], [x, top - 9], [left - half - 6, top], [right + half + 6, bottom]];
  }

  const showsNoItem = ([x, y], half) =>
    [-1, -0.5, 0, 0.5, 1].every((share) => [-5, 5].map((down) => itemAt(x + share * half, y + down)).every((item) => !item || isFlat(item)));

  function paintArrow({ way, words }, x, y) {
    const [from, to] = [[0, 0], way].map(([east, north]) => project([east, north, 0]));
    const angle = Math.atan2(to[1] - from[1], to[0] - from[0]);
    const path = new Path2D();
    for (const [along, across] of [[19, 0], [7, 6], [7, 1.2], [-18, 1.2], [-18, -1.2], [7, -1.2], [7, -6]]) {
      path.lineTo(x + along * Math.cos(angle) - across * Math.sin(angle), y + along * Math.sin(angle) + across * Math.cos(angle));
    }
    pen.fillStyle = "#ffffffe6";
    pen.fillRect(x - 70, y - 26, 140, 66);
    pen.fillStyle = { N: "#1f2933", "Plant N": "#5f6b76" }[words] ?? "#0072b2";
    pen.fill(path);
    pen.fillText(words, x, y + 30);
  }

  return {
    under(faces) {
      pen.fillStyle = ground.land.colour;
      pen.fill(trace(level(ground.land.corners), true));
      pen.fillStyle = ground.roads.colour;
      pen.fill(traceRings(ground.roads.rings, 0), "evenodd");
      for (const feature of ground.features) if (isFlat(feature)) paintFlat(feature, faces);
      for (const { strokes, ink, width, dashes } of ground.lines) {
        pen.setLineDash(dashes);
        for (const points of strokes) stroke(trace(level(points)), ink, width);
      }
      pen.setLineDash([]);
    },
    // `write` puts a name at the first of some points that suits, and where it hides no other.
    over(write, width, height, withModules) {
      const inView = ground.modules.filter(({ low }) => project(low).every((at, axis) => at > 0 && at < [width, height][axis]));
      for (const module of withModules && inView.length <= MOST_MODULE_NAMES ? inView : []) {
        const half = pen.measureText(module.tag).width / 2;
        const spots = around(module, half);
        write(module, spots, (index) => showsNoItem(spots[index], half));
      }
      for (const line of ground.lines.filter(({ tag }) => tag)) {
        write(line, line.strokes.flatMap(level).map(project).sort((a, b) => b[1] - a[1]));
      }
      let room = 12;
      for (const feature of ground.features) if (room && write(feature, above(feature))) room -= 1;
      ground.arrows.forEach((arrow, index) => paintArrow(arrow, width - 70, 26 + 66 * index));
    },
  };
}

const isFlat = ({ low, high }) => low[2] === high[2] || (low[0] === high[0] && low[1] === high[1]);
