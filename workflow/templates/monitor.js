// The monitor sends its whole status four times a second. All of its text goes in as textContent.
"use strict";
const SILENT_MS = 1500;
const NOISY_UV = 100; // an SD that EEG seldom has; such a channel is still judged
const byId = (id) => document.getElementById(id);
const short = (number) => String(Number(number.toPrecision(3)));
let status = null; // null while there is no monitor
let events, watchdog, audio, muted = false, quietUntil = 0;
// Counted as in the terminal, where there are only bells. Pitches, and the seconds of each.
const CUE_TONES = {
  closed: [[440], 0.9], open: [[660, 880], 0.25], free: [[660, 880], 0.25], over: [[660, 880, 1100], 0.3],
};
const KEYS = { c: "closed", o: "open", u: "unknown" };
let cue, failure = "", asking = Promise.resolve();

function put(id, text) {
  if (byId(id).textContent !== text) byId(id).textContent = text; // or a screen reader repeats it
}

function headline(look, state, detail, alarm) {
  document.body.dataset.look = look;
  put("state", state);
  put("detail", detail);
  put("alarm", alarm);
  byId("alarm").hidden = !alarm;
  document.title = `${alarm ? "ALARM: " : ""}${state} · Vigilance monitor`;
}

function lookOf({ state, alarm, low }) {
  if (alarm) return "alarm";
  if (["waiting", "calibrating", "no_signal", "unclassified"].includes(state)) return state;
  return low ? "low" : "good";
}

function items(id, entries) {
  const list = byId(id), key = JSON.stringify(entries);
  if (list.dataset.key === key) return;
  list.dataset.key = key;
  list.replaceChildren(...entries.map(([textContent, className]) =>
    Object.assign(document.createElement("li"), { textContent, className })));
}

function badge({ name, condition, uv, used }) {
  const weight = used ? "used" : "";
  if (condition !== "good") return [`${name} ${condition}`, `${weight} faulty`];
  const quality = uv > NOISY_UV ? "noisy" : "good";
  return [`${name} ${quality}, ${uv.toFixed(0)} µV`, `${weight} ${quality}`];
}

function show(next) {
  const baselineDone = status?.calibrating && next.calibrating === false;
  status = next;
  const alarm = next.alarm ? `ALARM: ${next.low_run} low windows in a row` : "";
  if (next.protocol) headline(...protocolHeadline(next), "");
  else headline(lookOf(next), next.state, next.detail, alarm);
  showControls();
  byId("live").hidden = !next.trace;
  if (next.trace) {
    for (const id of ["measure", "method", "score"]) put(id, next[id]);
    put("stream", `Stream: ${next.stream}`);
    put("rule", next.protocol?.explanation ?? (next.low_states.length
      ? `The alarm sounds after ${next.alarm_after} windows of ${next.low_states.join(" or ")} in a row.`
      : "There is no alarm, since no state counts as low."));
    items("warnings", next.warnings.map((text) => [text, ""]));
    items("channels", next.channels.map(badge));
    draw(next);
  }
  if (baselineDone && !next.protocol) tones([660, 880], 0.25); // open your eyes
  if (next.protocol && next.protocol.cue !== cue) tones(...CUE_TONES[next.protocol.cue]);
  cue = next.protocol?.cue;
  sound();
}

function protocolHeadline({ state, detail, protocol: { cue, instruction, progress, result } }) {
  if (cue === "over") {
    return [cue, result[0].replace(": ", ":\n"), [`${instruction}.`, ...result.slice(1)].join(" ")];
  }
  return [state === "no_signal" ? state : cue, instruction, progress || detail];
}

