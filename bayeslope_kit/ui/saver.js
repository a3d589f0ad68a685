// Saves each file that the kernel sends to a button: once, however many views the button has.
function save({ name }, [content]) {
  const link = document.createElement("a");
  link.download = name;
  link.href = URL.createObjectURL(new Blob([content]));
  link.click();
  setTimeout(URL.revokeObjectURL, 60000, link.href);
}

export default {
  async initialize({ model }) {
    const button = await model.widget_manager.get_model(model.get("button").replace("IPY_MODEL_", ""));
    button.on("msg:custom", save);
    return () => button.off("msg:custom", save);
  },
};
