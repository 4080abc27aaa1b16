// The parses of the current text, and how two trees differ.

import { info, latest } from "./api.js";
import { constraints, state } from "./state.js";
/** @import { Explained, FlatTree, Parsed, Phrase } from "./api.js" */

const TREES = 10;
/** The server's limit on tokens times trees for an explanation. */
const MAX_EXPLAINED = 5000;

const parse = latest("parse");
const explain = latest("explain");

/** The text's sentences, and the one being worked on as the API takes it. `null` if there is none. */
export async function currentSentence() {
  /** @type {{sentences: Parsed[]}} */
  const { sentences } = await parse({ text: state.text, preset: state.preset });
  if (sentences.length === 0) return null;
  const index = Math.min(state.sentence, sentences.length - 1);
  const tokens = sentences[index].tokens.map((token) => token.text);
  const ofKind = (/** @type {string} */ kind) => constraints().filter((one) => one.kind === kind);
  const spans = (/** @type {string} */ kind) =>
    ofKind(kind).map(({ start, end, label }) => [start, end, label || null]);
  const tags = tokens.map((_, place) => ofKind("tag").find((one) => one.start === place)?.label ?? null);
  return {
    sentences,
    index,
    request: { tokens, tags, required: spans("require"), forbidden: spans("forbid") },
  };
}

/** The same with its best trees, of which `rank` is the one to show. */
export async function analyse() {
  const asked = JSON.stringify(state);
  const current = await currentSentence();
  if (!current) return null;
  const affordable = Math.floor(MAX_EXPLAINED / current.request.tokens.length);
  const kbest = Math.max(1, Math.min(TREES, info.limits.max_kbest, affordable));
  /** @type {Explained} */
  const explained = await explain({ ...current.request, preset: state.preset, kbest });
  if (asked !== JSON.stringify(state)) throw new Error("A newer change has overtaken this one.");
  return { ...current, ...explained, rank: Math.min(state.rank, explained.candidates.length - 1) };
}

/** @typedef {NonNullable<Awaited<ReturnType<typeof analyse>>>} Analysis */

/**
 * The places of the items that have no partner among `others`. A repeat needs a repeated partner.
 * @template T
 * @param {T[]} items
 * @param {T[]} others
 * @param {(item: T, place: number) => string} key
 */
export function unmatched(items, others, key) {
  const spare = others.map(key);
  return [...items.keys()].filter((place) => {
    const partner = spare.indexOf(key(items[place], place));
    if (partner >= 0) spare.splice(partner, 1);
    return partner < 0;
  });
}

/**
 * The places of the phrases and tags of `tree` that `other` lacks.
 * @param {FlatTree} tree
 * @param {FlatTree} other
 */
export function differences(tree, other) {
  return {
    phrases: unmatched(
      tree.constituents,
      other.constituents,
      ({ label, start, end }) => `${label} ${start} ${end}`,
    ),
    tags: [...tree.tags.keys()].filter((place) => tree.tags[place] !== other.tags[place]),
  };
}

/**
 * Some words in quotes, without the middle of a long run.
 * @param {string[]} words
 * @param {Pick<Phrase, "start" | "end">} span
 */
export function quote(words, { start, end }) {
  const run = words.slice(start, end);
  return `“${(run.length > 5 ? [...run.slice(0, 2), "…", ...run.slice(-2)] : run).join(" ")}”`;
}
