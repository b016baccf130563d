"""Statements in one transaction, with rows as dictionaries."""

from collections.abc import Callable, Iterator, Sequence
from typing import Any

import neo4j
import pandas as pd

Row = dict[str, Any]

BATCH_ROWS = 2000


class Transaction:
    def __init__(self, raw: neo4j.ManagedTransaction | neo4j.Transaction) -> None:
        self._raw = raw

    def run(self, query: str, /, **parameters: Any) -> list[Row]:
        return list(self.stream(query, **parameters))

    def stream(self, query: str, /, **parameters: Any) -> Iterator[Row]:
        """Rows as they arrive, for results too large to hold."""
        result = self._raw.run(query, parameters)
        columns = result.keys()
        return (dict(zip(columns, record, strict=True)) for record in result)

    def frame(self, query: str, /, **parameters: Any) -> pd.DataFrame:
        result = self._raw.run(query, parameters)
        return frame_of(result.keys(), [tuple(record) for record in result])

    def run_batched(
        self,
        query: str,
        rows: Sequence[Any],
        /,
        advance: Callable[[float], None] | None = None,
        **parameters: Any,
    ) -> None:
        """Send `$rows` in slices, to bound the size of one message. They still commit together."""
        for start in range(0, len(rows), BATCH_ROWS):
            batch = list(rows[start : start + BATCH_ROWS])
            self.run(query, rows=batch, **parameters)
            if advance:
                advance(len(batch))


def frame_of(columns: Sequence[str], rows: Sequence[Sequence[Any]]) -> pd.DataFrame:
    """A frame in which whole numbers stay whole beside a null."""
    frame = pd.DataFrame(list(rows), columns=list(columns), dtype=object)
    for column in frame:
        if pd.api.types.infer_dtype(frame[column]) == "integer" and frame[column].isna().any():
            frame[column] = frame[column].astype("Int64")
    return frame.infer_objects()
