/** Commands that write the whole notebook as a report, beside it. */

import type { JupyterFrontEnd, JupyterFrontEndPlugin } from "@jupyterlab/application";
import { ICommandPalette, InputDialog, Dialog, Notification, showDialog, SessionContext } from "@jupyterlab/apputils";
import { INotebookTracker, type NotebookPanel } from "@jupyterlab/notebook";
import { UUID } from "@lumino/coreutils";
import { Widget } from "@lumino/widgets";

import { element } from "./dom";
import { ask, pythonKernel } from "./kernel";

const REPORT = "errprop:report";
const FORMATS: Record<string, string> = { pdf: "PDF", docx: "Word", tex: "LaTeX" };
const DEPTHS: Record<string, string | null> = {
  "As each cell says": null,
  "Results only": "result",
  "Brief working": "brief",
  "Full working": "full",
};

export const reportPlugin: JupyterFrontEndPlugin<void> = {
  id: "errprop:report",
  description: "Writes a notebook as a lab report.",
  autoStart: true,
  requires: [INotebookTracker],
  optional: [ICommandPalette],
  activate: (app, notebooks: INotebookTracker, palette: ICommandPalette | null) => {
    const suffixOf = (format: unknown) => (typeof format === "string" && format in FORMATS ? format : "pdf");
    app.commands.addCommand(REPORT, {
      label: ({ format, brief }) => `${brief ? "" : "Export Lab Report as "}${FORMATS[suffixOf(format)]}…`,
      isEnabled: () => notebooks.currentWidget !== null && notebooks.currentWidget === app.shell.currentWidget,
      execute: ({ format }) => notebooks.currentWidget && report(app, notebooks.currentWidget, suffixOf(format)),
    });
    Object.keys(FORMATS).forEach((format) =>
      palette?.addItem({ command: REPORT, args: { format }, category: "Uncertainty" }),
    );
  },
};

async function report(app: JupyterFrontEnd, panel: NotebookPanel, suffix: string): Promise<void> {
  const { contents } = app.serviceManager;
  const [, folder = "", notebook] = /^(.*\/)?(.*)$/.exec(panel.context.path) ?? [];
  const output = `${notebook.replace(/\.ipynb$/i, "")}.${suffix}`;
  const listing = (await contents.get(folder, { content: true })).content as { name: string }[];
  const exists = listing.some(({ name }) => name === output);
  const choice = await InputDialog.getItem({
    title: exists ? `Replace ${output}?` : `Write ${output}`,
    label: "The notebook is saved, then run from the top in a kernel of its own. Depth:",
    items: Object.keys(DEPTHS),
    okLabel: exists ? "Replace" : "Write",
  });
  if (!choice.button.accept) {
    return;
  }
  await panel.context.save();
  const notice = Notification.emit(`Writing ${output}…`, "in-progress", { autoClose: false });
  const fault = await write(app, panel, folder, { notebook, output, depth: DEPTHS[choice.value ?? ""] ?? null }).catch(
    String,
  );
  Notification.dismiss(notice);
  if (fault) {
    const body = new Widget({ node: element("pre", "errprop-report-fault", fault) });
    await showDialog({ title: "No report was written", body, buttons: [Dialog.okButton()] });
    return;
  }
  const download = async () => {
    const link = Object.assign(element("a", ""), { href: await contents.getDownloadUrl(folder + output) });
    link.download = output;
    link.click();
  };
  const actions = [{ label: "Download", callback: () => void download() }];
  Notification.success(`${output} is beside the notebook.`, { autoClose: false, actions });
}

/** In a new kernel, which starts in the notebook's folder and leaves the user's own free. Gives what went wrong. */
async function write(
  app: JupyterFrontEnd,
  panel: NotebookPanel,
  folder: string,
  job: { notebook: string; output: string; depth: string | null },
): Promise<string | null> {
  const { sessions, kernels, kernelspecs } = app.serviceManager;
  const session = new SessionContext({
    sessionManager: sessions,
    kernelManager: kernels,
    specsManager: kernelspecs,
    path: folder + UUID.uuid4(),
    name: job.output,
    kernelPreference: { name: pythonKernel(panel.sessionContext)?.name ?? kernelspecs.specs?.default },
  });
  try {
    await session.initialize();
    await session.session?.kernel?.info;
    const reply = await ask(session, "report", job);
    if (typeof reply === "string") {
      return reply === "missing"
        ? "This kernel does not have errprop."
        : "The kernel failed while it wrote the report.";
    }
    return reply.value;
  } finally {
    await session.shutdown();
    session.dispose();
  }
}
