// A picture from the kernel. If it has a view, the page slides and stretches the last frame at
// once, and the kernel's next frame takes its place. _picture.py puts the other files first.

const HINT = matchMedia("(pointer: coarse)").matches
  ? "Drag to move · pinch to zoom"
  : "Drag or ← → to move · Ctrl+scroll or + − to zoom";
const PARTS = `
  <div class="bk-stage">
    <img class="widget-image" draggable="false">
    <canvas aria-hidden="true"></canvas><div class="bk-readout" hidden></div>
  </div>
  <div class="bk-where" hidden>
    <span class="bk-hint">${HINT}</span>
    <div class="bk-track"><div></div></div><span class="bk-span"></span>
    <button type="button" aria-label="Zoom out" title="Zoom out">−</button>
    <button type="button" aria-label="Zoom in" title="Zoom in">+</button>
  </div>`;

class Viewer {
  shown = {}; // the geometry of the frame on the screen
  wanted = null; // the span that the user has asked for, until the kernel has answered
  pointer = null;

  constructor(el, frame, description) {
    el.innerHTML = PARTS;
    const part = (selector) => el.querySelector(selector);
    Object.assign(this, { frame, description, stage: part(".bk-stage"), bar: part(".bk-where") });
    Object.assign(this, { img: part("img"), over: part("canvas"), readout: part(".bk-readout") });
    // A fixed shape, so that the page does not jump between quick and sharp frames.
    this.size = { width: Number(frame.get("width")), height: Number(frame.get("height")) };
    Object.assign(this.img, this.size, { alt: description });
    this.img.addEventListener("load", () => this.settle());
    for (const type of ["pointerdown", "pointermove"]) {
      this.stage.addEventListener(type, (event) => this.point(event));
    }
    // A finger leaves as it lifts, and what it tapped on is still to be read.
    this.stage.addEventListener("pointerleave", (e) => e.pointerType === "touch" || this.point(null));
    this.stage.addEventListener("pointercancel", () => this.point(null));
    this.stage.addEventListener("blur", () => this.point(null));
  }

  span = () => this.wanted ?? this.shown.span;
  duration = () => this.shown.duration;
  widths = () => this.shown.widths;

  go(start, width) {
    start = clamp(start, 0, this.duration() - width);
    if ([start, start + width].every((time, n) => Math.abs(time - this.span()[n]) < 1e-9)) return;
    this.wanted = [start, start + width];
    this.request = Math.random();
    this.frame.set("asked", [...this.wanted, this.request]);
    this.frame.save_changes();
    this.paint();
  }

  // Where the frame is on the screen: it keeps its shape in a stage that may have another.
  place() {
    const { left, top, width, height } = this.stage.getBoundingClientRect();
    const scale = Math.min(width / this.size.width, height / this.size.height);
    const size = { width: scale * this.size.width, height: scale * this.size.height };
    return { ...size, left: left + (width - size.width) / 2, top, margin: (width - size.width) / 2 };
  }

  sharesAt(event) {
    const { left, top, width, height } = this.place();
    return [(event.clientX - left) / width, (event.clientY - top) / height];
  }

  // With `orBeside`, the margins above and below belong to the first axes that move.
  axesAt(event, orBeside = false) {
    const [x, y] = this.sharesAt(event);
    const level = (this.shown.axes ?? []).filter(({ box }) => x >= box[0] && x <= box[0] + box[2]);
    const axes = level.find(({ box }) => y >= box[1] && y <= box[1] + box[3])
      ?? level.find(({ moves }) => moves && orBeside);
    return axes && { ...axes, shareAt: (e) => (this.sharesAt(e)[0] - axes.box[0]) / axes.box[2] };
  }

  receive() {
    const png = this.frame.get("value");
    if (!png?.byteLength) return;
    if (png === this.png) return this.settle();
    this.png = png;
    URL.revokeObjectURL(this.img.src);
    this.img.src = URL.createObjectURL(new Blob([png], { type: "image/png" }));
  }

  // The newest frame is on the screen, or the kernel has answered without one.
  settle() {
    if (!this.img.complete) return;
    this.shown = this.frame.get("geometry");
    if (this.frame.get("answered") === this.request) this.wanted = null;
    if (!this.shown.span) return;
    if (this.stage.tabIndex < 0) this.enable();
    this.bar.hidden = !this.shown.axes.some(({ moves }) => moves); // a map alone needs none
    this.paint();
  }

