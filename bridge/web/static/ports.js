// Each port's light and words. Both tell its state, so that colour alone never has to.

import { $, element, flash, write } from "./dom.js";

const WORDS = { missing: "missing", unused: "not used", connected: "connected", answers: "answers", silent: "silent" };
const SILENT = "connected, but it does not answer; check that it is on, and cabled both ways";
const ports = new Map();

export function showPorts(statuses) {
  const names = statuses.map(({ name }) => name);
  if (names.join(" ") !== [...ports.keys()].join(" ")) {
    ports.clear();
    for (const name of names) {
      const light = element("span", "light", element("i"));
      const words = ["state", "what", "dropped"].map((part) => element("span", part));
      ports.set(name, { node: element("li", "", light, element("b", "", name), ...words) });
    }
    $("#ports").replaceChildren(...[...ports.values()].map(({ node }) => node));
  }
  for (const { name, state, what, in: messages, dropped } of statuses) {
    const port = ports.get(name);
    port.node.className = `${state} ${["missing", "silent"].includes(state) ? "trouble" : "ready"}`;
    write(port.node.querySelector(".state"), WORDS[state]);
    write(port.node.querySelector(".what"), state === "silent" ? SILENT : what);
    write(port.node.querySelector(".dropped"), dropped ? `${dropped.toLocaleString("en")} dropped` : "");
    if (messages > port.messages) flash(port.node.querySelector("i"), 1, 300);
    port.messages = messages;
  }
}
