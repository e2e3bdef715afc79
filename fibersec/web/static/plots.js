// The three flat plots and the surface, by Plotly.

import { byId, element, svg } from "./dom.js";
import { word } from "./labels.js";

export const COLOURS = ["#003f7f", "#d55e00", "#009e73", "#1a1a1a", "#cc79a7", "#56b4e9"];
const DASH_ARRAYS = { solid: "none", dash: "8 6", dashdot: "8 3 3 3", dot: "3 3", longdash: "14 6", longdashdot: "14 4 3 4" };
const DASHES = Object.keys(DASH_ARRAYS);
const SYMBOLS = { "circle-open": "○", "square-open": "□", "diamond-open": "◇" };
const STATUS_COLOURS = { ok: "#1b7f3b", exceeded: "#b3261e", failed: "#b3261e" };
const FONT = { family: getComputedStyle(document.documentElement).fontFamily, size: 12, color: "#1a1f27" };
const CONFIG = { displayModeBar: false, showTips: false, scrollZoom: false };

// Each flat plot's axes, as [name, dimension], which values of a load case go on them, and what
// tells whether the case lies in the plot's plane.
export const PANELS = {
  interaction: { x: ["M", "moment"], y: ["N", "force"], loads: ["M", "N"], inPlane: "at_angle" },
  contour: { x: ["Mx", "moment"], y: ["My", "moment"], loads: ["Mx", "My"], inPlane: "at_N" },
  "moment-curvature": { x: ["curvature", "curvature"], y: ["M", "moment"] },
};

/** Plotly reads some HTML in its text. */
const literal = (text) => text.replaceAll("&", "&amp;").replaceAll("<", "&lt;").replaceAll(">", "&gt;");
const scaled = (values, axis) => values.map((value) => (value === null ? null : value / axis.size));
const title = (name, axis) => `${word(name)} (${axis.symbol})`;

/** Return the curves of one panel of a view. */
export const curvesOf = (view, panel) => [view[panel] ?? []].flat();

/** Draw one flat plot: its pinned curves, its own, and whatever is marked on them. */
export function drawPanel(panel, view, { pins, closedForms }) {
  const { x, y } = PANELS[panel];
  const [X, Y] = [view.axes[x[1]], view.axes[y[1]]];
  const plot = byId(panel);
  const traces = tracesOf(panel, view, pins, closedForms).map((trace) => ({ ...trace, x: scaled(trace.x, X), y: scaled(trace.y, Y) }));
  drawLegend(plot.previousElementSibling, traces.filter((trace) => trace.name));

  // While the axes can stay, only the curves move. That is quicker, and shows the change better.
  const last = frames[panel];
  const ranges = ["x", "y"].map((axis, i) => rangeOf(traces.flatMap((trace) => trace[axis]), last?.ranges[i]));
  const titles = [title(x[0], X), title(y[0], Y)];
  const shape = JSON.stringify([ranges, titles, traces.map(({ x, y, name, text, ...style }) => style)]);
  frames[panel] = { ranges, shape };
  if (shape === last?.shape) {
    const data = traces.map(({ x, y, name, text }) => ({ x, y, name, text }));
    return Plotly.animate(plot, { data }, { transition: { duration: 0 }, frame: { duration: 0, redraw: false }, mode: "immediate" }).catch(() => {});
  }
  const axis = (i) => ({ title: { text: titles[i], standoff: 4 }, range: [...ranges[i]], gridcolor: "#e8ebef", zerolinecolor: "#9aa3af", tickformat: "~r" });
  const layout = {
    ...sizeOf(panel),
    font: FONT,
    margin: { l: 62, r: 10, t: 6, b: 38, autoexpand: false },
    xaxis: axis(0),
    yaxis: { ...axis(1), ...(panel === "contour" && { scaleanchor: "x" }) },
    showlegend: false,
    hovermode: "closest",
  };
  return Plotly.react(plot, traces, layout, CONFIG);
}

const frames = {}; // what each flat plot was last drawn with

function tracesOf(panel, view, pins, closedForms) {
  const [X, Y] = ["x", "y"].map((axis) => view.axes[PANELS[panel][axis][1]].symbol);
  const hovertemplate = `%{x:.5~r} ${X}, %{y:.5~r} ${Y}<extra></extra>`;
  const line = ({ x, y, name }, style, more) => ({ x, y, name, mode: "lines", line: { ...style, simplify: false }, hovertemplate, ...more });
  const marks = ({ x, y, name }, marker, more) => ({ x, y, name, mode: "markers", marker, hovertemplate, ...more });
  const inert = { hoverinfo: "skip", hovertemplate: null };
  const curves = curvesOf(view, panel);
  const traces = [
    ...curves.map(({ curve = 0, ...own }) => line(own, { color: COLOURS[curve], dash: DASHES[curve], width: 2.2 }, { meta: { curve } })),
    ...pins.map((curve) => line(curve, { color: curve.colour, width: 1.3 }, { opacity: 0.45, about: curve.about })),
  ];
  if (panel === "interaction" && closedForms) {
    traces.push(...view.closed_forms.map((curve, i) => marks({ ...curve, name: `${word("closedForm")} (${curve.name})` }, { symbol: Object.keys(SYMBOLS)[i % 3], size: 6, color: "#1a1f27" })));
  }
  const at = { interaction: view.strength && [view.strength.M, view.N], contour: view.contour?.at }[panel];
  if (at) traces.push(marks({ x: [at[0]], y: [at[1]] }, { size: 10, color: COLOURS[0], line: { color: "#fff", width: 1.5 } }, inert));
  const events = curves[0]?.events ?? [];
  if (events.length) {
    const side = (event) => (event.x > 0.8 * curves[0].x.at(-1) ? "bottom left" : event.name === "peak" ? "top right" : "bottom right");
    const text = { mode: "markers+text", text: events.map((event) => ` ${word(event.name)}`), textposition: events.map(side), textfont: { size: 11 } };
    traces.push(marks({ x: events.map((e) => e.x), y: events.map((e) => e.y) }, { size: 7, color: COLOURS[1] }, { ...text, ...inert }));
  }
  if (PANELS[panel].loads && view.loads.length) {
    const [x, y] = PANELS[panel].loads.map((name) => view.loads.map((one) => one[name]));
    const marker = loadMarker(view.loads, 9);
    marker.symbol = marker.symbol.map((symbol, i) => (view.loads[i][PANELS[panel].inPlane] ? symbol : `${symbol}-open`));
    traces.push(marks({ x, y }, { ...marker, line: { width: 1.5, color: marker.color } }, loadLabels(view.loads)));
  }
  return traces;
}

