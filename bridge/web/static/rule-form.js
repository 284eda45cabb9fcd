// A rule's range, curve and mode. Only the fields that the player has changed are sent.

import { element } from "./dom.js";

const capital = (text) => text[0].toUpperCase() + text.slice(1);

// The first of `forms` is for the whole rule, and any others are for one of its targets each.
export function ruleForm(forms, part, { curves, modes }, { choose, apply, remove }) {
  const form = forms[part];
  const node = element("form");
  const readers = {};

  if (forms.length > 1) {
    const targets = select(forms.map(({ target }, n) => [n, n ? target : "All of them"]), String(part));
    targets.onchange = () => choose(Number(targets.value));
    node.append(field("Target", targets, "wide"));
  }
  if (form.range) {
    const ends = form.range.map((end, n) => input(end, form.whole[n]));
    const swap = button("Swap", () => {
      const [low, high] = ends.map((end, n) => end.value || form.whole[n]);
      [ends[0].value, ends[1].value] = [high, low];
      node.oninput();
    });
    node.append(element("div", "range wide", field("Range from", ends[0]), field("to", ends[1]), swap));
    readers.range = () => ends.map((end) => end.value);
  }
  for (const [key, choices] of [
    ["curve", Object.entries(curves)],
    ["mode", form.modes.map((mode) => [mode, modes[mode]])],
  ]) {
    if (form[key] === null) continue;
    const own = form[key] ? [] : [["", "As in the file"]];
    const list = select([...own, ...choices.map(([name, words]) => [name, capital(words)])], form[key]);
    node.append(field(capital(key), list));
    readers[key] = () => list.value;
  }

  const changes = () =>
    Object.entries(readers)
      .map(([key, read]) => [key, read()])
      .filter(([key, value]) => JSON.stringify(value) !== JSON.stringify(form[key]));
  const submit = element("button", "main", "Apply");
  submit.hidden = !Object.keys(readers).length;
  if (submit.hidden) node.append(element("p", "hint wide", "This rule has no range, curve or mode."));
  node.append(element("div", "actions wide", submit, button("Delete rule", remove, "delete")));
  node.oninput = () => submit.setAttribute("aria-disabled", !changes().length);
  node.onsubmit = (event) => {
    event.preventDefault();
    if (changes().length) apply(Object.fromEntries(changes()));
  };
  node.oninput();
  return node;
}

function field(name, control, className = "") {
  control.setAttribute("aria-label", name);
  return element("label", className, name, control);
}

function input(value, placeholder) {
  const more = { maxLength: 200, autocomplete: "off", autocapitalize: "off", spellcheck: false };
  return Object.assign(element("input"), { value, placeholder, ...more });
}

function select(choices, chosen) {
  const list = element("select", "", ...choices.map(([value, words]) => new Option(words, value)));
  list.value = chosen;
  return list;
}

function button(name, onclick, className = "") {
  return Object.assign(element("button", className, name), { type: "button", onclick });
}
