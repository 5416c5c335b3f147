/** Typing `+-` gives ±. */

import type { Extension } from "@codemirror/state";
import { EditorView } from "@codemirror/view";

import { bodyStart } from "./body";

export interface UndoHistory {
  /** Keep the next change from merging with the last into one step. */
  stopCapturing(): void;
}

export function plusMinus(history: () => UndoHistory | null | undefined): Extension {
  return EditorView.inputHandler.of((view, from, to, text) => {
    const { doc, selection } = view.state;
    if (text !== "-" || from !== to || selection.ranges.length > 1 || from <= (bodyStart(doc) ?? Infinity)) {
      return false;
    }
    const before = doc.sliceString(doc.lineAt(from).from, from);
    const quoted = before.split('"').length % 2 === 0;
    if (!before.endsWith("+") || quoted) {
      return false;
    }
    // The minus goes in first, as a step of its own, so that one undo leaves just what was typed.
    view.dispatch({ changes: { from, insert: "-" }, selection: { anchor: from + 1 }, userEvent: "input.type" });
    history()?.stopCapturing();
    view.dispatch({ changes: { from: from - 1, to: from + 1, insert: "±" }, selection: { anchor: from } });
    history()?.stopCapturing();
    return true;
  });
}
