// The rules in words. One at a time opens to its form.

import { $, element, write } from "./dom.js";
import { reasonLines } from "./reasons.js";
import { ruleForm } from "./rule-form.js";

const SHOWN = 200;

export class Rules {
  version = "";
  mayEdit = false;
  #rules = [];
  #words = {};
  #open = -1;
  #part = 0;
  #dead = [];

  constructor(edit) {
    this.edit = edit;
    $("#find-rule").oninput = () => this.#list();
  }

  // True if it had to close a form, whose rule may now be another.
  load({ version, rules, curves, modes }, isOwnEdit) {
    if (version === this.version) return false;
    const closes = this.#open >= 0 && !isOwnEdit;
    const opened = this.#rules[this.#open];
    this.version = version;
    this.#rules = JSON.parse(rules);
    this.#words = { curves, modes };
    const now = this.#rules[this.#open];
    if (closes || now?.words[0] !== opened?.words[0] || now?.words[2] !== opened?.words[2]) this.#open = -1;
    this.#list();
    return closes;
  }

  dead(reasons) {
    this.#dead = reasons;
    for (const row of document.querySelectorAll(".rule")) {
      const own = reasons.filter(([number]) => number === Number(row.dataset.number));
      write(row.querySelector(".why"), reasonLines(own.map(([, ...line]) => line)));
    }
  }

  close() {
    this.#toggle(-1);
  }

  // A new rule is the last of those that apply in every scene.
  openNewest() {
    $("#find-rule").value = "";
    this.#toggle(this.#rules.filter((rule) => !rule.scene).length - 1);
  }

  #toggle(number) {
    const focused = Math.max(number, this.#open);
    this.#open = number;
    this.#part = 0;
    this.#list();
    const row = $(`#rule-list [data-number="${number < 0 ? focused : number}"]`);
    row?.firstChild.focus({ preventScroll: true });
    if (number >= 0) row?.scrollIntoView({ block: "nearest" });
  }

  #list() {
    const words = $("#find-rule").value.toLowerCase().split(/\s+/).filter(Boolean);
    const text = (rule) => [...rule.words, rule.details, rule.scene, rule.file].join(" ").toLowerCase();
    const found = [...this.#rules.entries()].filter(([, rule]) => words.every((word) => text(rule).includes(word)));
    const shown = found.filter(([number], place) => place < SHOWN || number === this.#open);
    const hasScenes = this.#rules.some((rule) => rule.scene);
    const rows = shown.flatMap(([number, rule], place) => {
      const starts = hasScenes && rule.scene !== shown[place - 1]?.[1].scene;
      const title = element("h3", "", ...(rule.scene ? ["In ", element("b", "", rule.scene)] : ["In every scene"]));
      return [...(starts ? [element("li", "", title)] : []), this.#row(number, rule)];
    });
    $("#rule-list").replaceChildren(...rows);
    this.dead(this.#dead);
    const rest = found.length - shown.length;
    const none = words.length ? "No rule has that in it." : "There are no rules yet.";
    write($("#more-rules"), rest ? `${rest.toLocaleString("en")} more: type part of a name.` : found.length ? "" : none);
  }

  #row(number, rule) {
    const [source, verb, target] = rule.words;
    const isOpen = number === this.#open;
    const head = element(
      this.mayEdit ? "button" : "div",
      "head-line",
      element("span", "words", element("b", "", source), ` ${verb} `, element("b", "to", target)),
      element("small", "details", [rule.details, rule.file && `in ${rule.file}`].filter(Boolean).join(" · ")),
      element("small", "why"),
    );
    const row = element("li", "rule", head);
    row.dataset.number = number;
    if (!this.mayEdit) return row;
    head.setAttribute("aria-expanded", isOpen);
    head.onclick = () => this.#toggle(isOpen ? -1 : number);
    if (isOpen) row.append(this.#form(number, rule));
    return row;
  }

  #form(number, rule) {
    if (!rule.forms[this.#part]) this.#part = 0;
    const refocus = (selector) => $(`#rule-list form ${selector}`)?.focus({ preventScroll: true });
    return ruleForm(rule.forms, this.#part, this.#words, {
      choose: (part) => {
        this.#part = part;
        this.#list();
        refocus("select");
        $("#rule-list form").scrollIntoView({ block: "nearest" });
      },
      apply: (change) => this.edit({ do: "change", rule: number, part: this.#part, ...change }, () => refocus(".main")),
      remove: () => this.edit({ do: "delete", rule: number }, () => this.close()),
    });
  }
}
