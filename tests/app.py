"""Use the app without a browser, from its entry point. Controls are found by their labels, as a visitor finds them."""

import html
import io
import re
from unittest import mock
from urllib.parse import parse_qsl, urlencode

import pyarrow as pa
import streamlit
from streamlit.testing.v1 import AppTest
from streamlit.util import calc_hash

from tests.support import ROOT, route


def _labelled(elements, label):
    return next((element for element in elements if element.label == label), None)


def _words(markup):
    return " ".join(html.unescape(re.sub("<.*?>", " ", markup)).split())


def _one(elements, label):
    found = _labelled(elements, label)
    assert found is not None, f"no {label!r} among {[element.label for element in elements]}"
    return found


class Reader:
    """One visitor. A traceback on any page that they draw fails the test."""

    def __init__(self, root=ROOT):
        self.app = AppTest.from_file(str(root / "streamlit_app.py"), default_timeout=600)
        self.path, self._opened = "", set()

    def open(self, address=""):
        """Go to `path` or `path?query`. With no query, the study and the settings stay as they are."""
        self.path, _, query = address.partition("?")
        self._opened = set()
        if query:
            self.app.query_params = dict(parse_qsl(query))
        # AppTest.switch_page knows only pages that are files. Streamlit finds the others by a hash of their path.
        self.app._page_hash = calc_hash(self.path or "home")
        return self.run()

    def run(self):
        for key in self._opened:  # A browser reports its open sections with each run, and AppTest does not.
            self.app.session_state[key] = True
        self.app.run()
        assert [f"{error.value}\n{''.join(error.stack_trace)}" for error in self.app.exception] == []
        return self

    def go(self, label):
        """Follow the menu and the tabs to a page. The query goes along, as in a browser."""
        for step in route(label, lambda text: text in self._links(self.app)):
            self.open((self._links(self.app.sidebar) | self._links(self.app.main))[step])
        return self

    @staticmethod
    def _links(part):
        """The pages that it links to, by label."""
        return {link.proto.label: link.proto.page for link in part.get("page_link")}

    def slide(self, label, steps):
        slider = _one(self.app.slider, label)
        slider.set_value(type(slider.value)(round(slider.value + steps * slider.step, 10)))
        return self.run()

    def choose(self, label, option):
        if (several := _labelled(self.app.multiselect, label)) is not None:
            return self._changed(several.select(option))
        box = _one(self.app.selectbox, label)
        return self._changed(box.select_index(box.options.index(option)))

    def fill(self, label, value):
        return self._changed(_one([*self.app.text_input, *self.app.number_input], label).set_value(value))

    def _changed(self, control):
        return self if control.form_id else self.run()  # A form waits for its button.

    def click(self, text):
        """A button, one of a row of choices, or a section's title."""
        group = next((group for group in self.app.get("button_group") if text in group.options), None)
        if group is not None:
            group.set_value(text)
        elif (button := _labelled(self.app.button, text)) is not None:
            button.click()
        else:
            self._opened |= {_one(self.app.expander, text).key} - {None}
        return self.run()

    def open_sections(self):
        """Those with a key are drawn only once they are open, and may hold further ones."""
        while closed := {section.key for section in self.app.expander} - {None} - self._opened:
            self._opened |= closed
            self.run()
        return self

    def as_of(self, date):
        return self.fill("As of", date)

    def upload(self, name, content):
        self.app.file_uploader[0].upload(name, content)
        return self.run()

    def download(self, label):
        """The file that a button leads to. AppTest has no way to fetch it."""
        with mock.patch("streamlit.download_button", side_effect=streamlit.download_button) as drawn:
            self.click(label)
        self.visit.asked = ""
        return next(call.args[1] for call in drawn.call_args_list if call.args[0] == "Download")

    @property
    def charts(self):
        """The tables behind each chart."""
        sets = [
            [c.proto.data.data, *(named.data.data for named in c.proto.datasets)]
            for c in self.app.get("vega_lite_chart")
        ]
        return [[pa.ipc.open_stream(io.BytesIO(data)).read_pandas() for data in chart if data] for chart in sets]

    @property
    def visit(self):
        return self.app.session_state["visit"]

    @property
    def tables(self):
        """The rows of each table on the page."""
        return [table.value for table in self.app.main.dataframe]

    def table(self, *columns):
        """The first table that has these columns. Figures are in the units shown, so shares are in percent."""
        found = [table for table in self.tables if set(columns) <= set(table)]
        assert found, f"no table with {columns} among {[list(table) for table in self.tables]}"
        return found[0]

    @property
    def menu(self):
        return list(self._links(self.app.sidebar))

    @property
    def title(self):
        return self.app.title[0].value

    @property
    def figures(self):
        """The headline figures, by label."""
        found = re.findall("<dt>(.*?)</dt><dd>(.*?)</dd>", self._html)
        return {html.unescape(label): html.unescape(value) for label, value in found}

    @property
    def _html(self):
        return "".join(element.proto.body for element in self.app.main.get("html"))

    @property
    def answers(self):
        """Each with its badge, as in "▲ Red Markets are under severe strain."."""
        return [_words(one) for one in re.findall('<p class="ews-answer".*?</p>', self._html)]

    @property
    def query(self):
        return dict(self.app.query_params)

    @property
    def address(self):
        return f"{self.path}?{urlencode(self.query)}"

    @property
    def alerts(self):
        main = self.app.main
        return [*main.info, *main.success, *main.warning, *main.error]

    @property
    def text(self):
        """What the page says outside its tables and charts, without Markdown's escapes."""
        main = self.app.main
        said = " ".join(part.value for part in (*main.title, *self.alerts, *main.markdown, *main.caption))
        drawn = _words(re.sub("<(style|table).*?</\\1>", "", self._html, flags=re.DOTALL))
        return f"{drawn} " + said.replace("\\", "").replace("\u2060", "")
