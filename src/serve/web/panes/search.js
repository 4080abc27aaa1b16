import { redraw } from "../dom.js";
import { note } from "../widgets.js";

/** @param {HTMLElement} pane */
export async function showSearch(pane) {
  redraw(pane, note("The stepper is not built yet."));
}
