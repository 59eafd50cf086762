"""The ranking in words."""

import math
from collections.abc import Sequence

from lpdash.analysis.evaluate.scoring import NOTABLE_LEAD
from lpdash.analysis.explain.phrases import against_musgrave, less_or_more
from lpdash.exports.rows import SummaryRow
from lpdash.figures.tables import Table
from lpdash.formatting import fixed, listed, rounded
from lpdash.many.ranking import BUILT_IN, FITTED, MUSGRAVE, Ranking
from lpdash.periods import Frequency

SERIES_COLUMNS = [
    ("Series", ""),
    ("Revision", "Over Musgrave's"),
    ("Latest", "Period"),
    ("Trend", "In its own units"),
    ("Direction", ""),
]
_EXACT_SUM = 1e-6
_NAMES_LISTED = 5
_TITLES = {MUSGRAVE: "Musgrave", FITTED: "Fitted"}
_MEANINGS = {
    MUSGRAVE: "The baseline",
    FITTED: "Learnt from all the series",
    "CN": "Cut and normalise",
    "DAF": "Direct fit",
}


def title(name: str) -> str:
    return _TITLES.get(name, name)


def phrase(name: str) -> str:
    """A filter's name in the middle of a sentence."""
    if name not in BUILT_IN:
        return f"your filter “{name}”"
    return {MUSGRAVE: "Musgrave's filter", FITTED: "the fitted filter"}.get(name, name)


def answer(ranking: Ranking) -> str:
    table, count = ranking.table, len(ranking.relative)
    where = "on the median series" if count > 1 else "on this series"
    if (best := ranking.best) != MUSGRAVE:
        record = against_musgrave(table["median"][best], "Musgrave's")
        return f"Use {phrase(best)}: it {record} {where}."
    leader = str(table.index[0])
    if table["median"][leader] > 1 - NOTABLE_LEAD:
        return f"Keep Musgrave's filter: no other revised notably less {where}."
    lead = f"{phrase(leader)} revised {less_or_more(table['median'][leader])} {where}"
    return f"Keep Musgrave's filter: {lead}, but that may be chance."


def price(ranking: Ranking) -> str:
    """Where the recommended filter loses, and what it costs; empty if that is Musgrave's."""
    if ranking.best == MUSGRAVE:
        return ""
    best, baseline = (ranking.table.loc[name].to_dict() for name in (ranking.best, MUSGRAVE))
    count, worst = len(ranking.relative), against_musgrave(best["worst"], "Musgrave's")
    spread = (
        f"It won on {round(best['wins'] * count):,} of the {count:,} series. On its worst, "
        f"{best['worst_series']}, it {worst}. "
    )
    cost = (
        f"It passes {best['noise_passed']:.0%} of the noise, against Musgrave's "
        f"{baseline['noise_passed']:.0%}, and signalled {fixed(best['false_turns'], 1)} false "
        f"turns in 100 {ranking.frequency.unit}s, against {fixed(baseline['false_turns'], 1)}."
    )
    if (leader := str(ranking.table.index[0])) != ranking.best:
        cost += f" The median is lower for {phrase(leader)}, but that lead may be chance."
    return spread + cost if count > 1 else cost


def scope(ranking: Ranking) -> str:
    """What was scored, and how."""
    first, last = ranking.span
    every = "12 periods" if ranking.frequency is Frequency.UNDATED else "year"
    return (
        f"{len(ranking.relative):,} {ranking.frequency.value} series, from {first} to {last}, "
        f"against the {2 * ranking.h + 1}-term Henderson trend. Each estimate uses only the data "
        f"up to its date, and weights that were refitted every {every} from earlier revisions."
    )


def notices(ranking: Ranking) -> tuple[str, ...]:
    found = []
    if ranking.seasonal:
        found.append(
            f"A season was left in {ranking.seasonal:,} of the series, which distorts those trends "
            "and the ranking. Preparing the series as an agency would takes it out."
        )
    if ranking.rough_year:
        year, share = ranking.rough_year
        found.append(
            f"{year} alone holds {share:.0%} of the squared revisions, so it weighs heavily in the "
            "scores. Leave it out to see how the filters do in ordinary years."
        )
    if ranking.frequency is Frequency.QUARTERLY and ranking.h > 3:
        found.append(
            f"The trend spans {2 * ranking.h + 1} quarters, where X-11 takes 5 or 7. Try h = 2."
        )
    for name, choice in ranking.choices.items():
        total = max((each.weights.sum() for each in choice.filters), key=lambda s: abs(s - 1))
        if abs(total - 1) > _EXACT_SUM:
            found.append(
                f"Some weights of “{name}” add up to {total:.6g}, so they miss the series' level, "
                "which counts as revision. If they were rounded, divide them by their sum."
            )
    found += [
        f"The last weights of “{name}” are not Henderson's, so its revisions are measured against "
        "a final trend of its own, and it cannot be recommended on them."
        for name in ranking.table.index[ranking.table["own_target"]]
    ]
    return tuple(found)


def meaning(ranking: Ranking, name: str) -> str:
    """A few words on a row of the ranking."""
    if name not in BUILT_IN:
        return "Yours, with its own final trend" if ranking.table["own_target"][name] else "Yours"
    return _MEANINGS.get(name) or f"At δ²/σ² = {rounded(ranking.table['ratio'][name])}"


def ranking_table(ranking: Ranking) -> Table:
    header = [
        ("Filter", ""),
        ("Median", "RMS revision over Musgrave's"),
        ("Wins", "Series on which it revised less"),
        ("Worst", "On any one series"),
        ("Beyond chance", "Its lead, tested at 5%"),
        ("Noise passed", "Share of variance, in real time"),
        ("False turns", f"In 100 {ranking.frequency.unit}s"),
    ]
    rows = {}
    for name, row in ranking.table.to_dict("index").items():
        is_rival = name != MUSGRAVE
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


def worst_first(rows: Sequence[SummaryRow]) -> list[SummaryRow]:
    """Those with a problem, then the rest by their revision over Musgrave's; unscored ones last."""

    def badness(row: SummaryRow) -> tuple[bool, float]:
        return bool(row.problem), -1 if math.isnan(row.relative_revision) else row.relative_revision

    return sorted(rows, key=badness, reverse=True)


def series_table(rows: Sequence[SummaryRow]) -> Table:
    cells = {
        row.series: [
            row.series,
            fixed(row.relative_revision),
            row.end or "",
            rounded(row.trend, 4),
            row.direction or "–",
        ]
        for row in worst_first(rows)
        if not row.problem
    }
    return Table(SERIES_COLUMNS, cells)


def grouped_notices(rows: Sequence[SummaryRow]) -> dict[str, str]:
    """Each notice once, with the series that it is about."""
    about: dict[str, list[str]] = {}
    for row in rows:
        for notice in row.notices:
            about.setdefault(notice, []).append(row.series)
    for names in about.values():
        if len(names) > _NAMES_LISTED + 1:
            names[_NAMES_LISTED:] = [f"{len(names) - _NAMES_LISTED:,} more"]
    return {notice: listed(names) for notice, names in about.items()}
