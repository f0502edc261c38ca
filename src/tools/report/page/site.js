// The map of all runs on one site: where the robot is close, slow, stopped or blocked.

/** Each kind of place, with its colour and its radius in pixels. A later one is drawn over an earlier one. */
const MARKS = { slow: ["slowed", 2], close: ["mover", 2.5], stopped: ["waiting", 4.5], blocked: ["blocked", 6] };
/** A robot is slow under this share of its top speed, and stopped under these speeds, in m/s and rad/s. */
const [SLOW, STOPPED, NOT_TURNING] = [0.3, 0.02, 0.05];
/** Every trip is slow this near to its ends, m. */
const NEAR_ENDS = 1;
/** A track has a point this often, m. */
const SPACING = 0.1;
/** A click reaches this far, in pixels. */
const REACH = 12;

/** A run's track, with a point wherever it has gone on a little or the kind of place changes. */
function sketch({ columns: { x, y, vx, vy, wz, time, clearance }, notes, setting, summary, length }) {
  const line = [];
  const near = (i, [endX, endY]) => Math.hypot(x[i] - endX, y[i] - endY) < NEAR_ENDS;
  for (let i = 0; i < length; i++) {
    const speed = Math.hypot(vx[i], vy[i]);
    const isUnderWay = !near(i, [x[0], y[0]]) && !(summary.outcome === "reached" && near(i, [x.at(-1), y.at(-1)]));
    let kind = null;
    if (isUnderWay && speed < SLOW * setting.top_speed) kind = "slow";
    if (isUnderWay && speed < STOPPED && Math.abs(wz[i]) < NOT_TURNING) kind = "stopped";
    if (["blocked", "failed"].includes(notes[i].kind) || (i === length - 1 && summary.outcome !== "reached")) kind = "blocked";
    const [point, last] = [{ at: [x[i], y[i]], time: time[i], kind, clearance: clearance[i] }, line.at(-1)];
    const isNew = !last || kind !== last.kind || Math.hypot(x[i] - last.at[0], y[i] - last.at[1]) >= SPACING;
    if (isNew || i === length - 1) line.push(point);
    else if (point.clearance < last.clearance) Object.assign(last, { clearance: point.clearance, closest: point.time });
  }
  return line;
}

class SiteMap {
  camera = new Camera();
  hidden = new Set();
  /** The sketch of each run, by its place. */
  sketches = new Map();

  constructor(table) {
    this.table = table;
    steer($("site-map"), $("site-views"), this.camera, () => this.draw(), (event) => this.visit(event));
    $("site-map").onpointermove = (event) => this.tell(event);
    $("site-fit").onclick = () => this.fit();
    $("close").oninput = () => this.draw();
    $("search").addEventListener("input", () => this.draw());
    new ResizeObserver(() => (this.camera.width ? this.draw() : this.fit())).observe($("site-map"));
  }

  /** Shows the map if every run is on the same one. */
  async load(runs) {
    const sketches = new Map();
    let [map, text] = [null, null];
    for (const entry of runs) {
      const run = await loadRun(entry, false);
      if (!run.setting.map) return;
      if (!map) [map, text] = [run.setting.map, JSON.stringify(run.setting.map)];
      if (run.setting.map !== map && JSON.stringify(run.setting.map) !== text) return;
      sketches.set(run.place, sketch(run));
    }
    Object.assign(this, { map, sketches });
    $("site").hidden = false;
    this.fit();
  }

  fit() {
    const { clientWidth, clientHeight } = $("site-map");
    if (!clientWidth) return;
    const places = [...this.sketches.values()].flat().map(({ at }) => at);
    this.camera.frame(places.length ? places : gridCorners(this.map), 2, clientWidth, clientHeight);
    this.draw();
  }

  /** The points of the listed runs, each with the gravest kind that it is and that is shown. */
  *points() {
    const close = $("close").valueAsNumber;
    for (const run of this.table.listed()) {
      for (const point of this.sketches.get(run.place)) {
        const kinds = [point.kind, point.clearance < close && "close"];
        const kind = Object.keys(MARKS).findLast((kind) => kinds.includes(kind) && !this.hidden.has(kind));
        yield { ...point, run, kind, kinds, time: kind === "close" ? (point.closest ?? point.time) : point.time };
      }
    }
  }

  draw() {
    const { camera, map } = this;
    if (!map || !$("site-map").clientWidth) return;
    camera.begin($("site-map"));
    camera.pen.rect(0, 0, camera.width, camera.height);
    camera.fill("floor");
    camera.image((this.image ??= gridImage(map, [null, "unknown", "plan"])), map.origin, map.cell);
    camera.graticule();
    const listed = this.table.listed();
    const opacity = clamp(2 / Math.sqrt(listed.length), 0.2, 0.8);
    for (const { place } of listed) camera.line(this.sketches.get(place).map(({ at }) => at), "driving", 1.2, opacity);
    const all = [...this.points()];
    for (const [kind, [name, radius]] of Object.entries(MARKS)) {
      camera.pen.beginPath();
      for (const [x, y] of all.filter((point) => point.kind === kind).map(({ at }) => camera.pixel(at))) {
        camera.pen.moveTo(x + radius, y);
        camera.pen.arc(x, y, radius, 0, 2 * Math.PI);
      }
      camera.fill(name, 0.85);
    }
    const count = (kind) => new Set(all.filter(({ kinds }) => kinds.includes(kind)).map(({ run }) => run.place)).size;
    if (!$("site-layers").children.length) {
      const switchFor = ([kind, [name]]) => layerSwitch(kind, kind, name, this.hidden, () => this.draw());
      $("site-layers").append(...Object.entries(MARKS).map(switchFor));
    }
    Object.keys(MARKS).forEach((kind, i) => ($("site-layers").children[i].lastChild.data = `${kind} in ${count(kind)}`));
  }

  /** The mark under the pointer, or else the nearest point of a track. */
  pointAt({ offsetX, offsetY }) {
    let [best, least] = [null, Infinity];
    for (const point of this.points()) {
      const [x, y] = this.camera.pixel(point.at);
      const distance = Math.hypot(x - offsetX, y - offsetY);
      const score = distance - (point.kind ? REACH + 2 * MARKS[point.kind][1] : 0);
      if (distance <= REACH && score < least) [best, least] = [point, score];
    }
    return best;
  }

  tell(event) {
    if (event.buttons) return;
    const point = this.pointAt(event);
    $("site-map").style.cursor = point ? "pointer" : "";
    $("site-tip").hidden = !point;
    if (!point) return;
    const what = [fixed(point.time, 1, "s"), point.kind, `clearance ${clearanceText(point.clearance, "m")}`].filter(Boolean);
    $("site-tip").textContent = `${point.run.summary.name}: ${what.join(", ")}`;
  }

  visit(event) {
    const point = this.pointAt(event);
    if (point) location.hash = `${linkTo(point.run)}&t=${point.time}`;
  }
}

