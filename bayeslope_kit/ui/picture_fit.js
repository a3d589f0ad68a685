// In a notebook, a panel's picture gives up some of its height if its controls and its caption
// would otherwise not be on the screen together.

const SMALLEST = 0.8; // of its full size: any smaller, and its text is hard to read
const SPARE_PX = 8;
const STEADY_PX = 40; // two lines of a caption, whose changing length must not shake the picture

// Returns what stops it.
function keepFitted(stage, heightPx) {
  let around = 0; // the height of all else
  let room;
  const sizes = new ResizeObserver(() => requestAnimationFrame(() => {
    const panel = stage.closest(".bk-findings, .bk-panel");
    const [notebook, caption] = [stage.closest(".jp-WindowedPanel-outer"), panel?.querySelector(".bk-caption")];
    if (!notebook || !caption || !stage.offsetHeight) return;
    if (!room) for (const part of [notebook, panel]) sizes.observe(part);
    if (room !== `${panel.offsetWidth} ${notebook.clientHeight}`) around = 0;
    room = `${panel.offsetWidth} ${notebook.clientHeight}`;
    const whole = caption.getBoundingClientRect().bottom - panel.getBoundingClientRect().top;
    const now = Math.round(whole - stage.getBoundingClientRect().height);
    if (now > around || now < around - STEADY_PX) around = now;
    const left = notebook.clientHeight - around - SPARE_PX;
    stage.style.maxHeight = `${Math.max(left, SMALLEST * heightPx)}px`;
  }));
  sizes.observe(stage);
  return () => sizes.disconnect();
}
