"""Example tables to fill in. The plants in them are made up."""

import pandas as pd

_BANDS = ("ISSR1_350", "ISSR1_480", "ISSR1_720", "ISSR2_290", "ISSR2_515", "ISSR2_640", "ISSR2_900")
_PLANTS = (
    ("A001", "wild", "", "Cytisus scoparius", "", "1010110"),
    ("A002", "wild", "", "Cytisus multiflorus", "", "0110001"),
    ("A003", "c. 1900", "Early Cream", "", "Cream Cloud; Primrose Cloud", "1110101"),
    ("A004", "1920-1925", "Moorgold", "", "", "10?0110"),
    ("A005", "1960-05-03", "Ember", "", "", "1111100"),
)
_RECORDS = (
    ("Early Cream", "A001", "a Cytisus multiflorus", "cross", "Example flora, 1903", "A chance hybrid."),
    ("Moorgold", "A001", "", "seedling", "Example nursery list, 1926", ""),
    ("Ember", "Cream Cloud", "Moorgold", "cross", "Example stud book", ""),
)


def example_tables() -> dict[str, pd.DataFrame]:
    """The plainest band table, accession list and records, by name."""
    calls = [[plant[0], *(None if call == "?" else int(call) for call in plant[-1])] for plant in _PLANTS]
    return {
        "bands": pd.DataFrame(calls, columns=["accession", *_BANDS], dtype=object),
        "accessions": pd.DataFrame(
            [plant[:-1] for plant in _PLANTS], columns=["accession", "date", "name", "taxon", "synonyms"]
        ),
        "records": pd.DataFrame(list(_RECORDS), columns=["child", "parent1", "parent2", "kind", "source", "wording"]),
    }
