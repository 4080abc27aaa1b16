// How many tasks each strategy needs for its first parse of the sentence.

import { info } from "../../api.js";
import { html, redraw } from "../../dom.js";
import { button, card, fixed, meter, note, table, toast, whole } from "../../widgets.js";
import { Stepper } from "./stepper.js";
import { nameOf } from "./strategy.js";
/** @import { Strategy } from "./stepper.js" */

/** @typedef {{tasks: number, score: number | undefined}} Result */

/** The results so far for one sentence, by strategy file. @type {Map<string, Result>} */
let results = new Map();
let sentenceKey = "";
let draw = () => {};

/**
 * @param {HTMLElement} parent
 * @param {object} request
 * @param {Strategy} own
 */
export function showComparison(parent, request, { file }) {
  if (sentenceKey !== JSON.stringify(request)) [sentenceKey, results] = [JSON.stringify(request), new Map()];
  const strategies = [...info.strategies, ...(nameOf(file) ? [] : [{ name: "yours", file }])];
  const compare = async (/** @type {typeof results} */ known) => {
    for (const strategy of strategies) {
      if (known === results && !known.has(strategy.file))
        known.set(strategy.file, await firstParse(request, strategy.file));
      draw();
    }
  };
  const start = () => compare(results).catch((/** @type {Error} */ error) => toast(error.message));
  draw = () =>
    redraw(
      parent,
      card(
        "Tasks to the first parse",
        button("Compare strategies", start),
        results.size === 0
          ? note("Runs each strategy on this sentence, yours too.")
          : html("div", { class: "scroll" }, resultTable(strategies, file)),
      ),
    );
  draw();
}

/**
 * @param {object} request
 * @param {string} strategy
 * @returns {Promise<Result>}
 */
async function firstParse(request, strategy) {
  const stepper = await Stepper.open({ ...request, strategy });
  await stepper.act({ action: "run" }).finally(() => stepper.close());
  return { tasks: stepper.view.tasks_run, score: stepper.view.parses[0]?.score };
}

/**
 * @param {{name: string, file: string}[]} strategies
 * @param {string} current
 */
function resultTable(strategies, current) {
  const most = Math.max(...strategies.map(({ file }) => results.get(file)?.tasks ?? 1));
  const rows = strategies.map(({ name, file }) => {
    const [result, title] = [results.get(file), html(file === current ? "b" : "span", {}, name)];
    if (!result) return [title, "…", "", ""];
    return [
      title,
      whole(result.tasks),
      meter(result.tasks / most),
      result.score === undefined ? "no parse" : fixed(result.score),
    ];
  });
  return table(["Strategy", "#Tasks", "", "#Score"], rows);
}
