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
        page.on("pageerror", lambda error: self.errors.append(str(error)))

    def create(self, *cells):
        notebook = nbformat.v4.new_notebook(cells=[nbformat.v4.new_code_cell(cell) for cell in cells])
        notebook.metadata.kernelspec = {"name": "python3", "display_name": "Python 3", "language": "python"}
        nbformat.write(notebook, self.folder / self.name)
        self.open()

    def open(self):
        workspace = uuid.uuid4().hex[:8]
        self.page.goto(f"{self.address}/lab/workspaces/{workspace}/tree/{self.name}?token={self.token}")
        self.page.wait_for_function(
            "window.jupyterapp?.shell.currentWidget?.sessionContext?.session?.kernel?.status === 'idle'"
        )
        self.page.evaluate("jupyterapp.restored.then(() => jupyterapp.shell.collapseLeft())")

    def command(self, name, **arguments):
        self.page.evaluate(
            "([name, args]) => jupyterapp.commands.execute(name, args).then(() => {}, () => {})", [name, arguments]
        )

    def run_all(self):
        self.command("notebook:run-all-cells")

    def cell(self, index):
        return self.page.locator(".jp-Notebook .jp-CodeCell").nth(index)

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

    def shut_down_kernel(self):
        self.page.evaluate("jupyterapp.shell.currentWidget?.sessionContext?.shutdown()")

    def close(self):
        if self.page.url != "about:blank":
            self.shut_down_kernel()
