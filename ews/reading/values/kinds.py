"""The kinds of institution, as people write them."""

import pandas as pd

from ews.reading.values.vocabulary import fold

# "Investment bank" is absent on purpose: the words fit a dealer, and a bank with deposits too.
_WORDS = {
    "bank": """bank commercial_bank retail_bank savings_bank universal_bank cooperative_bank bank_holding_company
        building_society credit_union thrift deposit_taker banking banque banca banco banken 銀行 银行""",
    "dealer": """dealer broker broker_dealer brokerage securities_dealer securities_firm securities_house
        investment_firm 證券商 证券公司 券商""",
    "agency": """agency gse government_agency government_sponsored_enterprise government_sponsored_entity
        mortgage_agency""",
    "insurer": """insurer insurance insurance_company life_insurer reinsurer reinsurance assurance assureur
        versicherer versicherung assicurazione aseguradora 保險 保险 保險公司 保险公司""",
}
_KINDS = {fold(word): kind for kind, words in _WORDS.items() for word in words.split()}


def _kind(text: str) -> str:
    word = fold(text)
    for singular in (word, word.removesuffix("s"), word.removesuffix("ies") + "y"):
        if singular in _KINDS:
            return _KINDS[singular]
    return text


def read_kinds(cells: pd.Series) -> pd.Series:
    """A word that is no kind stays as typed, so that a column of the user's own classes is not lost."""
    return cells.map(_kind, na_action="ignore").astype("str")
