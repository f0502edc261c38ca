// The chosen cycle, and the controls that move it.

class Player {
  /** `moved` is called after each move, and `rested` soon after, at most three times a second. */
  constructor(moved, rested) {
    Object.assign(this, { moved, rested, run: null, index: 0, playing: false });
    $("play").onclick = () => this.toggle();
    $("back").onclick = () => this.step(-1);
    $("forward").onclick = () => this.step(1);
    $("slider").oninput = () => this.seek($("slider").valueAsNumber);
  }

  open(run, time) {
    this.run = run;
    Object.assign($("slider"), { min: run.start, max: run.end });
    this.seek(time);
  }

  get time() {
    return this.run.columns.time[this.index];
  }

  /** Stops at the kept cycle that is nearest to `time`. */
  seek(time) {
    const times = this.run.columns.time;
    const before = Math.max(lastAtOrBefore(times, time), 0);
    this.stopAt(times[before + 1] - time < time - times[before] ? before + 1 : before);
  }

  step(cycles) {
    this.stopAt(this.index + cycles);
  }

  /** Moves towards `time`, by one cycle at least. */
  leap(time) {
    const [from, direction] = [this.index, Math.sign(time - this.time)];
    this.seek(time);
    if (this.index === from) this.step(direction);
  }

  stopAt(index) {
    this.pause();
    this.show(index);
  }

  show(index) {
    this.index = clamp(index, 0, this.run.length - 1);
    $("slider").value = this.time;
    $("slider").setAttribute("aria-valuetext", fixed(this.time, 2, "seconds"));
    $("clock").value = fixed(this.time, this.run.setting.period < 0.01 ? 3 : 2, "s");
    this.moved();
    // Browsers limit how often a page may change its address.
    this.due ??= setTimeout(() => {
      this.due = null;
      this.rested();
    }, 350);
  }

  pause() {
    this.playing = false;
    cancelAnimationFrame(this.request);
    $("play").textContent = "Play";
  }

  toggle() {
    if (this.playing) return this.pause();
    if (this.index === this.run.length - 1) this.show(0);
    this.playing = true;
    $("play").textContent = "Pause";
    let [time, last] = [this.time, null];
    const tick = (now) => {
      // A tab that was in the background goes on from where it was.
      time += Math.min((now - (last ?? now)) / 1000, 0.5) * $("rate").value;
      last = now;
      const index = lastAtOrBefore(this.run.columns.time, time);
      if (index !== this.index) this.show(index);
      if (time >= this.run.end) this.pause();
      else this.request = requestAnimationFrame(tick);
    };
    this.request = requestAnimationFrame(tick);
  }
}

