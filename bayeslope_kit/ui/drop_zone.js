// A file input that fills its box, and takes dropped files too.
export default {
  render({ model, el }) {
    const make = (tag, properties) => Object.assign(document.createElement(tag), properties);
    const [label, hint, accept, multiple] = ["label", "hint", "accept", "multiple"].map((name) => model.get(name));
    const input = make("input", { type: "file", className: "widget-upload", title: "", accept, multiple });
    Object.assign(input, { ariaLabel: label, ariaDescription: hint });
    // JupyterLab would take this key to edit the cell.
    input.addEventListener("keydown", (event) => event.key === "Enter" && event.stopPropagation());
    el.append(make("b", { textContent: label }), make("small", { textContent: hint }), input);

    // The server drops a message beyond its limit without a word. So the contents of files that
    // are too large stay here, and the kernel explains from their sizes.
    async function send(files) {
      if (!files.length) return;
      const fit = files.reduce((sum, file) => sum + file.size, 0) <= model.get("most_bytes");
      const reading = fit ? files.map((file) => file.arrayBuffer()) : [];
      const contents = await Promise.all(reading).catch(() => []);
      model.send(files.map(({ name, size }) => ({ name, size })), undefined, contents);
    }

    input.addEventListener("change", () => {
      send([...input.files]);
      input.value = ""; // so that choosing the same file again is a change
    });
    for (const type of ["dragover", "dragleave", "drop"]) {
      input.addEventListener(type, (event) => {
        event.preventDefault();
        event.stopPropagation();
        el.classList.toggle("bk-over", type === "dragover");
        if (type === "drop") send([...event.dataTransfer.files]);
      });
    }
  },
};
