/** The side panel, which keeps its list current while it can be seen. */

import type { NotebookPanel } from "@jupyterlab/notebook";
import { Signal } from "@lumino/signaling";
import { Widget } from "@lumino/widgets";

import { editAt, propagationCells } from "../cells";
import { element } from "../dom";
import { Errand } from "../errand";
import { plusMinusIcon } from "../icon";
import { ask, onExecution, onKernelLost, pythonKernel, type Row } from "../kernel";
import { listItem } from "./row";

const PAUSE = 150;
const EMPTY = "No quantities yet. Run a %%propagate cell, and they are listed here.";

export class QuantityPanel extends Widget {
  private content = element("div", "errprop-panel-content");
  private notebook: NotebookPanel | null = null;
  private errand: Errand | null = null;
  /** Counts the listings, so that one which has been overtaken can stop. */
  private turn = 0;

  constructor() {
    super();
    this.id = "errprop-quantities";
    this.title.icon = plusMinusIcon;
    this.title.caption = "Quantities";
    this.addClass("errprop-panel");
    this.node.append(element("h2", "errprop-panel-title", "Quantities"), this.content);
  }

  follow(notebook: NotebookPanel | null): void {
    if (this.errand) {
      this.errand.dispose();
      Signal.disconnectReceiver(this);
    }
    this.notebook = notebook;
    this.errand = notebook && new Errand(notebook.sessionContext, PAUSE, () => this.list(notebook));
    if (notebook) {
      onExecution(notebook.sessionContext, this, () => this.refresh());
      onKernelLost(notebook.sessionContext, this, () => this.reset());
    }
    this.reset();
  }

  protected onAfterShow(): void {
    this.refresh();
  }

  private reset(): void {
    this.turn++;
    if (!this.notebook) {
      this.say("Open a notebook to see its quantities.");
    } else if (pythonKernel(this.notebook.sessionContext)) {
      this.say("Waiting for the kernel…");
    } else {
      this.say("This notebook has no Python kernel running.");
    }
    this.refresh();
  }

  private refresh(): void {
    if (this.isVisible) {
      this.errand?.request();
    }
  }

  /** A long list comes in parts, and the user's cells can run between them. */
  private async list(notebook: NotebookPanel): Promise<void> {
    const turn = ++this.turn;
    const cells = propagationCells(notebook);
    const rows: Row[] = [];
    for (let total = Infinity; rows.length < total;) {
      const reply = await ask(notebook.sessionContext, "quantities", { cells, start: rows.length });
      if (turn !== this.turn) {
        return;
      }
      if (typeof reply === "string") {
        return this.say(reply === "missing" ? "This kernel does not have errprop." : "The kernel gave no list.");
      }
      rows.push(...reply.value.rows);
      total = reply.value.total;
    }
    if (rows.length === 0) {
      return this.say(EMPTY);
    }
    const items = rows.map((row) =>
      listItem(row, { jump: () => void this.jump(notebook, row), check: () => void this.check(notebook, row) }),
    );
    this.content.replaceChildren(element("ul", "errprop-quantities", ...items));
  }

  private say(words: string): void {
    this.content.replaceChildren(element("p", "errprop-panel-note", words));
  }

  private async check(notebook: NotebookPanel, { name }: Row): Promise<void> {
    await ask(notebook.sessionContext, "settle", { name });
    this.refresh();
  }

  private async jump({ content: notebook }: NotebookPanel, { place }: Row): Promise<void> {
    const index = notebook.widgets.findIndex((cell) => cell.model.id === place?.cell);
    if (!place || index < 0) {
      return this.refresh(); // the cell has been deleted
    }
    await editAt(notebook, index, place.line);
  }
}
