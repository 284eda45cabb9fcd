// The Edit view: switching to it, sending an edit, and saying how that went.

import { Adding } from "./adding.js";
import { $, element } from "./dom.js";
import { Rules } from "./rules.js";

export class Editing {
  isOpen = false;
  #waiting = null; // what to do once the edit that is on its way has been made
  #undo = "";
  #mayEdit = false;

  constructor(send, viewChanged) {
    this.send = send;
    this.viewChanged = viewChanged;
    const edit = (request, then) => this.#edit(request, then);
    this.rules = new Rules(edit);
    this.adding = new Adding(send, edit, () => this.rules.openNewest());
    $("#to-play").onclick = () => this.#show(false);
    $("#to-edit").onclick = () => this.#show(true);
    $("#undo").onclick = () => edit({ do: "undo" }, () => this.rules.close());
    for (const button of [$("#add"), $("#seen")]) button.addEventListener("click", () => this.#say([]));
    $("#saving form").onsubmit = (event) => {
      event.preventDefault();
      edit({ do: "save", name: $("#scene-name").value }, () => event.target.reset());
    };
  }

  draw(update) {
    if (update.rig) this.#load(update.rig);
    if (update.rules && this.rules.load(update.rules, Boolean(this.#waiting))) {
      this.#say(["The file has been changed elsewhere.", "Open the rule again to change it."], "refused");
    }
    if (update.deadRules) this.rules.dead(update.deadRules);
    if ("control" in update) this.adding.moved(update.control);
    if ("undo" in update) this.#undo = update.undo;
    for (const reply of update.replies ?? []) this.#hear(reply);
    if ("undo" in update) this.#showOutcome();
  }

  linkChanged(isLive) {
    if (isLive) return this.send({ do: "view", rules: this.isOpen });
    if (this.#waiting) this.#say(["Cut off before the bridge answered.", "See if the change is there."], "refused");
    this.#wait(null);
    this.adding.close();
  }

  #load({ hasFile, mayEdit }) {
    this.#mayEdit = this.rules.mayEdit = mayEdit;
    $("#views").hidden = !hasFile;
    $("#read-only").hidden = mayEdit;
    $("#adding").hidden = $("#saving").hidden = !mayEdit;
    if (this.isOpen && !hasFile) this.#show(false);
  }

  #show(isOpen) {
    this.isOpen = isOpen;
    $("#to-play").setAttribute("aria-pressed", !isOpen);
    $("#to-edit").setAttribute("aria-pressed", isOpen);
    $("main").classList.toggle("editing", isOpen);
    for (const part of document.querySelectorAll(".column")) part.hidden = part.matches(".edit") !== isOpen;
    if (!isOpen) this.adding.close();
    this.#say([]);
    scrollTo(0, 0);
    this.send({ do: "view", rules: isOpen });
    this.viewChanged();
  }

  // One at a time: a second tap would be about a list of rules that the first has changed.
  #edit(request, then = () => {}) {
    if (this.#waiting) return;
    this.#wait(then);
    this.send({ ...request, version: this.rules.version });
  }

  #wait(then) {
    this.#waiting = then;
    $("main").setAttribute("aria-busy", Boolean(then));
  }

  #hear({ listening, found, done, refused }) {
    if (listening) return this.adding.listening();
    if (found) return this.adding.list(found);
    const then = this.#waiting;
    this.#wait(null);
    this.#say(done ?? ["Not done.", refused], done ? "done" : "refused");
    if (done) then?.();
  }

  #say([first, ...rest], kind = "") {
    $("#said").replaceChildren(...(first ? [element("b", "", first), " ", rest.join(" ")] : []));
    $("#outcome").dataset.kind = kind;
    this.#showOutcome();
  }

  #showOutcome() {
    const undo = this.#mayEdit ? this.#undo : "";
    if (!$("#outcome").dataset.kind) $("#said").textContent = undo && `Last edit: ${undo}`;
    $("#seen").hidden = !$("#outcome").dataset.kind;
    $("#undo").hidden = !undo || $("#outcome").dataset.kind === "refused"; // it would undo the edit before
    $("#undo").setAttribute("aria-label", `Undo ${undo}`);
    $("#outcome").hidden = !this.isOpen || !$("#said").textContent;
    // So that what is scrolled into view does not end up under it.
    document.documentElement.style.setProperty("--outcome", `${$("#outcome").offsetHeight}px`);
  }
}
