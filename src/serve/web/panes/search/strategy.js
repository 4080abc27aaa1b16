// The editor of a strategy: weights, insertion mode and expression.

import { info } from "../../api.js";
import { html, redraw } from "../../dom.js";
import { button, card, download, row, segments, select } from "../../widgets.js";
/** @import { Refusal } from "../../api.js" */
/** @import { Strategy } from "./stepper.js" */

/** @typedef {(changes: object) => Promise<void>} Change */

const MAX_WEIGHT = 5;

/** The name of the built-in strategy with this file, if any. @param {string} file */
export function nameOf(file) {
  return info.strategies.find((strategy) => strategy.file === file)?.name;
}

/** The shortest text for a strategy: its name, or its file without what goes without saying. @param {string} file */
export function abridge(file) {
  return (
    nameOf(file) ??
    file
      .split("\n")
      .filter((line) => !/^#|^(?!threshold|expression)\w+ = 0$/.test(line))
      .join("\n")
  );
}

/**
 * @param {HTMLElement} parent
 * @param {Strategy} strategy
 * @param {Change} change
 */
export function showStrategy(parent, strategy, change) {
  const name = nameOf(strategy.file);
  const names = [...info.strategies.map((one) => one.name), ...(name ? [] : ["yours"])];
  const weights = info.criteria.map((criterion) =>
    slider(criterion, strategy.weights[criterion.name], MAX_WEIGHT, (weight) =>
      change({ weights: { [criterion.name]: weight } }),
    ),
  );
  const threshold = {
    name: "threshold",
    description: "The share of the input that must be left for items_left to count",
  };
  const insertions = { "sort-all": "Sort all", "sort-new-to-front": "Sort new to front" };
  const tools = row(
    select("Strategy", names, name ?? "yours", (chosen) => change({ strategy: chosen })),
    button("Save", () => download(`${name ?? "my"}.strategy`, strategy.file), {
      title: "As a file for lexhead parse --strategy",
    }),
  );
  redraw(
    parent,
    card(
      "Strategy",
      tools,
      html(
        "div",
        { class: "editor" },
        row(
          html("span", { class: "muted" }, "New tasks"),
          segments("Insertion mode", insertions, strategy.insertion, (insertion) => change({ insertion })),
        ),
        html(
          "div",
          { class: strategy.edited ? "sliders overruled" : "sliders" },
          weights,
          slider(threshold, strategy.threshold, 1, (share) => change({ threshold: share })),
        ),
        expressionEditor(strategy, change),
      ),
    ),
  );
}

/**
 * @param {{name: string, description: string}} criterion
 * @param {number} value
 * @param {number} max
 * @param {(value: number) => void} set
 */
function slider({ name, description }, value, max, set) {
  const input = html("input", {
    type: "range",
    min: 0,
    max,
    step: max / 10,
    value,
    "aria-label": name,
    "data-key": `weight ${name}`,
  });
  const output = html("span", { class: "number" }, Number(value.toFixed(2)));
  input.addEventListener("input", () => output.replaceChildren(input.value));
  input.addEventListener("change", () => set(input.valueAsNumber));
  return html("label", { title: description }, name, input, output);
}

/**
 * @param {Strategy} strategy
 * @param {Change} change
 */
function expressionEditor({ expression, edited }, change) {
  const editor = html(
    "textarea",
    { rows: 4, spellcheck: "false", "aria-label": "Expression", "data-key": "expression" },
    expression,
  );
  const mistake = html("p", { class: "fault", role: "alert" });
  const apply = () =>
    change({ expression: editor.value }).catch((/** @type {Refusal} */ { message, position = 0 }) => {
      const signs = [...editor.value];
      const [before, after] = [signs.slice(0, position).slice(-24), signs.slice(position + 1, position + 12)];
      mistake.replaceChildren(
        html("code", {}, before.join(""), html("mark", {}, signs[position] ?? " "), after.join("")),
        message.replace("`expression`: ", ""),
      );
    });
  editor.addEventListener("keydown", (event) => {
    if (event.key !== "Enter") return;
    event.preventDefault();
    apply();
  });
  const hint = edited ? "Edited. Moving a weight undoes that." : "A task’s value. You can edit it.";
  return [
    editor,
    mistake,
    html("div", { class: "row apart" }, html("span", { class: "muted" }, hint), button("Apply", apply)),
  ];
}
