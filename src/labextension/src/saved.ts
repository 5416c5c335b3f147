/** The output that holds a result's widget. It stays empty unless the kernel has that widget. */

import type { JupyterFrontEndPlugin } from "@jupyterlab/application";
import type { ISessionContext } from "@jupyterlab/apputils";
import type { NotebookPanel } from "@jupyterlab/notebook";
import type { IRenderMime, IRenderMimeRegistry } from "@jupyterlab/rendermime";
import type { Kernel } from "@jupyterlab/services";
import { Panel } from "@lumino/widgets";

import { onKernelLost } from "./kernel";

const VIEW = "application/vnd.errprop.view+json";
const WIDGET = "application/vnd.jupyter.widget-view+json";
const AHEAD_OF_WIDGETS = -20;

export const savedPlugin: JupyterFrontEndPlugin<void> = {
  id: "errprop:saved",
  description: "Leaves a saved result static when its widget is gone.",
  autoStart: true,
  activate: (app) => {
    app.docRegistry.addWidgetExtension("Notebook", {
      createNew: (panel: NotebookPanel) => {
        const { rendermime } = panel.content;
        const widgets = new LiveWidgets(panel.sessionContext);
        const createRenderer = () => new View(widgets, rendermime);
        rendermime.addFactory({ safe: false, mimeTypes: [VIEW], createRenderer }, AHEAD_OF_WIDGETS);
      },
    });
  },
};

/** Which widgets the kernel has. The connection knows those made since it opened, and asks once for the rest. */
class LiveWidgets {
  private older: Promise<object> | null = null;

  constructor(readonly session: ISessionContext) {
    onKernelLost(session, this, () => (this.older = null));
  }

  async has(id: string): Promise<boolean> {
    await this.session.ready;
    const kernel = this.session.session?.kernel;
    return !!kernel && (kernel.hasComm(id) || id in (await (this.older ??= openComms(kernel))));
  }
}

async function openComms(kernel: Kernel.IKernelConnection): Promise<object> {
  const reply = await kernel.requestCommInfo({ target_name: "jupyter.widget" }).catch(() => null);
  return reply?.content.status === "ok" ? reply.content.comms : {};
}

/** The static sections are in the output above, and show whenever this one holds no working widget. */
class View extends Panel implements IRenderMime.IRenderer {
  constructor(
    private live: LiveWidgets,
    private rendermime: IRenderMimeRegistry,
  ) {
    super();
    this.addClass("errprop-view");
  }

  async renderModel(model: IRenderMime.IMimeModel): Promise<void> {
    const { version } = model.data[VIEW] as { version?: number };
    const id = (model.data[WIDGET] as { model_id?: string } | undefined)?.model_id;
    const alive = version === 1 && id && (await this.live.has(id));
    this.clear();
    if (alive && !this.isDisposed && this.rendermime.getFactory(WIDGET)) {
      const widget = this.rendermime.createRenderer(WIDGET);
      this.addWidget(widget);
      onKernelLost(this.live.session, widget, () => this.clear());
      await widget.renderModel(model);
    }
  }

  private clear(): void {
    [...this.widgets].forEach((widget) => widget.dispose());
  }
}
