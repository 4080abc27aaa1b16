// The Search pane: the heuristic search, a task at a time.

import { currentSentence } from "../../analysis.js";
import { Refusal } from "../../api.js";
import { html, redraw } from "../../dom.js";
import { state, update } from "../../state.js";
import { button, row, toast } from "../../widgets.js";
import { nothingTyped, room, sentencePager, withSide } from "../frame.js";
import { showComparison } from "./comparison.js";
import { agendaCard, chartPicture, counters, parsesCard } from "./progress.js";
import { Stepper } from "./stepper.js";
import { abridge, showStrategy } from "./strategy.js";

const SIDE = 440;
const FRAME_MS = 90;

/** Parts that are redrawn apart, so that a running search takes no control from under the pointer. */
const parts = {
  controls: html("div"),
  counters: html("div"),
  chart: html("div"),
  parses: html("div", { class: "found" }),
  comparison: html("div", { class: "compared" }),
  agenda: html("div"),
  strategy: html("div"),
};
const layout = withSide(
  SIDE,
  [
    html(
      "section",
      { class: "card" },
      html("div", { class: "bar" }, parts.controls, parts.counters),
      parts.chart,
    ),
    parts.parses,
    parts.comparison,
  ],
  [parts.agenda, parts.strategy],
);

/**
 * @typedef {object} Session
 * @property {Stepper} stepper
 * @property {NonNullable<Awaited<ReturnType<typeof currentSentence>>>} sentence
 * @property {object} request What the parse was opened with, but for its strategy.
 * @property {string} strategy As the address has it.
 * @property {HTMLElement} pane
 * @property {object | null} run Stands for the run that is under way.
 */

/** @type {Session | null} */
let session = null;
/** Parses are opened one after another, so that none is left open unseen. @type {Promise<unknown>} */
let opening = Promise.resolve();

addEventListener("pagehide", close);
addEventListener("pageshow", (event) => event.persisted && update({}));

/** @param {HTMLElement} pane */
export function showSearch(pane) {
  const shown = opening.then(() => show(pane));
  opening = shown.catch(() => {});
  return shown;
}

/** @param {HTMLElement} pane */
async function show(pane) {
  const sentence = await currentSentence();
  const [request, strategy] = [{ ...sentence?.request, preset: state.preset }, state.strategy];
  if (JSON.stringify(session?.request) !== JSON.stringify(request) || session?.strategy !== strategy)
    await close();
  if (!sentence) return redraw(pane, nothingTyped());
  session ??= {
    stepper: await Stepper.open({ ...request, strategy: strategy || null }),
    sentence,
    request,
    strategy,
    pane,
    run: null,
  };
  session.sentence = sentence;
  if (!layout.isConnected) redraw(pane, layout);
  drawControls(session);
  drawProgress(session);
  drawStrategy(session);
}

async function close() {
  const old = session;
  session = null;
  await old?.stepper.close();
}

async function restart() {
  await close();
  update({});
}

/**
 * Returns whether it was done.
 * @param {Session} own
 * @param {object} action
 */
async function act(own, action) {
  try {
    await own.stepper.act(action);
    if (own === session) drawProgress(own);
    return own === session;
  } catch (error) {
    if (own === session) report(/** @type {Error} */ (error));
    return false;
  }
}

/** @param {Error} error */
function report(error) {
  const hasExpired = error instanceof Refusal && error.status === 404;
  toast(hasExpired ? "This parse had been left too long, so it starts again." : error.message);
  if (hasExpired) restart();
}

/** Runs faster and faster until a parse is found. Or pauses. @param {Session} own */
async function toggleRun(own) {
  const [{ stepper }, run] = [own, (own.run = own.run ? null : {})];
  const found = stepper.found;
  drawControls(own);
  for (let count = 1; run && own.run === run; count *= 1.08) {
    const action = count < 2 ? { action: "step" } : { action: "run", count: Math.floor(count) };
    const goesOn =
      (await act(own, action)) && stepper.found === found && stepper.canStep && state.pane === "search";
    if (goesOn) await new Promise((resume) => setTimeout(resume, FRAME_MS));
    else if (own.run === run) own.run = null;
  }
  if (own === session) drawControls(own);
}

/** @param {Session} own */
function drawControls(own) {
  const nextParse = async () => {
    const found = own.stepper.found;
    if ((await act(own, { action: "run" })) && own.stepper.found === found)
      toast("There is no further parse.");
  };
  redraw(
    parts.controls,
    row(
      button("Step", () => act(own, { action: "step" }), { class: "primary" }),
      button(own.run ? "Pause" : "Run", () => toggleRun(own), { "data-key": "run", class: "run" }),
      button("Next parse", nextParse),
      button("Restart", restart),
      sentencePager(own.sentence),
    ),
  );
}

/** @param {Session} own */
function drawProgress(own) {
  const [{ stepper }, words, width] = [own, own.sentence.request.tokens, room(own.pane, SIDE)];
  const choose = (/** @type {Stepper["cell"]} */ cell) => {
    stepper.cell = cell;
    act(own, {});
  };
  redraw(parts.counters, counters(stepper.view));
  redraw(parts.chart, chartPicture(stepper, words, width, choose));
  redraw(
    parts.agenda,
    agendaCard(stepper.view, words, (action, task) => act(own, { action, task })),
  );
  if (parts.parses.dataset.shown !== `${stepper.view.id} ${stepper.found} ${width}`) {
    parts.parses.dataset.shown = `${stepper.view.id} ${stepper.found} ${width}`;
    parts.parses.hidden = stepper.found === 0;
    parsesCard(parts.parses, stepper.view.parses, words, width);
  }
}

/** @param {Session} own */
function drawStrategy(own) {
  const { strategy } = own.stepper.view;
  showComparison(parts.comparison, own.request, strategy);
  showStrategy(parts.strategy, strategy, async (changes) => {
    try {
      await own.stepper.act(changes);
    } catch (error) {
      if (error instanceof Refusal && error.position !== undefined) throw error;
      return report(/** @type {Error} */ (error));
    }
    own.strategy = abridge(own.stepper.view.strategy.file);
    update({ strategy: own.strategy });
  });
}
