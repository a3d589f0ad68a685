// Two things go wrong where Python cannot see them, so the page has to report them itself.
(() => {
  function notice(text) {
    Object.assign(document.getElementById("bk-notice"), { textContent: text, hidden: !text });
  }

  // A file near the server's message limit (MAX_MESSAGE_BYTES) would never reach the kernel.
  // The upload widget's input is not in the document, so it is caught as it is clicked.
  const TOO_LARGE_BYTES = 500e6;
  function refuseIfTooLarge(event) {
    const file = [...event.target.files].find((each) => each.size > TOO_LARGE_BYTES);
    notice(file ? `${file.name} is too large to upload: open it with bayeslope detect.` : "");
    if (file) event.stopImmediatePropagation();
  }
  const click = HTMLInputElement.prototype.click;
  HTMLInputElement.prototype.click = function () {
    if (this.type === "file") this.addEventListener("change", refuseIfTooLarge, true);
    click.call(this);
  };

  // Without its kernel the page still looks alive: the controls move, and nothing follows.
  const GONE = "This page has lost its connection. Reload the page to start again.";
  let timer;
  window.WebSocket = class extends WebSocket {
    constructor(...args) {
      super(...args);
      this.addEventListener("close", () => (timer ??= setTimeout(notice, 2000, GONE)));
      this.addEventListener("open", () => {
        timer = clearTimeout(timer);
        notice("");
      });
    }
  };
})();
