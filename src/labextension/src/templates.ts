/** Commands that start a cell, or a whole notebook, from an example. */

import type { JupyterFrontEnd, JupyterFrontEndPlugin } from "@jupyterlab/application";
import { ICommandPalette, IToolbarWidgetRegistry } from "@jupyterlab/apputils";
import { IDefaultFileBrowser } from "@jupyterlab/filebrowser";
import { ILauncher } from "@jupyterlab/launcher";
import { INotebookTracker, type Notebook } from "@jupyterlab/notebook";
import { MenuSvg, ToolbarButton } from "@jupyterlab/ui-components";

import { editAt } from "./cells";
import examples from "./examples.json";
import { cardIconUrl, plusMinusIcon } from "./icon";
import { createLabNotebook } from "./labNotebook";

const INSERT = "errprop:insert";
const NEW_NOTEBOOK = "errprop:new-notebook";

export const templatesPlugin: JupyterFrontEndPlugin<void> = {
  id: "errprop:templates",
  description: "Inserts %%propagate cells, and creates lab notebooks.",
  autoStart: true,
  requires: [INotebookTracker],
  optional: [ICommandPalette, IToolbarWidgetRegistry, ILauncher, IDefaultFileBrowser],
  activate: (
    app,
    notebooks: INotebookTracker,
    palette: ICommandPalette | null,
    toolbars: IToolbarWidgetRegistry | null,
    launcher: ILauncher | null,
    files: IDefaultFileBrowser | null,
  ) => {
    const chosen = (title: unknown) => examples.find((example) => example.title === title) ?? examples[0];
    app.commands.addCommand(INSERT, {
      label: ({ title, brief }) => (brief ? "" : "Insert Propagation Cell: ") + chosen(title).title,
      isEnabled: () => notebooks.currentWidget !== null && notebooks.currentWidget === app.shell.currentWidget,
      execute: async ({ title }) => {
        if (notebooks.currentWidget) {
          await insert(notebooks.currentWidget.content, chosen(title).lines.join("\n"));
        }
      },
    });
    app.commands.addCommand(NEW_NOTEBOOK, {
      label: ({ isPalette }) => (isPalette ? "New Lab Notebook" : "Lab Notebook"),
      caption: "Create a notebook for measurements and their uncertainty",
      icon: ({ isPalette }) => (isPalette ? undefined : plusMinusIcon),
      execute: ({ cwd }) => createLabNotebook(app, typeof cwd === "string" ? cwd : (files?.model.path ?? "")),
    });

    examples.forEach(({ title }) => palette?.addItem({ command: INSERT, args: { title }, category: "Uncertainty" }));
    palette?.addItem({ command: NEW_NOTEBOOK, args: { isPalette: true }, category: "Uncertainty" });
    launcher?.add({ command: NEW_NOTEBOOK, category: "Notebook", rank: 100, kernelIconUrl: cardIconUrl });
    toolbars?.addFactory("Notebook", "errprop-insert", (panel) => menuButton(app, panel.id));
  },
};

function menuButton(app: JupyterFrontEnd, panelId: string): ToolbarButton {
  const menu = new MenuSvg({ commands: app.commands });
  examples.forEach(({ title }) => menu.addItem({ command: INSERT, args: { title, brief: true } }));
  const button = new ToolbarButton({
    icon: plusMinusIcon,
    tooltip: "Insert a propagation cell",
    onClick: () => {
      const { left, bottom } = button.node.getBoundingClientRect();
      if (app.shell.currentWidget?.id !== panelId) {
        app.shell.activateById(panelId);
      }
      menu.open(left, bottom);
    },
  });
  button.disposed.connect(() => menu.dispose());
  return button;
}

/** Below the active cell, or in it if it is an empty code cell. */
async function insert(notebook: Notebook, source: string): Promise<void> {
  const active = notebook.activeCell?.model;
  let index = notebook.activeCellIndex;
  if (active?.type === "code" && !active.sharedModel.getSource().trim()) {
    active.sharedModel.setSource(source);
  } else {
    notebook.model?.sharedModel.insertCell(++index, { cell_type: "code", source, metadata: { trusted: true } });
  }
  await editAt(notebook, index, 1);
}
