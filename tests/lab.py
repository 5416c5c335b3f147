"""A notebook open in JupyterLab, as the browser tests drive it."""

import re
import unicodedata
import uuid

import nbformat
from playwright.sync_api import expect

expect.set_options(timeout=60_000)


class Lab:
    def __init__(self, page, address, token, folder):
        self.page, self.address, self.token, self.folder = page, address, token, folder
        self.name = f"{uuid.uuid4().hex[:8]}.ipynb"
        self.errors = []
        page.set_default_timeout(60_000)
        page.on("pageerror", lambda error: self.errors.append(f"{error}\n{error.stack}"))
        page.on("console", self._hear)

    def _hear(self, message):
        if message.type == "error" or (message.type == "warning" and "errprop" in message.text):
            self.errors.append(f"{message.text} ({message.location['url']})")

    def excuse(self, words):
        """Forget the console errors that hold these words, which are known to be another program's."""
        self.errors[:] = [error for error in self.errors if words not in error]

    def create(self, *cells):
        self.write(*cells)
        self.open()

    def write(self, *cells):
        notebook = nbformat.v4.new_notebook(cells=[nbformat.v4.new_code_cell(cell) for cell in cells])
        notebook.metadata.kernelspec = {"name": "python3", "display_name": "Python 3", "language": "python"}
        nbformat.write(notebook, self.folder / self.name)

    def visit(self, path=""):
        workspace = uuid.uuid4().hex[:8]
        self.page.goto(f"{self.address}/lab/workspaces/{workspace}{path}?token={self.token}")
        self.page.wait_for_function("window.jupyterapp")
        self.page.evaluate("jupyterapp.restored.then(() => jupyterapp.shell.collapseLeft())")

    def open(self):
        self.visit(f"/tree/{self.name}")
        self.wait_for_kernel()

    def open_in_notebook_7(self):
        self.page.goto(f"{self.address}/notebooks/{self.name}?token={self.token}")
        self.wait_for_kernel()

    def wait_for_kernel(self, status="idle"):
        kernel = "window.jupyterapp?.shell.currentWidget?.sessionContext?.session?.kernel"
        self.page.wait_for_function(f"status => {kernel}?.status === status", arg=status)

    def command(self, name, **arguments):
        self.page.evaluate(
            "([name, args]) => jupyterapp.commands.execute(name, args).then(() => {}, () => {})", [name, arguments]
        )

    def run_all(self):
        self.command("notebook:run-all-cells")

    def cell(self, index):
        return self.page.locator(".jp-Notebook .jp-CodeCell").nth(index)

    def sources(self):
        cells = "jupyterapp.shell.currentWidget.model.sharedModel.cells"
        return self.page.evaluate(f"{cells}.map(cell => cell.getSource())")

    def type(self, index, text):
        """At the end of a cell, key by key."""
        self.cell(index).locator(".cm-line").last.click()
        self.page.keyboard.press("Control+End")
        self.page.keyboard.type(text)

    def output(self, index):
        return self.cell(index).locator(".jp-OutputArea")

    def open_tab(self, index, title):
        self.output(index).locator(".lm-TabBar-tab", has_text=title).click()
        return self.output(index).locator(".widget-tab-contents > :not(.lm-mod-hidden)")

    def typeset(self, place):
        """The characters that MathJax drew, once it has finished."""
        expect(place.locator("mjx-container").first).to_be_visible()
        expect(place).not_to_contain_text("\\displaystyle")
        assert place.locator("mjx-merror, [data-mjx-error]").count() == 0
        assert place.locator("mjx-mtext[style*='red']").count() == 0  # an unknown command
        classes = place.locator("mjx-c:visible").evaluate_all("all => all.map(c => c.className)")
        codes = [re.search("mjx-c([0-9A-F]+)", names) for names in classes]
        return unicodedata.normalize("NFKC", "".join(chr(int(code[1], 16)) for code in codes if code))

    def restart_kernel(self):
        self.page.evaluate("jupyterapp.shell.currentWidget.sessionContext.restartKernel()")
        self.wait_for_kernel()

    def shut_down_kernel(self):
        self.page.evaluate("jupyterapp.shell.currentWidget?.sessionContext?.shutdown()")

    def close(self):
        if self.page.url != "about:blank":
            self.shut_down_kernel()
