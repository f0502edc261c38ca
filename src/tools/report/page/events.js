// The list of events. Only the rows in view are elements, since a long bag can have very many.

/** Rows are kept for so many pixels above and below those in view. */
const BEYOND_VIEW = 120;
const TROUBLE = ["overruled", "slowed", "braking", "blocked", "failed"];

/** The time to open a run at: its first trouble, or else its first event after the controller had begun to drive. */
function firstEvent({ events, start }) {
  const begun = events.find(({ kind }) => !["goal", "track", "idle", "waiting"].includes(kind))?.time ?? start;
  const trouble = events.find(({ kind, time }) => TROUBLE.includes(kind) || (kind === "waiting" && time > begun));
  return (trouble ?? events.find(({ time }) => time > begun))?.time ?? begun;
}

/** Moments that are known only when the run is over: its extremes and its outcome. */
function findings({ columns, summary, end }) {
  // A simulation knows the true clearance, of which the controller's is only an estimate.
  const [seen] = extent([columns.clearance]);
  const least = summary.outcome ? summary.min_clearance_m : seen;
  const closest = summary.outcome ? Math.min(summary.min_clearance_time_s, end) : columns.time[columns.clearance.indexOf(seen)];
  const difference = (name, unit, { max, max_at_s: time } = {}) =>
    max >= 0.001 && { time, kind: "extreme", words: `${name} differs most from the recorded: ${fixed(max, 2, unit)}` };
  return [
    least < 1 && { time: closest, kind: "extreme", words: `least clearance: ${fixed(least, 3, "m")}` },
    difference("speed", "m/s", summary.vx_difference),
    difference("turn", "rad/s", summary.wz_difference),
    summary.outcome && { time: end, kind: summary.outcome, words: `the run ends: ${summary.outcome}` },
  ].filter(Boolean);
}

class EventList {
  /** The elements of the rows in view, by their place. */
  rows = new Map();

  constructor(player) {
    this.player = player;
    $("kinds").onchange = () => this.filter();
    $("events").onscroll = () => this.draw();
  }

  open(run) {
    const found = findings(run).map((event) => ({ ...event, time: Math.round(event.time * 1000) / 1000 }));
    this.all = run.events.concat(found).sort((a, b) => a.time - b.time);
    const counts = new Map();
    for (const { kind } of this.all) counts.set(kind, (counts.get(kind) ?? 0) + 1);
    const option = ([kind, count]) => element("option", { value: kind }, `${kindName(kind) || "all"} (${counted(count)})`);
    $("kinds").replaceChildren(...[["", this.all.length], ...counts].map(option));
    $("events").style.setProperty("--time-width", `${fixed(run.end, 2).length}ch`);
    this.filter();
  }

  filter() {
    const wanted = $("kinds").value;
    this.listed = this.all.filter(({ kind }) => !wanted || kind === wanted);
    this.times = this.listed.map(({ time }) => time);
    this.layOut();
  }

  /** A row is as tall as its text needs. Texts that differ only in their figures are measured once. */
  layOut() {
    const heights = new Map();
    this.width = $("event-rows").clientWidth;
    this.tops = [0];
    this.listed.forEach(({ words }, place) => {
      const shape = words.replace(/\d/g, "0");
      if (!heights.has(shape)) {
        $("event-rows").replaceChildren(this.row(place));
        heights.set(shape, $("event-rows").firstChild.offsetHeight);
      }
      this.tops.push(this.tops[place] + heights.get(shape));
    });
    this.rows.clear();
    this.current = null;
    $("event-rows").replaceChildren();
    $("event-rows").style.height = `${this.tops.at(-1)}px`;
    this.move();
  }

  /** Goes to the next listed event in a direction. */
  jump(direction) {
    const { player, times } = this;
    const place = direction > 0 ? lastAtOrBefore(times, player.time) + 1 : lastAtOrBefore(times, player.time - 1e-4);
    if (place in times) player.leap(times[place]);
  }

  /** Keeps the last event before the chosen cycle in view. */
  move() {
    const current = lastAtOrBefore(this.times, this.player.time);
    if (current === this.current) return;
    this.current = current;
    const { scrollTop, clientHeight } = $("events");
    const [top, bottom] = [this.tops[current] ?? 0, this.tops[current + 1]];
    if (top < scrollTop || bottom > scrollTop + clientHeight) $("events").scrollTop = (top + bottom - clientHeight) / 2;
    this.draw();
  }

  draw() {
    if (this.width !== $("event-rows").clientWidth) return this.layOut();
    const { scrollTop, clientHeight } = $("events");
    const first = Math.max(lastAtOrBefore(this.tops, scrollTop - BEYOND_VIEW), 0);
    const end = Math.min(lastAtOrBefore(this.tops, scrollTop + clientHeight + BEYOND_VIEW) + 1, this.listed.length);
    for (const [place, row] of this.rows) {
      if (place >= first && place < end) continue;
      row.remove();
      this.rows.delete(place);
    }
    for (let place = end - 1; place >= first; place--) {
      if (!this.rows.has(place)) {
        this.rows.set(place, $("event-rows").insertBefore(this.row(place), this.rows.get(place + 1) ?? null));
      }
      this.rows.get(place).setAttribute("aria-current", this.times[place] === this.times[this.current]);
    }
  }

  row(place) {
    const { time, kind, words } = this.listed[place];
    const cells = [element("time", {}, fixed(time, 2)), swatch(kind), element("span", { className: "words" }, words)];
    const row = element("button", { onclick: () => this.player.seek(time) }, ...cells);
    row.style.top = `${this.tops[place]}px`;
    return row;
  }
}

