"""Reads the report in a browser, as a person would."""

from urllib.parse import quote

ODD_STATIONS = (
    "</script><script>window.ran=1</script><!--",
    "<img src=x onerror=window.ran=1> &amp; {{ 7*7 }}",
    "'; DROP TABLE marts.asset_status; --",
    "..\\../50% #1/?a",
    "=1+1",
    "Узловая",
)
ODD_ID = "<b>R</b> &lt; <a href='#x'>1</a>"
ODD_DESIGN = "<i>X</i>"
ODD_TRACK = "<svg onload=window.ran=1>/1?km=2,3"
TABS = (
    *("todo", "tracks", "stations", "plan", "forecast", "backtest"),
    *("rails", "turnouts", "machines", "devices", "laws", "data"),
)
DESKTOP, PHONE = 1280, 360

_IS_DRAWN = """() => document.querySelector("main").dataset.address === location.hash
    && !document.querySelector(".chart:not(.js-plotly-plot), .diagram:empty")"""
_ROWS = """table => {
    const labels = [...table.querySelectorAll("th .label")].map(label => label.textContent);
    return [...table.querySelectorAll("tbody tr:first-child")].map(row =>
        Object.fromEntries([...row.cells].map((cell, at) => [labels[at], cell.innerText])));
}"""


class Reader:
    def __init__(self, page):
        self.page, self.url = page, None
        self.complaints, self.requests = [], []
        page.on("console", lambda message: self.complaints.append(message.text))
        page.on("pageerror", lambda error: self.complaints.append(error.stack))
        page.on("request", lambda request: self.requests.append(request.url.partition("#")[0]))

    def open(self, path, *view):
        """The file is loaded only if it is not open yet, but the view is always drawn afresh."""
        self.url = path.as_uri()
        return self.go("law", "").go(*view)

    def go(self, *parts):
        self.page.goto(f"{self.url}#/{'/'.join(quote(part, safe='') for part in parts)}")
        return self.settle()

    def settle(self):
        self.page.wait_for_function(_IS_DRAWN)
        return self

    def follow(self, link):
        link.click()
        return self.settle()

    def resize(self, width):
        self.page.set_viewport_size({"width": width, "height": 900})
        return self

    def assert_is_whole(self):
        """No missing value shows as a word, and the page needs no scrolling sideways."""
        words = set(self.text().split())
        assert not {"undefined", "null", "NaN", "false", "[object"} & words, self.page.url
        width = self.page.evaluate("document.documentElement.scrollWidth")
        assert width == self.page.viewport_size["width"], self.page.url

    def text(self, selector="main"):
        return self.page.locator(selector).inner_text()

    def tile(self, label):
        return self.page.locator(".tile", has_text=label).locator("strong").inner_text()

    def panel(self, title):
        return self.page.locator(".panel", has=self.page.get_by_role("heading", name=title))

    def rows(self, title):
        """A table's rows, by column label. A cell is a list of its lines."""
        rows = self.panel(title).locator("table").evaluate(_ROWS)
        return [{label: text.split("\n") for label, text in row.items()} for row in rows]

    def column(self, title, label):
        return [row[label][0] for row in self.rows(title)]

    def traces(self, title):
        traces = self.panel(title).locator(".chart").first.evaluate("chart => chart.data")
        return {trace["name"]: trace for trace in traces}


def number(text):
    return float(text.replace(",", ""))
