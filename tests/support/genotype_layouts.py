"""One collection's genotypes as each program and habit writes them. A writer gives a file's name and its rows."""

from kinband.engine.genotypes import loci_of


def genotypes_of(collection):
    """Each plant's alleles at each locus, as text."""
    loci = loci_of(collection)
    return {
        id_: {locus.name: locus.spelt(calls) for locus in loci}
        for id_, calls in zip(collection.ids, collection.calls, strict=True)
    }


def pairs(data, missing):
    """The loci, and each plant with its two alleles at each."""
    plants = genotypes_of(data)
    rows = [(id_, [cell.split("/") if cell else [missing] * 2 for cell in own.values()]) for id_, own in plants.items()]
    return [locus.name for locus in loci_of(data)], rows


def flat(cells):
    return [allele for cell in cells for allele in cell]


def one_cell(separator, missing=""):
    def write(data):
        loci, rows = pairs(data, "")
        cells = [[id_, *(separator.join(cell) if cell[0] else missing for cell in own)] for id_, own in rows]
        return "g.csv", [["accession", *loci], *cells]

    return write


def turned(write):
    def turn(data):
        name, rows = write(data)
        return name, [list(row) for row in zip(*[["", *rows[0][1:]], *rows[1:]], strict=True)]

    return turn


def two_columns(*endings):
    def write(data):
        loci, rows = pairs(data, "0")
        names = [ending.format(locus) for locus in loci for ending in endings]
        return "g.csv", [["ID", "Year", *names], *([id_, "1960", *flat(own)] for id_, own in rows)]

    return write


def two_rows_of_headings(data):
    loci, rows = pairs(data, "")
    head = [
        ["SSR survey"],
        ["", *flat([locus, ""] for locus in loci)],
        ["Cultivar", *["Allele 1", "Allele 2"] * len(loci)],
    ]
    return "g.csv", [*head, *([id_, *flat(own)] for id_, own in rows), [], ["Sizes are in bp."]]


def genalex(data):
    loci, rows = pairs(data, "0")
    head = [[len(loci), len(rows), 1, len(rows)], ["title"], ["Sample", "Pop", *flat([locus, ""] for locus in loci)]]
    return "g.csv", [*head, *([id_, "101", *flat(own)] for id_, own in rows)]


def structure(copies):
    def write(data):
        loci, rows = pairs(data, "-9")
        lines = [
            [id_, 1, 0, *(flat(own) if copies == 1 else [cell[n] for cell in own])]
            for id_, own in rows
            for n in range(copies)
        ]
        return "g.txt", [loci, *lines]

    return write


def genepop(data):
    loci, rows = pairs(data, "000")
    lines = [[f"{id_} ,", *map("".join, own)] for id_, own in rows]
    return "g.txt", [["Title"], *([locus] for locus in loci), ["Pop"], *lines[:3], ["POP"], *lines[3:]]


def genemapper(data):
    loci, rows = pairs(data, "")
    lines = [[f"{id_}.fsa", id_, loci[n], *cell, 900] for id_, own in rows for n, cell in enumerate(own)]
    return "g.csv", [["Sample File", "Sample Name", "Marker", "Allele 1", "Allele 2", "Height 1"], *lines]


def iupac(data):
    name, rows = one_cell("", "N")(data)
    return name, [[{"AA": "A", "AG": "R", "GG": "G"}.get(cell, cell) for cell in row] for row in rows]


def by_snp(data, spellings):
    """The plants, and each SNP with its cells. `spellings` are those of AA, AG, GG and a missing call."""
    loci, rows = pairs(data, "")
    spelt = dict(zip(("AA", "AG", "GG", ""), spellings, strict=True))
    return data.ids, [(locus, [spelt["".join(own[n])] for _, own in rows]) for n, locus in enumerate(loci)]


def dart(copies):
    def write(data):
        ids, snps = by_snp(data, "021-" if copies == 1 else ("10", "11", "01", "--"))
        lines = [
            [locus, "5:A>G" * (n == copies - 1), 1, *(cell[n] for cell in cells)]
            for locus, cells in snps
            for n in range(copies)
        ]
        return "g.csv", [["*"] * 3 + ["plate"] * len(ids), ["AlleleID", "SNP", "CallRate", *ids], *lines]

    return write


def vcf(data):
    ids, snps = by_snp(data, ("0/0:9", "1|0:9", "1/1:9", "./.:0"))
    head = ["#CHROM", "POS", "ID", "REF", "ALT", "QUAL", "FILTER", "INFO", "FORMAT", *ids]
    lines = [
        [1, n, locus, "A", "G", ".", "PASS", "AC=1;AN=2", "GT:DP", *cells] for n, (locus, cells) in enumerate(snps)
    ]
    return "g.vcf", [["##fileformat=VCFv4.2"], head, *lines]


def hapmap(data):
    ids, snps = by_snp(data, ("AA", "GA", "GG", "NN"))
    head = "rs# alleles chrom pos strand assembly# center protLSID assayLSID panelLSID QCcode"
    return "g.txt", [[*head.split(), *ids], *([locus, "A/G", 1, 9, "+", *["NA"] * 6, *cells] for locus, cells in snps)]


SSR_LAYOUTS = {
    **{f"one cell {mark!r}": one_cell(mark) for mark in ("/", ":", "-", " ", "|", ";", ",", ", ", " / ")},
    "zeros": one_cell("/", "0/0"),
    "loci in rows": turned(one_cell("/", "-9")),
    "cervus": two_columns("{}a", "{}b"),
    "numbered": two_columns("{}_1", "{}_2"),
    "lettered": two_columns("{} A1", "{} A2"),
    "twice": two_columns("{}", "{}"),
    "from r": two_columns("{}", "{}.1"),
    "two rows of headings": two_rows_of_headings,
    "genalex": genalex,
    "structure": structure(1),
    "structure on two rows": structure(2),
    "genepop": genepop,
    "genemapper": genemapper,
}
SNP_LAYOUTS = {
    **{f"letters {mark!r}": one_cell(mark, "--") for mark in ("", "/", ":")},
    "snps in rows": turned(one_cell("", "NN")),
    "two columns of letters": two_columns("{}_1", "{}_2"),
    "iupac": iupac,
    "dart": dart(1),
    "dart on two rows": dart(2),
    "vcf": vcf,
    "hapmap": hapmap,
}
