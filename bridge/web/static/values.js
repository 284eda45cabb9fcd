// The list of faders: what the mapping names and what has been moved, or else what has been typed for.

import { $, write } from "./dom.js";
import { Fader } from "./fader.js";
import { reasonLines } from "./reasons.js";

const SHOWN = 48; // with the moved ones, within the server's bound
const SIGHT = { threshold: 0.9, rootMargin: "-72px 0px 0px" }; // nearly all of it, and not under the header

export class Values {
  #faders = new Map();
  #all = [];
  #named = 0;
  #moved = [];
  #dead = [];
  #inSight = new Set();
  #sight = new IntersectionObserver((changes) => this.#scrolled(changes), SIGHT);

  constructor(send, listChanged) {
    this.send = send;
    this.listChanged = listChanged;
    $("#find").oninput = () => this.#list();
  }

  get keys() {
    return [...this.#faders.keys()];
  }

  load({ parameters, named }) {
    this.#all = parameters;
    this.#named = named;
    this.#moved = this.#moved.filter((key) => parameters.includes(key));
    $("#values").hidden = !parameters.length;
    this.#list();
  }

  moved(keys) {
    this.#moved = keys;
    this.#list();
  }

  show(values) {
    for (const [key, value] of Object.entries(values)) this.#faders.get(key)?.show(value);
  }

  dead(controls) {
    this.#dead = controls.map(([control, port, name, why]) => ({ key: `${port} ${name}`, line: [control, why] }));
    this.#explain();
  }

  #scrolled(changes) {
    for (const { target, intersectionRatio } of changes) {
      this.#inSight[intersectionRatio >= SIGHT.threshold && target.isConnected ? "add" : "delete"](target.dataset.key);
    }
    this.#explain();
  }

  // On the target's fader, and at the foot of the screen if it has none in sight.
  #explain() {
    const lines = (fits) => reasonLines(this.#dead.filter(({ key }) => fits(key)).map(({ line }) => line));
    for (const [key, fader] of this.#faders) fader.explain(lines((other) => other === key));
    const rest = lines((key) => !this.#inSight.has(key));
    write($("#dead .why"), rest);
    $("#dead").hidden = !rest;
  }

  #list() {
    const words = $("#find").value.toLowerCase().split(/\s+/).filter(Boolean);
    const found = words.length
      ? this.#all.filter((key) => words.every((word) => key.toLowerCase().includes(word)))
      : this.#all.slice(0, this.#named);
    const keys = [...new Set([...found.slice(0, SHOWN), ...(words.length ? [] : this.#moved)])];
    this.#arrange(keys);
    this.#explain();
    const rest = (words.length ? found : this.#all).length - keys.length;
    const more = `${rest.toLocaleString("en")} ${keys.length ? "more" : "parameters"}`;
    if (words.length && !keys.length) write($("#more"), "No parameter has that in its name.");
    else write($("#more"), rest ? `${more}: type ${words.length ? "more" : "part"} of a name.` : "");
    this.listChanged();
  }

  // A fader that stays is not taken out of the page, as that would end a drag and lose the focus.
  #arrange(keys) {
    const list = $("#faders");
    for (const [key, fader] of this.#faders) {
      if (keys.includes(key)) continue;
      this.#sight.unobserve(fader.node);
      this.#inSight.delete(key);
      fader.node.remove();
      this.#faders.delete(key);
    }
    keys.forEach((key, place) => {
      if (!this.#faders.has(key)) this.#faders.set(key, new Fader(key, this.send));
      const { node } = this.#faders.get(key);
      this.#sight.observe(node);
      if (list.children[place] !== node) list.insertBefore(node, list.children[place] ?? null);
    });
  }
}
