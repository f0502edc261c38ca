// Reads what `run.rs` and `pack.rs` wrote. Only the run that is shown is unpacked.

async function unpack(base64) {
  const text = atob(base64);
  const bytes = new Uint8Array(text.length);
  for (let i = 0; i < text.length; i++) bytes[i] = text.charCodeAt(i);
  return new Response(new Blob([bytes]).stream().pipeThrough(new DecompressionStream("deflate"))).json();
}

/** Undoes differences. What is absent becomes NaN. */
function summed(differences, divisor = 1000) {
  let sum = 0;
  return Float64Array.from(differences, (step) => (step === null ? NaN : (sum += step) / divisor));
}

/** The points of a packed path, in metres. */
function points(path) {
  const [xs, ys] = [0, 1].map((axis) => summed(path.filter((_, i) => i % 2 === axis)));
  return Array.from(xs, (x, i) => [x, ys[i]]);
}

/** Each run's summary, which has the fields of `--json`, with the elements that hold the rest. */
function listRuns() {
  const [summaries, timelines, films, measured] = ["summary", "timeline", "film", "measured"].map((name) =>
    document.querySelectorAll(`script.${name}`),
  );
  return Array.from(summaries, (summary, place) => ({
    place,
    summary: { ...JSON.parse(summary.textContent), ...JSON.parse(measured[place].textContent) },
    sources: [timelines[place], films[place]],
  }));
}

/** The map that all runs share, if they do. */
let site = null;

/** Without its film, a run is quick to unpack. */
async function loadRun({ place, summary, sources }, withFilm = true) {
  const packs = [sources[0].textContent, withFilm && sources[1].textContent, summary.cycle_times];
  const [timeline, film, [own, excess]] = await Promise.all(packs.map((pack) => pack && unpack(pack)));
  const { setting, cycles, samples, events, texts } = timeline;
  if ($("site-data")) setting.map = await (site ??= unpack($("site-data").textContent));
  const note = ([kind, words]) => ({ kind: texts[kind], words: texts[words] });
  const column = ([name, values]) => [name, summed(values, name === "cycle" ? 1 : 1000)];
  const columns = Object.fromEntries(Object.entries(samples.columns).map(column));
  const times = summed(events.times);
  const listed = events.notes.map((places, i) => ({ time: times[i], ...note(places) }));
  const verdicts = listed.filter(({ kind }) => kind === "overruled" || kind === "released");
  return {
    place,
    summary,
    setting,
    cycles,
    /** One value for each cycle that is kept. */
    columns: { ...columns, cpu: own, cpu_peak: own.map((value, i) => value + excess[i]) },
    length: columns.time.length,
    start: columns.time[0] ?? 0,
    end: columns.time.at(-1) ?? 0,
    notes: samples.notes.map(note),
    costs: samples.costs.filter(([, costs]) => costs.some(Boolean)),
    unusedTerms: samples.costs.filter(([, costs]) => !costs.some(Boolean)).map(([term]) => term),
    events: listed,
    /** The events that begin a state, and those that begin or end the guard's objection to the recorded command. */
    states: listed.filter(({ kind }) => !["goal", "track", "overruled", "released"].includes(kind)),
    verdicts,
    verdictTimes: verdicts.map(({ time }) => time),
    eventCount: events.count,
    film: film && new Film(film),
  };
}

/** The cycles for which the map has its costmap, plan and candidates. */
class Film {
  constructor({ frames, parts }) {
    this.times = frames.map(([time]) => time / 1000);
    this.places = frames.map(([, places]) => places);
    this.parts = parts;
    this.parsed = [];
  }

  /** The last frame that is not after `time`. A part is the same object for as long as it does not change. */
  at(time) {
    const frame = Math.max(lastAtOrBefore(this.times, time), 0);
    const [shapes, costmap, plan] = (this.places[frame] ?? []).map((place, slot) => {
      if (place === null) return null;
      if (this.parsed[slot]?.place !== place) this.parsed[slot] = { place, part: JSON.parse(this.parts[place]) };
      return this.parsed[slot].part;
    });
    return { time: this.times[frame], ...shapes, costmap, plan };
  }

  /** About `count` frames, evenly spread. */
  *some(count) {
    const step = Math.ceil(this.times.length / count);
    for (let frame = 0; frame < this.times.length; frame += step) yield this.at(this.times[frame]);
  }
}

