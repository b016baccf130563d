"""The errors kinband raises on purpose. Each message is complete enough to show to a curator."""

from collections.abc import Sequence

MOST_PROBLEMS_LISTED = 50


class KinbandError(Exception):
    """Something went wrong that is not the fault of the input. The CLI exits with 1."""


class InputError(KinbandError, ValueError):
    """A file, option or name needs mending. The CLI exits with 2."""

    @classmethod
    def listing(cls, problems: Sequence[str]) -> "InputError":
        """One error for several problems, so that the user can mend them in one go."""
        if len(problems) == 1:
            return cls(problems[0])
        lines = [f"{len(problems)} problems:", *(f"  - {p}" for p in problems[:MOST_PROBLEMS_LISTED])]
        if len(problems) > MOST_PROBLEMS_LISTED:
            lines.append(f"  ... and {len(problems) - MOST_PROBLEMS_LISTED} more")
        return cls("\n".join(lines))
