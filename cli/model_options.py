"""The options that choose a model and its rates."""

from dataclasses import dataclass, fields, replace
from functools import cached_property
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any, Literal

import typer

from kinband.cli.options import is_given

if TYPE_CHECKING:
    from kinband.engine import Collection, Settings
    from kinband.engine.calibration import ErrorRates

MODEL = "Model"
PAPER = "The paper's model"
MENDEL = "The mendel model"


def _option(panel: str, text: str, metavar: str | None = None) -> Any:
    return typer.Option(help=text, rich_help_panel=panel, metavar=metavar)


@dataclass(frozen=True)
class ModelOptions:
    model: Annotated[
        Literal["paper", "mendel"],
        typer.Option(
            help="mendel also allows for sports and for parents that were not sampled. "
            "Default: paper for bands, and mendel for genotypes.",
            rich_help_panel=MODEL,
            show_default=False,
        ),
    ] = "paper"
    select_bands: Annotated[Literal["all", "independent"], _option(MODEL, "Which bands to use.")] = "all"
    independence_level: Annotated[float, _option(MODEL, "The level of the test of independence.", "P")] = 0.05
    undated: Annotated[
        Literal["child", "founder"], _option(MODEL, "Score undated accessions as children, or treat them as wild.")
    ] = "child"
    keep: Annotated[int, _option(MODEL, "How many of each child's best pairs to keep.", "N")] = 10
    min_parent_age: Annotated[
        float, _option(MODEL, "The minimum age of a parent: the years from its date to its seedling's.", "YEARS")
    ] = 0
    delta: Annotated[
        float | None, _option(PAPER, "How much less often an inherited band shows than it should. Default: 0.15.", "D")
    ] = None
    epsilon: Annotated[
        float | None, _option(PAPER, "How often a band shows that neither parent has. Default: 0.05.", "E")
    ] = None
    errors: Annotated[Path | None, _option(PAPER, "Take delta and epsilon from `kinband calibrate`.", "FILE")] = None
    per_primer: Annotated[
        bool, typer.Option("--per-primer/--pooled", help="Which rates of --errors to use.", rich_help_panel=PAPER)
    ] = False
    dropout: Annotated[float | None, _option(MENDEL, "How often a band is missed. Default: estimated.", "P")] = None
    false_bands: Annotated[float | None, _option(MENDEL, "How often one is false. Default: estimated.", "P")] = None
    selfing: Annotated[float | None, _option(MENDEL, "The share of selfings. Default: estimated.", "P")] = None
    unsampled: Annotated[
        float | None, _option(MENDEL, "The share of parents not in the collection. Default: estimated.", "P")
    ] = None
    inbreeding: Annotated[
        float | None, _option(MENDEL, "0 for outbred plants, near 1 for pure lines. Default: estimated.", "F")
    ] = None
    date_slack: Annotated[float, _option(MENDEL, "How long before its date a plant may have been bred.", "YEARS")] = 0
    record_weight: Annotated[float, _option(MENDEL, "How far --records count as a prior. 0: not at all.", "W")] = 0
    seed: Annotated[int, _option(MENDEL, "The same seed gives the same result.", "N")] = 0

    def fitting(self, context: typer.Context, *collections: "Collection") -> "ModelOptions":
        """Unless --model was typed, with the model that suits these collections together."""
        from kinband.engine.scoring import default_settings

        if is_given(context, "model"):
            return self
        return replace(self, model=default_settings(max(collections, key=lambda data: data.codominant)).model)

    def settings(self) -> "Settings":
        from kinband.cli.output import REPORTER
        from kinband.engine import InputError, Settings

        given = {f.name: value for f in fields(Settings) if (value := getattr(self, f.name, None)) is not None}
        if self.errors and self.model != "paper":
            raise InputError(f"--errors is not an option of --model {self.model}, which estimates its own rates.")
        if self.errors and given.keys() & {"delta", "epsilon"}:
            raise InputError("--errors gives delta and epsilon, so leave out either it or --delta and --epsilon.")
        if self.per_primer and not self.errors:
            raise InputError("--per-primer needs --errors FILE, which `kinband calibrate --output FILE` writes.")
        if self.select_bands == "all" and self.independence_level != Settings.independence_level:
            REPORTER.warn("--independence-level has no effect without --select-bands independent.")
        settings = Settings(**given)
        if self._rates is None:
            return settings
        return self._rates.settings(settings, per_primer=self.per_primer, reporter=REPORTER)

    def calibration(self) -> str:
        """The text of the file of error rates, to store with the run."""
        return self._rates.text if self._rates else ""

    @cached_property
    def _rates(self) -> "ErrorRates | None":
        from kinband.ingest.error_rates import read_error_rates

        return read_error_rates(self.errors) if self.errors else None
