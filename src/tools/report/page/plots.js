// The plots against time, and the strip of states under the slider.

/** The height of the time axis, in pixels. */
const AXIS = 18;
/** A plot spans at least this much, so that noise looks like noise. */
const LEAST_RANGE = 0.1;

/** The plots that a run has data for. Each line is a label, a column and a colour, and the first is drawn on top. */
function plotsOf({ columns, setting, cycles, length }) {
  const velocity = (title, unit, axis) => ({
    title,
    unit,
    lines: [
      ["commanded", `cmd_${axis}`, "accent"],
      ["recorded", `rec_${axis}`, "recorded"],
      [axis === "wz" && setting.steers ? "odometry, rad/s" : "odometry", axis, "odometry"],
    ].filter(([, column]) => columns[column].some(Number.isFinite)),
    text: (value) => fixed(value, 3),
  });
  const slides = [columns.cmd_vy, columns.rec_vy].some((column) => column.some(Boolean));
  const cpu = [["measured", "cpu", "cpu"], length < cycles && ["peak nearby", "cpu_peak", "odometry"]].filter(Boolean);
  return [
    velocity("Speed", "m/s", "vx"),
    slides && velocity("Sideways", "m/s", "vy"),
    setting.steers ? velocity("Steering angle", "rad", "wz") : velocity("Turn rate", "rad/s", "wz"),
    { title: "Clearance", unit: "m", lines: [["as estimated", "clearance", "chosen"]], text: (it) => clearanceText(it) },
    { title: "Cycle time", unit: "µs", lines: cpu, text: counted },
  ].filter(Boolean);
}

class Plots {
  constructor(player) {
    this.player = player;
    const timeAt = ({ clientX }) => {
      const { left, width } = $("chart").getBoundingClientRect();
      return this.from + clamp((clientX - left) / width, 0, 1) * this.span;
    };
    onDrag($("chart"), (event) => player.seek(timeAt(event)));
    onWheel($("chart"), (factor, event) => this.zoom(factor, timeAt(event)));
    $("unzoom").onclick = () => this.zoom(0, this.from);
    $("fold").onclick = () => {
      $("plots").hidden = !$("plots").hidden;
      $("fold").setAttribute("aria-pressed", !$("plots").hidden);
    };
  }

  open(run) {
    this.run = run;
    this.plots = plotsOf(run);
    this.whole = Math.max(run.end - run.start, run.setting.period);
    [this.from, this.span] = [run.start, this.whole];
    this.readouts = [];
    $("legends").replaceChildren(...this.plots.map((plot) => this.legend(plot)));
  }

  legend(plot) {
    const { title, unit, lines, text } = plot;
    plot.bounds = ["low", "high"].map((end) => element("span", { className: `bound ${end}` }));
    const row = ([label, column, name]) => {
      const value = element("span", { id: `value-${column}` });
      this.readouts.push((index) => (value.textContent = text(this.run.columns[column][index])));
      return element("p", {}, swatch(name), label, value);
    };
    const heading = [element("b", {}, title), " ", element("small", {}, unit)];
    return element("div", {}, ...heading, ...lines.map(row), ...plot.bounds);
  }

  zoom(factor, about) {
    const span = Math.min(Math.max(this.span / factor, 10 * this.run.setting.period), this.whole);
    this.showFrom(about - ((about - this.from) * span) / this.span, span);
  }

  showFrom(from, span) {
    [this.from, this.span] = [clamp(from, this.run.start, this.run.start + this.whole - span), span];
    this.draw();
  }

  /** Follows the player, also out of the part that is shown. */
  move() {
    const { time, index } = this.player;
    const slack = this.run.setting.period / 2;
    if (time < this.from - slack || time > this.from + this.span + slack) this.showFrom(time - this.span / 2, this.span);
    this.readouts.forEach((show) => show(index));
    this.placeCursor();
  }

  placeCursor() {
    $("cursor").style.left = `calc((100% - 1px) * ${(this.player.time - this.from) / this.span})`;
  }

  draw() {
    $("unzoom").hidden = this.span >= this.whole;
    this.drawStrip();
    if ($("plots").hidden) return;
    const [pen, width, height] = blank($("lines"));
    const times = this.run.columns.time;
    const first = Math.max(lastAtOrBefore(times, this.from), 0);
    const last = Math.min(lastAtOrBefore(times, this.from + this.span) + 1, times.length - 1);
    const view = { pen, width, first, last, x: (time) => ((time - this.from) / this.span) * width };
    pen.globalAlpha = 0.13;
    this.fillStates(view, height - AXIS, ["driving", "idle", "reached"]);
    pen.globalAlpha = 1;
    this.drawAxis(view, height - AXIS);
    const each = (height - AXIS) / this.plots.length;
    this.plots.forEach((plot, i) => this.drawPlot(view, plot, i * each, each));
    this.placeCursor();
  }

