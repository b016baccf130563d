"""`kinband simulate` and `kinband equilibrium`."""

from dataclasses import asdict, dataclass
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any, Literal

import typer

from kinband.cli.formats import Format
from kinband.cli.options import TRUST, FormatOption, grouped
from kinband.cli.plot_option import PlotOption, save_plot

if TYPE_CHECKING:
    from kinband.engine import Scenario

app = typer.Typer()

SeedOption = Annotated[int, typer.Option(metavar="N", help="The same seed gives the same result.")]

_ONLY_FOR = {"bands": ("bands",), "loci": ("ssr", "snp"), "alleles": ("ssr",), "null_alleles": ("ssr", "snp")}


def _plants(text: str, metavar: str = "P") -> Any:
    return typer.Option(metavar=metavar, help=text, rich_help_panel="The plants")


def _data(text: str, metavar: str | None = "P") -> Any:
    return typer.Option(metavar=metavar, help=text, rich_help_panel="What is known of them")


@dataclass(frozen=True)
class ScenarioOptions:
    size: Annotated[int, _plants("All plants, with founders and unsampled ones.", "N")] = 85
    founders: Annotated[int, _plants("Wild plants.", "N")] = 12
    selfing: Annotated[float, _plants("The share of selfings.")] = 0.05
    parent_evenness: Annotated[float, _plants("0.2: a few favourite parents. 100: all used alike.", "X")] = 1.0
    sports: Annotated[float, _plants("The share of sports.")] = 0.0
    unsampled: Annotated[float, _plants("The share of plants left out of the collection.")] = 0.0
    markers: Annotated[Literal["bands", "ssr", "snp"], _data("Dominant bands, or genotypes.", None)] = "bands"
    bands: Annotated[int, _data("How many bands are scored.", "N")] = 168
    loci: Annotated[int, _data("How many loci. SNPs need about 100.", "N")] = 12
    alleles: Annotated[int, _data("How many alleles each SSR has.", "N")] = 12
    null_alleles: Annotated[float, _data("The mean frequency of null alleles at a locus.")] = 0.0
    linked: Annotated[float, _data("The share of markers tightly linked to the one before.")] = 0.0
    dropout: Annotated[float, _data("How often a band is missed, or a locus shows only one allele.")] = 0.03
    false_bands: Annotated[float, _data("How often an absent band is called, or an allele misread.")] = 0.01
    missing: Annotated[float, _data("The share of missing calls.")] = 0.0
    coarse_dates: Annotated[float, _data("The share of dates known only to the decade.")] = 0.0
    missing_dates: Annotated[float, _data("The share of unknown dates.")] = 0.0
    seed: SeedOption = 0

    def scenario(self) -> "Scenario":
        from kinband.engine import InputError, Scenario
        from kinband.engine.option_names import option

        if problems := [
            f"{option(name)} needs {option('markers', ' or '.join(kinds))}."
            for name, kinds in _ONLY_FOR.items()
            if self.markers not in kinds and getattr(self, name) != getattr(ScenarioOptions, name)
        ]:
            raise InputError.listing(problems)
        return Scenario(**asdict(self))


@app.command(rich_help_panel=TRUST)
@grouped
def simulate(
    folder: Annotated[Path, typer.Argument(metavar="FOLDER", help="Where to write the files.")],
    scenario: ScenarioOptions,
    demo: Annotated[bool, typer.Option("--demo", help="Write the demo's files, as examples to try and copy.")] = False,
    overwrite: Annotated[bool, typer.Option("--overwrite", help="Replace files of the same names.")] = False,
    plot: PlotOption = None,
    style: FormatOption = Format.table,
) -> None:
    """Write a simulated collection whose true pedigree is known."""
    from kinband.cli.output import show_rows
    from kinband.engine import InputError
    from kinband.engine.simulation import example_tables
    from kinband.publish.folders import write_tables

    if demo and scenario != ScenarioOptions():
        raise InputError(
            "The demo is one fixed collection. Leave out either --demo or the options that would change it."
        )
    simulation, tables = example_tables(None if demo else scenario.scenario())
    show_rows(write_tables(folder, tables, overwrite=overwrite), style)
    if plot:
        from kinband.publish.pictures.charts import simulation_chart

        save_plot(simulation_chart(simulation), plot)


@app.command(rich_help_panel=TRUST)
def equilibrium(
    start: Annotated[
        list[str] | None,
        typer.Option(
            metavar="A,B,C", help="Plants of genotype 00, 01 and 11. Repeat for several. Default: 1,2,3 and 1,1,0."
        ),
    ] = None,
    crosses: Annotated[int, typer.Option(metavar="N", help="How many seedlings are added.")] = 10_000,
    repeats: Annotated[int, typer.Option(metavar="N", help="How many times the process is run.")] = 1000,
    seed: SeedOption = 0,
    show: Annotated[
        Literal["means", "limits", "trajectories"],
        typer.Option(help="Means beside the ODE, the limits' distribution functions, or every repeat."),
    ] = "means",
    plot: PlotOption = None,
    style: FormatOption = Format.table,
) -> None:
    """Watch genotype frequencies settle at Hardy-Weinberg under random crossing, as the paper proves they do."""
    import pandas as pd

    from kinband.cli.output import REPORTER, show_rows
    from kinband.engine import equilibrium as urn

    starts = list(map(_counts, start)) if start else urn.PAPER_STARTS
    urns = [urn.equilibrium(one, crosses=crosses, repeats=repeats, seed=seed, reporter=REPORTER) for one in starts]
    frame = {"means": urn.Urn.frame, "limits": urn.Urn.limits_frame, "trajectories": urn.Urn.trajectories_frame}[show]
    rows = pd.concat(map(frame, urns), ignore_index=True)
    show_rows(rows.round(3) if style is Format.table else rows, style)
    if plot:
        from kinband.publish.pictures.charts import equilibrium_chart

        save_plot(equilibrium_chart(urns), plot)


def _counts(text: str) -> list[int]:
    try:
        return [int(part) for part in text.split(",")]
    except ValueError:
        raise typer.BadParameter(
            f"Write three whole numbers, such as 1,2,3, not {text!r}.", param_hint="--start"
        ) from None
