// A parse that the server holds open.

import { call } from "../../api.js";
/** @import { FlatTree } from "../../api.js" */
/** @import { Cell, Span } from "../../draw/chart.js" */

/** @typedef {Span & {label: string, growth: string, word: string, needs: string[], score: number, weight: number}} Edge */
/** @typedef {{id: number, kind: string, edge: Edge, modifier: Edge | null, criteria: Record<string, number>}} Task */
/**
 * @typedef {object} Strategy
 * @property {Record<string, number>} weights
 * @property {number} threshold
 * @property {string} insertion
 * @property {string} expression
 * @property {boolean} edited
 * @property {string} file
 */
/**
 * @typedef {object} View
 * @property {string} id
 * @property {number} tasks_run
 * @property {number} pending
 * @property {number} edges
 * @property {boolean} exhausted
 * @property {Strategy} strategy
 * @property {Task | null} ran
 * @property {Task[]} agenda
 * @property {Cell[]} cells
 * @property {Edge[] | null} cell
 * @property {{number: number, tasks: number, score: number, tree: FlatTree}[]} parses
 */

export class Stepper {
  /** @param {View} view */
  constructor(view) {
    this.view = view;
    /** The cell whose edges are listed. @type {Span | null} */
    this.cell = null;
    /** The server takes one request at a time for a parse. @type {Promise<unknown>} */
    this.queue = Promise.resolve();
  }

  /** @param {object} request */
  static async open(request) {
    return new Stepper(await call("steppers", request));
  }

  /** @param {object} action */
  act(action) {
    const done = this.queue.then(async () => {
      const cell = this.cell && [this.cell.start, this.cell.end];
      this.view = await call(`steppers/${this.view.id}`, { ...action, cell });
    });
    this.queue = done.catch(() => {});
    return done;
  }

  /** If this fails, the server closes the parse in time. */
  async close() {
    await this.queue;
    await call(`steppers/${this.view.id}`, undefined, { method: "DELETE", keepalive: true }).catch(() => {});
  }

  get found() {
    return this.view.parses.at(-1)?.number ?? 0;
  }

  get canStep() {
    return this.view.pending > 0 && !this.view.exhausted;
  }
}
