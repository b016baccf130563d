"""The options that choose a model and its rates."""

from dataclasses import asdict, dataclass
from typing import TYPE_CHECKING, Annotated, Any, Literal

import typer

if TYPE_CHECKING:
    from kinband.engine import Settings

MODEL = "Model"
PAPER = "The paper's model"
MENDEL = "The mendel model"


def _option(panel: str, text: str, metavar: str | None = None) -> Any:
    return typer.Option(help=text, rich_help_panel=panel, metavar=metavar)


@dataclass(frozen=True)
class ModelOptions:
    model: Annotated[
        Literal["paper", "mendel"],
        _option(MODEL, "mendel also allows for sports and for parents that were not sampled."),
    ] = "paper"
    select_bands: Annotated[Literal["all", "independent"], _option(MODEL, "Which bands to use.")] = "all"
    independence_level: Annotated[float, _option(MODEL, "The level of the test of independence.", "P")] = 0.05
    undated: Annotated[
        Literal["child", "founder"], _option(MODEL, "Score undated accessions as children, or treat them as wild.")
    ] = "child"
    keep: Annotated[int, _option(MODEL, "How many of each child's best pairs to keep.", "N")] = 10
    delta: Annotated[float, _option(PAPER, "How much less often an inherited band shows than it should.", "D")] = 0.15
    epsilon: Annotated[float, _option(PAPER, "How often a band shows that neither parent has.", "E")] = 0.05
    dropout: Annotated[float | None, _option(MENDEL, "How often a band is missed. Default: estimated.", "P")] = None
    false_bands: Annotated[float | None, _option(MENDEL, "How often one is false. Default: estimated.", "P")] = None
    selfing: Annotated[float | None, _option(MENDEL, "The share of selfings. Default: estimated.", "P")] = None
    unsampled: Annotated[
        float | None, _option(MENDEL, "The share of parents not in the collection. Default: estimated.", "P")
    ] = None
    date_slack: Annotated[float, _option(MENDEL, "How long before its date a plant may have been bred.", "YEARS")] = 0
    record_weight: Annotated[float, _option(MENDEL, "How far --records count as a prior. 0: not at all.", "W")] = 0
    seed: Annotated[int, _option(MENDEL, "The same seed gives the same result.", "N")] = 0

    def settings(self) -> "Settings":
        from kinband.engine import Settings

        return Settings(**asdict(self))

    def calibration(self) -> str:
        """The text of the file of error rates, to store with the run."""
        return ""
