"""The ranking in words."""

from collections.abc import Iterator

from lpdash.analysis.estimate.fitted import UNDATED_YEAR
from lpdash.analysis.estimate.methods import FITTED, FITTED_CALM
from lpdash.analysis.evaluate.scoring import NOTABLE_LEAD
from lpdash.analysis.explain.phrases import against_musgrave, less_or_more, method_name
from lpdash.figures.tables import Table
from lpdash.filters.pasted import order_notice
from lpdash.formatting import fixed, rounded
from lpdash.many.ranking import BUILT_IN, IC_PREFIX, MUSGRAVE, YOURS, Ranking
from lpdash.periods import Frequency

_EXACT_SUM = 1e-6
_TITLES = {MUSGRAVE: "Musgrave", FITTED: "Fitted", FITTED_CALM: "Fitted, calm"}
_PHRASES = {
    MUSGRAVE: "Musgrave's filter",
    FITTED: "the fitted filter",
    FITTED_CALM: "the calm fitted filter",
}
_MEANINGS = {
    FITTED: "Learnt from all the series",
    FITTED_CALM: "With no added noise",
    "CN": "Cut and normalise",
    "DAF": "Direct fit",
}


def title(name: str) -> str:
    return _TITLES.get(name, name)


def phrase(name: str, ranking: Ranking | None = None) -> str:
    """A filter's name in the middle of a sentence."""
    if ranking and name == ranking.baseline != MUSGRAVE:
        return method_name(name, ranking.target)
    if name in BUILT_IN or name.startswith(IC_PREFIX):
        return _PHRASES.get(name, name)
    return "your filter" if name == YOURS else f"your filter “{name}”"


def baseline(ranking: Ranking) -> str:
    """The baseline's name where "filter" has been said already."""
    return phrase(ranking.baseline, ranking).removesuffix(" filter")


def answer(ranking: Ranking, use: str | None = None) -> str:
    """The recommendation, or whether anything beats the filter that the user wants to `use`."""
    where = "on the median series" if len(ranking.relative) > 1 else "on this series"
    if use is None and (best := ranking.best) != ranking.baseline:
        record = against_musgrave(ranking.table["median"][best], baseline(ranking))
        return f"Use {phrase(best)}: it {record} {where}."
    kept = phrase(use or ranking.baseline, ranking)
    if use and ranking.table["own_target"][use]:
        return f"{_opening(kept)} has a final trend of its own, so no other compares with it."
    if (lead := ranking.leader_over(use or ranking.baseline)) is None:
        return f"Keep {kept}: no other revised notably less {where}."
    rival, record = phrase(lead.name, ranking), f"revised {less_or_more(lead.median)} {where}"
    if lead.beyond_chance:
        return f"{_opening(rival)} beats {kept}: it {record}."
    return f"Keep {kept}: {rival} {record}, but that may be chance."


def price(ranking: Ranking, use: str | None = None) -> str:
    """Which filter gives the trends, where it loses and what it costs."""
    name, table, count = use or ranking.best, ranking.table, len(ranking.relative)
    sentences = [f"The trends use {phrase(name, ranking)}."] if use else []
    if name == ranking.baseline or table["own_target"][name]:
        return " ".join(sentences)
    own, usual = (table.loc[each].to_dict() for each in (name, ranking.baseline))
    if use:
        median = " on the median series" if count > 1 else ""
        sentences.append(f"It {against_musgrave(own['median'], baseline(ranking))}{median}.")
    elif count > 1:
        sentences.append(
            f"It won on {round(own['wins'] * count):,} of the {count:,} series. On its worst, "
            f"{own['worst_series']}, it {against_musgrave(own['worst'], baseline(ranking))}."
        )
    sentences.append(
        f"It passes {own['noise_passed']:.0%} of the noise, against {usual['noise_passed']:.0%}, "
        f"and signalled {fixed(own['false_turns'], 1)} false turns in 100 "
        f"{ranking.frequency.unit}s, against {fixed(usual['false_turns'], 1)}."
    )
    return " ".join([*sentences, *(() if use else _alternatives(ranking))])


def _alternatives(ranking: Ranking) -> Iterator[str]:
    table, best = ranking.table, ranking.best
    if (leader := str(table.index.drop(FITTED_CALM)[0])) != best:
        yield f"The median is lower for {phrase(leader)}, but that lead may be chance."
    calm, noise = table["median"][FITTED_CALM], table["noise_passed"]
    if calm <= 1 - NOTABLE_LEAD and noise[best] > noise[FITTED_CALM] + 0.01:
        yield f"With no added noise, {phrase(FITTED_CALM)} revised {less_or_more(calm)}."


