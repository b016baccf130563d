"""How far to trust a run: its settings, tried on simulated collections like the user's whose pedigree is known."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace

import numpy as np
import pandas as pd

from kinband.engine.collection import Collection, Floats
from kinband.engine.errors import InputError
from kinband.engine.marker_words import markers_text
from kinband.engine.option_names import option
from kinband.engine.power.conditions import estimate_conditions
from kinband.engine.reporting import SILENT, Reporter
from kinband.engine.scores import Scores
from kinband.engine.scoring import modelled_collection, score
from kinband.engine.settings import Model, Settings, checked_threshold
from kinband.engine.simulation.lookalikes import Conditions, Lookalikes

THRESHOLDS = (0.1, 0.2, 0.3, 0.5, 0.7, 0.8, 0.9, 0.95, 0.99, 0.999)
SETTABLE = ("dropout", "false_bands", "unsampled", "selfing", "sports")
# About how many children to simulate, and how many times the bands. The mendel model takes much longer.
CHILDREN = {"paper": 2500, "mendel": 250}
MORE_BANDS = {"paper": (2.0, 4.0), "mendel": (2.0,)}
MOST_REPEATS = 50
# Beyond this gap in the share of children given parents, the lookalikes are not like the collection.
LARGEST_GAP = 0.15


@dataclass(frozen=True, eq=False, kw_only=True)
class Power:
    """What `power` found. `wanted` is the precision that was asked for."""

    table: pd.DataFrame
    """See `power`."""
    model: Model
    conditions: Conditions
    given: frozenset[str]
    """The conditions that were set, not estimated."""
    founders: int
    repeats: int
    wanted: float

    @property
    def bands(self) -> int:
        """Today's number of bands."""
        return int(self.table["bands"].iloc[0])

    @property
    def threshold(self) -> float | None:
        """The lowest threshold that reaches the wanted precision with today's bands."""
        chosen = self.own_frame().query("recommended")["threshold"]
        return float(chosen.iloc[0]) if len(chosen) else None

    def own_frame(self) -> pd.DataFrame:
        """The rows for today's bands."""
        return self.table[self.table["bands"] == self.bands]

    def summary_frame(self) -> pd.DataFrame:
        """The same for reading, with the range of 9 pedigrees in 10."""
        shares = self.own_frame()[["precision", "low", "high", "found", "linked", "linked_yours"]].to_numpy()
        rows = [
            (
                "no links" if np.isnan(right) else f"{right:.1%} ({low:.0%} to {high:.0%})",
                f"{found:.0%}",
                f"{linked:.0%} simulated, {yours:.0%} of yours",
            )
            for right, low, high, found, linked, yours in shares
        ]
        frame = pd.DataFrame(rows, columns=["links right (range)", "links found", "children given parents"])
        frame.insert(0, "threshold", [f"{threshold:g}" for threshold in self.own_frame()["threshold"]])
        return frame

    def assumptions(self) -> str:
        """How the pedigrees were simulated, in words."""
        shares = " ".join(
            f"{option(name)} {getattr(self.conditions, name):.3f}{' (given)' * (name in self.given)}"
            for name in SETTABLE
        )
        return (
            f"From {self.repeats} simulated pedigrees, bred from your {self.founders} oldest accessions with your "
            "dates, band frequencies and missing calls.\n"
            f"They assume diploid plants, correct dates, and these shares, estimated from your bands unless given:\n"
            f"  {shares}\n"
            f"{option('unsampled')}, the share of parents missing from the collection, matters most and is least "
            "certain.\n"
            "With inbred lines, linked bands or poor dates, these figures can be off by ten points or more."
        )

    def advice(self) -> list[str]:
        """A sentence for today's bands, and one for each larger number."""
        lines = []
        for bands, rows in self.table.groupby("bands", sort=False):
            start = f"With {'your ' * (bands == self.bands)}{bands} bands,"
            if rows["precision"].isna().all():
                lines.append(f"{start} no link reaches any of the thresholds.")
                continue
            reached = rows["recommended"].any()
            row = rows.sort_values(["recommended", "precision"], ascending=False, kind="stable").iloc[0]
            outcome = f"{row['precision']:.1%} of links are right and {row['found']:.0%} of true links are found"
            advice = "use" if reached else f"no threshold reaches {100 * self.wanted:g}%. At best, with"
            lines.append(f"{start} {advice} {option('threshold')} {row['threshold']:g}: {outcome}.")
        if self.model == "paper" and self.threshold is None and (self.conditions.unsampled or self.conditions.sports):
            lines.append(
                "The paper's model allows for neither unsampled parents nor sports, and more bands only make it surer "
                f"of those mistakes. Try {option('model', 'mendel')}."
            )
        return lines


