// What the upload widget cannot do by itself. _files.py runs this, with the limit filled in.
if (!window.bayeslopeSave) {
  // The server drops a message beyond its limit without a word. So files that are too large
  // stay here, and empty stand-ins go to the kernel, which explains.
  const holdBack = ({ target: input }) => {
    const files = [...input.files];
    if (files.reduce((sum, file) => sum + file.size, 0) <= MAX_UPLOAD_BYTES) return;
    const standIns = new DataTransfer();
    for (const { name } of files) {
      standIns.items.add(new File([], name, { type: "application/x-too-large" }));
    }
    input.files = standIns.files;
  };

  // The widget's file input is not in the document: it shows itself only when it is clicked.
  const inputOf = (button) => {
    const prototype = HTMLInputElement.prototype;
    const own = Object.getOwnPropertyDescriptor(prototype, "click");
    let input;
    prototype.click = function () { input = this; };
    try {
      button.dispatchEvent(new Event("click"));
    } finally {
      own ? Object.defineProperty(prototype, "click", own) : delete prototype.click;
    }
    input.addEventListener("change", holdBack, true);
    return input;
  };

  const onButton = (type, act) => document.addEventListener(type, (event) => {
    const button = event.target.closest?.(".bk-drop .widget-upload");
    if (!button || (type === "click" && !(event instanceof MouseEvent))) return;
    event.preventDefault();
    event.stopPropagation();
    act(button, event);
  }, true);
  onButton("click", (button) => inputOf(button).click());
  onButton("dragenter", (button) => button.parentElement.classList.add("bk-over"));
  onButton("dragleave", (button) => button.parentElement.classList.remove("bk-over"));
  onButton("dragover", () => {});
  onButton("drop", (button, event) => {
    button.parentElement.classList.remove("bk-over");
    const input = inputOf(button);
    input.files = event.dataTransfer.files;
    input.dispatchEvent(new Event("change"));
  });

  window.bayeslopeSave = (carrier) => {
    const [name, content] = carrier.dataset.content.split(",")
      .map((base64) => Uint8Array.from(atob(base64), (letter) => letter.charCodeAt(0)));
    const link = document.createElement("a");
    link.download = new TextDecoder().decode(name);
    link.href = URL.createObjectURL(new Blob([content]));
    link.click();
    setTimeout(URL.revokeObjectURL, 60000, link.href);
  };
}
