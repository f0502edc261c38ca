// The map: what the controller saw, and what it weighed.

/** Each layer's label and colour. */
const LAYERS = {
  map: ["map", "wall"],
  mosaic: ["seen at other times", "wall"],
  costmap: ["costmap", "occupied"],
  plan: ["plan", "plan"],
  track: ["track", "driving"],
  rejected: ["rejected", "rejected"],
  valid: ["valid", "valid"],
  chosen: ["chosen", "chosen"],
  recorded: ["recorded command", "recorded"],
  fields: ["protective fields", "braking"],
  movers: ["moving obstacles", "mover"],
  predictions: ["predictions", "mover"],
  cause: ["in the way", "blocked"],
};
/** The track is drawn in full for so many seconds either side of the chosen cycle. */
const NEAR_TRACK = 60;
/** A view of the whole run with fewer pixels to a metre shows too little, so the map starts by following. */
const LEGIBLE_SCALE = 22;
/** A track that no sensor has shown for longer than this is only predicted, s. Slow lasers take less for a scan. */
const UNSEEN = 0.25;
/** The cause is kept so many pixels from the map's edges, and from the buttons along them. */
const CAUSE_MARGIN = 26;

/** A picture of a grid, with a colour's name, or none, for its free, unknown and occupied cells. */
function gridImage({ size: [width, height], runs }, names) {
  const image = element("canvas", { width, height });
  const pen = image.getContext("2d");
  const pixels = pen.createImageData(width, height);
  const bytes = (name) => [...colour(name).match(/\w\w/g).map((hex) => parseInt(hex, 16)), 255];
  const words = names.map((name) => (name ? new Uint32Array(Uint8Array.from(bytes(name)).buffer)[0] : 0));
  const cells = new Uint32Array(pixels.data.buffer);
  let at = 0;
  for (const run of runs) cells.fill(words[run % 3], at, (at += Math.floor(run / 3)));
  pen.putImageData(pixels, 0, 0);
  return image;
}

function gridCorners({ origin, cell, size: [width, height] }) {
  return [[0, 0], [width, 0], [width, height], [0, height]].map(([x, y]) => placed(origin, [x * cell, y * cell]));
}

/** A button that puts `layer` into the set of `hidden` ones, or takes it out. */
function layerSwitch(layer, label, name, hidden, changed) {
  const button = element("button", { title: "Show or hide" }, swatch(name), label);
  button.setAttribute("aria-pressed", !hidden.has(layer));
  button.onclick = () => {
    if (!hidden.delete(layer)) hidden.add(layer);
    button.setAttribute("aria-pressed", !hidden.has(layer));
    changed();
  };
  return button;
}

/** For a run without a map: the occupied cells of its costmaps, laid over each other. */
function mosaic(film) {
  const grids = Array.from(film.some(150), (frame) => frame.costmap).filter(Boolean);
  if (!grids.length) return null;
  const [[left, right], [bottom, top]] = bounds(grids.flatMap(gridCorners));
  const cell = Math.max(grids[0].cell, (right - left) / 2048, (top - bottom) / 2048);
  const image = element("canvas", { width: Math.ceil((right - left) / cell), height: Math.ceil((top - bottom) / cell) });
  const pen = image.getContext("2d");
  pen.imageSmoothingEnabled = false;
  for (const grid of new Set(grids)) {
    pen.setTransform(1, 0, 0, 1, (grid.origin[0] - left) / cell, (grid.origin[1] - bottom) / cell);
    pen.rotate(grid.origin[2]);
    pen.scale(grid.cell / cell, grid.cell / cell);
    pen.drawImage(gridImage(grid, [null, null, "wall"]), 0, 0);
  }
  return [image, [left, bottom, 0], cell, 0.55];
}

const isUnseen = ({ track }) => track?.[2] / 1000 > UNSEEN;

function planLine({ plan, surroundings }) {
  return plan ? points(plan.line).map((point) => placed(surroundings.plan_origin, point)) : [];
}

class MapView {
  camera = new Camera();
  /** Where odometry drifts the mosaic is a smear, so it waits to be asked for. */
  hidden = new Set(["mosaic"]);

  constructor(player) {
    this.player = player;
    $("follow").onclick = () => this.follow(!this.following);
    $("fit").onclick = () => this.fit();
    steer($("map"), $("views"), this.camera, (dragged) => {
      [this.isSteered, this.wanted] = [true, null];
      this.follow(this.following && !dragged);
    });
  }

