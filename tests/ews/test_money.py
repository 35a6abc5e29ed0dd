from dataclasses import replace

import pandas as pd
import pytest

from ews.money import Money
from ews.reading.opening import open_files
from ews.study.saving import study_zip
from ews_app.table import Table, money_column


@pytest.mark.parametrize(
    ("money", "amount", "text"),
    [
        (Money("USD", "thousands"), 237_297_493, "$237bn"),
        (Money("usd", "millions"), 1_549_999, "$1.55tn"),
        (Money("EUR", "millions"), 999.6, "€1bn"),
        (Money("CHF", "billions"), -0.0254, "-CHF 25.4m"),
        (Money("£", "ones"), 950, "£950"),
        (Money("USD", "millions"), 0, "$0"),
        (Money("", "millions"), 2500, "2.5bn"),
        (Money("USD"), 237_297_493, "237,297,493"),
        (Money("USD", "ones"), float("nan"), "–"),
    ],
)
def test_an_amount_has_its_currency_and_scale(money, amount, text):
    assert money.text(amount) == text


@pytest.mark.parametrize(
    ("notice", "money"),
    [
        ("FDIC reports as amended, in thousands of dollars. Failures are listed.", Money("USD", "thousands")),
        ("Millions of euros.", Money("EUR", "millions")),
        ("Banks with billions of dollars of assets.", Money()),
        ("Reports in thousands of dollars, and caps in millions of dollars.", Money()),
    ],
)
def test_a_notice_gives_the_unit_only_if_it_states_one(demo, notice, money):
    assert Money.of(replace(demo, notice=notice), demo.settings) == money


def test_a_unit_that_was_set_is_saved_and_overrules_the_notice(demo):
    small = replace(demo.with_tables(**dict.fromkeys(set(demo.tables) - {"events"})), notice="Millions of euros.")
    saved = study_zip(small, small.settings.updated({"currency": "SEK", "money_unit": "billions"}))
    study = open_files({"study.zip": saved})
    assert Money.of(study, study.settings) == Money("SEK", "billions")


def test_a_table_shows_one_scale_and_its_file_keeps_the_studys():
    rows = pd.DataFrame({"assets": [2e6, 5e6, 9e6]})
    table = Table("Assets", rows, [money_column("assets", "Assets", Money("USD", "thousands"))])
    shown = table.with_money_scaled(readably=True)
    assert (shown.columns[0].label, shown.frame["assets"].tolist()) == ("Assets ($bn)", [2, 5, 9])
    assert table.csv().decode("utf-8-sig").splitlines()[:2] == ["Assets ($ thousands)", "2000000"]
