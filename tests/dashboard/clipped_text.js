// Every piece of text in view that a reader cannot read whole, each with the reason.
() => {
  const found = new Set();
  const seen = (el) => el.checkVisibility({ opacityProperty: true, visibilityProperty: true });
  const outside = (a, b) => Math.max(b.left - a.left, a.right - b.right) > 1;
  const above = (a, b) => Math.max(b.top - a.top, a.bottom - b.bottom) > 0.3 * a.height;
  const pieces = [];
  const walker = document.createTreeWalker(document.querySelector(".bk-app"), NodeFilter.SHOW_TEXT);
  while (walker.nextNode()) {
    const [node, el] = [walker.currentNode, walker.currentNode.parentElement];
    const text = node.data.trim();
    if (!text || el.closest("style, select") || !seen(el)) continue;
    const range = document.createRange();
    range.selectNode(node);
    const floats = el.closest("[popover], .bk-messages, .bk-readout, .bk-header");
    for (const rect of range.getClientRects()) {
      pieces.push({ text, rect, floats });
      if (outside(rect, { left: 0, right: innerWidth })) found.add(`off the page: ${text}`);
      for (let box = el; !box.matches(".bk-app"); box = box.parentElement) {
        const edge = box.getBoundingClientRect();
        const hides = /hidden|clip|auto|scroll/.test(getComputedStyle(box).overflow);
        const frames = box.matches(".bk-card, .bk-offer, .bk-source, .bk-findings, button");
        if ((hides || frames) && (outside(rect, edge) || above(rect, edge))) found.add(`cut: ${text}`);
        if (box.popover) break;
      }
    }
  }
  for (const [n, a] of pieces.entries()) {
    for (const b of pieces.slice(n + 1)) {
      const across = Math.min(a.rect.right, b.rect.right) - Math.max(a.rect.left, b.rect.left);
      const down = Math.min(a.rect.bottom, b.rect.bottom) - Math.max(a.rect.top, b.rect.top);
      const deep = down > 0.5 * Math.min(a.rect.height, b.rect.height);
      if (a.floats === b.floats && across > 1 && deep) found.add(`overlap: ${a.text} | ${b.text}`);
    }
  }
  const pen = document.createElement("canvas").getContext("2d");
  for (const el of document.querySelectorAll(".bk-app :is(select, input[type=text])")) {
    const style = getComputedStyle(el);
    const text = el.selectedOptions?.[0]?.text ?? (el.value || el.placeholder || "");
    pen.font = `${style.fontWeight} ${style.fontSize} ${style.fontFamily}`;
    const room = el.clientWidth - parseFloat(style.paddingLeft) - parseFloat(style.paddingRight);
    if (seen(el) && pen.measureText(text).width > room + 1) found.add(`cut: ${text}`);
  }
  return [...found];
}
