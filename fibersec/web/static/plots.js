// The three flat plots and the surface, by Plotly.

import { byId } from "./dom.js";
import { word } from "./labels.js";

export const COLOURS = ["#003f7f", "#d55e00", "#009e73", "#1a1a1a", "#cc79a7", "#56b4e9"];
const DASHES = ["solid", "dash", "dashdot", "dot", "longdash", "longdashdot"];
const STATUS_COLOURS = { ok: "#1b7f3b", exceeded: "#b3261e", failed: "#b3261e" };
const FONT = { family: getComputedStyle(document.documentElement).fontFamily, size: 12, color: "#1a1f27" };
const CONFIG = { displayModeBar: false, showTips: false, scrollZoom: false };

// Each flat plot's axes, as [name, dimension], and which values of a load case go on them.
export const PANELS = {
  interaction: { x: ["M", "moment"], y: ["N", "force"], loads: ["M", "N"] },
  contour: { x: ["Mx", "moment"], y: ["My", "moment"], loads: ["Mx", "My"] },
  "moment-curvature": { x: ["curvature", "curvature"], y: ["M", "moment"] },
};

/** Plotly reads some HTML in its text, and %{...} in its labels. */
const literal = (text) => text.replaceAll("&", "&amp;").replaceAll("<", "&lt;").replaceAll(">", "&gt;");
const scaled = (values, axis) => values.map((value) => (value === null ? null : value / axis.size));
const title = (name, axis) => `${word(name)} (${axis.symbol})`;

/** Return the curves of one panel of a view. */
export const curvesOf = (view, panel) => [view[panel] ?? []].flat();

/** Draw one flat plot: its pinned curves, its own, and whatever is marked on them. */
export function drawPanel(panel, view, { pins, closedForms }) {
  const { x, y, loads } = PANELS[panel];
  const [X, Y] = [view.axes[x[1]], view.axes[y[1]]];
  const hovertemplate = "%{x:.5~g}, %{y:.5~g}<extra></extra>";
  const trace = (curve, more) => ({ x: scaled(curve.x, X), y: scaled(curve.y, Y), name: literal(curve.name ?? ""), mode: "lines", hovertemplate, ...more });
  const marks = (curve, marker, more) => trace(curve, { mode: "markers", marker, showlegend: false, ...more });
  const curves = curvesOf(view, panel);
  const traces = [
    ...pins.map((curve) => trace(curve, { line: { color: curve.colour, width: 1.3 }, opacity: 0.45 })),
    ...curves.map((curve) => {
      const i = curve.curve ?? 0;
      return trace(curve, { meta: { curve: i }, line: { color: COLOURS[i], dash: DASHES[i], width: 2.2 } });
    }),
  ];
  if (panel === "interaction" && closedForms) {
    const marker = (i) => ({ symbol: ["circle-open", "square-open", "diamond-open"][i % 3], size: 6, color: "#1a1f27" });
    traces.push(...view.closed_forms.map((curve, i) => marks(curve, marker(i), { showlegend: true })));
  }
  const at = { interaction: view.strength && [view.strength.M, view.N], contour: view.contour?.at }[panel];
  if (at) traces.push(marks({ x: [at[0]], y: [at[1]] }, { size: 10, color: COLOURS[0], line: { color: "#fff", width: 1.5 } }, { hoverinfo: "skip", hovertemplate: null }));
  const events = curves[0]?.events ?? [];
  if (events.length) {
    const text = { mode: "markers+text", text: events.map((event) => ` ${word(event.name)}`), textfont: { size: 11 }, cliponaxis: false };
    const last = curves[0].x.at(-1);
    text.textposition = events.map((event, i) => (event.x > 0.8 * last ? "bottom left" : i && event.name === "peak" ? "top right" : "bottom right"));
    traces.push(marks({ x: events.map((e) => e.x), y: events.map((e) => e.y) }, { size: 7, color: COLOURS[1] }, { ...text, hoverinfo: "skip", hovertemplate: null }));
  }
  if (loads && view.loads.length) {
    const [xs, ys] = loads.map((name) => view.loads.map((one) => one[name]));
    traces.push(marks({ x: xs, y: ys }, loadMarker(view.loads, 8), loadLabels(view.loads)));
  }
  const axis = (name, own) => ({ title: { text: title(name, own), standoff: 4 }, gridcolor: "#e8ebef", zerolinecolor: "#9aa3af", tickformat: "~r", rangemode: "tozero" });
  const rows = Math.ceil(traces.filter((one) => one.showlegend !== false).length / 2);
  const layout = {
    ...sizeOf(panel),
    font: FONT,
    margin: { l: 58, r: 10, t: 10 + 19 * rows, b: 38, autoexpand: false },
    xaxis: axis(x[0], X),
    yaxis: { ...axis(y[0], Y), ...(panel === "contour" && { scaleanchor: "x" }) },
    showlegend: true,
    legend: { orientation: "h", x: 0, y: 1, yanchor: "bottom", font: { size: 11 }, entrywidthmode: "fraction", entrywidth: traces.filter((one) => one.showlegend !== false).length > 1 ? 0.5 : 1, maxheight: 19 * rows + 12, bgcolor: "#fff0", itemclick: false, itemdoubleclick: false },
    hovermode: "closest",
    uirevision: X.symbol,
  };
  return Plotly.react(panel, traces, layout, CONFIG);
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
    traces.push({ type: "scatter3d", mode: "markers", x, y, z, marker: loadMarker(view.loads, 3), ...loadLabels(view.loads) });
  }
  const axis = (name, own) => ({ title: { text: title(name, own) }, tickformat: "~r", nticks: 5, showspikes: false, tickfont: { size: 10 } });
  const camera = byId("surface").layout?.scene?.camera ?? { eye: { x: 1.55, y: 1.55, z: 0.55 }, center: { x: 0, y: 0, z: -0.12 } };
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

const loadMarker = (loads, size) => ({
  size,
  color: loads.map((one) => STATUS_COLOURS[one.status]),
  symbol: loads.map((one) => (one.status === "ok" ? "circle" : "x")),
});
const loadLabels = (loads) => ({ text: loads.map((one) => literal(`${one.name}: ${one.shown}`)), hovertemplate: "%{text}<extra></extra>" });
