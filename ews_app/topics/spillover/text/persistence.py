"""Does it last?"""

from ews.spillover.long_run import Persistence
from ews.spillover.sector_series import Panel
from ews.stats.johansen import TRACE_5, Johansen, Vecm
from ews.text import counted, some
from ews_app.topics.spillover.text.shared import noun, with_calm

VERDICTS = {"fades": "Fades", "unclear": "Tests disagree", "lasts": "May last"}


def answer(result: Persistence) -> str:
    rows = result.sectors
    step = result.panel.step
    sentences = []
    fades, lasts, unclear = (rows[rows["verdict"] == verdict] for verdict in ("fades", "lasts", "unclear"))
    if len(fades):
        least, most = (max(1, round(life)) for life in fades["half_life"].fillna(0).agg(["min", "max"]))
        within = ("about " if least == most else f"{least:,} to ") + counted(most, step)
        sentences.append(f"A shock fades in {some(list(fades['sector']))}: half of it is gone within {within}.")
    if len(lasts):
        sentences.append(f"In {some(list(lasts['sector']))}, the tests cannot rule out that a shock lasts for good.")
    if len(unclear):
        sentences.append(f"The two tests disagree about {some(list(unclear['sector']))}.")
    return with_calm(result.panel, " ".join(sentences) or f"No {noun(result.panel)} moves enough to be tested.")


def johansen_sentence(data: Panel, result: Johansen) -> str:
    rank = result.trace_rank
    size = len(data.names)
    if rank is None:
        return f"Johansen's tests give no verdict: their critical values stop at {len(TRACE_5)} {data.nouns}."
    if rank == 0:
        found = f"finds no long-run relation: nothing shows that the {data.nouns} are pulled back together."
    elif rank == size:
        found = f"finds as many long-run relations as {data.nouns}, which means that each returns to its own level."
    else:
        found = (
            f"finds {counted(rank, 'long-run relation')} among the {size} {data.nouns}: they may wander, but they "
            f"share {counted(size - rank, 'common trend')}, so some gaps between them close again."
        )
    other = result.max_eigenvalue_rank
    return f"Johansen's trace test {found}" + ("" if other == rank else f" His other test finds {other}.")


def vecm_sentence(data: Panel, model: Vecm, level: float) -> str:
    if not model.rank:
        return "With no long-run relation, the model is one of changes alone."
    adjusting = list(model.adjustment["sector"][model.adjustment["p"] < level].unique())
    who = f"these react to a gap: {some(adjusting, 6)}" if adjusting else f"no {noun(data)} clearly reacts to a gap"
    return f"In the error-correction model with {counted(model.rank, 'relation')}, {who}."
