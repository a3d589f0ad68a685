// Python cannot report that it has gone, so the page has to.
(() => {
  function notice(text) {
    Object.assign(document.getElementById("bk-notice"), { textContent: text, hidden: !text });
  }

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