// What is pressed comes from the monitor, so every open page shows the same.
function showControls() {
  const protocol = status?.protocol, running = Boolean(protocol) && protocol.cue !== "over";
  const optional = (id, text) => {
    put(id, text);
    byId(id).hidden = !text;
  };
  if (!running && !status?.startable) failure = "";
  document.body.dataset.protocol = running ? protocol.name : "";
  byId("start").hidden = !status?.startable;
  byId("stop").hidden = !running;
  byId("tags").hidden = !running || protocol.name !== "tagged";
  for (const button of byId("tags").children) {
    button.disabled = protocol?.cue !== "free";
    button.setAttribute("aria-pressed", button.dataset.eyes === protocol?.eyes);
  }
  const judged = running && !status.calibrating && status.state !== "calibrating";
  optional("verdict", judged ? `The monitor says: ${status.state}. ${status.detail}` : "");
  optional("notice", failure || (running && !audible() ? "This page plays no cue until its sound is on." : ""));
}

// One after the other, so that two quick tags arrive in their order.
function ask(action) {
  const options = () => ({ method: "POST", headers: { "X-Vigilance": "1" }, signal: AbortSignal.timeout(3000) });
  asking = asking
    .then(() => fetch(`${action}${location.search}`, options()))
    .then((answer) => answer.text(), () => "That did not reach the monitor. Try again.")
    .catch(String)
    .then((refusal) => {
      failure = refusal;
      showControls();
    });
}

function lost() {
  const why = status?.ended ? "The replay has ended." : "It has stopped or cannot be reached.";
  if (!["lost", "over"].includes(document.body.dataset.look)) { // a session's result stays
    headline("lost", "Monitor lost", `${why} Nobody is being monitored.`, "");
    if (status?.ended) quietUntil = Infinity;
  }
  status = null;
  showControls();
  events.close();
  clearTimeout(watchdog);
  watchdog = setTimeout(connect, 1000);
  sound(); // in a tab that is out of sight, the interval may not come for a minute
}

function connect() {
  const expect = () => {
    clearTimeout(watchdog);
    watchdog = setTimeout(lost, SILENT_MS);
  };
  events = new EventSource(`events${location.search}`);
  events.onerror = lost;
  events.onmessage = ({ data }) => {
    if (quietUntil === Infinity) quietUntil = 0;
    show(JSON.parse(data));
    expect(); // last, so that a page that fails to draw is lost too, and never stale
  };
  expect();
}

function draw({ trace, step, low_states: low, time: now }) {
  const svg = byId("trace"), { width, height } = svg.getBoundingClientRect();
  const left = 52, right = width - 8, top = 8, bottom = height - 22, shapes = [];
  const add = (tag, attributes, textContent = "") => {
    const shape = document.createElementNS(svg.namespaceURI, tag);
    for (const [name, value] of Object.entries(attributes)) shape.setAttribute(name, value);
    shapes.push(Object.assign(shape, { textContent }));
  };
  const threshold = trace.findLast((row) => row[2] !== null)?.[2];
  const values = [...trace.map((row) => row[1]), threshold].filter(Number.isFinite);
  // One blink can be a hundred times the threshold, so power has a logarithmic axis.
  const power = low.includes("non_vigilant") && values.every((value) => value > 0);
  const [scale, unscale] = power ? [Math.log, Math.exp] : [Number, Number];
  const scaled = values.length ? values.map(scale) : [0];
  const pad = (Math.max(...scaled) - Math.min(...scaled)) * 0.08 || 0.5;
  const least = Math.min(...scaled) - pad, most = Math.max(...scaled) + pad;
  const first = (trace[0]?.[0] ?? now) - step, last = Math.max(now, first + 12 * step);
  const x = (time) => left + (right - left) * (time - first) / (last - first);
  const y = (value) => bottom - (bottom - top) * (scale(value) - least) / (most - least);

  for (const [time, , , state] of trace) {
    if (state !== "no_signal") continue;
    add("rect", { class: "gap", x: x(time - step), width: x(time) - x(time - step) + 0.5, y: top, height: bottom - top });
  }
  for (const share of [0, 0.5, 1]) {
    const value = unscale(least + pad + share * (most - least - 2 * pad));
    const time = Math.max(Math.round(first + share * (last - first)), 0);
    const clock = `${Math.floor(time / 60)}:${String(time % 60).padStart(2, "0")}`;
    const anchor = ["start", "middle", "end"][2 * share];
    add("text", { x: left + share * (right - left), y: height - 5, "text-anchor": anchor }, clock);
    if (!values.length) continue;
    add("line", { class: "grid", x1: left, x2: right, y1: y(value), y2: y(value) });
    add("text", { x: left - 6, y: y(value) + 4, "text-anchor": "end" }, short(value));
  }
  if (threshold !== undefined) {
    add("line", { class: "threshold", x1: left, x2: right, y1: y(threshold), y2: y(threshold) });
  }
  const path = trace.map(([time, value], index) =>
    value === null ? "" : `${Number.isFinite(trace[index - 1]?.[1]) ? "L" : "M"}${x(time)} ${y(value)}`);
  add("path", { class: "value", d: path.join("") });
  for (const [time, value, , state] of trace) {
    const kind = state === "calibrating" ? "baseline" : low.includes(state) ? "low" : "";
    if (value !== null) add("circle", { class: kind, cx: x(time), cy: y(value), r: 3 });
  }
  svg.replaceChildren(...shapes);
  const latest = trace.at(-1)?.[1];
  put("reading", [
    Number.isFinite(latest) ? `Latest value ${short(latest)}.` : "",
    threshold === undefined ? "" : `The dashed line is the threshold, ${short(threshold)}.`,
    trace.some((row) => row[3] === "no_signal") ? "Shaded windows had no signal." : "",
  ].join(" "));
}

