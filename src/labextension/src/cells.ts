/** Finding `%%propagate` cells, and going to one. */

import type { ICellModel } from "@jupyterlab/cells";
import type { Notebook, NotebookPanel } from "@jupyterlab/notebook";

export const LOAD_LINE = "%load_ext errprop";

export function isPropagation(source: string): boolean {
  return /^\s*%%propagate(?!\S)/.test(source);
}

export function holdsPropagation(cell: ICellModel | undefined): boolean {
  return cell?.type === "code" && isPropagation(cell.sharedModel.getSource());
}

/** The source of each `%%propagate` cell, with its id, in the notebook's order. */
export function propagationCells(panel: NotebookPanel): [id: string, source: string][] {
  const cells = [...(panel.model?.cells ?? [])];
  return cells.filter(holdsPropagation).map((cell) => [cell.id, cell.sharedModel.getSource()]);
}

/** Bring a cell into view, with the cursor at the start of a line. Lines count from 0. */
export async function editAt(notebook: Notebook, index: number, line: number): Promise<void> {
  const cell = notebook.widgets[index];
  notebook.activeCellIndex = index;
  notebook.deselectAll();
  cell.inputHidden = false;
  await notebook.scrollToCell(cell, "smart");
  await cell.ready;
  await new Promise(requestAnimationFrame); // a palette or menu that is closing gives the focus back first
  notebook.mode = "edit";
  const { editor } = cell;
  if (editor) {
    const position = { line: Math.min(line, editor.lineCount - 1), column: 0 };
    editor.focus();
    editor.setCursorPosition(position);
    editor.revealPosition(position);
  }
}
