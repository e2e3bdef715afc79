// The form. The server describes its fields from the job's schema; this draws them, and reports what is typed.

import { byId, element } from "./dom.js";
import { keyWord, word } from "./labels.js";
import { COLOURS } from "./plots.js";

const NO_UNIT = /^[^\p{L}"'“”″′’%‰°#]+([eE][-+]?\d+)?$/u;
let serial = 0;

/** Draw the groups of fields. `onEdit` gets a field's place and its new value, which is undefined if it is empty. */
export function drawForm(groups, onEdit) {
  const open = [...byId("form").querySelectorAll("details")].map((details) => details.open);
  const sets = groups.map(({ name, fields }) => {
    const [main, others] = [true, false].map((kind) => fields.filter((f) => f.main === kind).map((f) => row(f, onEdit)));
    const more = others.length ? [element("details", {}, element("summary", {}, word("more")), ...others)] : [];
    return element("fieldset", {}, element("legend", {}, word(name)), ...main, ...more);
  });
  byId("form").replaceChildren(...sets);
  const details = byId("form").querySelectorAll("details");
  if (details.length === open.length) details.forEach((one, i) => (one.open = open[i]));
}

/** Give a field's slider another range, unless it is being dragged. */
export function setRange(place, { min, max, step }) {
  const field = fieldAt(place);
  const slider = field?.querySelector("[type=range]");
  if (!slider || slider.matches(":active")) return;
  Object.assign(slider, { min, max, step, hidden: false });
  slider.value = Number(field.querySelector("input").value);
}

/** Mark each error at its field, and clear the others. */
export function markErrors(errors) {
  for (const field of document.querySelectorAll("[data-place]")) {
    const messages = errors.filter(({ place }) => JSON.stringify(place) === field.dataset.place).map((e) => e.message);
    const note = field.querySelector(".error");
    if (note.hidden && !messages.length) continue;
    Object.assign(note, { textContent: [...new Set(messages)].join(" "), hidden: !messages.length, id: note.id || `error-${++serial}` });
    for (const control of field.querySelectorAll("[type=text], textarea, select:not(#add-method)")) {
      control.ariaInvalid = String(messages.length > 0);
      control.setAttribute("aria-describedby", note.id);
    }
    if (messages.length) field.closest("details")?.setAttribute("open", "");
  }
}

/** Draw the list of methods. `onChange` gets the new list, and whether it must be drawn again. */
export function drawMethods(methods, { methods: names, limits }, onChange) {
  const current = [...methods];
  const button = (text, label, disabled, list) =>
    element("button", { ariaLabel: word(label), title: word(label), disabled, onclick: () => redraw(list()) }, text);
  const redraw = (list) => {
    onChange(list, true);
    byId("add-method").disabled ? byId("methods").querySelector("input").focus() : byId("add-method").focus();
  };
  const items = current.map((method, i) => {
    const input = element("input", { type: "text", value: method, spellcheck: false, maxLength: 200 });
    input.ariaLabel = `${word("methods")} ${i + 1}`;
    input.oninput = () => {
      current[i] = input.value;
      onChange([...current], false);
    };
    const colour = element("i");
    colour.style.background = COLOURS[i];
    const first = button("↑", "makeFirst", i === 0, () => [current[i], ...current.toSpliced(i, 1)]);
    return element("li", {}, colour, input, first, button("×", "remove", current.length === 1, () => current.toSpliced(i, 1)));
  });
  byId("methods").replaceChildren(...items);
  const add = byId("add-method");
  add.replaceChildren(new Option(word("addMethod"), ""), ...names.map((name) => new Option(name)));
  add.disabled = current.length >= limits.methods;
  add.onchange = () => redraw([...current, add.value]);
}

const fieldAt = (place) => [...document.querySelectorAll("[data-place]")].find((f) => f.dataset.place === JSON.stringify(place));

function row(field, onEdit) {
  const key = field.place.at(-1);
  const [control, ...beside] = CONTROLS[field.kind](field, (value, fault) => onEdit(field.place, value, fault));
  Object.assign(control, { id: `field-${++serial}`, name: field.place.join("."), value: field.value });
  const label = element("label", { htmlFor: control.id }, element("b", {}, key), " ", element("span", {}, keyWord(key)));
  const className = field.kind === "number" ? "field" : "field wide";
  const node = element("div", { className, title: field.help }, label, control, ...beside, element("p", { className: "error", hidden: true }));
  node.dataset.place = JSON.stringify(field.place);
  return node;
}

const textInput = (field, more = {}) =>
  element("input", { type: "text", placeholder: field.default, spellcheck: false, autocomplete: "off", maxLength: 200, ...more });

const CONTROLS = {
  number(field, report) {
    const input = textInput(field, { inputMode: "text" });
    const slider = element("input", { type: "range", hidden: !field.slider, ...field.slider, value: field.value });
    slider.ariaLabel = `${field.place.at(-1)} ${keyWord(field.place.at(-1))}`;
    // A bare number is in the unit beside the field. The server reads the rest, such as 3/8 in or D25.
    const send = () => {
      const text = input.value.trim();
      report(text ? `${text} ${NO_UNIT.test(text.normalize("NFKC")) ? field.unit : ""}`.trim() : undefined);
    };
    input.oninput = () => {
      const value = Number(input.value);
      if (input.value && Number.isFinite(value)) {
        if (value > slider.max && field.place.length > 1) slider.max = 2 * value;
        slider.value = value;
      }
      send();
    };
    slider.oninput = () => {
      input.value = slider.value;
      send();
    };
    return [input, element("span", { className: "unit" }, field.unit), slider];
  },
  choice(field, report) {
    const usual = new Option(field.default ? `${field.default} (${word("byDefault")})` : "–", "");
    const select = element("select", {}, usual, ...field.options.map((option) => new Option(option)));
    select.onchange = () => report(select.value || undefined);
    return [select];
  },
  text(field, report) {
    const input = textInput(field);
    input.oninput = () => report(input.value || undefined);
    return [input];
  },
  json(field, report) {
    const box = element("textarea", { rows: field.value.length > 40 ? 4 : 1, spellcheck: false, placeholder: field.default });
    box.oninput = () => {
      let value;
      try {
        value = box.value.trim() ? JSON.parse(box.value) : undefined;
      } catch {
        return report(undefined, word("notJson"));
      }
      report(value);
    };
    return [box];
  },
};
