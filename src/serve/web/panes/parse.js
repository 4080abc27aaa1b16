// The Parse pane: the trees of a text, and the runners-up of one sentence.

import { analyse, differences, quote } from "../analysis.js";
import { html, redraw, rove } from "../dom.js";
import { drawArcs } from "../draw/arcs.js";
import { drawTree, nest } from "../draw/tree.js";
import { NEW_SENTENCE, state, update } from "../state.js";
import { button, card, copy, fixed, meter, note, row, segments, select } from "../widgets.js";
import { find, finder } from "./finder.js";
import { selecting, steeringBar } from "./steering.js";
import { nothingTyped, rankPager, room, sentencePager, withSide } from "./frame.js";
/** @import { Analysis } from "../analysis.js" */
/** @import { Hit } from "./finder.js" */
/** @import { Candidate, Parsed } from "../api.js" */

const SIDE = 340;
/** How many of the text's other sentences are drawn. */
const OTHERS = 20;

/** @param {HTMLElement} pane */
export async function showParse(pane) {
  const analysis = await analyse();
  if (!analysis) return redraw(pane, nothingTyped());
  const width = room(pane, SIDE);
  const others = [...analysis.sentences.keys()].filter((index) => index !== analysis.index);
  const first = Math.max(0, Math.min(analysis.index - OTHERS / 2, others.length - OTHERS));
  const own = inView(analysis.candidates[analysis.rank]).formats.ptb;
  const findings = await find(
    analysis.sentences.map(({ tree }, index) => (index === analysis.index ? own : tree)),
  );
  const rest = others
    .slice(first, first + OTHERS)
    .map((index) => otherSentence(analysis.sentences[index], index, width, findings.hits[index]));
  const box = finder(findings);
  const draw = () => {
    const main = treeCard(analysis, width, draw, findings.hits[analysis.index]);
    redraw(pane, withSide(SIDE, [box, main, ...rest], ranking(analysis)));
  };
  draw();
}

/** A candidate, or its annotated form if the view shows that. @param {Candidate} candidate */
function inView(candidate) {
  return (["functions", "universal"].includes(state.view) && candidate.annotated) || candidate;
}

/**
 * @param {Analysis} analysis
 * @param {number} width
 * @param {() => void} draw
 * @param {Hit[]} [hits]
 */
function treeCard(analysis, width, draw, hits) {
  const { words, candidates, rank } = analysis;
  const [shown, best] = [candidates[rank], candidates[0]];
  const look = {
    room: width,
    layout: state.layout,
    ...differences(shown.tree, best.tree),
    ...selecting(analysis, draw),
  };
  const arcs = [...words.keys()].filter((token) => shown.dependencies[token] !== best.dependencies[token]);
  const isArcs = ["dependencies", "universal"].includes(state.view);
  const views = {
    constituents: "Constituents",
    dependencies: "Dependencies",
    functions: "Functions",
    universal: "UD",
  };
  const drawing = () => {
    const [{ annotated }, plain] = [shown, { room: width, layout: state.layout, key: "annotated" }];
    if (state.view === "dependencies")
      return drawArcs(words, shown.tree.tags, shown.dependencies, { ...look, arcs });
    if (state.view !== "functions" && state.view !== "universal")
      return drawTree(words, shown.tree, { ...look, hits, confidence: shown.confidence?.constituents });
    if (!annotated)
      return note("This model has no function tags or traces. Retrain it on a treebank that has them.");
    if (state.view === "functions") return drawTree(annotated.leaves, annotated.tree, { ...plain, hits });
    const { ud } = annotated;
    if (!ud) return note("This model's language has no rules for Universal Dependencies.");
    const relations = ud.map((word) => word.relation);
    return drawArcs(
      words,
      ud.map((word) => word.upos),
      ud.map((word) => word.head),
      { ...look, tags: [], arcs: [], relations },
    );
  };
  /** @type {[string, string][]} */
  const layouts = [
    ["auto", "Fit"],
    ["upright", "Upright"],
    ["sideways", "Sideways"],
  ];
  const tools = [
    segments("View", views, state.view, (view) => update({ view })),
    row(
      sentencePager(analysis),
      rankPager(analysis),
      select("Layout", layouts, state.layout, (layout) => update({ layout })),
    ),
  ];
  const legend = row(
    html("span", { class: "key head" }, isArcs ? "head word of the sentence" : "head of its phrase"),
    rank > 0 && html("span", { class: "key marked" }, "differs from the best parse"),
    shown.confidence &&
      html(
        "span",
        { class: "muted" },
        `${Math.round(100 * shown.confidence.sentence)}% likely to be wholly right`,
      ),
  );
  return card(
    null,
    tools,
    analysis.fallback && note("No whole tree was found, so this one was joined from fragments."),
    drawing(),
    steeringBar(analysis, draw),
    html("div", { class: "bar foot" }, legend, copying(inView(shown))),
  );
}

