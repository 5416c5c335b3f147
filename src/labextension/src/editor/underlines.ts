/** Wavy lines under a cell's problems, with the message on hover. */

import { StateEffect, StateField } from "@codemirror/state";
import { Decoration, EditorView, hoverTooltip } from "@codemirror/view";

import { element } from "../dom";
import type { Problem } from "../kernel";

const replace = StateEffect.define<Problem[]>();

// An edit clears them, since a busy kernel may be long in saying whether they still hold.
const problems = StateField.define<Problem[]>({
  create: () => [],
  update: (current, { docChanged, effects }) =>
    effects.find((effect): effect is StateEffect<Problem[]> => effect.is(replace))?.value ??
    (docChanged ? [] : current),
  provide: (field) => EditorView.decorations.from(field, (found) => Decoration.set(found.map(mark), true)),
});

function mark({ from, to, severity }: Problem) {
  return Decoration.mark({ class: `errprop-underline errprop-underline-${severity}` }).range(from, to);
}

const messages = hoverTooltip(
  (view, position) => {
    const here = view.state.field(problems).filter(({ from, to }) => from <= position && position <= to);
    if (here.length === 0) {
      return null;
    }
    const create = () => ({ dom: element("div", "errprop-messages", ...here.map(message)), offset: { x: 0, y: 5 } });
    return { pos: here[0].from, end: here[0].to, create };
  },
  { hideOnChange: true },
);

function message({ severity, cause, fix }: Problem): HTMLElement {
  return element("div", `errprop-message errprop-message-${severity}`, cause, element("div", "errprop-fix", fix));
}

export const underlines = [problems, messages];

export function underline(view: EditorView | undefined, found: Problem[]): void {
  view?.dispatch({ effects: replace.of(found) });
}

export function hasUnderlines(view: EditorView | undefined): boolean {
  return !!view?.state.field(problems, false)?.length;
}