def scope(ranking: Ranking) -> str:
    """What was scored, and how."""
    first, last = ranking.span
    every = f"{UNDATED_YEAR} periods" if ranking.frequency is Frequency.UNDATED else "year"
    henderson = f"the {2 * ranking.h + 1}-term Henderson trend"
    return (
        f"{len(ranking.relative):,} {ranking.frequency.value} series, from {first} to {last}, "
        f"against {henderson if ranking.target.is_polynomial else ranking.target.phrase}. Each "
        "estimate uses only the data up to its date, and weights that were refitted every "
        f"{every} from earlier revisions."
    )


def own_notices(ranking: Ranking) -> Iterator[str]:
    """Slips in the user's own weights."""
    final = "Henderson's" if ranking.target.is_polynomial else f"those of {ranking.target.phrase}"
    for name in (name for name in ranking.choices if name not in BUILT_IN):
        filters = ranking.choices[name].filters
        if question := order_notice(filters, "" if name == YOURS else name):
            yield question
        total = max((each.weights.sum() for each in filters), key=lambda s: abs(s - 1))
        if abs(total - 1) > _EXACT_SUM:
            yield (
                f"Some weights of {phrase(name)} add up to {total:.6g}, so they miss the series' "
                "level, which counts as revision. If they were rounded, divide them by their sum."
            )
        if ranking.table["own_target"][name]:
            yield (
                f"The last weights of {phrase(name)} are not {final}, so its revisions are "
                "measured against a final trend of its own, and it cannot be recommended on them."
            )


def notices(ranking: Ranking) -> Iterator[str]:
    target, h = ranking.target, ranking.h
    if ranking.seasonal:
        yield (
            f"A season was left in {ranking.seasonal:,} of the series, which distorts those trends "
            "and the ranking. Preparing the series as an agency would takes it out."
        )
    if ranking.rough_year:
        year, share = ranking.rough_year
        yield (
            f"{year} alone holds {share:.0%} of the squared revisions, so it weighs heavily in the "
            "scores. Leave it out to see how the filters do in ordinary years."
        )
    if target.is_polynomial and ranking.frequency is Frequency.QUARTERLY and h > 3:
        yield f"The trend spans {2 * h + 1} quarters, where X-11 takes 5 or 7. Try h = 2."
    if h < (target.h or 0):
        yield (
            f"The final trend is cut to h = {h}, where {target.phrase} takes {target.h}, so it "
            "only approximates that trend. A longer h needs longer series to score the filters on."
        )


def meaning(ranking: Ranking, name: str) -> str:
    """A few words on a row of the ranking."""
    if name == ranking.baseline:
        return "The baseline" if name == MUSGRAVE else f"The baseline: {baseline(ranking)}"
    if (ratio := ranking.choices[name].ratio) is not None:
        return f"At δ²/σ² = {rounded(ratio)}"
    own = "With its own final trend" if ranking.table["own_target"][name] else "Your weights"
    return _MEANINGS.get(name, own)


def ranking_table(ranking: Ranking) -> Table:
    header = [
        ("Filter", ""),
        ("Median", f"RMS revision over {baseline(ranking)}"),
        ("Wins", "Series on which it revised less"),
        ("Worst", "On any one series"),
        ("Beyond chance", "Its lead, tested at 5%"),
        ("Noise passed", "Share of variance, in real time"),
        ("False turns", f"In 100 {ranking.frequency.unit}s"),
    ]
    rows = {}
    for name, row in ranking.table.to_dict("index").items():
        is_rival = name != ranking.baseline
        leads = is_rival and row["median"] < 1 and not row["own_target"]
        rows[str(name)] = [
            title(str(name)),
            fixed(row["median"]),
            f"{row['wins']:.0%}" if is_rival else "–",
            fixed(row["worst"]) if is_rival else "–",
            ("Yes" if row["beyond_chance"] else "No") if leads else "–",
            f"{row['noise_passed']:.0%}",
            fixed(row["false_turns"], 1),
        ]
    return Table(header, rows)


def _opening(text: str) -> str:
    return text[0].upper() + text[1:]
