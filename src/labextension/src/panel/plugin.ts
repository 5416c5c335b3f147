import { ILayoutRestorer, type JupyterFrontEndPlugin } from "@jupyterlab/application";
import { ICommandPalette } from "@jupyterlab/apputils";
import { INotebookTracker } from "@jupyterlab/notebook";

import { QuantityPanel } from "./panel";

const SHOW = "errprop:show-quantities";

export const panelPlugin: JupyterFrontEndPlugin<void> = {
  id: "errprop:panel",
  description: "Lists the quantities of the current notebook.",
  autoStart: true,
  requires: [INotebookTracker],
  optional: [ICommandPalette, ILayoutRestorer],
  activate: (app, notebooks: INotebookTracker, palette: ICommandPalette | null, restorer: ILayoutRestorer | null) => {
    const panel = new QuantityPanel();
    panel.follow(notebooks.currentWidget);
    notebooks.currentChanged.connect((_, notebook) => panel.follow(notebook));
    app.shell.add(panel, "right", { rank: 200 });
    restorer?.add(panel, panel.id);
    app.commands.addCommand(SHOW, { label: "Show Quantities", execute: () => app.shell.activateById(panel.id) });
    palette?.addItem({ command: SHOW, category: "Uncertainty" });
  },
};
