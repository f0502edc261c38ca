// The table of a report with many runs.

/** Each column's field of the summary, its title and, for a number, its unit and decimals. */
const COLUMNS = [
  ["name", "Course"],
  ["outcome", "Outcome"],
  ["planner", "Planner"],
  ["time_s", "Time", "s", 2],
  ["distance_m", "Distance", "m", 2],
  ["min_clearance_m", "Clearance", "least, m", 3],
  ["smoothness_rad_s2", "Turn changes", "mean, rad/s²", 2],
  ["reversals", "Reversals", "", 0],
  ["field_trips", "Field trips", "", 0],
  ["time_change", "Time", "to baseline, s", 2],
  ["clearance_change", "Clearance", "to baseline, m", 3],
  ["was", "Baseline"],
  ["misses", "Missed"],
  ["cycle_us_mean", "Cycle", "mean, µs", 0],
  ["cycle_us_p99", "Cycle", "p99, µs", 0],
  ["reason", "Last reason"],
];
/** These are shown only if some run has something in them. */
const OPTIONAL = ["field_trips", "time_change", "clearance_change", "was", "misses"];
/** Sorting by outcome brings the worst to the top. */
const OUTCOMES = ["collided", "failed", "timeout", "reached"];

const linkTo = (run) => `#run=${run.place + 1}`;

/** The columns that are worked out from a summary. */
function derived({ baseline, missed = [], outcome, time_s: time, min_clearance_m: clearance }) {
  const isComparable = baseline?.outcome === "reached" && outcome === "reached";
  return {
    time_change: isComparable ? time - baseline.time_s : NaN,
    clearance_change: clearance - baseline?.min_clearance_m,
    was: baseline?.outcome ?? "",
    misses: missed.join(", "),
  };
}

class RunTable {
  constructor(runs) {
    for (const { summary } of runs) Object.assign(summary, derived(summary));
    const has = (field) => runs.some(({ summary }) => summary[field.endsWith("_change") ? "baseline" : field]);
    this.columns = COLUMNS.filter(([field]) => !OPTIONAL.includes(field) || has(field));
    /** In the order of the table. */
    this.runs = runs.map((run) => ({ ...run, row: this.row(run) }));
    $("runs").tHead.append(element("tr", {}, ...this.columns.map((column) => this.heading(column))));
    $("search").oninput = () => this.draw();
    const withOutcome = (outcome) => runs.filter(({ summary }) => summary.outcome === outcome);
    const reached = withOutcome("reached");
    const mean = reached.reduce((sum, { summary }) => sum + summary.time_s, 0) / reached.length;
    $("totals").textContent = [
      `${reached.length} of ${runs.length} reached${reached.length ? ` in a mean of ${fixed(mean, 2, "s")}` : ""}`,
      `${withOutcome("collided").length} collided`,
      `${withOutcome("failed").length} failed`,
      `${withOutcome("timeout").length} timed out`,
      has("misses") && `${runs.filter(({ summary }) => summary.misses).length} missed a requirement`,
    ].filter(Boolean).join(" · ");
    this.draw();
  }

  heading([field, title, unit, decimals]) {
    const button = element("button", {}, element("span", {}, title), element("small", {}, unit || " "));
    const heading = element("th", { scope: "col", className: decimals === undefined ? "" : "number" }, button);
    button.onclick = () => {
      const descends = heading.getAttribute("aria-sort") === "ascending";
      for (const other of heading.parentNode.children) other.removeAttribute("aria-sort");
      heading.setAttribute("aria-sort", descends ? "descending" : "ascending");
      this.sort(field, descends ? -1 : 1);
    };
    return heading;
  }

  row(run) {
    const cell = ([field, , , decimals]) => {
      const value = run.summary[field];
      const sign = field.endsWith("_change") && value >= 0.5 / 10 ** decimals ? "+" : "";
      if (decimals !== undefined) return element("td", { className: "number" }, sign + fixed(value, decimals));
      if (field === "misses" || (field === "was" && value === "reached" && run.summary.outcome !== value)) {
        return element("td", { className: "worse" }, value);
      }
      if (field === "name") return element("td", {}, element("a", { href: linkTo(run) }, value));
      return element("td", {}, field === "outcome" ? tinted(element("span", { className: "badge" }, value), value) : value);
    };
    const onclick = ({ target }) => {
      if (target.tagName !== "A") location.hash = linkTo(run);
    };
    return element("tr", { onclick }, ...this.columns.map(cell));
  }

  sort(field, sign) {
    const key = ({ summary }) => (field === "outcome" ? OUTCOMES.indexOf(summary.outcome) : summary[field]);
    const collator = new Intl.Collator("en", { numeric: true });
    const compare = (a, b) => (typeof a === "string" ? collator.compare(a, b) : (a || 0) - (b || 0));
    this.runs.sort((a, b) => sign * compare(key(a), key(b)) || a.place - b.place);
    this.draw();
  }

  listed() {
    const wanted = $("search").value.trim().toLowerCase();
    const words = ({ name, outcome, reason, misses }) => `${name} ${outcome} ${reason} ${misses}`.toLowerCase();
    return this.runs.filter(({ summary }) => words(summary).includes(wanted));
  }

  draw() {
    $("runs").tBodies[0].replaceChildren(...this.listed().map(({ row }) => row));
  }

  /** Points the links of a run's page to the runs above and below it. */
  linkNeighbours(place) {
    const listed = this.listed();
    const at = listed.findIndex((run) => run.place === place);
    for (const [id, run] of [["previous-run", listed[at - 1]], ["next-run", listed[at + 1]]]) {
      if (run) $(id).href = linkTo(run);
      else $(id).removeAttribute("href");
    }
  }
}

