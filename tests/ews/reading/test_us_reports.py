"""The codes of the FDIC, the FR Y-9C and the FFIEC, on invented rows."""

import pandas as pd
import pytest

from ews.institutions import failure_probability
from ews.reading.opening import open_files
from ews.reading.values.providers import shipped, terms
from tests.support import shared

FDIC = {"CERT": 1, "REPDTE": 20230630, "ASSET": 90_000, "LIAB": 80_000}
Y9C = {"RSSD9001": 1, "RSSD9999": 20230630, "BHCK2170": 90_000, "BHCK2948": 80_000}
FFIEC = {"IDRSSD": 1, "Reporting Period End Date": "2023-06-30", "RCON2170": 90_000, "RCON2948": 80_000}
BANDS = ("3LES", "3T12", "1T3", "3T5", "5T15", "OV15")
# Each kind of holding has a digit of its own, so that a sum shows what went into it.
HOLDINGS = [size * band for size in (1, 10, 100, 1000) for band in range(1, 7)]
LIVES = {
    "securities": {0.125: 11, 0.625: 22, 1.5: 7, 2: 33, 4: 44, 6: 8, 7: 50 + 60, 10: 5, 20: 6},
    "loans": {0.125: 1100, 0.625: 2200, 2: 3300, 4: 4400, 7: 500 + 600, 10: 5000, 20: 6000},
}


def read(base, *rows):
    """A bank for each row."""
    code = next(iter(base))
    table = pd.DataFrame([base | {code: 101 + n} | row for n, row in enumerate(rows)], dtype=object)
    return open_files({"reports.csv": table.to_csv(index=False).encode()})


def column(name, base, *rows):
    return read(base, *rows).tables["balance_sheets"][name].tolist()


@pytest.mark.parametrize(
    ("name", "row", "expected"),
    [
        ("secured_funding", {"FREPP": 1, "REPOPUR": 20, "OTHBFHLB": 300}, 320),
        ("past_due_loans", {"P3ASSET": 9, "P3LNLS": 7}, 7),
        ("past_due_loans", {"P3ASSET": 9}, 9),
        ("unrealised_loss", {"SCAA": 5000, "SCAF": 4700, "SCHA": 900, "SCHF": 910}, 290),
        ("property_loans", {"LNRENRES": 500, "LNREMULT": 40}, 540),
        ("consumer_loans", {"LNCON": 500, "LNCRCD": 40}, 460),
        ("provisions", {"ELNATR": 70, "ELNATQ": -20}, -80),
        ("pre_provision_income", {"NIMQ": 500, "NONIIQ": 40, "NONIXQ": 300}, 960),
    ],
)
def test_the_fdics_fields(name, row, expected):
    assert column(name, FDIC, row, row) == [expected] * 2


def test_uninsured_deposits_include_foreign_offices_and_small_banks_have_an_estimate():
    rows = [{"DEPUNINS": 300, "DEPFOR": 50}, {"DEPUNINS": 300}, {"DEPFOR": 0}]
    assert column("uninsured_deposits", FDIC | {"DEP": 1000, "ESTINS": 75}, *rows) == [350, 300, 250]


def _codes(prefix, first, count=6):
    return [f"{prefix}A{number}" for number in range(first, first + count)]


def _ffiec_bands(prefix):
    """Home loans are reported for domestic offices only."""
    return [*_codes(prefix, 549, 12), *_codes("RCON", 564), *_codes(prefix, 570), *_codes(prefix, 561, 2)]


@pytest.mark.parametrize(
    ("base", "codes"),
    [
        (FDIC, [*(kind + band for kind in ("SCNM", "SCPT", "LNRS", "LNOT") for band in BANDS), "SCO3YLES", "SCOOV3Y"]),
        (FFIEC, _ffiec_bands("RCON")),
        (FFIEC, _ffiec_bands("RCFD")),
    ],
)
def test_each_band_of_maturity_has_its_life_and_mortgages_at_most_seven_years(base, codes):
    row = dict(zip(codes, [*HOLDINGS, 7, 8], strict=True))
    table = read(base, row, row).tables["maturities"].query("institution == '101'")
    assert {kind: dict(zip(of["years"], of["amount"], strict=True)) for kind, of in table.groupby("kind")} == LIVES


@pytest.mark.parametrize(
    ("base", "name", "rows"),
    [
        (Y9C, "tier1_capital", [{"BHCA8274": 70}, {"BHCK8274": 60}]),
        (Y9C, "risk_weighted_assets", [{"BHCAA223": 70}, {"BHCKA223": 60}]),
        (Y9C, "past_due_loans", [{"BHCK1406": 70}, {"BHCK5524": 65, "BHCK3505": 5}]),
        (Y9C, "non_performing_loans", [{"BHCK1403": 50, "BHCK1407": 20}, {"BHCK5525": 20, "BHCK5526": 40}]),
        (FFIEC, "loans", [{"RCON2122": 50, "RCFD2122": 70}, {"RCON2122": 60}]),
        (FFIEC, "deposits", [{"RCON2200": 50, "RCFN2200": 20}, {"RCON2200": 60}]),
        (FFIEC, "tier1_capital", [{"RCFA8274": 70}, {"RCON8274": 60}]),
    ],
)
def test_codes_of_one_meaning_fill_each_others_gaps(base, name, rows):
    assert column(name, base, *rows) == [70, 60]


def test_the_y9c_gives_a_probability_of_failure():
    sound = {"BHCA8274": 9000, "BHCK0081": 900, "BHCK0395": 1100, "BHCK0397": 30, "BHCK1754": 1000, "BHCK1773": 5000}
    sound |= {"BHCK1403": 100, "BHCK1407": 20}
    study = read(Y9C, sound, sound | {"BHCA8274": 2000, "BHCK1403": 6000})
    figures = study.tables["balance_sheets"].iloc[0]
    assert figures[["cash", "securities", "non_performing_loans"]].tolist() == [2030, 6000, 120]
    assert failure_probability(study).institutions["institution"].tolist() == ["102", "101"]


def test_every_field_that_is_asked_of_the_fdic_is_one_that_it_lists():
    lines = shared("publishers/fdic_field_titles.tsv").read_text().splitlines()
    asked = {code for entry in shipped() if entry.provider == "FDIC" for _, code in terms(entry.name)}
    assert asked <= {line.partition("\t")[0] for line in lines}


def test_real_banks_loans_by_type_are_those_of_the_real_study():
    content = shared("publishers/fdic_financials_fields.csv").read_bytes()
    ours = open_files({"reports.csv": content}).tables["balance_sheets"].set_index("institution")
    theirs = pd.read_csv(shared("studies/us_banks_history/balance_sheets.csv"), dtype={"institution": str})
    theirs = theirs[theirs["date"] == "2022-12-31"].set_index("institution")
    banks = ours.index.intersection(theirs.index)
    types = [f"{kind}_loans" for kind in ("mortgage", "property", "business", "card", "consumer")]
    assert len(banks) == 50
    assert ours.loc[banks, types].to_numpy() == pytest.approx(theirs.loc[banks, types].to_numpy(), rel=1e-3)
