"""The choices that, with a collection, determine a run."""

import json
from dataclasses import asdict, dataclass
from typing import Literal, get_args

from kinband.engine.errors import InputError

Model = Literal["paper"]
BandSelection = Literal["all"]
Undated = Literal["child", "founder"]

DEFAULT_THRESHOLDS = (0.1, 0.2, 0.3)


@dataclass(frozen=True, kw_only=True)
class Settings:
    model: Model = "paper"
    delta: float = 0.15
    epsilon: float = 0.05
    select_bands: BandSelection = "all"
    undated: Undated = "child"
    keep: int = 10
    """How many of each child's best pairs are kept."""

    def __post_init__(self) -> None:
        problems = [
            f"--{name.replace('_', '-')} must be {' or '.join(get_args(kind))}, not {getattr(self, name)!r}."
            for name, kind in (("model", Model), ("select_bands", BandSelection), ("undated", Undated))
            if getattr(self, name) not in get_args(kind)
        ]
        if not -0.5 < self.delta < 0.5:
            problems.append(f"--delta must lie between -0.5 and 0.5, not {self.delta}.")
        if not 0 < self.epsilon < 0.5:
            problems.append(f"--epsilon must lie between 0 and 0.5, not {self.epsilon}.")
        if self.keep < 1:
            problems.append(f"--keep must be 1 or more, not {self.keep}.")
        if problems:
            raise InputError.listing(problems)

    def to_json(self) -> str:
        return json.dumps(asdict(self), sort_keys=True)

    @classmethod
    def from_json(cls, text: str) -> "Settings":
        return cls(**json.loads(text))


def checked_threshold(threshold: float) -> float:
    if not 0 < threshold < 1:
        raise InputError(f"A threshold must lie between 0 and 1, such as 0.2, not {threshold:g}.")
    return float(threshold)
