"""Pictures of a calibration, the urn, a simulated collection and a power study."""

from collections.abc import Sequence
from pathlib import Path

import numpy as np
from matplotlib.axes import Axes
from matplotlib.collections import LineCollection
from matplotlib.colors import ListedColormap
from matplotlib.figure import Figure
from matplotlib.lines import Line2D
from matplotlib.patches import Patch
from matplotlib.ticker import MaxNLocator, PercentFormatter

from kinband.engine.calibration.error_rates import POOLED, Calibration
from kinband.engine.equilibrium import Urn
from kinband.engine.errors import InputError
from kinband.engine.marker_words import markers_text
from kinband.engine.power.study import Power
from kinband.engine.simulation import Simulation
from kinband.publish.pictures.saving import save_figure

SUFFIXES = (".png", ".svg", ".pdf")
BLUE, RED, GREEN, ORANGE, GREY = "#0072b2", "#d55e00", "#009e73", "#e69f00", "#777777"
# The paper's colours.
GENOTYPES = {"00 (no band)": BLUE, "01": "black", "11": RED}
KINDS = {"cross": BLUE, "selfing": GREEN, "sport": RED}
TRAJECTORIES_DRAWN = 12


def check_chart_path(path: Path) -> None:
    if path.suffix.lower() not in SUFFIXES:
        raise InputError(f"Cannot draw {path}. End its name in one of {', '.join(SUFFIXES)}.")


def save_chart(figure: Figure, path: str | Path) -> None:
    """Write a PNG, SVG or PDF file, as the name's ending says."""
    check_chart_path(Path(path))
    save_figure(figure, Path(path), dpi=130)


def calibration_chart(calibration: Calibration) -> Figure:
    """Each rate with its interval, primer by primer."""
    primers = list(calibration.delta.primers)
    figure, (panels,) = _panels(1, 2, 10, min(2.2 + 0.35 * len(primers), 40))
    figure.suptitle(f"Error rates from {calibration.offspring} offspring, with 95% intervals")
    fits = {"delta: inherited bands that fail to show": calibration.delta}
    fits["epsilon: bands that neither parent has"] = calibration.epsilon
    for axes, (label, fit) in zip(panels, fits.items(), strict=True):
        for row, one in enumerate([fit.pooled, *fit.primers.values()]):
            colour = BLUE if row else "black"
            if np.isnan(one.value):
                axes.text(0.5, row, "undetermined", transform=axes.get_yaxis_transform(), ha="center", va="center")
                continue
            axes.plot([one.low, one.high], [row, row], color=colour, linewidth=2)
            axes.plot(one.value, row, "o" if row else "D", color=colour)
            if not row:
                axes.axvspan(one.low, one.high, color=GREY, alpha=0.15, linewidth=0)
        axes.axvline(0, color=GREY, linewidth=0.8)
        axes.set_yticks(range(len(primers) + 1), [POOLED, *primers], parse_math=False)
        axes.set(xlabel=label, ylim=(len(primers) + 0.6, -0.6))
        if not np.isnan(fit.p_value):
            axes.set_title(
                f"{'Primers differ' if fit.p_value < 0.05 else 'No difference found'} (p = {fit.p_value:.2g})"
            )
    return figure


def equilibrium_chart(urns: Sequence[Urn]) -> Figure:
    """A row for each start: trajectories with the ODE's solution, the distance, and where the repeats end."""
    figure, rows = _panels(len(urns), 3, 13, 0.5 + 3.6 * len(urns))
    for urn, (paths, distance, limits) in zip(urns, rows, strict=True):
        for genotype, colour in enumerate(GENOTYPES.values()):
            drawn = urn.frequencies[:, :TRAJECTORIES_DRAWN, genotype]
            paths.plot(urn.crosses, drawn, color=colour, linewidth=0.7, alpha=0.35)
            paths.plot(urn.crosses, urn.ode[:, genotype], color=colour, linewidth=2.2, linestyle="--")
            ends = np.sort(urn.frequencies[-1, :, genotype])
            limits.step([0, *ends, 1], [*np.linspace(0, 1, ends.size + 1), 1], color=colour, where="post")
        paths.set(title=f"Start {urn.label}: {drawn.shape[1]} of the repeats", ylabel="frequency", ylim=(-0.02, 1.02))
        distance.plot(urn.crosses, urn.distance.mean(axis=1), color=GREEN)
        distance.set(title="Distance from Hardy-Weinberg", ylabel="mean over the repeats")
        distance.set_ylim(bottom=0)
        for axes in (paths, distance):
            axes.set_xscale("symlog", linthresh=1, linscale=0.4)
            axes.set(xlabel="crosses", xlim=(0, urn.crosses[-1]))
            axes.xaxis.set_major_formatter("{x:,.0f}")
        limits.set(
            title=f"After {urn.crosses[-1]:,} crosses", xlabel="frequency", ylabel="share of repeats at or below"
        )
    handles = [Line2D([], [], color=colour, label=f"genotype {name}") for name, colour in GENOTYPES.items()]
    handles.append(Line2D([], [], color=GREY, linestyle="--", linewidth=2.2, label="the ODE's solution"))
    figure.legend(handles=handles, loc="outside lower center", ncols=4, frameon=False)
    return figure


