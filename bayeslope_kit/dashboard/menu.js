// The header's choice of data. Python writes the rows; a click sends the value of one back.
async function render({ model: own, el }) {
  const model = await own.widget_manager.get_model(own.get("contents").replace("IPY_MODEL_", ""));
  el.innerHTML = `<button aria-haspopup="true"></button><div popover aria-label="Data"></div>`;
  const [opener, menu] = el.children;
  opener.popoverTargetElement = menu;

  const show = (name, element) => {
    const update = () => {
      const focused = element.querySelector(":focus")?.value;
      element.innerHTML = model.get(name);
      element.querySelector(`[value="${focused}"]`)?.focus();
    };
    model.on(`change:${name}`, update);
    update();
  };
  show("label", opener);
  show("rows", menu);

  menu.addEventListener("beforetoggle", (event) => {
    if (event.newState !== "open") return;
    const place = opener.getBoundingClientRect();
    menu.style.top = `${place.bottom + 6}px`;
    menu.style.right = `${document.documentElement.clientWidth - place.right}px`;
    model.send("");
  });
  menu.addEventListener("click", (event) => {
    const row = event.target.closest("button");
    if (!row) return;
    model.send(row.value);
    menu.hidePopover();
  });
  el.addEventListener("keydown", (event) => {
    const step = { ArrowDown: 1, ArrowUp: -1 }[event.key];
    if (!step) return;
    event.preventDefault();
    if (!menu.matches(":popover-open")) menu.showPopover();
    const rows = [...menu.children];
    const at = rows.indexOf(document.activeElement);
    rows.at(at < 0 ? Math.min(step, 0) : (at + step) % rows.length).focus();
  });
}

export default { render };