  open(run) {
    this.run = run;
    this.footprint = points(run.setting.footprint.line);
    const { x, y } = run.columns;
    // A replay gives the origin as the pose until one is known.
    const isKnown = (note, i) => x[i] !== 0 || y[i] !== 0 || !["waiting", "idle"].includes(note.kind);
    this.first = Math.max(run.notes.findIndex(isKnown), 0);
    this.wholeTrack = this.track(0, run.length - 1, Math.ceil(run.length / 4000));
    const hasMovers = run.film.parts.some((part) => part.includes('"movers":[{'));
    const isAbsent = {
      [run.setting.map ? "mosaic" : "map"]: true,
      recorded: !run.columns.rec_vx.some(Number.isFinite),
      fields: !run.setting.fields.length,
      movers: !hasMovers,
      predictions: !hasMovers,
      cause: !run.film.parts.some((part) => part.includes('"cause":{')),
    };
    $("layers").replaceChildren(...Object.keys(LAYERS).filter((it) => !isAbsent[it]).map((it) => this.switchFor(it)));
    this.forgetPictures();
    this.wanted = null;
    this.frameAll();
    this.setFollowing(this.camera.scale < LEGIBLE_SCALE);
    if (this.following) this.camera.scale = Math.max($("map").clientHeight / 7, LEGIBLE_SCALE);
  }

  /** They depend on the run and the colours, and are made again when needed. */
  forgetPictures() {
    [this.background, this.costmap] = [null, null];
  }

  switchFor(layer) {
    return layerSwitch(layer, ...LAYERS[layer], this.hidden, () => this.draw());
  }

  setFollowing(following) {
    this.following = following;
    $("follow").setAttribute("aria-pressed", following);
  }

  follow(following) {
    this.setFollowing(following);
    this.draw();
  }

  fit() {
    this.frameAll();
    this.follow(false);
  }

  /** Puts the track and the plans in view, with room for the robot round them. */
  frameAll() {
    const places = [this.wholeTrack, ...Array.from(this.run.film.some(20), planLine)].flat();
    this.camera.frame(places, 1 + this.reach(), $("map").clientWidth, $("map").clientHeight);
    this.wanted = null;
  }

  /** Moves and widens the view by as little as shows both the robot and the cause. The next cycle starts from the old one. */
  makeRoomFor({ at, radius }, pose) {
    const { camera } = this;
    const top = $("layers").offsetHeight + 8;
    const insets = [[0, $("views").offsetWidth + 8], [0, top]];
    const spans = bounds([-1, 1].flatMap((way) => [[at, radius], [pose, this.reach()]].map(([[x, y], by]) => [x + way * by, y + way * by])));
    const rooms = [camera.width, camera.height].map((side, axis) => Math.max(side - insets[axis][1] - 2 * CAUSE_MARGIN, 20));
    this.wanted = { centre: camera.centre, scale: camera.scale };
    camera.scale = Math.min(camera.scale, ...spans.map(([low, high], axis) => rooms[axis] / (high - low)));
    camera.centre = spans.map(([low, high], axis) => {
      const half = ([camera.width, camera.height][axis] / 2 - CAUSE_MARGIN) / camera.scale;
      return clamp(camera.centre[axis], high + insets[axis][1] / camera.scale - half, low + half);
    });
  }

  reach() {
    return extent([this.footprint.map((vertex) => Math.hypot(...vertex))])[1] + this.run.setting.footprint.radius;
  }

  track(from, to, step = 1) {
    const [{ x, y }, line] = [this.run.columns, []];
    for (let i = Math.max(from, this.first); i <= to; i += step) line.push([x[i], y[i]]);
    return line;
  }

