// The shared time axis: drawing, zoom, and reading by mouse, touch and keys.
const LEFT = 44, RIGHT = 6;  // pixels beside the plots
const TICKS = [1, 2, 5, 10, 15, 30, 60, 120, 300, 600, 900, 1800, 3600, 7200, 14400, 43200, 86400];
const area = document.getElementById("lanes"), pointers = new Map();
const say = (id, text) => document.getElementById(id).textContent = text;
let from = 0, to = DATA.duration, cursor = null, dragStart = null, drawnWidth = null;

const lanes = DATA.lanes.map(lane => {
  const section = document.getElementById(`lane-${lane.id}`);
  section.querySelectorAll(".key i").forEach((key, i) => key.style.background = colourOf(lane, lane.legend[i][1]));
  return { ...KINDS[lane.kind](lane), title: lane.title, canvas: section.querySelector("canvas"), reading: section.querySelector(".reading") };
});

const plotWidth = () => area.clientWidth - LEFT - RIGHT;
const xOf = time => LEFT + plotWidth() * (time - from) / (to - from);
const timeOf = x => clamp(from + (to - from) * (x - area.getBoundingClientRect().left - LEFT) / plotWidth(), from, to);

function clock(time) {
  const whole = Math.floor(time), two = number => String(number).padStart(2, "0"), minutes = Math.floor(whole / 60);
  return `${DATA.duration >= 3600 ? `${Math.floor(minutes / 60)}:${two(minutes % 60)}` : minutes}:${two(whole % 60)}`;
}

function plotOn(canvas) {
  const sharp = Math.max(devicePixelRatio, 2), whole = area.clientWidth, height = canvas.clientHeight, width = plotWidth();
  const c = Object.assign(canvas, { width: whole * sharp, height: height * sharp }).getContext("2d");
  c.scale(sharp, sharp);
  Object.assign(c, { font: "11px system-ui, sans-serif", textBaseline: "middle", fillStyle: SOFT });
  const apart = TICKS.find(tick => tick * width / (to - from) >= 64) ?? to - from, ticks = [];
  for (let tick = Math.ceil(from / apart) * apart; tick <= to; tick += apart) ticks.push(tick);
  return { c, width, height, from, to, ticks, x: time => LEFT + width * (time - from) / (to - from) };
}

function drawLane(lane) {
  const plot = plotOn(lane.canvas), { c, width, height } = plot, labels = [];
  c.save();
  c.beginPath();
  c.rect(LEFT, 0, width, height);
  c.clip();
  Object.assign(c, { fillStyle: "#f5f6f8" }).fill();
  c.fillStyle = "#d9dde2";
  plot.ticks.forEach(tick => c.fillRect(plot.x(tick), 0, 0.5, height));
  lane.draw({ ...plot, label: (text, y) => labels.push([text, y]) });
  c.restore();
  c.textAlign = "right";
  labels.forEach(([text, y]) => c.fillText(text, LEFT - 4, y, LEFT - 4));
}

function draw() {
  drawnWidth = area.clientWidth;
  lanes.forEach(drawLane);
  for (const axis of document.querySelectorAll(".axis")) {
    const { c, x, ticks, width } = plotOn(axis);
    c.textAlign = "center";
    ticks.forEach(tick => c.fillText(clock(tick), Math.min(x(tick), LEFT + width + RIGHT - c.measureText(clock(tick)).width / 2), 11));
  }
  say("view", `${clock(from)} to ${clock(to)} (${DATA.duration >= 3600 ? "h:min:s" : "min:s"})`);
  point(cursor !== null && from <= cursor && cursor <= to ? cursor : null);
}

// `event` gives the frequency in the spectrogram. While dragging, the cursor covers the stretch.
function point(time, event) {
  cursor = time;
  const reach = 4 * (to - from) / plotWidth(), edges = [time, dragStart ?? time].map(xOf);
  const readings = lanes.map(lane => {
    const box = event?.target === lane.canvas && lane.canvas.getBoundingClientRect();
    return time === null ? "" : lane.read(time, reach, box ? (box.bottom - event.clientY) / box.height : undefined) || "–";
  });
  lanes.forEach((lane, i) => lane.reading.textContent = readings[i]);
  say("cursor-time", time === null ? "" : clock(time));
  area.style.setProperty("--cursor-shown", time === null ? "none" : "block");
  area.style.setProperty("--cursor-left", `${Math.min(...edges)}px`);
  area.style.setProperty("--cursor-width", `${Math.abs(edges[1] - edges[0])}px`);
}

