// Small tools. Text reaches the page only as text nodes, so a name from a bag is never markup.

const $ = (id) => document.getElementById(id);
const clamp = (value, low, high) => Math.min(Math.max(value, low), high);

/** An element with these properties, and with strings or elements as children. */
function element(tag, properties = {}, ...children) {
  const made = Object.assign(document.createElement(tag), properties);
  made.append(...children);
  return made;
}

/** The term and the description of each pair that has a description. */
function definitions(pairs) {
  const given = pairs.filter(([, description]) => description != null);
  return given.map(([term, description]) => [element("dt", {}, term), element("dd", {}, description)]);
}

/** Kinds of event and outcomes that take another's colour. */
const COLOURED_AS = {
  failed: "blocked",
  collided: "blocked",
  timeout: "slowed",
  goal: "reached",
  extreme: "ink",
  released: "idle",
  track: "mover",
};
const palette = new Map();

function colour(name) {
  const variable = `--${COLOURED_AS[name] ?? name}`;
  if (!palette.has(name)) palette.set(name, getComputedStyle(document.body).getPropertyValue(variable));
  return palette.get(name);
}

function tinted(target, name) {
  target.style.setProperty("--colour", `var(--${COLOURED_AS[name] ?? name})`);
  return target;
}

const swatch = (name) => tinted(element("span", { className: "swatch" }), name);

function fixed(value, decimals, unit) {
  if (!Number.isFinite(value)) return "–";
  const digits = value.toFixed(decimals).replace(/^-(?=[0.]*$)/, "").replace("-", "−");
  return unit ? `${digits} ${unit}` : digits;
}

const counted = (count) => count.toLocaleString("en");

/** The controller measures clearance up to 1 m. */
const clearanceText = (metres, unit) => (metres >= 1 ? `≥ ${fixed(1, 0, unit)}` : fixed(metres, 3, unit));

/** The least of 1, 2 and 5 times a power of ten that is not below `value`. */
function roundStep(value) {
  const power = 10 ** Math.floor(Math.log10(value));
  return power * [1, 2, 5, 10].find((factor) => factor * power >= value);
}

/** The place of the last of the rising `times` that is not after `time`, or -1. */
function lastAtOrBefore(times, time) {
  let [low, high] = [0, times.length];
  while (low < high) {
    const middle = (low + high) >> 1;
    if (times[middle] <= time) low = middle + 1;
    else high = middle;
  }
  return low - 1;
}

/** The least and the greatest number among some lists, from place `first` to `last`. */
function extent(lists, first = 0, last = Infinity) {
  let [low, high] = [Infinity, -Infinity];
  for (const list of lists) {
    for (let i = first; i <= last && i < list.length; i++) {
      if (list[i] < low) low = list[i];
      if (list[i] > high) high = list[i];
    }
  }
  return [low, high];
}

/** Clears a canvas and gives its context, which counts in CSS pixels, with its width and height. */
function blank(canvas) {
  const [width, height] = [canvas.clientWidth, canvas.clientHeight];
  canvas.width = Math.round(width * devicePixelRatio);
  canvas.height = Math.round(height * devicePixelRatio);
  const pen = canvas.getContext("2d");
  pen.scale(devicePixelRatio, devicePixelRatio);
  Object.assign(pen, { font: "10px system-ui, sans-serif", lineJoin: "round" });
  return [pen, width, height];
}

/** Calls `move` for the press on `target`, and for each move until the release, with the event before it. */
function onDrag(target, move) {
  let last = null;
  target.addEventListener("pointerdown", (event) => {
    if (event.button !== 0) return;
    target.setPointerCapture(event.pointerId);
    move(event, event);
    last = event;
  });
  target.addEventListener("pointermove", (event) => {
    if (!last) return;
    move(event, last);
    last = event;
  });
  target.addEventListener("lostpointercapture", () => (last = null));
}

/** Calls `zoom` with the factor to magnify by, and the event. */
function onWheel(target, zoom) {
  const listener = (event) => {
    event.preventDefault();
    zoom(Math.exp(-clamp(event.deltaY * (event.deltaMode ? 30 : 1), -300, 300) / 400), event);
  };
  target.addEventListener("wheel", listener, { passive: false });
}