  /** The whole run: a tick for each event, the states, the guard's objections in the upper half, and a bar under the
   * part that is plotted. */
  drawStrip() {
    const [pen, width, height] = blank($("states"));
    const x = (time) => ((time - this.run.start) / this.whole) * width;
    Object.assign(pen, { fillStyle: colour("driving"), globalAlpha: 0.3 });
    pen.fillRect(0, 0, width, height);
    pen.globalAlpha = 0.8;
    for (const at of new Set(this.run.events.map(({ time }) => Math.floor(x(time))))) pen.fillRect(at, 0, 1, height);
    pen.globalAlpha = 1;
    this.fillStates({ pen, width, x }, height, ["driving"]);
    this.fillStates({ pen, width, x }, height / 2, ["released"], this.run.verdicts);
    pen.fillStyle = colour("ink");
    if (this.span < this.whole) pen.fillRect(x(this.from), height - 3, Math.max((this.span / this.whole) * width, 2), 3);
  }

  /** Colours the times of each state but the `plain` ones. The gravest wins a pixel, however brief it was. */
  fillStates({ pen, width, x }, height, plain, states = this.run.states) {
    const gravity = ["idle", "reached", "slowed", "waiting", "braking", "blocked", "failed", "overruled"];
    const end = this.run.events.length < this.run.eventCount ? this.run.events.at(-1)?.time : this.run.end;
    const pixels = new Int8Array(width).fill(-1);
    states.forEach(({ time, kind }, i) => {
      const [left, right] = [Math.floor(x(time)), Math.ceil(x(states[i + 1]?.time ?? end))];
      if (plain.includes(kind) || left > width) return;
      for (let at = clamp(left, 0, width - 1); at < Math.min(right, width); at++) {
        pixels[at] = Math.max(pixels[at], gravity.indexOf(kind));
      }
    });
    pixels.forEach((grade, at) => {
      if (grade < 0) return;
      pen.fillStyle = colour(gravity[grade]);
      pen.fillRect(at, 0, 1, height);
    });
  }

  drawAxis({ pen, width, x }, bottom) {
    const step = roundStep((this.span * 80) / width);
    for (let i = Math.ceil(this.from / step); i * step <= this.from + this.span; i++) {
      const label = fixed(i * step, Math.max(0, -Math.floor(Math.log10(step))), "s");
      const [at, size] = [Math.round(x(i * step)), pen.measureText(label).width];
      pen.fillStyle = colour("rule");
      pen.fillRect(at, 0, 1, bottom + 3);
      pen.fillStyle = colour("faint");
      pen.fillText(label, clamp(at - size / 2, 0, width - size), bottom + 14);
    }
  }

  drawPlot(view, { lines, text, bounds }, top, height) {
    const { pen, width, first, last } = view;
    const [least, most] = extent(lines.map(([, column]) => this.run.columns[column]), first, last);
    const low = Math.min(least, 0);
    const high = Math.max(most, 0, low + LEAST_RANGE);
    const y = (value) => top + height - 5 - ((value - low) / (high - low)) * (height - 11);
    pen.fillStyle = colour("rule");
    pen.fillRect(0, Math.round(top), width, 1);
    Object.assign(pen, { fillStyle: colour("faint"), globalAlpha: 0.3 });
    for (let at = 0; at < width; at += 6) pen.fillRect(at, Math.round(y(0)), 3, 1);
    pen.globalAlpha = 1;
    for (const [, column, name] of [...lines].reverse()) this.drawLine(view, this.run.columns[column], name, y);
    bounds[0].textContent = low ? text(low) : "0";
    bounds[1].textContent = text(high);
  }

  /** Each column of pixels shows the least and the greatest value in it, so no peak falls between two. */
  drawLine({ pen, width, first, last, x }, values, name, y) {
    const times = this.run.columns.time;
    pen.beginPath();
    let joined = false;
    for (let i = first; i <= last; ) {
      const [start, at] = [i, x(times[i])];
      do i++;
      while (i <= last && x(times[i]) < Math.floor(at) + 1);
      const [low, high] = extent([values], start, i - 1);
      if (low <= high) {
        if (!joined) pen.moveTo(at - 1, y(low));
        for (const value of [values[start], low, high, values[i - 1]]) pen.lineTo(at, y(value));
      }
      joined = low <= high;
    }
    Object.assign(pen, { strokeStyle: colour(name), lineWidth: last - first > width ? 1 : 1.5 });
    pen.stroke();
  }
}

