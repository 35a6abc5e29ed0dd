import json
from dataclasses import dataclass

import pytest

from ews import open_study
from ews_app.cli import main
from tests.opened import opening_once
from tests.support import shared


@pytest.hookimpl(tryfirst=True)
def pytest_collection_modifyitems(items):
    """In parallel, a file stays in one process with its fixtures, and all browser tests with one server.

    The browser's are the longest group, so they start first.
    """
    for item in items:
        in_browser = "browser" in item.fixturenames
        if in_browser:
            item.add_marker(pytest.mark.browser)
        item.add_marker(
            pytest.mark.xdist_group("browser" if in_browser else f"{item.path.parent.name}.{item.path.stem}")
        )
    items.sort(key=lambda item: "browser" not in item.fixturenames)


def _opened(source=None):
    with opening_once():
        return open_study(source)


@pytest.fixture(scope="session")
def demo():
    return _opened()


@pytest.fixture(scope="session")
def listed_demo(demo):
    """The demo's 24 listed banks as the market alone sees them: no other banks, supervisory reports or countries."""
    listed = list(demo.tables["prices"])
    own_rows = {
        name: table[table["institution"].isin(listed)].dropna(axis=1, how="all").reset_index(drop=True)
        for name, table in demo.tables.items()
        if name in ("institutions", "balance_sheets", "liquidity_items")
    }
    reported = ["cash", "securities", "uninsured_deposits", "brokered_deposits", "construction_loans", "past_due_loans"]
    own_rows["balance_sheets"] = own_rows["balance_sheets"].drop(columns=[*reported, "foreclosed_assets", "net_income"])
    absent = dict.fromkeys(("countries", "crises", "exposures", "maturities", "yields"))
    return demo.with_tables(**own_rows, **absent)


@pytest.fixture(scope="session")
def taiwan():
    return _opened(shared("studies/taiwan"))


@pytest.fixture(scope="session")
def italy():
    return _opened(shared("studies/italy"))


@pytest.fixture(scope="session")
def us():
    return _opened(shared("studies/us_financials"))


@pytest.fixture(scope="session")
def expected():
    return json.loads(shared("reference/expected.json").read_text(encoding="utf-8"))


@pytest.fixture
def opened_once():
    """Commands and pages get the studies of the fixtures above, with the results that those remember."""
    with opening_once():
        yield


@dataclass
class Run:
    code: int
    out: str
    err: str

    @property
    def json(self):
        assert self.code == 0, self.err
        return json.loads(self.out, parse_constant=lambda word: pytest.fail(f"{word} is not JSON"))


@pytest.fixture
def cli(capsys, opened_once):
    """Run `ews` in this process: `cli("stress", "--json").json`."""

    def run(*arguments):
        with pytest.raises(SystemExit) as stop:
            main([str(argument) for argument in arguments])
        return Run(stop.value.code, *capsys.readouterr())

    return run
