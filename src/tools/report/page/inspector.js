// Why the chosen cycle did what it did.

const KIND_NAMES = { slowed: "slowed by the guard", goal: "new goal", track: "new track", extreme: "extremes", released: "objection ends" };
const kindName = (kind) => KIND_NAMES[kind] ?? kind;
const termName = (term) => term.replaceAll("_", " ");

function inspect({ run, index, time }) {
  const value = (name) => run.columns[name][index];
  const { kind, words } = run.notes[index];
  const frame = run.film.at(time);
  $("cycle").textContent = `${counted(value("cycle") + 1)} of ${counted(run.cycles)}`;
  tinted($("state"), kind).textContent = kindName(kind);
  $("reason").textContent = words;
  const verdict = run.verdicts[lastAtOrBefore(run.verdictTimes, time)];
  Object.assign($("objection"), { textContent: verdict?.words ?? "", hidden: verdict?.kind !== "overruled" });
  const numbers = [
    ["Pose", `${fixed(value("x"), 2)}, ${fixed(value("y"), 2, "m")}, ${fixed(value("yaw"), 2, "rad")}`],
    ["Plan left", fixed(value("to_goal"), 2, "m")],
    ["In the way", frame.time === time ? causeText(frame.cause) : null],
    ["Candidates", candidatesText(frame.candidates)],
    ["Costmap", frame.costmap?.coarse ? `drawn in larger cells, of ${fixed(frame.costmap.cell, 2, "m")}` : null],
    ["Moving obstacles", moversText(frame.surroundings)],
  ];
  $("numbers").replaceChildren(...definitions(numbers).flat());
  showCosts(run.costs.map(([term, costs]) => [term, costs[index]]));
  $("unused").textContent = run.unusedTerms.length ? `Zero throughout: ${run.unusedTerms.map(termName).join(", ")}` : "";
}

function candidatesText({ chosen, others, valid, rejected }) {
  if (!chosen && !others.length) return "none";
  const drawn = others.length < valid + rejected ? `; ${others.length + Boolean(chosen)} drawn` : "";
  return `${valid + Boolean(chosen)} valid, ${rejected} rejected${drawn}`;
}

function causeText(cause) {
  if (!cause) return null;
  const what = cause.place ? "the place" : cause.moving ? "a moving obstacle" : "the cell";
  return `${what} at ${fixed(cause.at[0], 2)}, ${fixed(cause.at[1], 2, "m")}`;
}

function moversText(surroundings) {
  const { movers = [], mover_count: count = 0 } = surroundings ?? {};
  if (movers.length < count) return `${count}; the nearest ${movers.length} drawn`;
  const tracked = movers.filter(({ track }) => track).length;
  const unseen = movers.filter(isUnseen).length;
  return count ? `${tracked} tracked, ${count - tracked} published${unseen ? `; ${unseen} only predicted` : ""}` : null;
}

/** Every term keeps its row from cycle to cycle, so that the eye can follow one. */
function showCosts(terms) {
  const scored = terms.filter(([, cost]) => cost !== null);
  const total = scored.reduce((sum, [, cost]) => sum + cost, 0);
  const text = (cost) => (cost >= 1e5 ? cost.toExponential(1) : fixed(cost, cost >= 100 ? 0 : 3));
  $("total").textContent = scored.length ? `total ${text(total)}` : "no trajectory was scored";
  const row = ([term, cost]) => {
    const [bar, nil] = [element("span", { className: "bar" }), cost >= 0.0005 ? "" : " nil"];
    bar.style.width = `${total > 0 ? (100 * cost) / total : 0}%`;
    const name = element("span", { className: `term${nil}` }, termName(term));
    return [name, bar, element("span", { className: `value${nil}` }, text(cost))];
  };
  $("costs").replaceChildren(...terms.flatMap(row));
}