/** @param {{formats: Record<string, string>}} candidate */
function copying({ formats }) {
  const copier = (/** @type {string} */ name, /** @type {string} */ file, /** @type {() => string} */ text) =>
    button(name, () => copy(name, file, text()));
  return row(
    html("span", { class: "muted" }, "Copy"),
    html(
      "div",
      { class: "joined", role: "group", "aria-label": "Copy as" },
      copier("Brackets", "tree.mrg", () => formats.ptb.trim()),
      copier("LaTeX", "tree.tex", () => formats.latex.trim()),
      copier("SVG", "tree.svg", () => formats.svg.trim()),
      copier("CoNLL-U", "tree.conllu", () => formats.conllu),
      copier("Link", "link.txt", () => location.href),
    ),
  );
}

/** @param {Analysis} analysis */
function ranking({ words, candidates, rank }) {
  const [best] = candidates;
  const gaps = candidates.map((candidate) => best.score - candidate.score);
  const widest = 1.15 * Math.max(5, ...gaps);
  const items = candidates.map((candidate, place) => {
    const attributes = {
      type: "button",
      "aria-pressed": place === rank,
      "data-key": `rank ${place}`,
      onclick: () => update({ rank: place, node: 0 }),
    };
    return html(
      "button",
      attributes,
      html("b", {}, place + 1),
      html("span", { class: "change" }, place === 0 ? "The best parse" : change(words, candidate, best)),
      html("span", { class: "number" }, place === 0 ? "" : fixed(-gaps[place])),
      meter(1 - gaps[place] / widest),
    );
  });
  rove(items, rank, (place) => update({ rank: place, node: 0 }));
  return card(
    "Best parses",
    html("span", { class: "muted" }, "score against the best"),
    html("div", { class: "ranking" }, items),
  );
}

/**
 * The first way in which a tree departs from the best one.
 * @param {string[]} words
 * @param {Candidate} candidate
 * @param {Candidate} best
 */
function change(words, { tree }, best) {
  const [gained, lost] = [differences(tree, best.tree), differences(best.tree, tree)];
  const name = (/** @type {import("../api.js").Phrase} */ phrase) =>
    `${phrase.label} ${quote(words, phrase)}`;
  const changes = [
    ...gained.tags.map((token) => `“${words[token]}” as ${tree.tags[token]}`),
    ...gained.phrases.map((place) => name(tree.constituents[place])),
    ...lost.phrases.map((place) => `no ${name(best.tree.constituents[place])}`),
  ];
  return changes.slice(0, 4).join(", ") || "The same phrases in another order";
}

/**
 * @param {Parsed} sentence
 * @param {number} index
 * @param {number} width
 * @param {Hit[]} [hits]
 */
function otherSentence({ tokens, constituents }, index, width, hits) {
  const tree = { tags: tokens.map((token) => token.tag), constituents };
  const open = () => {
    update({ ...NEW_SENTENCE, sentence: index });
    scrollTo(0, 0);
  };
  const [words, look] = [
    tokens.map((token) => token.text),
    { room: width, layout: state.layout, key: `sentence ${index}` },
  ];
  return card(
    `Sentence ${index + 1}`,
    button("Work on this one", open, { "data-key": `open ${index}` }),
    state.view === "dependencies"
      ? drawArcs(words, tree.tags, dependencies(tree), { ...look, arcs: [] })
      : drawTree(words, tree, { ...look, hits }),
  );
}

/** For each token, the one that it depends on. @param {import("../api.js").FlatTree} tree */
function dependencies(tree) {
  /** @type {(number | null)[]} */
  const heads = tree.tags.map(() => null);
  for (const { head, children } of nest(tree)) {
    for (const child of children) if (child.head !== head) heads[child.head] = head;
  }
  return heads;
}
