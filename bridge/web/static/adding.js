// Adding a rule: move a control, then pick its target.

import { $, element, write } from "./dom.js";

export class Adding {
  #step = "closed"; // then "asked" until the bridge listens, and "listening"
  #control = null;
  #listed = null; // the text that the list of targets is for

  constructor(send, edit, added) {
    this.send = send;
    this.edit = edit;
    this.added = added;
    $("#add").onclick = $("#again").onclick = () => this.#listen();
    $("#cancel").onclick = () => {
      this.close();
      $("#add").focus();
    };
    $("#target").oninput = () => this.#find();
    $("#target").onkeydown = ({ key }) => {
      const targets = $("#targets").querySelectorAll("button");
      if (key !== "Enter" || this.#listed !== $("#target").value) return;
      if (targets.length === 1) targets[0].click();
      else setTimeout(() => targets[0]?.focus()); // later, or this very key would press it
    };
  }

  close() {
    this.#step = "closed";
    $("#target").value = "";
    this.#draw();
  }

  listening() {
    if (this.#step === "asked") this.#step = "listening";
    this.#draw();
  }

  moved(control) {
    this.#control = control;
    this.#draw();
  }

  list({ typed, targets, more, problem }) {
    this.#listed = typed;
    $("#targets").replaceChildren(...targets.map(([name, about]) => this.#target(name, about)));
    $("#targets").scrollTop = 0;
    write($("#more-targets"), problem || (more ? `${more.toLocaleString("en")} more: type part of a name.` : ""));
  }

  #target(name, about) {
    const button = element("button", "", element("span", "", name), " ", element("small", "", about));
    button.onclick = () =>
      this.edit({ do: "add", control: this.#control.name, target: name }, () => {
        this.close();
        this.added();
      });
    return element("li", "", button);
  }

  #listen() {
    this.#step = "asked";
    this.send({ do: "listen" });
    this.#draw();
  }

  #find() {
    this.send({ do: "find", text: $("#target").value });
  }

  #draw() {
    const control = this.#step === "listening" && this.#control;
    const isNew = control && $("#picking").hidden;
    $("#add").hidden = this.#step !== "closed";
    $("#steps").hidden = this.#step === "closed";
    $("#move").hidden = Boolean(control);
    $("#picking").hidden = !control;
    write($("#move"), this.#step === "listening" ? "Move a control, tap a button or strike a pad." : "One moment…");
    if (!control) return;
    const used = control.used.length ? `It already changes ${control.used.join(", ")}, and will go on doing so.` : "";
    write($("#control b"), control.name);
    write($("#control span"), `is ${control.sort}.`);
    write($("#control small"), `${control.doubt} ${used}`.trim());
    if (!isNew) return;
    $("#targets").replaceChildren();
    this.#find();
    if (matchMedia("(pointer: fine)").matches) $("#target").focus(); // a phone's keyboard would hide the list
  }
}
