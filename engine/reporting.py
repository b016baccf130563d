"""How long work tells its caller what is happening, without printing."""

from collections.abc import Callable, Iterable, Iterator
from contextlib import contextmanager


class Reporter:
    """Ignores everything. The CLI subclasses it to write to standard error."""

    def say(self, message: str) -> None:
        """Something the user should know."""

    def warn(self, message: str) -> None:
        """Something the user should check."""

    @contextmanager
    def task(self, title: str, total: float | None = None) -> Iterator[Callable[[float], None]]:
        """A stretch of work. Call the yielded function with each further amount done out of `total`."""
        yield lambda amount: None


SILENT = Reporter()


class ProgressOnly(Reporter):
    """For scoring data again, whose faults were remarked on the first time."""

    def __init__(self, reporter: Reporter) -> None:
        vars(self)["task"] = reporter.task


def listed(names: Iterable[str], most: int = 20) -> str:
    """Names for a message, cut short when there are many."""
    every = list(names)
    return ", ".join(every[:most]) + (f" and {len(every) - most} more" if len(every) > most else "")


def short_probability(p: float) -> str:
    """Never rounded to certainty or to nothing. A half goes up, as in a link's caption.

    >>> short_probability(0.9999), short_probability(0.125)
    ('>0.99', '0.13')
    """
    return ">0.99" if p >= 0.995 else "<0.01" if p < 0.005 else f"0.{int(100 * p + 0.5):02}"


def counted(number: int, noun: str) -> str:
    return f"{number:,} {noun if number == 1 else plural(noun)}"


def plural(noun: str) -> str:
    return f"{noun.removesuffix('us')}i" if noun.endswith("locus") else f"{noun}s"
