// Each kind of lane: from its packed data, how to draw it, and what it reads at a time.
// `plot` has the context `c`, the `width` and `height`, the view's `from` and `to`, and `x(time)`.
const DATA = JSON.parse(document.getElementById("data").textContent);
const INK = "#1c2127", SOFT = "#565f6b", BLUE = "#0072b2", PALE = "#a9cfe6";
const STATE_COLOURS = ["#0072b2", "#e69f00", "#009e73", "#cc79a7", "#56b4e9", "#d55e00", "#f0e442", "#000000"];
const LOST_COLOURS = ["#565f6b", "#d55e00", "#cc79a7"];
const SHADES = [[68, 1, 84], [59, 82, 139], [33, 145, 140], [94, 201, 98], [253, 231, 37]];
const TREND_STEPS = 7;  // on each side

const bytes = text => Uint8Array.from(atob(text), letter => letter.charCodeAt(0));
const floats = text => new Float32Array(bytes(text).buffer);
const clamp = (value, low, high) => Math.min(Math.max(value, low), high);
const short = value => String(Number(value.toPrecision(3))).replace("-", "−");
const stepAt = time => clamp(Math.floor(time / DATA.step), 0, Math.ceil(DATA.duration / DATA.step) - 1);
const sorted = values => values.filter(Number.isFinite).sort();  // typed arrays sort by number
const colourOf = (lane, number) => (lane.id === "gaps" ? LOST_COLOURS : STATE_COLOURS)[number % STATE_COLOURS.length];

function nearest(times, time) {
  let low = 0, high = times.length - 1;
  while (high - low > 1) {
    const middle = (low + high) >> 1;
    if (times[middle] > time) high = middle; else low = middle;
  }
  return time - times[low] <= times[high] - time ? low : high;
}

// A vertical scale for all but the rarest values, which stand at its edge.
function scaleOf(values, log, least = Infinity) {
  const forth = log ? value => Math.log10(Math.max(value, 1e-9)) : value => value;
  const ranked = sorted(values), rare = Math.floor(ranked.length / 200);
  let low = forth(Math.min(ranked[rare] ?? 1, least)), high = forth(ranked.at(-1 - rare) ?? 1);
  if (high - low < 1e-6) [low, high] = [low === least ? low : low - 0.1, high + 0.1];
  const back = level => log ? 10 ** level : level;
  return plot => {
    const y = value => 5 + (plot.height - 10) * (1 - clamp((forth(value) - low) / (high - low), 0, 1));
    [low, (low + high) / 2, high].map(back).forEach(value => plot.label(short(value), y(value)));
    return y;
  };
}

// Joins neighbours that have a value, and shows a lone one as a dot.
function trace(plot, colour, width, count, point, joined = () => true) {
  const { c } = plot, points = Array.from({ length: count }, (_, index) => [...point(index), joined(index)]);
  const [left, right] = [plot.from, plot.to].map(plot.x);
  const shown = points.filter(([x], i) => (points[i + 1]?.[0] ?? x) >= left && (points[i - 1]?.[0] ?? x) <= right);
  if (shown.length > plot.width) return envelope(c, colour, width, shown);
  c.beginPath();
  shown.forEach(([x, y, joins], i) => {
    if (Number.isNaN(y)) return;
    if (!joins || Number.isNaN(shown[i - 1]?.[1] ?? NaN)) c.moveTo(x - 0.5, y);
    c.lineTo(x, y);
  });
  Object.assign(c, { strokeStyle: colour, lineWidth: width, lineJoin: "round", lineCap: "round" }).stroke();
}

// With more points than pixels, a bar for each pixel looks like the line, and is much quicker.
function envelope(c, colour, width, points) {
  const bars = new Map();
  points.forEach(([x, y, joins], i) => {
    if (Number.isNaN(y)) return;
    const before = (joins && points[i - 1]?.[1]) || y, [top, bottom] = bars.get(Math.floor(x)) ?? [y, y];
    bars.set(Math.floor(x), [Math.min(top, y, before), Math.max(bottom, y, before)]);
  });
  c.fillStyle = colour;
  bars.forEach(([top, bottom], x) => c.fillRect(x, top - width / 2, 1, bottom - top + width));
}

const runningMedian = values => values.map((value, index) => {
  const near = sorted(values.subarray(Math.max(index - TREND_STEPS, 0), index + TREND_STEPS + 1));
  return Number.isNaN(value) ? NaN : near[near.length >> 1];
});

function shade(share) {
  const place = clamp(share, 0, 1) * (SHADES.length - 1), below = Math.min(Math.floor(place), SHADES.length - 2);
  return SHADES[below].map((part, index) => part + (place - below) * (SHADES[below + 1][index] - part));
}