def power(
    collection: Collection,
    settings: Settings | None = None,
    *,
    precision: float = 0.95,
    thresholds: Sequence[float] = THRESHOLDS,
    more_bands: Sequence[float] | None = None,
    conditions: Mapping[str, float] | None = None,
    repeats: int | None = None,
    seed: int = 0,
    reporter: Reporter = SILENT,
) -> Power:
    """Score lookalikes of `collection` with `settings`, and count the links that are right.

    `conditions` replaces the estimate of any in `SETTABLE`. `more_bands` are multiples of today's.
    The table has a row for each number of `bands` and `threshold`: the share of links that are right (`precision`),
    its 5th and 95th percentiles over the pedigrees (`low`, `high`), the share of true links `found`, the share of
    children given parents whose links are all right and complete (`exact`), and the share of children given parents
    in the lookalikes (`linked`) and in the collection (`linked_yours`).
    """
    if collection.codominant:
        raise InputError(
            f"The power study simulates dominant bands only, and these files have {markers_text(collection)}. "
            "For genotypes, `kinband check` gives the panel's power to exclude a parent, and "
            f"`kinband simulate` with {option('markers')} writes a collection with a known pedigree to score."
        )
    settings, given = settings or Settings(), dict(conditions or {})
    more_bands = MORE_BANDS[settings.model] if more_bands is None else more_bands
    thresholds = sorted(set(map(checked_threshold, thresholds)))
    if not thresholds:
        raise InputError("Give at least one threshold.")
    _check(precision, more_bands, given, repeats, seed)
    scores = score(collection, settings, reporter=reporter)
    # Bands are selected anew in each lookalike.
    real = modelled_collection(replace(scores, dropped_bands={})).without_unscored_bands()
    lookalikes = Lookalikes(real, settings.min_parent_days)
    fitted = replace(estimate_conditions(real, np.random.default_rng(seed), reporter), **given)
    children = len(real.ids) - lookalikes.founders
    repeats = repeats or min(max(2, round(CHILDREN[settings.model] / children)), MOST_REPEATS)

    tables = {}
    multiples = sorted({1.0, *more_bands})
    with reporter.task("Scoring simulated pedigrees", repeats * sum(multiples)) as advance:
        for multiple in multiples:
            tallies = []
            for repeat in range(repeats):
                # The same pedigrees for every number of bands, so that only the bands make a difference.
                lookalike, parents = lookalikes.draw(fitted, np.random.default_rng([seed, 1, repeat]), multiple)
                tallies.append(tally_links(score(lookalike, settings), parents, thresholds))
                advance(multiple)
            bands = round(multiple * len(real.bands))
            tables[bands] = _table(bands, thresholds, np.array(tallies), precision)
    own = tables[len(real.bands)]
    own["linked_yours"] = tally_links(scores, {}, thresholds)[:, LINKED]
    if (gaps := (own["linked"] - own["linked_yours"]).abs()).max() > LARGEST_GAP + 0.5 / np.sqrt(children):
        row = own.iloc[int(gaps.argmax())]
        reporter.warn(
            f"At threshold {row['threshold']:g}, {row['linked_yours']:.0%} of your children get parents, but "
            f"{row['linked']:.0%} of the simulated ones. Your collection is unlike them, so take the figures as rough."
        )
    table = pd.concat(tables.values(), ignore_index=True)
    table["recommended"] = table.pop("recommended")
    return Power(
        table=table,
        model=settings.model,
        conditions=fitted,
        given=frozenset(given),
        founders=lookalikes.founders,
        repeats=repeats,
        wanted=precision,
    )


RIGHT, MADE, TRUE, EXACT, CHILDREN_LINKED, LINKED = range(6)


def tally_links(scores: Scores, parents: Mapping[str, set[str]], thresholds: Sequence[float]) -> Floats:
    """For each threshold: links right, made and true, children exactly right and linked, and the latter as a share."""
    tally = np.zeros((len(thresholds), 6))
    tally[:, TRUE] = sum(map(len, parents.values()))
    for child, evidence in scores.evidence.items():
        for row, threshold in zip(tally, thresholds, strict=True):
            if (best := evidence.chosen(threshold)) and (named := {*best.parents, best.sport_of} - {""}):
                true = parents.get(child, set())
                row[[RIGHT, MADE, EXACT, CHILDREN_LINKED]] += len(named & true), len(named), named == true, 1
    tally[:, LINKED] = tally[:, CHILDREN_LINKED] / max(sum(bool(e.candidates) for e in scores.evidence.values()), 1)
    return tally


def _table(bands: int, thresholds: Sequence[float], tallies: Floats, wanted: float) -> pd.DataFrame:
    total = tallies.sum(axis=0)
    with np.errstate(invalid="ignore"):
        low, high = pd.DataFrame(tallies[..., RIGHT] / tallies[..., MADE]).quantile([0.05, 0.95]).to_numpy()
        precision, found = total[:, RIGHT] / total[:, MADE], total[:, RIGHT] / total[:, TRUE]
        exact = total[:, EXACT] / total[:, CHILDREN_LINKED]
    reached = precision >= wanted
    return pd.DataFrame(
        {
            "bands": bands,
            "threshold": thresholds,
            "precision": precision,
            "low": low,
            "high": high,
            "found": found,
            "exact": exact,
            "linked": total[:, LINKED] / len(tallies),
            "recommended": reached & (reached.cumsum() == 1),
        }
    )


def _check(
    precision: float, more_bands: Sequence[float], given: Mapping[str, float], repeats: int | None, seed: int
) -> None:
    problems = [
        f"{name!r} is not one of the conditions {', '.join(SETTABLE)}." for name in given if name not in SETTABLE
    ]
    for name, value in given.items():
        most = 0.5 if name in ("dropout", "false_bands") else 1
        if not 0 <= value < most:
            problems.append(f"{option(name)} must be at least 0 and below {most}, not {value:g}.")
    if not 0 < precision < 1:
        problems.append(f"{option('precision')} must lie between 0 and 1, such as 0.95, not {precision:g}.")
    problems += [
        f"{option('more_bands')} is a multiple of today's bands, from 1 to 20, not {x:g}."
        for x in more_bands
        if not 1 <= x <= 20
    ]
    if repeats is not None and repeats < 1:
        problems.append(f"{option('repeats')} must be 1 or more, not {repeats}.")
    if seed < 0:
        problems.append(f"{option('seed')} must be 0 or more, not {seed}.")
    if problems:
        raise InputError.listing(problems)