// Shows `length` seconds, with `time` at this `share` of the width.
function show(time, length, share = 0) {
  length = clamp(length, Math.min(10 * DATA.step, DATA.duration), DATA.duration);
  from = clamp(time - share * length, 0, DATA.duration - length);
  to = from + length;
  draw();
}

const zoom = (factor, time = cursor ?? (from + to) / 2) => show(time, (to - from) * factor, (time - from) / (to - from));

function move(steps) {
  const time = Math.min((stepAt((cursor ?? from - steps * DATA.step) + steps * DATA.step) + 0.5) * DATA.step, DATA.duration);
  if (time < from || time > to) show(time, to - from, 0.5);
  point(time);
  const read = lanes.filter(lane => lane.reading.textContent !== "–");
  say("spoken", [clock(time), ...read.map(lane => `${lane.title}: ${lane.reading.textContent}`)].join(". "));
}

const stride = event => event.shiftKey ? Math.ceil((to - from) / DATA.step / 20) : 1;
const KEYS = {
  "+": () => zoom(0.5), "=": () => zoom(0.5), "-": () => zoom(2), "0": () => show(0, DATA.duration),
  PageUp: () => show(from - (to - from) / 2, to - from), PageDown: () => show(from + (to - from) / 2, to - from),
  ArrowLeft: event => move(-stride(event)), ArrowRight: event => move(stride(event)), Escape: () => point(null),
};
document.querySelectorAll("[data-key]").forEach(control => control.onclick = KEYS[control.dataset.key]);
document.getElementById("timeline").onkeydown = event => {
  if (!KEYS[event.key] || event.ctrlKey || event.metaKey || event.altKey) return;
  event.preventDefault();
  KEYS[event.key](event);
};

function pinch(event) {
  const [, other] = [...pointers].find(([id]) => id !== event.pointerId), before = pointers.get(event.pointerId);
  const apart = x => Math.max(Math.abs(x - other), 10), time = timeOf((before + other) / 2);
  const share = (timeOf((event.clientX + other) / 2) - from) / (to - from);
  show(time, (to - from) * apart(before) / apart(event.clientX), share);
}

area.onpointerdown = event => {
  if (event.button || event.target.closest("a")) return;
  pointers.set(event.pointerId, event.clientX);
  dragStart = event.pointerType === "mouse" ? timeOf(event.clientX) : null;
  point(timeOf(event.clientX), event);
};
area.onpointermove = event => {
  if (pointers.size === 2 && pointers.has(event.pointerId)) pinch(event);
  else point(timeOf(event.clientX), event);
  if (pointers.has(event.pointerId)) pointers.set(event.pointerId, event.clientX);
};
for (const type of ["pointerup", "pointercancel"]) addEventListener(type, event => {
  const start = dragStart, end = timeOf(event.clientX);
  pointers.delete(event.pointerId);
  dragStart = null;
  if (start !== null && type === "pointerup" && Math.abs(xOf(end) - xOf(start)) > 5) show(Math.min(start, end), Math.abs(end - start));
});
area.onpointerleave = event => event.pointerType === "mouse" && dragStart === null && point(null);
area.ondblclick = KEYS["0"];
area.addEventListener("wheel", event => {
  if (!event.ctrlKey && !event.metaKey) return;
  event.preventDefault();
  zoom(Math.exp(clamp(event.deltaY, -50, 50) / 100), timeOf(event.clientX));
}, { passive: false });

// Paper has another width than the window, and a canvas would be stretched to it.
matchMedia("print").addEventListener("change", draw);
new ResizeObserver(() => drawnWidth === area.clientWidth || draw()).observe(area);
draw();