def power_chart(power: Power) -> Figure:
    """The shares of links right and found at each threshold, for each number of bands."""
    figure, ((right, found),) = _panels(1, 2, 11, 4.8)
    figure.suptitle(f"What a threshold means for this collection, from {power.repeats} simulated pedigrees")
    own = power.own_frame()
    places = np.arange(len(own))
    colours = (BLUE, GREEN, ORANGE, RED)
    for n, (bands, rows) in enumerate(power.table.groupby("bands", sort=False)):
        chosen, colour = rows["recommended"].to_numpy(), colours[n % len(colours)]
        for axes, column in ((right, "precision"), (found, "found")):
            label = f"{'your ' * (not n)}{bands} bands" if axes is right else None
            axes.plot(places, rows[column], ".-", color=colour, label=label)
            axes.plot(places[chosen], rows[column][chosen], "o", color=colour, markersize=11, fillstyle="none")
    right.fill_between(places, own["low"], own["high"], color=BLUE, alpha=0.13, linewidth=0, label="9 pedigrees in 10")
    right.axhline(power.wanted, color=GREY, linestyle="--", linewidth=1, label="wanted")
    if power.table["recommended"].any():
        right.plot([], [], "o", color=GREY, markersize=11, fillstyle="none", label="recommended")
    right.set(title="Links that are right", ylim=(min(right.get_ylim()[0], 0.9), 1.005))
    found.set(title="True links that are found", ylim=(0, 1.02))
    for axes in (right, found):
        axes.set_xticks(places, [f"{threshold:g}" for threshold in own["threshold"]])
        axes.set_xlabel("threshold on mu")
        axes.yaxis.set_major_formatter(PercentFormatter(1, decimals=0))
        axes.yaxis.set_major_locator(MaxNLocator(6, steps=[1, 2, 5, 10]))
    figure.legend(loc="outside lower center", ncols=6, frameon=False)
    return figure


def simulation_chart(simulation: Simulation) -> Figure:
    """The true pedigree by generation, beside the calls."""
    figure, ((tree, gel),) = _panels(1, 2, 13, 6.5)
    collection = simulation.collection
    figure.suptitle(f"A simulated collection of {len(collection.ids)} accessions and {markers_text(collection)}")
    truth, kind_of = simulation.truth, {record.child: record.kind for record in simulation.records}
    parents = {child: true.parents or tuple(filter(None, [true.sport_of])) for child, true in truth.items()}
    place = _by_generation(collection.ids, parents)
    links = [(place[parent], place[child], KINDS[kind_of[child]]) for child in parents for parent in parents[child]]
    few = len(place) <= 150
    tree.add_collection(
        LineCollection([link[:2] for link in links], colors=[link[2] for link in links], linewidths=0.7, alpha=0.45)
    )
    colours = [KINDS.get(kind_of.get(id_, ""), "black") for id_ in place]
    across, down = np.array(list(place.values())).T
    tree.scatter(across, down, c=colours, s=28 if few else 5, zorder=3)
    tree.set(title="True pedigree of the sampled plants", xticks=[], ylabel="generation")
    tree.yaxis.set_major_locator(MaxNLocator(integer=True))
    tree.invert_yaxis()
    shades = {"missing": ORANGE, "absent": "white", "present": "#333333"}
    gel.imshow(collection.calls, cmap=ListedColormap(list(shades.values())), vmin=-1, vmax=1, aspect="auto")
    gel.set(title="Calls", xlabel="band", ylabel="accession, oldest first")
    gel.grid(visible=False)
    dots = [
        Line2D([], [], marker="o", linestyle="", color=c, label=k) for k, c in ({"founder": "black"} | KINDS).items()
    ]
    cells = [Patch(facecolor=colour, edgecolor=GREY, label=name) for name, colour in reversed(shades.items())]
    figure.legend(handles=[*dots, *cells], loc="outside lower center", ncols=7, frameon=False)
    return figure


def _by_generation(ids: Sequence[str], parents: dict[str, tuple[str, ...]]) -> dict[str, tuple[float, float]]:
    """A row for each generation, with children sorted under their parents. `ids` are oldest first."""
    generation: dict[str, int] = {}
    for id_ in ids:
        generation[id_] = 1 + max((generation[parent] for parent in parents.get(id_, ())), default=-1)
    place: dict[str, tuple[float, float]] = {}
    for row in sorted(set(generation.values())):
        members = [id_ for id_ in ids if generation[id_] == row]
        members.sort(key=lambda id_: np.mean([place[parent][0] for parent in parents.get(id_, ())] or [1.0]))
        place |= {id_: ((n + 0.5) / len(members), row) for n, id_ in enumerate(members)}
    return place


def _panels(rows: int, columns: int, width: float, height: float) -> tuple[Figure, list[list[Axes]]]:
    figure = Figure(figsize=(width, height), layout="constrained")
    panels = figure.subplots(rows, columns, squeeze=False)
    for axes in panels.flat:
        axes.spines[["top", "right"]].set_visible(False)
        axes.grid(color="#eeeeee")
        axes.set_axisbelow(True)
    return figure, list(map(list, panels))
