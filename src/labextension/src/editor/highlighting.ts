/** Colours for the visible part of a `%%propagate` cell. */

import { Prec, RangeSetBuilder } from "@codemirror/state";
import { Decoration, type DecorationSet, type EditorView, ViewPlugin, type ViewUpdate } from "@codemirror/view";

import { bodyStart } from "./body";
import { type Token, tokens } from "./tokens";

class Highlighter {
  decorations: DecorationSet;

  constructor(view: EditorView) {
    this.decorations = colour(view);
  }

  update(update: ViewUpdate): void {
    if (update.docChanged || update.viewportChanged) {
      this.decorations = colour(update.view);
    }
  }
}

// The highest precedence puts these marks inside Python's, where their colours win.
export const highlighting = Prec.highest(ViewPlugin.fromClass(Highlighter, { decorations: (it) => it.decorations }));

function colour({ state: { doc }, viewport }: EditorView): DecorationSet {
  const start = bodyStart(doc);
  if (start === null) {
    return Decoration.none;
  }
  const marks = new RangeSetBuilder<Decoration>();
  const add = (offset: number, { from, to, kind }: Token) => {
    if (offset + to >= viewport.from) {
      marks.add(offset + from, offset + to, Decoration.mark({ class: `errprop-token errprop-token-${kind}` }));
    }
  };
  for (const token of magicLine(doc.sliceString(0, start))) {
    add(0, token);
  }
  for (const token of tokens(doc.sliceString(start, Math.max(start, viewport.to)))) {
    add(start, token);
  }
  return marks.finish();
}

function* magicLine(line: string): Generator<Token> {
  for (const { 0: text, index } of line.matchAll(/#.*|\S+/g)) {
    const kinds = { "%%": "keyword", "--": "qualifier", "#": "comment" } as const;
    const kind = Object.entries(kinds).find(([start]) => text.startsWith(start))?.[1] ?? "name";
    yield { from: index, to: index + text.length, kind };
  }
}
