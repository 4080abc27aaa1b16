// A phrase-structure tree, upright or sideways. A heavy line leads from each phrase to its head.

import { classes, rove, svg } from "../dom.js";
import { MARGIN, ROW, canvas, columns, drawWords, labelWidth, onPress, wordWidth } from "./canvas.js";
/** @import { FlatTree, Phrase } from "../api.js" */
/** @import { Look } from "./canvas.js" */

/**
 * A phrase or a tag. `place` is its index among the constituents or the tokens.
 * @typedef {Phrase & {place: number, children: Branch[], x: number, y: number}} Branch
 */
/**
 * @typedef {object} TreeLook
 * @property {number[]} [phrases] The phrases that are marked.
 * @property {number[]} [confidence] Of each phrase. The doubtful ones show it.
 * @property {{place: number, is_word: boolean}[]} [hits] What is lit up, by place among all the nodes.
 * @property {number} [chosen]
 * @property {(place: number) => void} [onPhrase]
 */

const LEVEL = 44;
const LOW_CONFIDENCE = 0.8;

/** All nodes, parents first. @param {FlatTree} tree */
export function nest({ tags, constituents }) {
  /** @type {Branch[]} */
  const nodes = [];
  /** @type {Branch[]} */
  const open = [];
  const add = (/** @type {Phrase} */ phrase, /** @type {number} */ place) => {
    const node = { ...phrase, place, children: [], x: 0, y: 0 };
    open.at(-1)?.children.push(node);
    nodes.push(node);
    return node;
  };
  let next = 0;
  tags.forEach((label, token) => {
    while (open.length > 0 && open[open.length - 1].end <= token) open.pop();
    for (; constituents[next]?.start === token; next++) open.push(add(constituents[next], next));
    add({ label, start: token, end: token + 1, head: token }, token);
  });
  return nodes;
}

/**
 * @param {string[]} words
 * @param {FlatTree} tree
 * @param {Look & TreeLook} look
 */
export function drawTree(words, tree, look) {
  const nodes = nest(tree);
  const widths = words.map(wordWidth);
  for (const { start, end, label } of nodes) {
    if (end === start + 1) widths[start] = Math.max(widths[start], labelWidth(label) + 4);
  }
  const across = columns(widths, look);
  const plan = across.sideways ? layOutSideways(nodes, words, look.room) : layOutUpright(nodes, across);
  const links = nodes.flatMap((node) =>
    node.children.map((child) => {
      const flags = {
        link: true,
        head: child.head === node.head,
        marked: look.phrases?.includes(node.place),
      };
      return svg("path", { class: classes(flags), d: plan.link(node, child) });
    }),
  );
  const tags = nodes
    .filter((node) => node.children.length === 0)
    .map((node) =>
      drawLabel(node, { class: classes({ tag: true, marked: look.tags?.includes(node.place) }) }),
    );
  const phrases = nodes
    .filter((node) => node.children.length > 0)
    .map((node) => drawPhrase(node, words, look));
  if (look.onPhrase) rove(phrases, look.chosen ?? 0, look.onPhrase);
  const leaves = drawWords(words, plan.word, look);
  for (const { place, is_word } of look.hits ?? []) {
    const node = nodes[place];
    const drawn = is_word ? leaves : node?.children.length === 0 ? tags : phrases;
    if (node) drawn[node.place].classList.add("hit");
  }
  return canvas(
    "Tree",
    { ...plan, sideways: across.sideways },
    look,
    plan.leaders,
    links,
    tags,
    phrases,
    leaves,
  );
}

/**
 * @param {Branch[]} nodes
 * @param {{centres: number[], width: number}} across
 */
