/** Asking the kernel what is wrong with the cell that is being edited. */

import type { JupyterFrontEndPlugin } from "@jupyterlab/application";
import type { Cell } from "@jupyterlab/cells";
import { CodeMirrorEditor } from "@jupyterlab/codemirror";
import { INotebookTracker, type NotebookPanel } from "@jupyterlab/notebook";

import { holdsPropagation, propagationCells } from "./cells";
import { hasUnderlines, underline } from "./editor/underlines";
import { Errand } from "./errand";
import { ask, onExecution, onKernelLost } from "./kernel";

const PAUSE = 500;

export const checkingPlugin: JupyterFrontEndPlugin<void> = {
  id: "errprop:checking",
  description: "Underlines the errors in %%propagate cells as they are typed.",
  autoStart: true,
  requires: [INotebookTracker],
  activate: (_, notebooks: INotebookTracker) => {
    notebooks.forEach(watch);
    notebooks.widgetAdded.connect((_, panel) => watch(panel));
  },
};

function watch(panel: NotebookPanel): void {
  const { content: notebook, sessionContext: session } = panel;
  const due = new Set<Cell>();
  const errand = new Errand(session, PAUSE, async () => {
    const cells = [...due];
    due.clear();
    await Promise.all(cells.map((cell) => check(panel, cell)));
  });
  const request = (cell: Cell | null) => {
    if (cell && holdsPropagation(cell.model)) {
      due.add(cell);
      errand.request();
    }
  };
  const underlined = () => notebook.widgets.filter((cell) => hasUnderlines(viewOf(cell)));

  notebook.modelContentChanged.connect(() => request(notebook.activeCell));
  notebook.activeCellChanged.connect(() => request(notebook.activeCell));
  onExecution(session, panel, () => [notebook.activeCell, ...underlined()].forEach(request));
  onKernelLost(session, panel, () => {
    underlined().forEach((cell) => underline(viewOf(cell), []));
    request(notebook.activeCell);
  });
  panel.disposed.connect(() => errand.dispose());
}

async function check(panel: NotebookPanel, cell: Cell): Promise<void> {
  if (cell.isDisposed) {
    return;
  }
  const source = cell.model.sharedModel.getSource();
  const reply = await ask(panel.sessionContext, "check", { source, cells: propagationCells(panel) });
  const view = viewOf(cell);
  if (typeof reply === "object" && view?.state.doc.toString() === source) {
    underline(view, reply.value);
  }
}

/** A cell that has never been on the screen has no editor. */
function viewOf(cell: Cell) {
  return !cell.isDisposed && cell.editor instanceof CodeMirrorEditor ? cell.editor.editor : undefined;
}
