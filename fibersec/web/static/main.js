// The page's state, and what each control does to it. All numbers come from the server.

import { ask, latestOnly } from "./api.js";
import { byId, element, shown } from "./dom.js";
import { drawForm, drawMethods, markErrors, setRange } from "./form.js";
import { setLanguage, word } from "./labels.js";
import { COLOURS, PANELS, curvesOf, drawPanel, drawSurface, turnSurface, watchSizes } from "./plots.js";
import { drawSection } from "./section.js";

const STORE = "fibersec-explorer-1";
const GREY_AFTER = 250; // ms that a result may lag behind its inputs before it is greyed out
const SURFACE_AFTER = 300; // ms of rest before the surface is redrawn
const MOST_PINS = 6;

const start = await fetch("api/start").then((response) => response.json());
const ofPreset = (name) => ({ angle: 0, drawing: null, ...structuredClone(start.presets[name]) });
const fresh = {
  state: { units: "SI", loads: "", compression_negative: false, ...ofPreset("rectangular") },
  language: navigator.language.startsWith("ja") ? "ja" : "en",
  pins: {},
  closedForms: true,
};
const page = { ...fresh, ...remembered() };

let drawn = null; // the view on the page, and the state that it is of
let notes = []; // what was said of a file, until the next edit
let lastEdited = null;
let isFormOld = false; // the server could not be asked for it
const unreadable = new Map(); // fields whose text cannot even be sent
const timers = {};

function remembered() {
  try {
    return JSON.parse(localStorage.getItem(STORE)) ?? {};
  } catch {
    return {};
  }
}

function remember() {
  try {
    localStorage.setItem(STORE, JSON.stringify(page));
  } catch {
    notes = [word("notKept")];
  }
}

// Results.

function setStale(isStale, { busy = false } = {}) {
  clearTimeout(timers.grey);
  timers.grey = null;
  byId("results").classList.toggle("stale", isStale);
  byId("results").ariaBusy = String(busy);
  for (const button of document.querySelectorAll("#downloads button, .pin")) button.disabled = isStale;
}

function tell(warnings, fault) {
  const items = [...notes, ...warnings].map((text) => element("li", { className: "warning" }, text));
  if (fault) items.unshift(element("li", { className: "fault" }, fault));
  byId("warnings").replaceChildren(...(items.length ? items : [element("li", {}, word("noWarnings"))]));
}

function refuse({ message, places }) {
  const place = places && (places.find((one) => String(one) === String(lastEdited)) ?? places[0] ?? lastEdited);
  markErrors([{ place, message }, ...unreadable.values()]);
  tell([], message);
  setStale(true);
}

function changed() {
  remember();
  byId("results").ariaBusy = "true";
  timers.grey ??= setTimeout(() => setStale(true, { busy: true }), GREY_AFTER);
  clearTimeout(timers.surface);
  byId("surface").classList.add("stale");
  update();
}

const update = latestOnly(async () => {
  const [first] = unreadable.values();
  if (first) return refuse({ message: first.message, places: [first.place] });
  const state = structuredClone(page.state);
  const view = await ask("view", { state });
  if (view.refused) return refuse(view.refused);
  if (isFormOld) return restart();
  drawn = { view, state };
  await draw();
  markErrors(view.errors);
  tell(view.warnings);
  const isLatest = JSON.stringify(state) === JSON.stringify(page.state);
  setStale(false, { busy: !isLatest });
  if (!isLatest) timers.grey = setTimeout(() => setStale(true, { busy: true }), GREY_AFTER);
  else timers.surface = setTimeout(updateSurface, SURFACE_AFTER);
  byId("results").dispatchEvent(new Event("drawn"));
});

const updateSurface = latestOnly(async () => {
  const asked = drawn;
  const surface = await ask("surface", { state: asked.state });
  if (asked !== drawn || byId("results").ariaBusy === "true") return;
  if (surface.refused) return tell(drawn.view.warnings, surface.refused.message);
  if (surface.error) tell([...new Set([...drawn.view.warnings, surface.error])]);
  await drawSurface(surface, drawn.view);
  byId("surface").classList.remove("stale");
});

