// What holds for a whole run: its figures, its warnings, what was thinned, and its parameters.

function courseFacts(summary, setting) {
  const { baseline } = summary;
  return [
    ["time", fixed(summary.time_s, 2, "s")],
    ["distance", fixed(summary.distance_m, 2, "m")],
    ["least clearance", fixed(summary.min_clearance_m, 3, "m")],
    ["reversals", summary.reversals],
    ["field trips", setting.fields.some(({ stops }) => stops) ? summary.field_trips : null],
    ["baseline", baseline && `${baseline.outcome} in ${fixed(baseline.time_s, 2, "s")}`],
    ["cycle time, mean and p99", `${fixed(summary.cycle_us_mean, 0)} and ${fixed(summary.cycle_us_p99, 0, "µs")}`],
  ];
}

function replayFacts(summary) {
  const { vx_difference: vx, wz_difference: wz, turning_cycles: turning } = summary;
  const times = ({ count, judged_cycles: judged }) => (judged ? `${counted(count)}×` : "not judged");
  return [
    ["replayed", `${fixed(summary.from_s, 2)} to ${fixed(summary.to_s, 2, "s")}`],
    ["least clearance", clearanceText(summary.min_clearance_m, "m")],
    ["guard overrules the recorded command", times(summary.guard_against_recorded)],
    ["guard holds back the planner", times(summary.guard_braking)],
    ["mean difference", vx.mean === null ? null : `${fixed(vx.mean, 2, "m/s")}, ${fixed(wz.mean, 2, "rad/s")}`],
    ["turns the same way", turning ? `${Math.floor((100 * summary.same_turn_cycles) / turning)}%` : null],
  ];
}

/** What the page has left out to keep its size, if anything. */
function thinning({ cycles, length, columns, film, events, eventCount, setting, summary }) {
  // Cycles with the same time share a frame.
  const twins = length - new Set(columns.time).size;
  const parts = [
    film.times.length < cycles - twins &&
      `obstacles and candidates are kept for ${counted(film.times.length)} of ${counted(cycles)} cycles`,
    length < cycles && `numbers are kept for ${counted(length)} cycles, with every peak of the plots`,
    events.length < eventCount && `the list has only the first ${counted(events.length)} of ${counted(eventCount)} events`,
    setting.map?.coarse && `the map is drawn in larger cells, of ${fixed(setting.map.cell, 2, "m")}`,
  ].filter(Boolean);
  const remedy = summary.open_loop ? "replay a part with --from and --to" : "report on fewer courses at a time";
  const advice = summary.open_loop || !$("neighbours").hidden ? ` For more, ${remedy}.` : "";
  return parts.length ? `Thinned to keep the file small: ${parts.join("; ")}.${advice}` : null;
}

function showOverview(run) {
  const { summary, setting } = run;
  const { name, outcome, planner, open_loop: isReplay } = summary;
  document.title = `${name} · Tautline report`;
  $("name").textContent = name;
  tinted($("outcome"), outcome ?? "idle").textContent = outcome ?? "replay";
  const facts = [["planner", planner.toUpperCase()], ...(isReplay ? replayFacts : courseFacts)(summary, setting)];
  $("facts").replaceChildren(...definitions(facts).map((pair) => element("div", {}, ...pair)));

  const notices = [
    ...(summary.assumed ?? []).map((words) => [`Assumed: ${words}`, "slowed"]),
    ...(summary.not_judged ?? []).map((words) => [`Not judged: ${words}`, "waiting"]),
    [isReplay && "A replay is open loop: the robot moves as it was recorded, whatever these commands say.", "idle"],
    [outcome && (outcome !== "reached" || !run.length) && `At the end: ${summary.reason}`, outcome],
    ...(summary.missed ?? []).map((words) => [`Missed: ${words}`, "blocked"]),
    [thinning(run), "slowed"],
    ...(summary.warnings ?? []).map((warning) => [`Warning: ${warning}`, "braking"]),
  ];
  const notice = ([text, kind]) => tinted(element("li", {}, text), kind);
  $("notices").replaceChildren(...notices.filter(([text]) => text).map(notice));

  const topics = Object.entries(summary.topics ?? {}).map(([input, topic]) => [`${input} topic`, topic]);
  const rest = [setting.parameters.length ? "other parameters" : "all parameters", "their defaults"];
  $("settings").replaceChildren(...definitions([...topics, ...setting.parameters, rest]).flat());
}