/** Return a range that holds the values and zero: the last one, while they fill enough of it. */
function rangeOf(values, last) {
  const [low, high] = values.reduce(([a, b], value) => [Math.min(a, value), Math.max(b, value)], [0, 0]);
  const span = high - low || 1;
  if (last && last[0] <= low + 1e-6 * span && high <= last[1] && span > 0.7 * (last[1] - last[0])) return last;
  return [low < -1e-6 * span ? low - 0.06 * span : 0, high + (low < -0.2 * span ? 0.06 : 0.1) * span];
}

function drawLegend(box, traces) {
  const entries = traces.map(({ name, line, marker, opacity = 1, about = "" }) => {
    const stroke = line && { x1: 0, x2: 26, y1: 5, y2: 5, stroke: line.color, "stroke-width": line.width, "stroke-dasharray": DASH_ARRAYS[line.dash] ?? "none", opacity };
    return element("span", { title: about }, line ? svg("svg", { width: 26, height: 10 }, svg("line", stroke)) : SYMBOLS[marker.symbol], " ", name);
  });
  box.replaceChildren(...entries);
}

/** Draw the strength surface, with the load cases. */
export function drawSurface(surface, view) {
  const { moment, force } = view.axes;
  const grid = (rows, axis) => rows.map((row) => scaled(row, axis));
  const lines = { show: true, color: "#ffffff", width: 1, highlight: false };
  const traces = surface.error ? [] : [{
    type: "surface", x: grid(surface.Mx, moment), y: grid(surface.My, moment), z: grid(surface.N, force),
    colorscale: [[0, "#cfe0f3"], [1, "#2f6db0"]], showscale: false, opacity: view.loads.length ? 0.55 : 1,
    contours: { x: { highlight: false }, y: { highlight: false }, z: lines },
    hovertemplate: "Mx %{x:.5~g}, My %{y:.5~g}, N %{z:.5~g}<extra></extra>",
  }];
  if (view.loads.length) {
    const [x, y, z] = [["Mx", moment], ["My", moment], ["N", force]].map(([name, axis]) => scaled(view.loads.map((one) => one[name]), axis));
    traces.push({ type: "scatter3d", mode: "markers", x, y, z, marker: loadMarker(view.loads, 4, "diamond"), ...loadLabels(view.loads) });
  }
  const axis = (name, own) => ({ title: { text: title(name, own) }, tickformat: "~r", nticks: 5, showspikes: false, tickfont: { size: 10 } });
  const camera = byId("surface").layout?.scene?.camera ?? { eye: { x: 1.95, y: 1.25, z: 0.5 }, center: { x: 0, y: 0, z: -0.12 } };
  const scene = { xaxis: axis("Mx", moment), yaxis: axis("My", moment), zaxis: axis("N", force), aspectmode: "cube", dragmode: "turntable", camera };
  const layout = { ...sizeOf("surface"), font: { ...FONT, size: 11 }, margin: { l: 0, r: 0, t: 0, b: 0 }, scene, showlegend: false };
  return Plotly.react("surface", traces, layout, CONFIG);
}

/** Turn the surface about its axis, and raise or lower the eye. */
export function turnSurface(around, up) {
  const eye = byId("surface").layout?.scene?.camera?.eye;
  if (!eye) return;
  const [cos, sin] = [Math.cos(around), Math.sin(around)];
  Plotly.relayout("surface", { "scene.camera.eye": { x: cos * eye.x - sin * eye.y, y: sin * eye.x + cos * eye.y, z: eye.z + up } });
}

// Sizes are read when they change, since reading one while drawing would make the browser lay the page out again.
const sizes = {};
const sizeOf = (id) => sizes[id];

/** Keep each plot as large as its box. */
export function watchSizes() {
  const observer = new ResizeObserver((entries) => {
    for (const { target, contentRect: { width, height } } of entries) {
      sizes[target.id] = { width, height };
      if (target.data && width && height) Plotly.relayout(target, sizes[target.id]);
    }
  });
  for (const plot of document.querySelectorAll(".plot")) observer.observe(plot);
}

const loadMarker = (loads, size, exceeded = "x") => ({
  size,
  color: loads.map((one) => STATUS_COLOURS[one.status]),
  symbol: loads.map((one) => (one.status === "ok" ? "circle" : exceeded)),
});
const loadLabels = (loads) => ({ text: loads.map((one) => literal(`${one.name}: ${one.shown}`)), hovertemplate: "%{text}<extra></extra>" });
