// What the 3D view paints of a real site: the ground under the plant, and the names and arrows over it.
function groundPainter(ground, pen, { project, trace, stroke, corners }) {
  const level = (points) => points.map(([x, y]) => [x, y, 0]);

  function paintFlat(feature, faces) {
    const isPoint = feature.low.every((value, axis) => axis === 2 || value === feature.high[axis]);
    const path = isPoint ? new Path2D() : trace(corners(feature, 0), true);
    if (isPoint) path.arc(...project(feature.low), 3.5, 0, 2 * Math.PI);
    pen.fillStyle = feature.shades[2];
    pen.fill(path);
    stroke(path, feature.edge, 1);
    faces.push({ path, item: feature });
  }

  function paintArrow({ way, words }, x, y) {
    const [from, to] = [[0, 0], way].map(([east, north]) => project([east, north, 0]));
    const angle = Math.atan2(to[1] - from[1], to[0] - from[0]);
    const path = new Path2D();
    for (const [along, across] of [[19, 0], [7, 6], [7, 1.2], [-18, 1.2], [-18, -1.2], [7, -1.2], [7, -6]]) {
      path.lineTo(x + along * Math.cos(angle) - across * Math.sin(angle), y + along * Math.sin(angle) + across * Math.cos(angle));
    }
    pen.fillStyle = words === "N" ? "#1f2933" : "#0072b2";
    pen.fill(path);
    pen.fillText(words, x, y + 30);
  }

  return {
    under(faces) {
      pen.fillStyle = ground.land.colour;
      pen.fill(trace(level(ground.land.corners), true));
      for (const feature of ground.features) if (isFlat(feature)) paintFlat(feature, faces);
      for (const { strokes, ink, width, dashes } of ground.lines) {
        pen.setLineDash(dashes);
        for (const points of strokes) stroke(trace(level(points)), ink, width);
      }
      pen.setLineDash([]);
    },
    // `write` puts a name at the first of some points where it hides no other.
    over(write, width, height, withModules) {
      const above = (solid) => {
        const rim = corners(solid, solid.high[2]).map(project);
        const [x, y] = [(rim[0][0] + rim[2][0]) / 2, (rim[0][1] + rim[2][1]) / 2];
        if (isFlat(solid) && Math.abs(rim[0][0] - rim[2][0]) > 60) {
          return [0.2, 0.8, 0.5].map((share) => [0, 1].map((axis) => rim[0][axis] + share * (rim[2][axis] - rim[0][axis])));
        }
        const top = Math.min(...rim.map((point) => point[1]));
        return y - top > 12 ? [[x, y], [x, top - 11]] : [[x, top - 11], [x, top - 27]];
      };
      const before = (solid) => {
        const rim = corners(solid, 0).map(project);
        return [(rim[0][0] + rim[2][0]) / 2, Math.max(...rim.map((point) => point[1])) + 9];
      };
      const inView = ground.modules.filter((module) => before(module).every((at, axis) => at > 0 && at < [width, height][axis]));
      // Any more names would hide the plant.
      for (const module of withModules && inView.length <= 16 ? inView : []) {
        const [x, y] = before(module);
        write(module, [0, 16, -16, -32].map((down) => [x, y + down]));
      }
      for (const line of ground.lines.filter(({ tag }) => tag)) {
        write(line, line.strokes.flatMap(level).map(project).sort((a, b) => b[1] - a[1]));
      }
      let room = 12;
      for (const feature of ground.features) if (room && write(feature, above(feature))) room -= 1;
      ground.arrows.forEach((arrow, index) => paintArrow(arrow, width - 70, 34 + 66 * index));
    },
  };
}

const isFlat = ({ low, high }) => low[2] === high[2] || (low[0] === high[0] && low[1] === high[1]);
