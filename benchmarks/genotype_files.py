"""Other people's genotype files, read by kinband and by an independent reader. It exits 1 if any counts differ.

FOLDER holds the files and a `files.csv` with the columns file, reader, markers and labels. `markers` may be empty.
`labels` is how many columns come before the alleles, for the readers of tables and of STRUCTURE. The readers are:

    bcftools, plink           those programs, the second as plink1.9 or plink
    biopython                 Bio.PopGen.GenePop
    genepop, fstat, structure, one-cell, two-columns      R's adegenet
    genalex                   R's poppr
    dart                      pandas, by DArT's description of the two-row report
"""

import argparse
import shutil
import subprocess
import tempfile
from collections.abc import Iterable
from pathlib import Path

import pandas as pd

from kinband.engine.genotypes import loci_of
from kinband.ingest.reading import survey

Loci = Iterable[list[set[str]]]
"""For each locus, each plant's alleles."""

IN_R = {
    "genepop": "read.genepop(f, quiet=TRUE)",
    "fstat": "read.fstat(f, quiet=TRUE)",
    "structure": "{d <- read.table(f); "
    "read.structure(f, nrow(d) / 2, ncol(d) - k, FALSE, 1, 2, 3:k, 0, ask=FALSE, quiet=TRUE)}",
    "one-cell": "df2genind(read.csv(f)[-(1:k)], sep='/')",
    "two-columns": "{d <- read.csv(f)[-(1:k)]; d[d == 0] <- NA; "
    "df2genind(mapply(paste, d[c(T, F)], d[c(F, T)]), sep=' ', NA.char='NA')}",
    "genalex": "poppr::read.genalex(f)",
}
R_PROGRAM = """suppressMessages(library(adegenet)); f <- commandArgs(TRUE)[1]; k <- as.integer(commandArgs(TRUE)[2])
write.csv(t(as.matrix(genind2df({}, sep='/', usepop=FALSE))), row.names=FALSE, na='', quote=FALSE)"""


def output(*command: object) -> list[str]:
    return subprocess.run(list(map(str, command)), capture_output=True, text=True, check=True).stdout.splitlines()


def independent(path: Path, reader: str, labels: str) -> Loci:
    if reader == "bcftools":
        lines = output("bcftools", "query", "-i", 'FILTER="PASS" || FILTER="."', "-f", r"[%TGT\t]\n", path)
        return [[set(cell.replace("|", "/").split("/")) - {"."} for cell in line.split()] for line in lines]
    if reader == "plink":
        with tempfile.TemporaryDirectory() as folder:
            source = ("--bfile" if path.suffix == ".bed" else "--file", path.with_suffix(""))
            plink = shutil.which("plink1.9") or "plink"
            output(
                plink, *source, "--allow-extra-chr", "--memory", 256, "--recode", "transpose", "--out", f"{folder}/x"
            )
            rows = [line.split()[4:] for line in Path(folder, "x.tped").read_text().splitlines()]
        return [[set(pair) - {"0"} for pair in zip(row[::2], row[1::2], strict=True)] for row in rows]
    if reader == "biopython":
        from Bio.PopGen import GenePop

        with path.open() as file:
            plants = [plant for population in GenePop.read(file).populations for _, plant in population]
        return [[set(map(str, filter(None, pair))) for pair in locus] for locus in zip(*plants, strict=True)]
    if reader == "dart":
        stars = sum(line.startswith("*") for line in path.read_text().splitlines())
        rows = (pd.read_csv(path, skiprows=stars, dtype=str).iloc[:, int(labels) :] == "1").to_numpy()
        pairs = zip(rows[::2], rows[1::2], strict=True)
        return [[{str(n) for n in (0, 1) if two[n][plant]} for plant in range(rows.shape[1])] for two in pairs]
    lines = output("Rscript", "-e", R_PROGRAM.format(IN_R[reader]), path, labels or 0)
    return [[set(cell.split("/")) - {""} for cell in line.split(",")] for line in lines[1:]]


def counts(loci: Loci) -> dict[str, int]:
    typed = [locus for locus in loci if any(locus)]
    return {
        "plants": len(typed[0]),
        "loci": len(typed),
        "alleles": sum(len(set().union(*locus)) for locus in typed),
        "genotypes": sum(bool(cell) for locus in typed for cell in locus),
        "heterozygotes": sum(len(cell) > 1 for locus in typed for cell in locus),
    }


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawTextHelpFormatter)
    parser.add_argument("folder", type=Path)
    folder, rows = parser.parse_args().folder, []
    for file in pd.read_csv(folder / "files.csv", dtype=str, keep_default_na=False).itertuples():
        read = survey(folder / file.file, markers=file.markers or (), repeated="different").reading.collection
        ours = counts([set(locus.shown(calls)) for calls in read.calls] for locus in loci_of(read))
        theirs = counts(independent(folder / file.file, file.reader, file.labels))
        rows.append({"file": file.file, "reader": file.reader, **ours, "same": "yes" if ours == theirs else theirs})
    print(pd.DataFrame(rows).to_string(index=False))
    raise SystemExit(any(row["same"] != "yes" for row in rows))


if __name__ == "__main__":
    main()