// A browser plays nothing until its page has been clicked, so the button says whether it will.
const audible = () => audio?.state === "running" && !muted;

function tones(pitches, seconds) {
  if (!audible()) return;
  pitches.forEach((pitch, index) => {
    const tone = new OscillatorNode(audio, { type: "triangle", frequency: pitch });
    const start = audio.currentTime + index * seconds;
    tone.connect(new GainNode(audio, { gain: 0.5 })).connect(audio.destination);
    tone.start(start);
    tone.stop(start + 0.8 * seconds);
  });
}

function sound() {
  const look = document.body.dataset.look, now = performance.now();
  if (!audible() || now < quietUntil) return;
  if (status?.protocol && !status.calibrating) return; // nothing but the cues may stir the person
  if (look === "alarm") {
    tones([1200, 900, 1200], 0.2);
    quietUntil = now + 950;
  } else if (look === "no_signal" || look === "lost") {
    tones([330, 260], 0.3);
    quietUntil = now + 3000;
  }
}

function labelButton() {
  put("sound", audible() ? "Sound is on. Click to turn it off" : "Sound is off. Click to turn it on");
  byId("sound").classList.toggle("on", audible());
}

async function switchSound(on) {
  muted = !on;
  audio ??= Object.assign(new AudioContext(), { onstatechange: labelButton });
  await audio.resume();
  labelButton();
  navigator.wakeLock?.request("screen").catch(() => {}); // only on loopback, and not in every browser
}

byId("sound").onclick = async () => {
  await switchSound(!audible());
  tones(...(CUE_TONES[cue] ?? [[660], 0.15])); // in a session, any other beep would be a wrong cue
};
byId("start").onclick = () => {
  switchSound(true);
  ask("start");
};
byId("stop").onclick = ({ target }) => {
  if (target.dataset.armed) return ask("stop");
  target.dataset.armed = target.textContent;
  target.textContent = "Click again to stop";
  setTimeout(() => {
    target.textContent = target.dataset.armed;
    delete target.dataset.armed;
  }, 4000);
};
for (const button of byId("tags").children) button.onclick = () => ask(`tag/${button.dataset.eyes}`);
document.onkeydown = ({ key, ctrlKey, metaKey, altKey, repeat }) => {
  const eyes = KEYS[key.toLowerCase()], plain = !(ctrlKey || metaKey || altKey || repeat);
  if (eyes && plain && !byId("tags").hidden) ask(`tag/${eyes}`);
};
setInterval(sound, 250);
connect();
