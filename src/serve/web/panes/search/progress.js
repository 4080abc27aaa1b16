// How far a search has come: its chart, its agenda and its parses.

import { differences, quote } from "../../analysis.js";
import { html, redraw } from "../../dom.js";
import { drawChart } from "../../draw/chart.js";
import { drawTree } from "../../draw/tree.js";
import { state } from "../../state.js";
import { button, card, fixed, note, row, table, whole } from "../../widgets.js";
import { pager } from "../frame.js";
/** @import { Edge, Stepper, Task, View } from "./stepper.js" */

/** @param {View} view */
export function counters({ tasks_run, edges }) {
  const counter = (/** @type {number} */ count, /** @type {string} */ name) =>
    html("span", { class: "muted" }, html("b", {}, whole(count)), ` ${name}`);
  return html(
    "div",
    { class: "row counters" },
    counter(tasks_run, tasks_run === 1 ? "task run" : "tasks run"),
    counter(edges, edges === 1 ? "edge" : "edges"),
  );
}

/** An edge's label, with an arrow where it can still grow. @param {Edge} edge */
function shape({ label, growth }) {
  return { right: `${label} →`, left: `← ${label}` }[growth] ?? label;
}

/**
 * @param {Task} task
 * @param {string[]} words
 */
function describe({ kind, edge, modifier }, words) {
  const what = modifier
    ? `${edge.label} “${edge.word}” + ${modifier.label} ${quote(words, modifier)}`
    : `${shape(edge)} ${quote(words, edge)}`;
  return [html("span", { class: `kind ${kind}` }, kind), html("span", { class: "what" }, what)];
}

/**
 * @param {Stepper} stepper
 * @param {string[]} words
 * @param {number} room
 * @param {(cell: Stepper["cell"]) => void} choose
 */
export function chartPicture({ view, cell }, words, room, choose) {
  const picture = drawChart(words, view.cells, {
    room,
    next: view.agenda[0]?.edge,
    parse: view.parses.at(-1)?.tree,
    chosen: cell,
    onCell: choose,
  });
  const keys = Object.entries({ inactive: "finished", active: "still growing", next: "next task" });
  const legend = row(keys.map(([kind, meaning]) => html("span", { class: `key brick ${kind}` }, meaning)));
  const hint =
    view.tasks_run === 0
      ? "Each brick is a span of words. Step or run to fill them."
      : "Click a span for its edges.";
  const last = view.ran
    ? html("span", { class: "ran" }, html("span", { class: "muted" }, "Ran"), describe(view.ran, words))
    : html("span", { class: "muted" }, hint);
  const rows = view.cell?.map((edge) => [
    shape(edge),
    edge.word,
    edge.needs.join(", "),
    fixed(edge.weight),
    fixed(edge.score),
  ]);
  const edges =
    cell &&
    rows &&
    html(
      "div",
      { class: "edges" },
      html(
        "h3",
        {},
        `Edges over ${quote(words, cell)}`,
        button("×", () => choose(null), { class: "icon", "aria-label": "Hide the edges" }),
      ),
      html(
        "div",
        { class: "scroll short", "data-key": "edges" },
        table(["Edge", "Head", "Needs", "#Weight", "#Score"], rows),
      ),
    );
  return html("div", {}, picture, html("div", { class: "bar foot" }, legend, last), edges);
}

/**
 * @param {View} view
 * @param {string[]} words
 * @param {(action: string, task: number) => void} act
 */
export function agendaCard({ agenda, pending, exhausted }, words, act) {
  const items = agenda.map((task, place) => {
    const criteria = Object.entries(task.criteria)
      .map(([name, value]) => `${name} ${fixed(value)}`)
      .join("\n");
    const tool = (/** @type {string} */ sign, /** @type {string} */ action, /** @type {string} */ title) =>
      button(sign, () => act(action, task.id), {
        class: "icon",
        title,
        "aria-label": title,
        "data-key": `${action} ${place}`,
      });
    return html(
      "li",
      { title: criteria },
      describe(task, words),
      html("span", { class: "number muted" }, fixed(task.edge.weight)),
      tool("↑", "promote", "Promote"),
      tool("×", "delete", "Delete"),
    );
  });
  return card(
    "Agenda",
    html("span", { class: "muted" }, `${whole(pending)} waiting`),
    exhausted && note("The search has used up its budget."),
    pending === 0
      ? html("p", { class: "agenda note" }, "No task is left.")
      : html("ol", { class: "agenda", "data-key": "agenda" }, items),
  );
}

/**
 * Shows one of the parses found, at first the newest.
 * @param {HTMLElement} parent
 * @param {View["parses"]} parses
 * @param {string[]} words
 * @param {number} room
 */
export function parsesCard(parent, parses, words, room, place = parses.length - 1) {
  if (!parses[place]) return parent.replaceChildren();
  const { number, tasks, score, tree } = parses[place];
  const look = { room, layout: state.layout, ...differences(tree, parses[0].tree) };
  const title = [
    `Parse ${number} `,
    html("span", { class: "muted" }, `after ${whole(tasks)} tasks, with score ${fixed(score)}`),
  ];
  const others = pager("Tree", place, parses.length, (next) => parsesCard(parent, parses, words, room, next));
  redraw(parent, card(title, parses.length > 1 && others, drawTree(words, tree, look)));
}
