import type { JupyterFrontEndPlugin } from "@jupyterlab/application";
import { EditorExtensionRegistry, IEditorExtensionRegistry } from "@jupyterlab/codemirror";

import { highlighting } from "./highlighting";
import { plusMinus, type UndoHistory } from "./plusMinus";
import { underlines } from "./underlines";

// The notebook tracker needs the editors, so this plugin cannot wait for the tracker.
export const editorPlugin: JupyterFrontEndPlugin<void> = {
  id: "errprop:editor",
  description: "Highlights %%propagate cells, and turns +- into ± in them.",
  autoStart: true,
  requires: [IEditorExtensionRegistry],
  activate: (_, registry: IEditorExtensionRegistry) => {
    registry.addExtension({
      name: "errprop",
      factory: ({ model }) => {
        const cell = model.sharedModel as { cell_type?: string; undoManager?: UndoHistory | null };
        if (cell.cell_type !== "code") {
          return null;
        }
        const extensions = [highlighting, plusMinus(() => cell.undoManager), underlines];
        return EditorExtensionRegistry.createImmutableExtension(extensions);
      },
    });
  },
};