  draw() {
    const { camera, run, player } = this;
    const pose = ["x", "y", "yaw"].map((name) => run.columns[name][player.index]);
    const frame = run.film.at(player.time);
    const cause = frame.time === player.time && !this.hidden.has("cause") ? frame.cause : null;
    Object.assign(camera, this.wanted);
    if (this.following) camera.centre = pose.slice(0, 2);
    camera.begin($("map"));
    // Whoever moves the view at one cycle keeps it there.
    this.isSteered &&= this.shown === player.index;
    [this.shown, this.wanted] = [player.index, null];
    if (cause && !this.isSteered) this.makeRoomFor(cause, pose);
    camera.pen.rect(0, 0, camera.width, camera.height);
    camera.fill("floor");
    const layer = (name, draw) => this.hidden.has(name) || draw();
    layer(run.setting.map ? "map" : "mosaic", () => this.drawBackground());
    layer("costmap", () => frame.costmap && this.drawCostmap(frame.costmap));
    camera.graticule();
    layer("plan", () => frame.plan && this.drawPlan(frame));
    layer("track", () => this.drawTrack());
    layer("rejected", () => this.drawCandidates(frame.candidates, false));
    layer("valid", () => this.drawCandidates(frame.candidates, true));
    layer("predictions", () => frame.surroundings?.movers.forEach((mover) => this.drawPredictions(mover)));
    layer("movers", () => frame.surroundings?.movers.forEach((mover) => this.drawMover(mover)));
    layer("chosen", () => frame.candidates.chosen && this.drawChosen(frame.candidates.chosen));
    layer("fields", () => this.drawFields(pose));
    layer("recorded", () => this.drawRecorded(pose));
    this.drawRobot(pose, "ink", 0.12);
    if (cause) this.drawCause(cause, pose);
    $("stale").hidden = frame.time === player.time;
    $("stale").textContent = `Obstacles and candidates are those of ${fixed(player.time - frame.time, 2, "s")} earlier`;
    $("stale").onclick = () => player.seek(frame.time);
  }

  drawBackground() {
    const { setting: { map }, film } = this.run;
    this.background ??= map ? [gridImage(map, [null, "unknown", "wall"]), map.origin, map.cell] : mosaic(film);
    if (this.background) this.camera.image(...this.background);
  }

  drawCostmap(grid) {
    if (this.costmap?.grid !== grid) this.costmap = { grid, image: gridImage(grid, [null, "unknown", "occupied"]) };
    this.camera.image(this.costmap.image, grid.origin, grid.cell, 0.9);
    this.camera.outline(gridCorners(grid), 0);
    this.camera.stroke("occupied", 1, 0.3);
  }

  drawPlan(frame) {
    const [{ camera }, line, origin] = [this, planLine(frame), frame.surroundings.plan_origin];
    camera.line(line, "plan", 1.5, 1, [5, 5]);
    this.drawRobot([...line.at(-1), origin[2] + frame.plan.yaw / 1000], "plan", 0, [3, 3]);
    for (const point of points(frame.surroundings.via)) {
      camera.outline([placed(origin, point)], 4 / camera.scale);
      camera.fill("plan");
    }
  }

  /** The way so far has the colour of the controller's state, and the rest is faint. */
  drawTrack() {
    const { camera, run, player } = this;
    camera.line(this.wholeTrack, "driving", 1, 0.4);
    let from = Math.max(lastAtOrBefore(run.columns.time, player.time - NEAR_TRACK), 0);
    for (let i = from + 1; i <= player.index; i++) {
      if (i < player.index && run.notes[i].kind === run.notes[from].kind) continue;
      camera.line(this.track(from, i), run.notes[from].kind, 2.5);
      from = i;
    }
  }

  /** The lower a valid candidate's cost, the stronger its line. */
  drawCandidates({ others }, valid) {
    const shown = others.filter(([isValid]) => Boolean(isValid) === valid).sort((a, b) => b[1] - a[1]);
    const isFan = others.length > 10;
    shown.forEach(([, cost, path], rank) => {
      const [name, line] = [valid ? "valid" : "rejected", points(path)];
      const opacity = valid ? 0.12 + (0.4 * rank) / shown.length : 0.3;
      this.camera.line(line, name, isFan ? 1 : 2, isFan ? opacity : 0.85);
      if (!isFan) this.label(line, cost, name);
    });
  }

  /** Writes a trajectory's cost beside its middle, if it is known. */
  label(line, cost, name) {
    if (!line.length || cost === "NaN") return;
    const [x, y] = this.camera.pixel(line[line.length >> 1]);
    this.camera.write(`cost ${cost}`, [x + 5, y - 6], name);
  }

