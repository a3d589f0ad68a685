// What ipywidgets leaves out for those who use a keyboard or a screen reader.
function initialize() {
  if (window.bayeslopeDescribes) return; // once is enough for the whole page

  // The chosen button and a slider's name are shown only to the eye.
  const describe = (root) => {
    for (const button of root.querySelectorAll(".widget-toggle-button")) {
      button.setAttribute("aria-pressed", button.classList.contains("mod-active"));
    }
    for (const handle of root.querySelectorAll(".noUi-handle:not([aria-label])")) {
      const label = handle.closest(".widget-slider").querySelector("label");
      handle.setAttribute("aria-label", label.textContent);
    }
  };
  const describeAll = () => document.querySelectorAll(".bk-app, .bk-panel").forEach(describe);
  window.bayeslopeDescribes = new MutationObserver(describeAll);
  const changes = { subtree: true, childList: true, attributeFilter: ["class"] };
  window.bayeslopeDescribes.observe(document.body, changes);
  describeAll();

  // The End key goes to where a slider ended when it was made, whatever has been opened since.
  document.addEventListener("keydown", (event) => {
    const slider = event.target.closest?.(".bk-navigator .noUi-target")?.noUiSlider;
    if (!slider || event.key !== "End") return;
    event.preventDefault();
    event.stopPropagation();
    slider.set(slider.options.range.max);
  }, true);
}

export default { initialize };
