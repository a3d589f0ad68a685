// The time and the value under the pointer. `axes` is one entry of _geometry.py's.

const REACH_PX = 8; // how far to either side a point is looked for

// The drawn point nearest to (x, y). Like them, its place is a share of the picture's `size`.
function nearestPoint(axes, x, y, size) {
  let nearest;
  for (const line of axes.lines) {
    for (let at = 0; at < line.byteLength; at += 12) {
      const across = (line.getFloat32(at, true) - x) * size.width;
      if (Math.abs(across) > REACH_PX) continue;
      const point = { x: line.getFloat32(at, true), y: line.getFloat32(at + 4, true) };
      // Being level with the pointer counts for little, but enough to pick a line or a peak's top.
      point.distance = Math.hypot(across, ((point.y - y) * size.height) / 4);
      if (!nearest || point.distance < nearest.distance) {
        nearest = { ...point, value: line.getFloat32(at + 8, true) };
      }
    }
  }
  return nearest;
}

// As many decimals as tell apart a `steps`th of `width`.
function seconds(time, width, steps) {
  return time.toFixed(Math.max(0, Math.min(3, Math.ceil(Math.log10(steps / width)))));
}

// "ECG (µV)" and 843.2 give "ECG 843 µV".
function quantity(label, value) {
  const [, name, unit = ""] = label.match(/^(.*?)(?: \((.*)\))?$/);
  const number = Math.abs(value) >= 100 ? Math.round(value) : Number(value.toPrecision(3));
  const words = /^[µm]V$|^bpm$|^ms$/.test(name) ? ["", name] : [name, unit.replace("no unit", "")];
  return `${words[0]} ${String(number).replace("-", "−")} ${words[1]}`.trim();
}

// What to say for a pointer at (x, y), and the place that it is said of.
function reading(axes, x, y, size) {
  const point = nearestPoint(axes, x, y, size);
  const [from, to] = axes.times;
  const time = from + (((point?.x ?? x) - axes.box[0]) / axes.box[2]) * (to - from);
  const value = point ? ` · ${quantity(axes.label, point.value)}` : "";
  return { x: point?.x ?? x, y: point?.y, text: `${seconds(time, to - from, 800)} s${value}` };
}
