from playwright.sync_api import expect

RATIO = "%%propagate\nx = 50 ± 1 m\ny = 50 ± 2% s\nc = 1 ± 0.01\ncorr(x, y, c) = 0.5\nz = c*x/y"


def explore(lab, cell=RATIO):
    lab.create("%load_ext errprop", cell, "print(y)")
    lab.run_all()
    tab = lab.open_tab(1, "Explore")
    expect(tab.locator("img")).to_be_visible()
    return tab


def slider(tab, label):
    return tab.locator(".errprop-slider", has=tab.page.get_by_text(label, exact=True))


def enter(tab, label, text):
    box = slider(tab, label).locator("input")
    box.fill(text)
    box.press("Enter")


def test_sliders_move_the_methods_the_figure_and_the_verdict(lab):
    tab = explore(lab)
    expect(tab).to_contain_text("First order is enough")
    picture = tab.locator("img").get_attribute("src")

    handle = slider(tab, "u(y) (%)").locator(".noUi-handle")
    handle.hover()
    lab.page.mouse.down()
    lab.page.mouse.move(1090, handle.bounding_box()["y"], steps=300)
    expect(slider(tab, "u(y) (%)").locator("input")).to_have_value("40")  # live: the button is still down
    lab.page.mouse.up()
    expect(tab).to_contain_text("the denominator y is only 2.5 σ from zero")
    assert tab.locator("img").get_attribute("src") != picture

    enter(tab, "y (s)", "25")
    tab.get_by_role("button", name="Copy as a cell").click()
    expect(tab.locator("pre")).to_contain_text("y = 25 s ± 40%")
    lab.page.context.grant_permissions(["clipboard-read", "clipboard-write"])
    tab.get_by_role("button", name="Copy", exact=True).click()
    assert lab.page.evaluate("navigator.clipboard.readText()").startswith("%%propagate\nx = 50 ± 1 m")

    enter(tab, "corr(x, y)", "-0.99")
    expect(tab).to_contain_text("cannot all hold at once")
    tab.get_by_role("button", name="Reset").click()
    expect(tab).to_contain_text("First order is enough")
    expect(slider(tab, "y (s)").locator("input")).to_have_value("50")
    assert lab.errors == []


def test_a_fast_drag_leaves_no_backlog(lab):
    """Of 300 moves, the kernel is sent only as many as it has time for."""
    tab = explore(lab)
    lab.page.evaluate(
        """() => {
            window.waiting = window.most = 0;
            const kernel = jupyterapp.shell.currentWidget.sessionContext.session.kernel;
            kernel.anyMessage.connect((_, {msg, direction}) => {
                if (direction === 'send' && msg.header.msg_type === 'comm_msg') most = Math.max(most, ++waiting);
                if (msg.content.execution_state === 'idle' && msg.parent_header.msg_type === 'comm_msg') waiting--;
            });
        }"""
    )
    handle = slider(tab, "x (m)").locator(".noUi-handle")
    handle.hover()
    lab.page.mouse.down()
    lab.page.mouse.move(1090, handle.bounding_box()["y"], steps=300)
    lab.page.mouse.up()
    expect(tab).to_contain_text("z = (2.000")
    assert 1 <= lab.page.evaluate("most") <= 2


def test_the_sweep_and_the_validity_plot(lab):
    tab = explore(lab)
    tab.get_by_role("button", name="Sweep").click()
    tab.get_by_label("against").select_option(label="corr(x, y)")
    expect(tab.get_by_alt_text("as corr(x, y) goes from -1 to 1")).to_be_visible()
    tab.get_by_role("button", name="Validity").click()
    tab.get_by_label("against").select_option(label="y")
    expect(tab.get_by_alt_text("signal-to-noise ratio of y, which is now 50")).to_be_visible()
    enter(tab, "u(y) (%)", "10")
    expect(tab.get_by_alt_text("signal-to-noise ratio of y, which is now 10")).to_be_visible()
    assert lab.errors == []
