// ipywidgets shows the chosen button, a slider's name and a picture's subject only to the eye.
// This repeats them for screen readers.
const describe = (app) => {
  for (const button of app.querySelectorAll(".widget-toggle-button")) {
    button.setAttribute("aria-pressed", button.classList.contains("mod-active"));
  }
  for (const handle of app.querySelectorAll(".noUi-handle:not([aria-label])")) {
    const label = handle.closest(".widget-slider").querySelector("label");
    handle.setAttribute("aria-label", label.textContent);
  }
  for (const picture of app.querySelectorAll(".bk-picture:not([alt])")) {
    picture.alt = picture.title;
    picture.removeAttribute("title");
  }
};
if (!window.bayeslopeDescribes) {
  window.bayeslopeDescribes = new MutationObserver(() => {
    document.querySelectorAll(".bk-app").forEach(describe);
  });
  window.bayeslopeDescribes.observe(document.body, {
    subtree: true, childList: true, attributeFilter: ["class"],
  });
  document.querySelectorAll(".bk-app").forEach(describe);
}
