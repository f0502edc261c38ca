// Joins the parts. The address holds the run and the time, so that a moment can be passed on as a link.

const runs = listRuns();
const table = runs.length > 1 ? new RunTable(runs) : null;
const siteMap = table && new SiteMap(table);
const player = new Player(onMove, noteAddress);
const [mapView, plots, eventList] = [new MapView(player), new Plots(player), new EventList(player)];
/** Whether a run with cycles is in view. */
let live = false;
/** Counts changes of address, so that a run that was slow to unpack does not cover a later one. */
let visits = 0;

const KEYS = {
  " ": () => player.toggle(),
  arrowleft: ({ shiftKey }) => (shiftKey ? player.leap(player.time - 1) : player.step(-1)),
  arrowright: ({ shiftKey }) => (shiftKey ? player.leap(player.time + 1) : player.step(1)),
  home: () => player.stopAt(0),
  end: () => player.stopAt(Infinity),
  p: () => eventList.jump(-1),
  n: () => eventList.jump(1),
  f: () => mapView.follow(!mapView.following),
  m: () => $("fold").click(),
  0: () => mapView.fit(),
  "+": () => plots.zoom(2, player.time),
  "=": () => plots.zoom(2, player.time),
  "-": () => plots.zoom(0.5, player.time),
  "[": () => $("previous-run").click(),
  "]": () => $("next-run").click(),
  escape: () => table && (location.hash = ""),
};
/** These would move the slider by a hundredth of the run, which may be less than a cycle. */
const SLIDER_KEYS = { arrowdown: KEYS.arrowleft, arrowup: KEYS.arrowright };

function onKey(event) {
  const key = event.key.toLowerCase();
  const action = KEYS[key] ?? (event.target === $("slider") ? SLIDER_KEYS[key] : null);
  if (!live || !action || event.ctrlKey || event.metaKey || event.altKey) return;
  if (key === " " && event.target.matches("select, summary")) return;
  event.preventDefault();
  action(event);
}

function onMove() {
  if (!live) return;
  mapView.draw();
  plots.move();
  // The list of events has the room that the inspector leaves it.
  inspect(player);
  eventList.move();
}

function redraw() {
  if (!live) return;
  plots.draw();
  eventList.draw();
  mapView.draw();
}

/** The run that the address names. */
function addressed() {
  return table ? runs[Number(new URLSearchParams(location.hash.slice(1)).get("run")) - 1] : runs[0];
}

function noteAddress() {
  // A link changes the address a moment before the page hears of it, and that must not be undone.
  if (live && addressed()?.place === player.run.place) history.replaceState(null, "", `${linkTo(player.run)}&t=${player.time}`);
}

function say(message) {
  Object.assign($("message"), { textContent: message, hidden: !message });
}

function showRun(run, time) {
  $("neighbours").hidden = !table;
  table?.linkNeighbours(run.place);
  showOverview(run);
  for (const part of $("run").querySelectorAll("main, aside")) part.hidden = !run.length;
  if (!run.length) return;
  player.open(run, time);
  for (const part of [plots, eventList, mapView]) part.open(run);
  live = true;
  plots.draw();
  onMove();
}

async function visit() {
  const [address, visit] = [new URLSearchParams(location.hash.slice(1)), ++visits];
  const wanted = addressed();
  live = false;
  player.pause();
  if (wanted && !player.run && !table) say("Unpacking…");
  const run = wanted && (player.run?.place === wanted.place ? player.run : await loadRun(wanted));
  if (visit !== visits) return;
  say("");
  [$("all").hidden, $("run").hidden] = [Boolean(run), !run];
  if (run) return showRun(run, address.has("t") ? Number(address.get("t")) || 0 : firstEvent(run));
  document.title = `${runs.length} courses · Tautline report`;
  table.runs.find(({ place }) => place === player.run?.place)?.row.querySelector("a").focus();
}

function navigate() {
  visit().catch((error) => {
    say(`This report cannot be shown. The file may be damaged, or the browser older than 2023. (${error})`);
    throw error;
  });
}

addEventListener("keydown", onKey);
addEventListener("hashchange", navigate);
const resized = new ResizeObserver(redraw);
for (const id of ["map", "chart", "events"]) resized.observe($(id));
matchMedia("(prefers-color-scheme: dark)").addEventListener("change", () => {
  palette.clear();
  mapView.forgetPictures();
  redraw();
  if (siteMap) Object.assign(siteMap, { image: null }).draw();
});
navigate();
siteMap?.load(runs);
