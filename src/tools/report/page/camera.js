// The view of the map, and drawing in metres. Places are turned into pixels here, in double precision, since a canvas
// is too coarse for frames such as UTM.

/** A point that is given relative to a pose, in the frame of that pose. */
function placed([x, y, yaw], [ahead, left]) {
  return [x + ahead * Math.cos(yaw) - left * Math.sin(yaw), y + ahead * Math.sin(yaw) + left * Math.cos(yaw)];
}

/** The least and the greatest x, and the same for y. */
const bounds = (places) => [0, 1].map((axis) => extent([places.map((place) => place[axis])]));

/**
 * Lets a drag, the wheel, a pinch and two buttons in `bar` move `camera`. `moved` is told whether it was a drag, and
 * `tapped` of a press that went nowhere.
 */
function steer(canvas, bar, camera, moved, tapped = () => {}) {
  const fingers = new Map();
  let travelled = 0;
  const zoom = (factor, x = camera.width / 2, y = camera.height / 2) => {
    camera.zoom(factor, x - camera.width / 2, y - camera.height / 2);
    moved(false);
  };
  /** The middle of the fingers, and how far apart they are. */
  const grip = () => {
    const [a, b = a] = fingers.values();
    return [(a[0] + b[0]) / 2, (a[1] + b[1]) / 2, Math.hypot(a[0] - b[0], a[1] - b[1])];
  };
  canvas.addEventListener("pointerdown", (event) => {
    if (event.button !== 0) return;
    canvas.setPointerCapture(event.pointerId);
    travelled = fingers.size ? Infinity : 0;
    fingers.set(event.pointerId, [event.offsetX, event.offsetY]);
  });
  canvas.addEventListener("pointermove", (event) => {
    if (!fingers.has(event.pointerId)) return;
    const [fromX, fromY, before] = grip();
    fingers.set(event.pointerId, [event.offsetX, event.offsetY]);
    const [x, y, apart] = grip();
    travelled += Math.hypot(x - fromX, y - fromY);
    camera.pan(x - fromX, y - fromY);
    if (before > 0 && apart > 0) zoom(apart / before, x, y);
    else if (travelled > 0) moved(true);
  });
  canvas.addEventListener("click", (event) => travelled < 6 && tapped(event));
  for (const end of ["pointerup", "pointercancel"]) canvas.addEventListener(end, (event) => fingers.delete(event.pointerId));
  onWheel(canvas, (factor, { offsetX, offsetY }) => zoom(factor, offsetX, offsetY));
  const button = (text, title, factor) => element("button", { title, ariaLabel: title, onclick: () => zoom(factor) }, text);
  bar.append(button("+", "Zoom in", 1.5), button("−", "Zoom out", 1 / 1.5));
}

class Camera {
  centre = [0, 0];
  /** Pixels to a metre. */
  scale = 100;

  /** Begins a picture on `canvas`. */
  begin(canvas) {
    [this.pen, this.width, this.height] = blank(canvas);
    this.pen.lineCap = "round";
  }

  pixel([x, y]) {
    return [this.width / 2 + (x - this.centre[0]) * this.scale, this.height / 2 - (y - this.centre[1]) * this.scale];
  }

  /** Puts `places` in a view of this size, with `margin` metres round them. */
  frame(places, margin, width, height) {
    const [[left, right], [bottom, top]] = bounds(places);
    this.centre = [(left + right) / 2, (bottom + top) / 2];
    this.scale = Math.max(Math.min(width / (right - left + 2 * margin), height / (top - bottom + 2 * margin)), 1e-6);
  }

  pan(right, down) {
    this.centre = [this.centre[0] - right / this.scale, this.centre[1] + down / this.scale];
  }

  /** Magnifies about a pixel, which is counted from the middle. */
  zoom(factor, right, down) {
    this.pan(-right, -down);
    this.scale = clamp(this.scale * factor, 1e-3, 5000);
    this.pan(right, down);
  }

  trace(line) {
    this.pen.beginPath();
    for (const point of line) this.pen.lineTo(...this.pixel(point));
  }

  stroke(name, width, opacity = 1, dashes = []) {
    Object.assign(this.pen, { strokeStyle: colour(name), lineWidth: width, globalAlpha: opacity });
    this.pen.setLineDash(dashes);
    this.pen.stroke();
  }

  fill(name, opacity = 1) {
    Object.assign(this.pen, { fillStyle: colour(name), globalAlpha: opacity });
    this.pen.fill();
  }

  line(line, ...style) {
    this.trace(line);
    this.stroke(...style);
  }

  /** Traces a point, a segment or a polygon, grown by `radius`. */
  outline(vertices, radius) {
    const corners = vertices.map((vertex) => this.pixel(vertex));
    const after = (i) => corners[(i + 1) % corners.length];
    const area = corners.reduce((sum, [x, y], i) => sum + x * after(i)[1] - y * after(i)[0], 0);
    if (area < 0) corners.reverse();
    const outward = corners.map(([x, y], i) => Math.atan2(x - after(i)[0], after(i)[1] - y));
    const size = Math.max(radius * this.scale, corners.length === 1 ? 2 : 0);
    this.pen.beginPath();
    corners.forEach(([x, y], i) => {
      const [from, to] = corners.length === 1 ? [0, 2 * Math.PI] : [outward.at(i - 1), outward[i]];
      this.pen.arc(x, y, size, from, to, Math.sin(to - from) < -1e-9);
    });
    this.pen.closePath();
  }

  arrow(from, to, name) {
    const [yaw, barb] = [Math.atan2(to[1] - from[1], to[0] - from[0]), 6 / this.scale];
    const [left, right] = [0.6, -0.6].map((side) => placed([...to, yaw], [-barb, side * barb]));
    this.line([from, to, left, to, right], name, 1.5);
  }

  /** Draws an image whose first row lies along the x axis of `origin`, with pixels of `cell` metres. */
  image(image, origin, cell, opacity = 1) {
    const { pen } = this;
    pen.save();
    pen.translate(...this.pixel(origin));
    pen.rotate(-origin[2]);
    pen.scale(cell * this.scale, -cell * this.scale);
    Object.assign(pen, { globalAlpha: opacity, imageSmoothingEnabled: cell * this.scale < 1 });
    pen.drawImage(image, 0, 0);
    pen.restore();
  }

  /** Text at a pixel, edged so that it can be read on anything. */
  write(text, pixel, name) {
    const { pen } = this;
    Object.assign(pen, { globalAlpha: 1, fillStyle: colour(name), strokeStyle: colour("floor"), lineWidth: 3 });
    pen.setLineDash([]);
    pen.strokeText(text, ...pixel);
    pen.fillText(text, ...pixel);
  }

  /** Lines at round coordinates, with their values along the edges. */
  graticule() {
    const { pen, width, height, scale, centre } = this;
    const step = roundStep(70 / scale);
    pen.beginPath();
    [width, height].forEach((side, axis) => {
      const low = centre[axis] - side / 2 / scale;
      for (let i = Math.ceil(low / step); i * step < low + side / scale; i++) {
        const at = Math.round(this.pixel([i * step, i * step])[axis]) + 0.5;
        const label = fixed(i * step, Math.max(0, -Math.floor(Math.log10(step))), "m");
        pen.moveTo(...(axis ? [0, at] : [at, 0]));
        pen.lineTo(...(axis ? [width, at] : [at, height]));
        if (at > 50 && at < side - 35) this.write(label, axis ? [4, at - 3] : [at + 3, height - 5], "faint");
      }
    });
    this.stroke("faint", 1, 0.13);
  }
}