function layOutUpright(nodes, { centres, width }) {
  nodes[0].y = MARGIN + 12;
  for (const node of nodes) node.children.forEach((child) => (child.y = node.y + LEVEL));
  for (const node of nodes.toReversed()) {
    const { children } = node;
    node.x =
      children.length > 0 ? (children[0].x + children[children.length - 1].x) / 2 : centres[node.start];
  }
  const baseline = Math.max(...nodes.map((node) => node.y)) + 30;
  const high = nodes.filter((node) => node.children.length === 0 && node.y < baseline - 30);
  return {
    width,
    height: baseline + 12 + MARGIN,
    leaders: high.map(({ x, y }) => svg("path", { class: "leader", d: `M${x} ${y + 11}V${baseline - 14}` })),
    link: (/** @type {Branch} */ from, /** @type {Branch} */ to) =>
      `M${from.x} ${from.y + 11}L${to.x} ${to.y - 11}`,
    word: (/** @type {number} */ token) => /** @type {[number, number]} */ ([centres[token], baseline]),
  };
}

/**
 * A word to a row, and each phrase in the row of its head word.
 * @param {Branch[]} nodes
 * @param {string[]} words
 * @param {number} room
 */
function layOutSideways(nodes, words, room) {
  const half = (/** @type {Branch} */ node) => labelWidth(node.label) / 2 + 5;
  const rowOf = (/** @type {number} */ token) => MARGIN + (token + 0.5) * ROW;
  for (const node of nodes.toReversed()) {
    const limits = node.children.map(
      (child) => child.x - half(child) - 10 - (child.head === node.head ? half(node) : 0),
    );
    [node.x, node.y] = [Math.min(0, ...limits), rowOf(node.head)];
  }
  const wordsWidth = 32 + Math.max(...words.map(wordWidth));
  const stretch = Math.max(1, Math.min(1.7, (room - wordsWidth - 5 * MARGIN) / -nodes[0].x));
  nodes.forEach((node) => (node.x *= stretch));
  const shift = MARGIN + half(nodes[0]) - nodes[0].x;
  nodes.forEach((node) => (node.x += shift));
  const link = (/** @type {Branch} */ from, /** @type {Branch} */ to) => {
    const [end, way] = [to.x - half(to), Math.sign(to.y - from.y)];
    if (way === 0) return `M${from.x + half(from)} ${from.y}H${end}`;
    return `M${from.x} ${from.y + 11 * way}V${to.y - 6 * way}q0 ${6 * way} 6 ${6 * way}H${end}`;
  };
  return {
    width: shift + wordsWidth + MARGIN,
    height: words.length * ROW + 2 * MARGIN,
    leaders: [],
    link,
    word: (/** @type {number} */ token, /** @type {number} */ width) =>
      /** @type {[number, number]} */ ([shift + 32 + width / 2, rowOf(token)]),
  };
}

/**
 * @param {Branch} node
 * @param {string[]} words
 * @param {Look & TreeLook} look
 */
function drawPhrase(node, words, { phrases, chosen, onPhrase, key, confidence }) {
  const [{ place }, name] = [node, `${node.label}, headed by “${words[node.head]}”`];
  const handlers = onPhrase && {
    role: "button",
    "aria-label": name,
    "aria-pressed": place === chosen,
    "data-key": `${key} phrase ${place}`,
    onclick: () => onPhrase(place),
    onkeydown: onPress(() => onPhrase(place)),
  };
  const flags = { phrase: true, marked: phrases?.includes(place), selected: place === chosen };
  const label = drawLabel(node, { class: classes(flags), ...handlers });
  const share = confidence?.[place] ?? 1;
  if (share < LOW_CONFIDENCE) {
    const corner = { x: node.x + labelWidth(node.label) / 2 + 6, y: node.y - 7 };
    label.append(svg("text", { class: "doubt", ...corner }, `${Math.round(100 * share)}%`));
  }
  label.append(svg("title", {}, name));
  return label;
}

/**
 * @param {{label: string, x: number, y: number}} node
 * @param {import("../dom.js").Attributes} attributes
 */
export function drawLabel({ label, x, y }, attributes) {
  const width = labelWidth(label) + 10;
  return svg(
    "g",
    attributes,
    svg("rect", { x: x - width / 2, y: y - 10, width, height: 20, rx: 5 }),
    svg("text", { x, y }, label),
  );
}
