"""What a person can do on a page, and see on it."""

import re

from playwright.sync_api import expect

OPENING = "Converged in 6 iterations to the smoothest model at rms 1.00, roughness 1.318"
_POLLING_MS = 50  # Playwright's own way keeps the browser drawing frames
_MODEL = "Bokeh.documents[0].get_model_by_name"
_PIXEL = f"""([name, x, y]) => {{
    const view = Bokeh.index.find_one({_MODEL}(name))
    const box = view.canvas_view.el.getBoundingClientRect()
    return [box.x + view.frame.x_scale.compute(x), box.y + view.frame.y_scale.compute(y)]
}}"""


class Visitor:
    def __init__(self, browser, url, query, *, beside=None, prepare=None):
        """A new browser, or a new tab `beside` another visitor's. `prepare` gets the blank page.

        With a `query` of None, `prepare` opens the address itself.
        """
        self.url = url
        self.faults = []
        size = {"width": 1366, "height": 768}
        context = beside.page.context if beside else browser.new_context(viewport=size)
        self.page = page = context.new_page()
        page.on(
            "pageerror", lambda error: self.faults.append(re.sub(r"\(http\S+", "", error.stack))
        )
        own = (url.removesuffix("/"), "data:", "blob:")
        page.on("request", lambda r: r.url.startswith(own) or self.faults.append(r.url))
        if prepare:
            prepare(page)
        if query is not None:
            page.goto(url + query)
        self.arrive()

    def arrive(self):
        """Until the page is drawn, with any work that the browser has kept."""
        self.page.wait_for_function("window.Bokeh?.documents[0]?.is_idle", polling=_POLLING_MS)
        expect(self.page.locator("button[aria-busy=true]")).to_have_count(0)

    def reload(self):
        self.page.reload()
        self.arrive()

    def start_afresh(self):
        """As a new visitor would find the Occam page, but for its folds and messages."""
        self.press("Kept work")
        self.press("Forget all")
        expect(self.page.get_by_role("dialog")).to_be_hidden()
        self.finds(OPENING)

    def press(self, button):
        self.page.get_by_role("button", name=button, exact=True).last.click()

    def is_on(self, title):
        """By the menu and by the page alike."""
        expect(self.page.locator("h1:visible")).to_contain_text([title])
        expect(self.page.locator("h1:visible")).to_have_count(1)
        expect(self.page.locator("nav [aria-current=page]")).to_have_text(title)

    def finds(self, words, seconds=30):
        expect(self.page.locator(".finding:visible > div > div")).to_contain_text(
            words, timeout=1000 * seconds
        )

    def sees(self, words):
        expect(self.page.get_by_text(words).filter(visible=True).first).to_be_visible()

    def click(self, label):
        self.page.get_by_text(label, exact=True).filter(visible=True).last.click()

    def open(self, title):
        self.page.get_by_role("button", name=title, exact=True).click()
        self.is_on(title)
        self.settle()

    def unfold(self, title):
        self.click(f"▸ {title}")

    def entry(self, name):
        return self.page.locator(f".control-{name}:visible input[type=text]")

    def type(self, entry, value):
        entry = self.entry(entry) if isinstance(entry, str) else entry
        entry.fill(str(value))
        entry.press("Enter")

    def choose(self, name, label):
        self.page.locator(f".control-{name}:visible select").select_option(label=label)

    def preset(self, label):
        self.page.locator(".presets:visible select").select_option(label=label)

    def upload(self, name, content, where=".data-drop"):
        self.upload_all({name: content}, where)

    def upload_all(self, contents, where=".data-drop"):
        file = [
            {
                "name": name,
                "mimeType": "text/plain",
                "buffer": c.encode() if isinstance(c, str) else c,
            }
            for name, c in contents.items()
        ]
        self.page.locator(f"{where}:visible input").set_input_files(file)

    def download(self, label):
        with self.page.expect_download() as download:
            self.click(label)
        return download.value.path().read_text()

    def column(self, source, name):
        """A column of what a plot draws; lines come as a list of lists."""
        plain = "c => [...c].map(v => typeof v == 'object' ? [...v] : v)"
        return self.page.evaluate(f"({plain})({_MODEL}('{source}').data['{name}'])")

    def waits_for(self, source, condition):
        """Until `condition`, in JavaScript, holds of the source's `data`."""
        self.page.wait_for_function(
            f"(data => data && ({condition}))({_MODEL}('{source}')?.data)", polling=_POLLING_MS
        )

    def settle(self):
        self.page.wait_for_function("[...Bokeh.index].every(view => view.has_finished())")
        self.page.evaluate(
            "new Promise(r => requestAnimationFrame(() => requestAnimationFrame(r)))"
        )

    def pixel(self, plot, x, y):
        self.settle()
        return self.page.evaluate(_PIXEL, [plot, x, y])

    def drag(self, start, end, release=True):
        self.page.mouse.move(*start)
        self.page.mouse.down()
        self.page.mouse.move(*end, steps=12)
        if release:
            self.page.mouse.up()
