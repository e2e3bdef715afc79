// The drawing of the section, coloured by the stresses that the server gives.

import { byId, element, shown, svg } from "./dom.js";
import { word } from "./labels.js";

// The colours at full tension, no stress and full compression.
const SCALES = {
  steel: [[33, 102, 172], [214, 218, 224], [140, 20, 35]],
  concrete: [[110, 165, 215], [250, 248, 243], [235, 140, 55]],
};
const UNSTRESSED = { steel: "#6b7685", concrete: "#e6e4df" };

function colour(kind, share) {
  const [zero, end] = [SCALES[kind][1], SCALES[kind][share < 0 ? 0 : 2]];
  return `rgb(${zero.map((channel, i) => Math.round(channel + Math.min(Math.abs(share), 1) * (end[i] - channel)))})`;
}

/** Draw a view's section in one state. A state with no gradients, or none at all, leaves it plain. */
export function drawSection({ outlines, axes }, state) {
  const points = outlines.flatMap((part) => part.rings.flat());
  const [[left, right], [bottom, top]] = [0, 1].map((i) =>
    points.reduce(([low, high], point) => [Math.min(low, point[i]), Math.max(high, point[i])], [Infinity, -Infinity]),
  );
  const size = Math.max(right - left, top - bottom);
  const thin = { "vector-effect": "non-scaling-stroke", stroke: "#1a1f27" };
  const shapes = outlines.flatMap((part, i) => {
    const own = state?.gradients?.[i];
    const d = part.rings.map((ring) => `M${ring.join("L")}Z`).join("");
    const fill = own ? `url(#stress-${i})` : UNSTRESSED[part.kind];
    const path = svg("path", { d, fill, "fill-rule": "evenodd", "stroke-width": 0.7, ...thin }, svg("title", {}, part.name));
    if (!own) return [path];
    const [x1, y1, x2, y2] = own.line;
    const stops = own.offsets.map((offset, j) =>
      svg("stop", { offset, "stop-color": colour(part.kind, own.stress[j] / state.scales[part.kind]) }),
    );
    return [svg("linearGradient", { id: `stress-${i}`, gradientUnits: "userSpaceOnUse", x1, y1, x2, y2 }, ...stops), path];
  });
  const neutral = (state?.axes ?? []).map(([x, y, dx, dy]) => {
    const ends = { x1: x - 2 * size * dx, y1: y - 2 * size * dy, x2: x + 2 * size * dx, y2: y + 2 * size * dy };
    return svg("line", { ...ends, "stroke-dasharray": "7 4", "stroke-width": 1.4, "clip-path": "url(#near)", ...thin });
  });
  const gap = 0.05 * size;
  const near = svg("rect", { x: left - gap, y: bottom - gap, width: right - left + 2 * gap, height: top - bottom + 2 * gap });
  const length = (value) => Number((value / axes.length.size).toPrecision(4));
  const sizes = svg(
    "text",
    { x: (left + right) / 2, y: -bottom + 2.2 * gap, "font-size": 1.1 * gap, "text-anchor": "middle", fill: "#59626f" },
    `${length(right - left)} × ${length(top - bottom)} ${axes.length.symbol}`,
  );
  byId("section").setAttribute("viewBox", [left - gap, -top - gap, right - left + 2 * gap, top - bottom + 3.6 * gap].join(" "));
  byId("section").replaceChildren(svg("g", { transform: "scale(1,-1)" }, svg("clipPath", { id: "near" }, near), ...shapes, ...neutral), sizes);
  byId("scales").replaceChildren(...Object.entries(state?.scales ?? {}).flatMap(([kind, most]) => (most ? scale(kind, most, axes.stress) : [])));
  byId("caption").textContent = state ? state.caption + (state.gradients ? "" : ` (${word("noStresses")})`) : "";
}

function scale(kind, most, axis) {
  const [bar, least] = [element("i"), kind === "steel" ? -1 : 0];
  bar.style.background = `linear-gradient(${[1, 0, ...(least ? [least] : [])].map((share) => colour(kind, share))})`;
  const end = (share) => element("span", {}, String(Number(shown(share * most, axis))));
  return element("div", {}, element("span", {}, word(kind)), end(1), bar, end(least), element("span", {}, axis.symbol));
}
