/** Loading the magic for a notebook that does not, and offering it the line that would. */

import type { JupyterFrontEndPlugin } from "@jupyterlab/application";
import { Notification } from "@jupyterlab/apputils";
import { INotebookTracker, NotebookActions, type NotebookPanel } from "@jupyterlab/notebook";
import { ISettingRegistry } from "@jupyterlab/settingregistry";

import { holdsPropagation, LOAD_LINE } from "./cells";
import { Errand } from "./errand";
import { ask, onKernelLost } from "./kernel";

const ID = "errprop:loading";
const LOADS = /^\s*%(re)?load_ext\s+errprop\b/m;

export const loadingPlugin: JupyterFrontEndPlugin<void> = {
  id: ID,
  description: "Loads the %%propagate magic when a cell needs it.",
  autoStart: true,
  requires: [INotebookTracker, ISettingRegistry],
  activate: async (_, notebooks: INotebookTracker, registry: ISettingRegistry) => {
    const settings = await registry.load(ID);
    const watch = (panel: NotebookPanel) => new Loader(panel, () => settings.composite.loadMagic === true);
    notebooks.forEach(watch);
    notebooks.widgetAdded.connect((_, panel) => watch(panel));
  },
};

class Loader {
  private loaded = false;
  private notices = new Map<string, string>();

  constructor(
    private panel: NotebookPanel,
    enabled: () => boolean,
  ) {
    const { content: notebook, sessionContext: session } = panel;

    // Loading while the cell is typed makes Tab work before anything has run.
    const errand = new Errand(session, 0, async () => {
      this.loaded = (await ask(session, "load", {})) !== "unanswered";
    });
    const prepare = () => {
      if (!this.loaded && enabled() && holdsPropagation(notebook.activeCell?.model)) {
        errand.request();
      }
    };
    notebook.modelContentChanged.connect(prepare);
    notebook.activeCellChanged.connect(prepare);
    onKernelLost(session, panel, () => {
      this.loaded = false;
      prepare();
    });

    NotebookActions.executionScheduled.connect((_, scheduled) => {
      if (scheduled.notebook === notebook && enabled() && holdsPropagation(scheduled.cell.model)) {
        void this.loadAheadOfCell();
      }
    }, panel);
    panel.disposed.connect(() => {
      errand.dispose();
      this.notices.forEach((id) => Notification.dismiss(id));
    });
  }

  private async loadAheadOfCell(): Promise<void> {
    const reply = await ask(this.panel.sessionContext, "load", {});
    if (this.panel.isDisposed || reply === "unanswered") {
      return;
    }
    if (reply === "missing") {
      this.tellOnce("This notebook's kernel does not have errprop. Install it there, or choose another kernel.", []);
    } else if (!this.hasLine()) {
      const add = { label: "Add the line", displayType: "accent" as const, callback: () => this.addLine() };
      this.tellOnce(`Add “${LOAD_LINE}” to this notebook, so that it also runs without the extension?`, [add]);
    }
  }

  private tellOnce(message: string, actions: Notification.IAction[]): void {
    if (!this.notices.has(message)) {
      this.notices.set(message, Notification.info(message, { actions, autoClose: 20_000 }));
    }
  }

  private hasLine(): boolean {
    const cells = this.panel.model?.sharedModel.cells ?? [];
    return cells.some((cell) => cell.cell_type === "code" && LOADS.test(cell.getSource()));
  }

  private addLine(): void {
    const model = this.panel.model?.sharedModel;
    if (model && !this.hasLine()) {
      const firstCode = model.cells.findIndex((cell) => cell.cell_type === "code");
      model.insertCell(Math.max(firstCode, 0), { cell_type: "code", source: LOAD_LINE, metadata: { trusted: true } });
    }
  }
}