  /** The chosen trajectory, with the footprint along it. */
  drawChosen({ line: path, yaws }) {
    const line = points(path);
    let last = line[0];
    line.forEach((point, i) => {
      if (i < line.length - 1 && Math.hypot(point[0] - last[0], point[1] - last[1]) < 1.5 * this.reach()) return;
      this.traceRobot([...point, yaws[i] / 1000]);
      this.camera.stroke("chosen", 1, 0.35);
      last = point;
    });
    this.camera.line(line, "floor", 4.5, 0.8);
    this.camera.stroke("chosen", 2.5);
  }

  /** The fields that the command selects: a stop field is filled, and the others are dashed. */
  drawFields(pose) {
    const selected = this.run.columns.fields[this.player.index];
    this.run.setting.fields.forEach(({ line, radius, stops }, place) => {
      if (!((selected >>> place) & 1)) return;
      this.camera.outline(points(line).map((vertex) => placed(pose, vertex)), radius);
      if (stops) this.camera.fill("braking", 0.12);
      this.camera.stroke(stops ? "braking" : "slowed", 1.2, 0.9, stops ? [] : [5, 4]);
    });
  }

  /** Where the recorded command leads in a second and a half. */
  drawRecorded(pose) {
    const [vx, vy, wz] = ["rec_vx", "rec_vy", "rec_wz"].map((name) => this.run.columns[name][this.player.index]);
    if (Number.isNaN(vx) || this.run.setting.steers) return;
    const line = [pose];
    for (let i = 0; i < 30; i++) {
      line.push(placed([...line[i].slice(0, 2), pose[2] + wz * 0.05 * (i + 0.5)], [vx * 0.05, vy * 0.05]));
    }
    this.camera.line(line, "recorded", 2.5);
  }

  /** The room that the controller leaves for it in one second and in two. */
  drawPredictions({ predictions }) {
    predictions.forEach(([x, y, radius], later) => {
      this.camera.outline([[x / 1000, y / 1000]], radius / 1000);
      this.camera.stroke("mover", 1, later ? 0.35 : 0.7, [3, 3]);
    });
  }

  /**
   * Its arrow reaches to where it will be in a second. One that the tracker found has its number and its speed, and is
   * hollow and dashed while it is only predicted.
   */
  drawMover({ line, radius, velocity: [vx, vy], track }) {
    const [{ camera }, vertices, unseen] = [this, points(line), isUnseen({ track })];
    camera.outline(vertices, radius / 1000);
    if (!unseen) camera.fill("mover", 0.3);
    camera.stroke("mover", 1.5, 1, unseen ? [4, 4] : []);
    const [x, y] = bounds(vertices).map(([low, high]) => (low + high) / 2);
    if (vx || vy) camera.arrow([x, y], [x + vx / 1000, y + vy / 1000], "mover");
    if (!track) return;
    const [right, middle] = camera.pixel([x + radius / 1000, y]);
    const speed = `${fixed(Math.hypot(vx, vy) / 1000, 1)} ± ${fixed(track[1] / 1000, 1, "m/s")}`;
    camera.write(`${track[0]}: ${unseen ? `predicted, last seen ${fixed(track[2] / 1000, 1, "s")} ago` : speed}`, [right + 14, middle + 3], "mover");
  }

  /** A ring round the cell, the moving obstacle or the place that the controller slows for. */
  drawCause({ at, radius, moving, place }, robot) {
    const { camera } = this;
    const ring = radius + 9 / camera.scale;
    camera.outline([at], radius);
    camera.fill("blocked", moving ? 0.3 : 1);
    camera.outline([at], ring);
    camera.stroke("blocked", 2.5);
    const [x, y] = camera.pixel(at);
    const aside = (at[1] < robot[1] ? 1 : -1) * (ring * camera.scale + 9);
    camera.write(place ? "slows for here" : "in the way", [x - 24, y + aside + 3], "blocked");
  }

  traceRobot(pose) {
    this.camera.outline(this.footprint.map((vertex) => placed(pose, vertex)), this.run.setting.footprint.radius);
  }

  drawRobot(pose, name, opacity, dashes) {
    this.traceRobot(pose);
    this.camera.fill(name, opacity);
    this.camera.stroke(name, 1.5, 1, dashes);
    const nose = extent([this.footprint.map(([ahead]) => ahead)])[1] + this.run.setting.footprint.radius;
    this.camera.arrow(pose, placed(pose, [Math.max(0.8 * nose, 8 / this.camera.scale), 0]), name);
  }
}