async function draw() {
  const { view } = drawn;
  const { force, moment } = view.axes;
  byId("title").textContent = view.title;
  byId("strength").textContent = view.strength ? `M = ${shown(view.strength.M, moment)} ${moment.symbol}` : "";
  drawSection(view, view.stress);
  drawLoads(view);
  const tick = byId("closed-forms");
  Object.assign(tick, { disabled: !view.closed_forms.length, checked: page.closedForms && view.closed_forms.length > 0 });
  tick.parentNode.title = tick.disabled ? word("noClosedForm") : "";
  const step = 10 ** Math.floor(Math.log10(view.N_range[1] / force.size) - 2);
  const [min, max] = view.N_range.map((N) => step * Math.trunc(N / force.size / step));
  setRange(["N"], { min, max, step });
  await Promise.all(Object.keys(PANELS).map(drawOnePanel));
}

async function drawOnePanel(panel) {
  const [plot, pins] = [byId(panel), page.pins[panel] ?? []];
  const isNew = !plot.data;
  plot.parentNode.querySelector(".unpin").hidden = !pins.length;
  await drawPanel(panel, drawn.view, { pins, closedForms: page.closedForms });
  if (!isNew) return;
  plot.on("plotly_hover", ({ points: [point] }) => showStresses(point.data.meta && { panel, curve: point.data.meta.curve, point: point.pointIndex }));
  plot.on("plotly_unhover", () => showStresses(null));
}

function drawLoads({ loads, method, bare_units, axes: { force, moment } }) {
  byId("loads-hint").textContent = `${word(loads.length ? "projected" : "pasteHint")} ${word("bareUnits")} ${bare_units.join(", ")}.`;
  byId("cases").hidden = !loads.length;
  byId("cases").caption.textContent = `${word("utilization")}: ${method}`;
  const heads = [word("case"), `N (${force.symbol})`, `Mx (${moment.symbol})`, `My (${moment.symbol})`, word("utilization"), ""];
  byId("cases").tHead.replaceChildren(element("tr", {}, ...heads.map((text) => element("th", {}, text))));
  const rows = loads.map((one) => {
    const goTo = () => restart({ N: `${one.N} N`, angle: one.angle });
    const cells = [element("button", { onclick: goTo, title: one.name }, one.name), shown(one.N, force), shown(one.Mx, moment), shown(one.My, moment), one.shown, word(one.status)];
    return element("tr", { className: one.status }, ...cells.map((cell) => element("td", {}, cell)));
  });
  byId("cases").tBodies[0].replaceChildren(...rows);
}

/** Show the stresses at a point of a curve, or with no point those at the strength. */
const showStresses = latestOnly(async (point) => {
  const asked = drawn;
  const stress = point ? await ask("stress", { state: asked.state, ...point }) : asked.view.stress;
  if (asked === drawn && !stress?.refused) drawSection(asked.view, stress);
});

// Inputs.

function onEdit(place, value, fault) {
  [lastEdited, notes] = [place, []];
  unreadable.delete(String(place));
  if (fault) unreadable.set(String(place), { place, message: fault });
  else {
    const owner = place.slice(0, -1).reduce((table, key) => (Object.hasOwn(table, key) ? table[key] : (table[key] = {})), page.state);
    if (value === undefined) delete owner[place.at(-1)];
    else owner[place.at(-1)] = value;
  }
  changed();
}

function onMethods(methods, redraw) {
  if (redraw) drawMethods(methods, start, onMethods);
  onEdit(["methods"], methods);
}

/** Change several inputs at once, and draw every control again. */
async function restart(changes = {}) {
  Object.assign(page.state, changes);
  const { state } = page;
  lastEdited = null;
  unreadable.clear();
  byId("results").ariaBusy = "true";
  setLanguage(page.language);
  const section = state.job.section ?? {};
  const kind = "designation" in section ? "designation" : (section.shape ?? "polygon");
  const kinds = new Set([...Object.keys(start.presets), kind]);
  byId("preset").replaceChildren(...[...kinds].map((name) => new Option(word(name), name, false, name === kind)));
  byId("units").value = state.units;
  byId("language").value = page.language;
  byId("loads").value = state.loads;
  byId("negative").checked = state.compression_negative;
  drawMethods(state.methods, start, onMethods);
  await updateForm();
  changed();
}

const updateForm = latestOnly(async () => {
  const groups = await ask("form", { state: page.state });
  if (groups.refused?.places === null) return void (isFormOld = true);
  isFormOld = false;
  drawForm(groups.refused ? [] : groups, onEdit);
});

function take(opened) {
  notes = opened.notes;
  return restart(opened.state);
}

