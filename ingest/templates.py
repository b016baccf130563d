"""Example tables to fill in. The plants in them are made up."""

import pandas as pd

from kinband.engine.collection import Marker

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
_GENOTYPES = {
    "ssr": {
        "SSR1": ("151/155", "159/163", "151/163", "155/157", "155/163"),
        "SSR2": ("204/204", "198/210", "204/210", "", "204/210"),
        "SSR3": ("122/130", "126/126", "126/130", "122/122", "122/126"),
    },
    "snp": {
        "SNP1": ("A/A", "G/G", "A/G", "A/G", "G/G"),
        "SNP2": ("C/T", "C/C", "C/T", "", "T/T"),
        "SNP3": ("G/T", "T/T", "T/T", "G/G", "G/T"),
        "SNP4": ("A/C", "A/A", "A/C", "C/C", "A/C"),
    },
}


def example_tables(markers: Marker = "bands") -> dict[str, pd.DataFrame]:
    """The plainest table of bands or of genotypes, accession list and records, by name."""
    if markers == "bands":
        calls = [[plant[0], *(None if call == "?" else int(call) for call in plant[-1])] for plant in _PLANTS]
        first = {"bands": pd.DataFrame(calls, columns=["accession", *_BANDS], dtype=object)}
    else:
        first = {"genotypes": pd.DataFrame({"accession": [plant[0] for plant in _PLANTS], **_GENOTYPES[markers]})}
    return {
        **first,
        "accessions": pd.DataFrame(
            [plant[:-1] for plant in _PLANTS], columns=["accession", "date", "name", "taxon", "synonyms"]
        ),
        "records": pd.DataFrame(list(_RECORDS), columns=["child", "parent1", "parent2", "kind", "source", "wording"]),
    }