const KINDS = {
  spans(lane) {
    const all = lane.spans.map(floats);
    return {
      draw: ({ c, x, height }) => all.forEach((edges, kind) => {
        c.fillStyle = colourOf(lane, lane.legend[kind][1]);
        const least = lane.id === "gaps" ? 1.5 : 0.3;
        for (let i = 0; i < edges.length; i += 2) c.fillRect(x(edges[i]), 0, Math.max(x(edges[i + 1]) - x(edges[i]), least), height);
      }),
      read(time, reach) {
        const within = slack => lane.legend.filter((_, kind) => all[kind].some((start, i, edges) =>
          i % 2 === 0 && start - slack <= time && time < edges[i + 1] + slack));
        return within(lane.id === "gaps" ? reach : 0).map(([name]) => name).join(", ");
      },
    };
  },

  spectrogram(lane) {
    const codes = bytes(lane.codes), { rows, hz, range: [low, high] } = lane, columns = codes.length / (rows || 1);
    if (!rows) return { draw() {}, read: () => "" };
    const decibels = code => short(lane.db[0] + code * lane.db[1]);
    const picture = Object.assign(document.createElement("canvas"), { width: columns, height: rows });
    const pixels = new ImageData(columns, rows);
    const palette = Array.from({ length: 256 }, (_, code) => [...shade((code - low) / (high - low)), code ? 255 : 0]);
    codes.forEach((code, i) => pixels.data.set(palette[code], 4 * ((rows - 1 - i % rows) * columns + Math.floor(i / rows))));
    picture.getContext("2d").putImageData(pixels, 0, 0);
    const bar = document.createElement("i");
    bar.style.background = `linear-gradient(to right, ${SHADES.map(own => `rgb(${own})`)})`;
    document.getElementById("scale").append(decibels(low), bar, `${decibels(high)} dB`);
    return {
      draw({ c, x, width, height, from, to, label }) {
        const first = stepAt(from), count = stepAt(to) + 1 - first, left = x(first * DATA.step);
        Object.assign(c, { imageSmoothingEnabled: count > width, imageSmoothingQuality: "high" });
        c.drawImage(picture, first, 0, count, rows, left, 0, x((first + count) * DATA.step) - left, height);
        for (const tick of [4, 8, 13, 20, 30]) if (tick < rows * hz) label(tick, height * (1 - (tick / hz - 0.5) / rows));
      },
      // `level` is the pointer's height in this lane. Without it, the peak from 4 Hz up is read.
      read(time, _, level) {
        const column = codes.subarray(stepAt(time) * rows, (stepAt(time) + 1) * rows), first = Math.min(4 / hz, rows) - 1;
        const row = level === undefined ? column.indexOf(Math.max(...column.subarray(first)), first) : clamp(Math.floor(level * rows), 0, rows - 1);
        return column[row] ? `${level === undefined ? "peak " : ""}${(row + 1) * hz} Hz: ${decibels(column[row])} dB` : "";
      },
    };
  },

  series(lane) {
    const values = floats(lane.values), ticks = floats(lane.ticks), trend = lane.log ? runningMedian(values) : values;
    const scale = scaleOf(values, lane.log, lane.id === "blink_rate" ? 0 : Infinity);
    return {
      draw(plot) {
        const y = scale(plot), line = own => index => [plot.x((index + 0.5) * DATA.step), y(own[index])];
        if (lane.log) trace(plot, PALE, 1, values.length, line(values));
        plot.c.fillStyle = PALE;
        ticks.forEach(time => plot.c.fillRect(plot.x(time), plot.height - 5, 1, 5));
        trace(plot, BLUE, 1.5, values.length, line(trend));
      },
      read: time => Number.isNaN(values[stepAt(time)]) ? "" : `${short(values[stepAt(time)])} ${lane.unit}`.trim(),
    };
  },

  trials(lane) {
    const times = floats(lane.times), values = floats(lane.values), outcomes = bytes(lane.outcomes), states = bytes(lane.states);
    const scale = scaleOf(values, true);
    return {
      draw(plot) {
        const { c } = plot, y = scale(plot), size = clamp(plot.width * DATA.duration / (plot.to - plot.from) / times.length, 2, 5);
        c.textAlign = "center";
        times.forEach((time, i) => {
          if (time < plot.from || time > plot.to) return;
          c.fillStyle = outcomes[i] ? INK : states[i] ? colourOf(lane, lane.legend[states[i] - 1][1]) : "#8a929c";
          if (outcomes[i]) c.fillText("×", plot.x(time), outcomes[i] === 1 ? 5 : plot.height - 5);
          else c.fillRect(plot.x(time) - size / 2, y(values[i]) - size / 2, size, size);
        });
      },
      read(time, reach) {
        const i = nearest(times, time), text = [`${short(values[i])} s`, "no response", "too early"][outcomes[i]];
        return Math.abs(times[i] - time) > Math.max(reach, DATA.step) ? "" : text + (states[i] ? `, ${lane.legend[states[i] - 1][0]}` : "");
      },
    };
  },

  course(lane) {
    const starts = floats(lane.starts), times = floats(lane.times), values = floats(lane.values), scale = scaleOf(values, false);
    const intervals = sorted(times.slice(1).map((time, i) => time - times[i])), usual = intervals[intervals.length >> 1] ?? 0;
    const trend = runningMedian(values), dense = !lane.pooled && values.length > 10 * TREND_STEPS;
    return {
      draw(plot) {
        const y = scale(plot), line = own => i => [plot.x(times[i]), y(own[i])], joined = i => times[i] - times[i - 1] <= 4 * usual;
        if (lane.pooled) return trace(plot, INK, 2.5, 2 * times.length, i => [plot.x((i % 2 ? times : starts)[i >> 1]), y(values[i >> 1])], i => i % 2);
        if (dense) trace(plot, "#b9bfc7", 1, times.length, line(values), joined);
        trace(plot, INK, 1.5, times.length, line(dense ? trend : values), joined);
      },
      read(time, reach) {
        const i = lane.pooled ? times.findIndex((stop, own) => starts[own] <= time && time <= stop) : nearest(times, time);
        return i >= 0 && (lane.pooled || Math.abs(times[i] - time) <= Math.max(reach, 2 * usual)) ? short(values[i]) : "";
      },
    };
  },
};
