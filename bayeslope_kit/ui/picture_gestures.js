// Mouse, touch and keys, turned into the stretch of time that the user wants to see.
// `view` has span(), go(start, width), duration(), widths() and axesAt(event); see picture.js.

const ZOOM_STEP = 1.5;
const PAN_STEP = 0.25; // of the view

// Zoom by `factor`, keeping still the moment that is `share` of the way across.
function zoom(view, factor, share = 0.5) {
  const [start, stop] = view.span();
  const width = clamp((stop - start) * factor, ...view.widths());
  view.go(start + share * (stop - start - width), width);
}

function pan(view, shares) {
  const [start, stop] = view.span();
  view.go(start + shares * (stop - start), stop - start);
}

function centre(view, share) {
  const [start, stop] = view.span();
  view.go(share * view.duration() - (stop - start) / 2, stop - start);
}

function clamp(value, low, high) {
  return Math.max(low, Math.min(value, high));
}

// Each finger, or the mouse, holds on to the moment that it came down on.
function followPointers(stage, view) {
  const held = new Map();
  let axes;
  const grip = () => {
    const [start, stop] = view.span();
    for (const pointer of held.values()) pointer.time = start + pointer.share * (stop - start);
  };
  stage.addEventListener("pointerdown", (event) => {
    if (!held.size) axes = view.axesAt(event, true);
    if (!axes || event.button) return;
    stage.setPointerCapture(event.pointerId);
    stage.classList.add("bk-held");
    held.set(event.pointerId, { share: axes.shareAt(event) });
    grip();
  });
  stage.addEventListener("pointermove", (event) => {
    if (!held.has(event.pointerId)) return;
    held.get(event.pointerId).share = axes.shareAt(event);
    const [one, other = one] = held.values();
    if (!axes.moves) return centre(view, one.share);
    const [start, stop] = view.span();
    const pinched = Math.abs((other.time - one.time) / (other.share - one.share));
    const width = clamp(pinched || stop - start, ...view.widths());
    view.go((one.time + other.time - (one.share + other.share) * width) / 2, width);
  });
  stage.addEventListener("pointerup", (event) => {
    if (held.has(event.pointerId) && !axes.moves) centre(view, axes.shareAt(event));
  });
  stage.addEventListener("lostpointercapture", (event) => {
    held.delete(event.pointerId);
    stage.classList.toggle("bk-held", held.size > 0);
    if (held.size) grip();
  });
  stage.addEventListener("dblclick", (event) => {
    const under = view.axesAt(event);
    if (under?.moves) zoom(view, event.shiftKey ? 2 : 0.5, under.shareAt(event));
  });
}

// The plain wheel is left to the page. A pinch on a touchpad arrives as the wheel with Ctrl.
function followWheel(stage, view) {
  stage.addEventListener("wheel", (event) => {
    const axes = view.axesAt(event, true);
    if (!axes?.moves) return;
    const pixels = event.deltaMode ? 30 : 1;
    if (event.ctrlKey || event.metaKey) {
      zoom(view, Math.exp(clamp(event.deltaY * pixels, -40, 40) / 100), axes.shareAt(event));
    } else if (event.shiftKey || Math.abs(event.deltaX) > 2 * Math.abs(event.deltaY)) {
      pan(view, ((event.deltaX || event.deltaY) * pixels) / stage.clientWidth);
    } else {
      return;
    }
    event.preventDefault();
  }, { passive: false });
}

function followKeys(element, view) {
  const actions = {
    ArrowLeft: () => pan(view, -PAN_STEP),
    ArrowRight: () => pan(view, PAN_STEP),
    Home: () => centre(view, 0),
    End: () => centre(view, 1),
    "+": () => zoom(view, 1 / ZOOM_STEP),
    "=": () => zoom(view, 1 / ZOOM_STEP),
    "-": () => zoom(view, ZOOM_STEP),
  };
  element.addEventListener("keydown", (event) => {
    if (!actions[event.key] || event.ctrlKey || event.metaKey || event.altKey) return;
    event.preventDefault();
    event.stopPropagation(); // JupyterLab has its own uses for some, and keeps all other keys
    actions[event.key]();
  });
}

// The bar under the picture: a track that stands for the whole recording, and two buttons.
function followBar(bar, view) {
  const track = bar.querySelector(".bk-track");
  const follow = (event) => {
    const { left, width } = track.getBoundingClientRect();
    if (track.hasPointerCapture(event.pointerId)) centre(view, (event.clientX - left) / width);
  };
  track.addEventListener("pointerdown", (event) => {
    track.setPointerCapture(event.pointerId);
    follow(event);
  });
  track.addEventListener("pointermove", follow);
  const [out, into] = bar.querySelectorAll("button");
  out.addEventListener("click", () => zoom(view, 2));
  into.addEventListener("click", () => zoom(view, 0.5));
}
