// Each drum module's pads and pedal.

import { $, element, flash, write } from "./dom.js";

const CYMBAL = /^(hihat|crash|ride|splash|china|cymbal)/;

export class Kits {
  #pads = new Map();
  #pedals = new Map();

  load({ kits }) {
    this.#pads.clear();
    this.#pedals.clear();
    $("#kits").replaceChildren(...kits.map(([port, drums]) => this.#kit(port, drums)));
  }

  hit(hits) {
    for (const [key, [pad, velocity]] of Object.entries(hits)) {
      const node = this.#pads.get(key);
      if (!node) continue;
      node.title = pad;
      write(node.querySelector("b"), String(velocity));
      flash(node.querySelector("i"), 0.3 + (0.7 * velocity) / 127, 320);
    }
  }

  press(pedals) {
    for (const [port, position] of pedals) {
      const node = this.#pedals.get(port);
      node?.style.setProperty("--at", position / 127);
      if (node) write(node.querySelector("b"), String(position));
    }
  }

  #kit(port, drums) {
    const pads = drums.map((drum) => {
      const head = element("div", "head", element("i"), element("b"));
      const node = element("div", CYMBAL.test(drum) ? "pad cymbal" : "pad", head, drum);
      node.dataset.key = `${port} ${drum}`;
      this.#pads.set(node.dataset.key, node);
      return node;
    });
    const pedal = element("div", "pedal", "pedal", element("span", "", element("i")), element("b", "", "0"));
    this.#pedals.set(port, pedal);
    const heading = element("div", "heading", element("h2", "", "Pads ", element("span", "owner", port)), pedal);
    return element("section", "", heading, element("div", "pads", ...pads));
  }
}
