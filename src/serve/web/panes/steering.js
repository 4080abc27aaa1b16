// Selecting words in the Parse pane, and telling the parser what to make of them.

import { quote } from "../analysis.js";
import { info } from "../api.js";
import { html } from "../dom.js";
import { constraints, setConstraints, update } from "../state.js";
import { button, row, select } from "../widgets.js";
/** @import { Analysis } from "../analysis.js" */
/** @import { Constraint } from "../state.js" */

/** @type {{start: number, end: number, anchor: number, label: string, sentence: string} | null} */
let selection = null;

/**
 * What a drawing needs to show and change the selection.
 * @param {Analysis} analysis
 * @param {() => void} draw
 */
export function selecting({ words, candidates, rank }, draw) {
  const [sentence, phrases] = [words.join(" "), candidates[rank].tree.constituents];
  if (selection?.sentence !== sentence) selection = null;
  // With no Shift key on a touch screen, a second tap ends the run that the first began.
  const tapExtends =
    matchMedia("(pointer: coarse)").matches && selection?.end === (selection?.start ?? 0) + 1;
  const chosen = phrases.findIndex(
    ({ start, end, label }) =>
      start === selection?.start && end === selection.end && label === selection.label,
  );
  return {
    selection,
    chosen,
    onWord(/** @type {number} */ token, /** @type {boolean} */ extend) {
      const anchor = selection && (extend || tapExtends) ? selection.anchor : token;
      const [start, end] = [Math.min(anchor, token), Math.max(anchor, token) + 1];
      if (extend && start === selection?.start && end === selection.end) return;
      selection = { start, end, anchor, label: "", sentence };
      draw();
    },
    onPhrase(/** @type {number} */ place) {
      const { start, end, label } = phrases[place];
      selection = { start, end, anchor: start, label, sentence };
      draw();
    },
  };
}

/**
 * @param {Analysis} analysis
 * @param {() => void} draw
 */
export function steeringBar(analysis, draw) {
  const all = constraints();
  const chips = all.map((constraint) => {
    const name = describe(constraint, analysis.words);
    const remove = () => setConstraints(all.filter((other) => other !== constraint));
    return button(`${name} ×`, remove, { class: `chip ${constraint.kind}`, "aria-label": `Remove: ${name}` });
  });
  const hint = html(
    "span",
    { class: "muted" },
    "Select words or a phrase to require or forbid it, or one word to change its tag.",
  );
  return html(
    "div",
    { class: selection ? "steering in-use" : "steering" },
    tools(analysis, draw) ?? row(hint),
    chips.length > 0 && row(chips),
  );
}

/**
 * @param {Analysis} analysis
 * @param {() => void} draw
 */
function tools({ words, candidates, rank }, draw) {
  if (!selection) return null;
  const [chosen, { tree, derivation }] = [selection, candidates[rank]];
  const { start, end } = chosen;
  const isHere = (/** @type {{start: number, end: number}} */ span) =>
    span.start === start && span.end === end;
  const add = (/** @type {string} */ kind, /** @type {string} */ label) => {
    const constraint = { kind, start, end, label };
    setConstraints([...constraints().filter((old) => !clashes(old, constraint)), constraint]);
  };
  const setLabel = (/** @type {string} */ label) => {
    chosen.label = label;
    draw();
  };
  const clear = () => {
    selection = null;
    draw();
  };
  const node = derivation.constituents.findIndex(isHere);
  return row(
    html("span", { class: "quoted" }, quote(words, chosen)),
    end === start + 1 &&
      html(
        "label",
        {},
        "Tag ",
        select("Tag", info.tags.toSorted(), tree.tags[start], (tag) => add("tag", tag)),
      ),
    select("Phrase label", [["", "any phrase"], ...info.labels.toSorted()], chosen.label, setLabel),
    button("Require", () => add("require", chosen.label), { class: "primary" }),
    button("Forbid", () => add("forbid", chosen.label), {
      disabled: end - start === words.length && !chosen.label,
    }),
    node >= 0 && button("Why this?", () => update({ pane: "why", node })),
    button("×", clear, { class: "icon", "aria-label": "Clear the selection" }),
  );
}

/**
 * Whether an old constraint must give way to a new one.
 * @param {Constraint} old
 * @param {Constraint} fresh
 */
function clashes(old, fresh) {
  const isSameSpan = old.start === fresh.start && old.end === fresh.end;
  if (old.kind === "tag" || fresh.kind === "tag") return old.kind === fresh.kind && isSameSpan;
  if (isSameSpan) return old.label === fresh.label || !old.label || !fresh.label;
  const [left, right] = old.start < fresh.start ? [old, fresh] : [fresh, old];
  const crosses = left.start < right.start && right.start < left.end && left.end < right.end;
  return crosses && old.kind === "require" && fresh.kind === "require";
}

/**
 * @param {Constraint} constraint
 * @param {string[]} words
 */
function describe(constraint, words) {
  const verb = constraint.kind === "forbid" ? "is not" : "is";
  return `${quote(words, constraint)} ${verb} ${constraint.label || "a phrase"}`;
}
