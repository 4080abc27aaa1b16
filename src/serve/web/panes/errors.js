// The Errors pane: the parser against gold trees.

import { differences } from "../analysis.js";
import { call } from "../api.js";
import { html, redraw } from "../dom.js";
import { drawTree } from "../draw/tree.js";
import { state, update } from "../state.js";
import { button, card, fixed, meter, note, row, table, tiles, whole } from "../widgets.js";
import { halfRoom } from "./frame.js";
/** @import { FlatTree } from "../api.js" */

/** @typedef {{matched: number, gold: number, parsed: number, precision: number, recall: number, f1: number}} Scores */
/** @typedef {{line: number, words: string[], brackets: Scores, gold: FlatTree, parsed: FlatTree}} Mistake */
/**
 * @typedef {object} Report
 * @property {number} sentences
 * @property {Scores} brackets
 * @property {number} exact_match
 * @property {number} tagging_accuracy
 * @property {{label: string, brackets: Scores}[]} labels
 * @property {{from: number, to: number | null, sentences: number, brackets: Scores}[]} lengths
 * @property {Mistake[]} worst
 */

/** @type {{file: File, preset?: string, report?: Promise<Report>} | null} */
let loaded = null;

/** @param {File | undefined} file */
function load(file) {
  if (file) loaded = { file };
  update({});
}

/** @param {HTMLElement} pane */
export async function showErrors(pane) {
  if (!loaded) return redraw(pane, chooser("Score the parser against gold trees", true));
  const { file } = loaded;
  if (!loaded.report || loaded.preset !== state.preset) {
    redraw(pane, chooser(`Parsing ${file.name}…`, true));
    loaded.preset = state.preset;
    loaded.report = call(`evaluate?${new URLSearchParams({ preset: state.preset })}`, file);
  }
  const awaited = loaded.report;
  const report = await awaited.catch((/** @type {Error} */ error) => error);
  if (loaded?.report !== awaited) return;
  if (report instanceof Error) {
    loaded = null;
    await showErrors(pane);
    throw new Error(`${file.name}: ${report.message}`);
  }
  const { brackets, worst } = report;
  redraw(
    pane,
    chooser(file.name, false),
    tiles([
      ["F1", fixed(brackets.f1, 1)],
      ["Precision", fixed(brackets.precision, 1)],
      ["Recall", fixed(brackets.recall, 1)],
      ["Exact match", fixed(report.exact_match, 1)],
      ["Tagging", fixed(report.tagging_accuracy, 1)],
      ["Sentences", whole(report.sentences)],
    ]),
    html("div", { class: "pair" }, byLabel(report), byLength(report)),
    card(
      "Worst sentences",
      html("span", { class: "key marked" }, "not in the other tree"),
      worst.length === 0 && note("Every parse has just the gold brackets."),
      worst.map((mistake, place) => mistakeDetails(mistake, halfRoom(pane), place === 0)),
    ),
  );
}

/**
 * @param {string} title
 * @param {boolean} isAlone
 */
function chooser(title, isAlone) {
  const input = html("input", { type: "file", hidden: true });
  input.addEventListener("change", () => load(input.files?.[0]));
  const loadSample = async () =>
    load(new File([await (await fetch("sample.mrg")).blob()], "Ten model-labelled sample trees"));
  const attributes = {
    class: isAlone ? "drop alone" : "drop",
    ondragover: (/** @type {DragEvent} */ event) => event.preventDefault(),
    ondrop: (/** @type {DragEvent} */ event) => {
      event.preventDefault();
      load(event.dataTransfer?.files[0]);
    },
  };
  return html(
    "div",
    attributes,
    html("h2", {}, title),
    isAlone &&
      html(
        "p",
        { class: "muted" },
        "Drop a file of Penn Treebank brackets here. Its sentences are parsed, and scored as lexhead eval scores them.",
      ),
    row(
      button("Choose a file", () => input.click(), { class: "primary" }),
      button("Try a sample", loadSample),
      input,
    ),
  );
}

const SCORE_HEADINGS = ["#Precision", "#Recall", "#F1", ""];

/** @param {Scores} scores */
function scoreCells({ precision, recall, f1 }) {
  return [fixed(precision, 1), fixed(recall, 1), html("b", {}, fixed(f1, 1)), meter(f1 / 100)];
}

/** @param {Report} report */
function byLabel({ labels }) {
  const rows = labels
    .toSorted((a, b) => b.brackets.gold - a.brackets.gold)
    .map(({ label, brackets }) => [label, whole(brackets.gold), ...scoreCells(brackets)]);
  return card(
    "By label",
    null,
    html("div", { class: "scroll short" }, table(["Label", "#In gold", ...SCORE_HEADINGS], rows)),
  );
}

/** @param {Report} report */
function byLength({ lengths }) {
  const rows = lengths.map(({ from, to, sentences, brackets }) => [
    to === null ? `${from}+` : `${from}–${to}`,
    whole(sentences),
    ...scoreCells(brackets),
  ]);
  return card(
    "By length",
    null,
    html("div", { class: "scroll short" }, table(["Tokens", "#Sentences", ...SCORE_HEADINGS], rows)),
  );
}

/**
 * @param {Mistake} mistake
 * @param {number} width
 * @param {boolean} open
 */
function mistakeDetails({ line, words, brackets, gold, parsed }, width, open) {
  const { tags } = differences(gold, parsed);
  const side = (/** @type {string} */ name, /** @type {FlatTree} */ tree) =>
    html(
      "div",
      {},
      html("h3", {}, name),
      drawTree(words, tree, { room: width, paired: true, key: `${name} ${line}`, phrases: tree.wrong, tags }),
    );
  const counts = `${brackets.gold - brackets.matched} missing, ${brackets.parsed - brackets.matched} extra · line ${line}`;
  const details = html(
    "details",
    { class: "mistake", open },
    html(
      "summary",
      {},
      html("span", { class: "quoted" }, words.join(" ")),
      html("span", { class: "number muted" }, counts),
    ),
  );
  const fillIn = () =>
    details.childElementCount === 1 &&
    details.append(html("div", { class: "halves" }, side("Gold", gold), side("Parsed", parsed)));
  details.addEventListener("toggle", fillIn);
  if (open) fillIn();
  return details;
}