async function openFile(file) {
  const say = (message) => tell(drawn?.view.warnings ?? [], message);
  if (file.size > start.limits.file) return say(word("tooLarge"));
  const address = await new Promise((resolve) => {
    const reader = Object.assign(new FileReader(), { onload: () => resolve(reader.result) });
    reader.readAsDataURL(file);
  });
  const opened = await ask("open", { state: page.state, name: file.name.slice(-200), data: address.split(",")[1] ?? "" });
  return opened.refused ? say(opened.refused.message) : take(opened);
}

async function download(kind) {
  const file = await ask("download", { state: page.state, kind });
  if (file.refused) return tell(drawn.view.warnings, file.refused.message);
  const href = URL.createObjectURL(file);
  element("a", { href, download: start.downloads[kind] }).click();
  setTimeout(() => URL.revokeObjectURL(href), 60_000);
}

function wirePanel(panel) {
  const plot = byId(panel);
  const setPins = (pins) => {
    page.pins[panel] = pins;
    remember();
    drawOnePanel(panel);
  };
  plot.parentNode.querySelector(".pin").onclick = () => {
    const old = page.pins[panel] ?? [];
    const number = (old.at(-1)?.number ?? 0) + 1;
    const tables = Object.values(drawn.state.job).filter((table) => typeof table === "object");
    const about = tables.flatMap(Object.entries).filter(([, value]) => typeof value !== "object").map((pair) => pair.join(" = ")).join(", ");
    const pinned = curvesOf(drawn.view, panel).map(({ x, y, name, curve }) => ({ x, y, number, about, name: `[${number}] ${name}`, colour: COLOURS[curve ?? 0] }));
    setPins([...old, ...pinned].slice(-MOST_PINS));
  };
  plot.parentNode.querySelector(".unpin").onclick = () => {
    setPins([]);
    plot.parentNode.querySelector(".pin").focus();
  };
  let [along, which] = [-1, 0];
  onArrows(plot, (right, up) => {
    const own = (plot.data ?? []).filter((trace) => trace.meta);
    if (!own.length) return;
    which = (which + up + own.length) % own.length;
    along = Math.min(Math.max(along + right, 0), own[which].x.length - 1);
    Plotly.Fx.hover(plot, [{ curveNumber: plot.data.indexOf(own[which]), pointNumber: along }]);
    showStresses({ panel, curve: own[which].meta.curve, point: along });
  });
  plot.onblur = () => {
    if (!plot.data) return;
    Plotly.Fx.unhover(plot);
    showStresses(null);
  };
}

function onArrows(node, move) {
  const steps = { ArrowRight: [1, 0], ArrowLeft: [-1, 0], ArrowUp: [0, 1], ArrowDown: [0, -1] };
  node.onkeydown = (event) => {
    if (!steps[event.key]) return;
    event.preventDefault();
    move(...steps[event.key]);
  };
}

for (const kind of Object.keys(start.downloads)) {
  const button = element("button", { id: `download-${kind}`, disabled: true, onclick: () => download(kind) });
  button.dataset.text = kind;
  byId("downloads").append(button);
}
byId("open").onclick = () => byId("file").click();
byId("file").onchange = async ({ target }) => {
  if (target.files.length) await openFile(target.files[0]);
  target.value = "";
};
byId("preset").onchange = ({ target }) => {
  notes = [];
  // Methods that the user chose stay: the utilizations would change in silence without their options.
  const { methods } = page.state;
  const isUsual = Object.values(start.presets).some((preset) => String(preset.methods) === String(methods));
  restart({ ...ofPreset(target.value), ...(!isUsual && { methods }) });
};
byId("units").onchange = ({ target }) => restart({ units: target.value });
byId("language").onchange = ({ target }) => {
  page.language = target.value;
  restart();
};
byId("loads").onbeforeinput = ({ target: { value, selectionStart, selectionEnd } }) => {
  // Bare numbers keep the units that they were pasted in, until all of them are replaced.
  if (!(value.slice(0, selectionStart) + value.slice(selectionEnd)).trim()) page.state.load_units = page.state.units;
};
byId("loads").oninput = ({ target }) => onEdit(["loads"], target.value);
byId("negative").onchange = ({ target }) => onEdit(["compression_negative"], target.checked);
byId("closed-forms").onchange = ({ target }) => {
  page.closedForms = target.checked;
  remember();
  drawOnePanel("interaction");
};
Object.keys(PANELS).forEach(wirePanel);
onArrows(byId("surface"), (right, up) => turnSurface(0.2 * right, 0.2 * up));
watchSizes();

if (start.opened && start.opened.stamp !== page.stamp) {
  Object.assign(page, { stamp: start.opened.stamp, pins: {} });
  take(start.opened);
} else restart();