  enable() {
    this.stage.tabIndex = 0;
    Object.assign(this.stage, { role: "slider", ariaValueMin: 0 });
    this.stage.ariaLabel = `${this.description}. Left and right move, plus and minus zoom.`;
    followPointers(this.stage, this);
    followWheel(this.stage, this);
    followKeys(this.stage.parentElement, this);
    followBar(this.bar, this);
  }

  point(event) {
    this.pointer = event;
    if (this.shown.span) this.paint();
  }

  paint() {
    const size = this.place();
    if (this.img.complete) { // or else what was painted last stays until the new frame is ready
      this.over.width = Math.round(size.width * devicePixelRatio);
      this.over.height = Math.round(size.height * devicePixelRatio);
      const pen = this.over.getContext("2d");
      pen.scale(this.over.width, this.over.height);
      if (this.wanted) this.slide(pen);
      this.read(pen, size);
    }
    this.locate();
  }

  slide(pen) {
    const [[start, stop], [from, to]] = [this.wanted, this.shown.span];
    const { naturalWidth: across, naturalHeight: down } = this.img;
    const spine = 1.5 / this.size.width; // the axis line stays where it is
    for (const { box: [left, top, width, height] } of this.shown.axes.filter((a) => a.moves)) {
      pen.save();
      pen.beginPath();
      pen.rect(left + spine, top, width - spine, height);
      pen.clip();
      pen.fillStyle = "white";
      pen.fill();
      const [shift, stretch] = [(from - start) / (stop - start), (to - from) / (stop - start)];
      pen.drawImage(
        this.img, (left + spine) * across, top * down, (width - spine) * across, height * down,
        left + shift * width + spine * stretch, top, (width - spine) * stretch, height,
      );
      pen.restore();
    }
  }

  read(pen, size) {
    const axes = this.pointer && this.axesAt(this.pointer);
    this.stage.dataset.over = axes ? (axes.moves ? "view" : "map") : "";
    this.readout.hidden = !axes || Boolean(this.wanted);
    if (this.readout.hidden) return;
    const { x, y, text } = reading(axes, ...this.sharesAt(this.pointer), size);
    pen.fillStyle = "#22303c55";
    for (const { box } of this.shown.axes.filter((a) => a.moves === axes.moves)) {
      if (Math.abs(box[0] - axes.box[0]) < 1e-3) pen.fillRect(x, box[1], 1 / size.width, box[3]);
    }
    if (y >= axes.box[1] && y <= axes.box[1] + axes.box[3]) {
      pen.fillStyle = "#22303c";
      pen.beginPath();
      pen.ellipse(x, y, 3.5 / size.width, 3.5 / size.height, 0, 0, 2 * Math.PI);
      pen.fill();
    }
    this.readout.textContent = text;
    Object.assign(this.readout.style, {
      left: `${size.margin + x * size.width}px`,
      top: `${axes.box[1] * size.height}px`,
      translate: x > 0.7 ? "calc(-100% - 10px)" : "10px",
    });
  }

  locate() {
    const [[start, stop], duration] = [this.span(), this.duration()];
    const [from, to, whole] = [start, stop, duration].map((t) => +seconds(t, stop - start, 20));
    const words = `${from} to ${to} s of ${whole} s`;
    this.bar.querySelector(".bk-span").textContent = words;
    Object.assign(this.stage, { ariaValueNow: start, ariaValueMax: duration, ariaValueText: words });
    Object.assign(this.bar.querySelector(".bk-track > div").style, {
      left: `${(100 * start) / duration}%`,
      width: `${(100 * (stop - start)) / duration}%`,
    });
  }
}

export default {
  async render({ model, el }) {
    const frame = await model.widget_manager.get_model(model.get("frame").replace("IPY_MODEL_", ""));
    const viewer = new Viewer(el, frame, model.get("description"));
    const changed = () => viewer.receive();
    frame.on("change:value change:geometry change:answered", changed);
    viewer.receive();
    const stopFitting = keepFitted(viewer.stage, viewer.size.height);
    return () => {
      stopFitting();
      frame.off(null, changed);
      URL.revokeObjectURL(viewer.img.src);
    };
  },
};
