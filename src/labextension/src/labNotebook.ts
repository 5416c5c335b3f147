/** A new notebook that runs as it stands. */

import type { JupyterFrontEnd } from "@jupyterlab/application";
import { UUID } from "@lumino/coreutils";

import { LOAD_LINE } from "./cells";
import examples from "./examples.json";

const OPENING = `# Lab notebook

Choose **Run ▸ Run All Cells**, then put in your own measurements and formula. Type \`+-\` for ±, and Tab to complete a \
name or a unit. The ± button in the toolbar has more examples, and \`%%propagate?\` lists all that a cell can hold.`;

export async function createLabNotebook(app: JupyterFrontEnd, folder: string): Promise<unknown> {
  const { contents, kernelspecs } = app.serviceManager;
  await kernelspecs.ready;
  const specs = kernelspecs.specs?.kernelspecs ?? {};
  const python = [specs[kernelspecs.specs?.default ?? ""], ...Object.values(specs)].find(
    (spec) => spec?.language === "python",
  );
  const kernelspec = python && { name: python.name, display_name: python.display_name, language: python.language };
  const cells = [markdown(OPENING), code(LOAD_LINE), code(examples[0].lines.join("\n"))];
  const content = { nbformat: 4, nbformat_minor: 5, metadata: { kernelspec }, cells };

  const { path } = await contents.newUntitled({ path: folder, type: "notebook" });
  await contents.save(path, { type: "notebook", format: "json", content });
  return app.commands.execute("docmanager:open", { path, factory: "Notebook" });
}

function markdown(source: string) {
  return { id: UUID.uuid4(), cell_type: "markdown", source, metadata: {} };
}

function code(source: string) {
  return { ...markdown(source), cell_type: "code", execution_count: null, outputs: [] };
}
