"""A collection written out in each layout and container that kinband reads."""

import csv
import io

import numpy as np

from kinband.engine import MISSING, Accession, Collection

NAMES = ["Nan's Gold", "'Moonrise'", "007", "NA", "Émeraude", "Zoë", "12", "Total Eclipse", "a, b", 'The "Duke"', "A;B"]


def random_bands(rng, *, plain_names=False):
    size, width = int(rng.integers(3, 15)), int(rng.integers(3, 25))
    calls = (rng.random((size, width)) < rng.uniform(0.2, 0.8)).astype(np.int8)
    calls[rng.random(calls.shape) < rng.choice([0, 0.05, 0.2])] = MISSING
    calls[0, 0], calls[-1, -1] = 1, 0
    series = [[f"G{n:03}" for n in range(size)], [str(n + 1) for n in range(size)], [f"Pl-{n}x" for n in range(size)]]
    awkward = [*NAMES, *series[0]][:size]
    ids = (series if plain_names else [*series, awkward, awkward[::-1]])[rng.integers(3 if plain_names else 5)]
    bands = [f"UBC{807 + n % 3}_{200 + 15 * n}" for n in range(width)]
    return Collection(tuple(map(Accession, ids)), tuple(bands), calls)


def spelt(data, present="1", absent="0", missing="?"):
    return [[{1: present, 0: absent, MISSING: missing}[call] for call in row] for row in data.calls.tolist()]


def pick(rng, *choices):
    return choices[rng.integers(len(choices))]


def turned(rows):
    return [list(line) for line in zip(*rows, strict=True)]


def plain(data, rng):
    codes = pick(rng, ("1", "0"), ("1.0", "0.0"), ("+", "-"), ("TRUE", "false"), ("Present", "absent"))
    missing = pick(rng, "", "?", "NA", "-9", "-1", ".", *(["-"] if codes[1] != "-" else []))
    calls = spelt(data, *codes, missing)
    rows = [[pick(rng, "accession", "Sample ID", ""), *data.bands]]
    return rows + [[id_, *row] for id_, row in zip(data.ids, calls, strict=True)]


def plain_turned(data, rng):
    rows = turned(plain(data, rng))
    rows[0][0] = pick(rng, "band", "Marker", "", "accession")
    return rows


def with_totals_and_groups(data, rng):
    rows = [["Genotype", "Pop", *data.bands, "Total", "Notes"]]
    for n, (id_, row) in enumerate(zip(data.ids, spelt(data), strict=True)):
        rows.append([id_, str(1 + n // 5), *row, str(row.count("1")), pick(rng, "", "faint")])
    return [*rows, [pick(rng, "Total", "Sum"), "", *map(str, (data.calls == 1).sum(axis=0)), "", ""]]


def genalex(data, rng):
    size = str(len(data.ids))
    top = [[str(len(data.bands)), size, "1", size], [pick(rng, "", "Broom"), "", "", pick(rng, "", "North")]]
    body = [[id_, "North", *row] for id_, row in zip(data.ids, spelt(data, missing="-1"), strict=True)]
    return [*top, [*pick(rng, ("Sample", "Pop"), ("", "")), *data.bands], *body]


def aflp_surv(data, rng):
    body = [[f"P{n % 2}", id_, *row] for n, (id_, row) in enumerate(zip(data.ids, spelt(data), strict=True))]
    return [["2", str(len(data.bands)), *data.bands], *body, ["END"]]


def dart(data, rng):
    details = ["CloneID", "AlleleSequence", "CallRate", "OneRatio", "Reproducibility"]
    stars = [["*"] * 5 + [str(n % 2) for n in range(len(data.ids))], ["*"] * 5 + ["A1"] * len(data.ids)]
    calls = turned(spelt(data, missing="-"))
    body = [[band, "TGCAG", "1", pick(rng, "0", "1"), "1", *row] for band, row in zip(data.bands, calls, strict=True)]
    return [*stars, details + list(data.ids), *body]


def ntsys_sheet(data, rng):
    calls = turned(spelt(data, missing="9"))
    body = [[band, *row] for band, row in zip(data.bands, calls, strict=True)]
    return [["1", str(len(data.bands)), str(len(data.ids)), *pick(rng, ["9"], ["1", "9"])], ["", *data.ids], *body]


def one_row_a_call(data, rng):
    calls = zip(data.ids, spelt(data), strict=True)
    return [["sample", "marker", "call"]] + [
        [i, b, c] for i, row in calls for b, c in zip(data.bands, row, strict=True)
    ]


def rawgeno(data, rng):
    rows = pick(rng, list, turned)(
        [["", *data.bands], *([i, *r] for i, r in zip(data.ids, spelt(data, missing="NA"), strict=True))]
    )
    return "\n".join(["\t".join(f'"{name}"' for name in rows[0][1:]), *("\t".join(row) for row in rows[1:])])


def structure(data, rng):
    gap, shape, labels = pick(rng, " ", "\t", "   "), pick(rng, "one", "rows", "columns"), pick(rng, ["1"], ["2", "0"])
    lines = [list(data.bands), *pick(rng, [], [["0"] * len(data.bands)])]
    for id_, row in zip(data.ids, spelt(data, missing="-9"), strict=True):
        second = [pick(rng, "1", "-9") if call == "1" else call for call in row]
        doubled = [allele for pair in zip(row, second, strict=True) for allele in pair]
        lines += [[id_, *labels, *one] for one in {"one": [row], "rows": [row, second], "columns": [doubled]}[shape]]
    return "\n".join(gap.join(line) for line in lines)


def ntsys(data, rng):
    calls, where = spelt(data, missing="999"), pick(rng, "L", "B", "E")
    lines = ['" Broom, simulated', f"1 {len(data.ids)}{where} {len(data.bands)}L 1 999"]
    lines += [" ".join(data.ids)] * (where == "L") + [" ".join(data.bands)]
    for id_, row in zip(data.ids, calls, strict=True):
        lines.append(" ".join([id_] * (where == "B") + row + [id_] * (where == "E")))
    return "\n".join(lines)


def nexus(data, rng):
    interleave, gap = pick(rng, "", " INTERLEAVE", " interleave=yes"), pick(rng, "", " ")
    names = ["'" + id_.replace("'", "''") + "'" for id_ in data.ids]
    parts = [slice(0, 2), slice(2, None)] if interleave else [slice(None)]
    matrix = [f"{name}  {gap.join(row[part])}" for part in parts for name, row in zip(names, spelt(data), strict=True)]
    numbered = ", ".join(f"{n + 1} {band}" for n, band in enumerate(data.bands))
    return "\n".join(
        [
            "#NEXUS\n[it's [nested]; a comment]\nBEGIN DATA;",
            f"DIMENSIONS NTAX={len(names)} NCHAR = {len(data.bands)};",
            f'FORMAT DATATYPE=STANDARD SYMBOLS="01" MISSING=?{interleave};',
            pick(rng, f"CHARLABELS {' '.join(data.bands)};", f"CHARSTATELABELS {numbered};"),
            "MATRIX",
            *matrix,
            ";\nEND;",
        ]
    )


GRID_LAYOUTS = [plain, plain_turned, with_totals_and_groups, genalex, aflp_surv, dart, ntsys_sheet, one_row_a_call]
TEXT_LAYOUTS = [rawgeno, structure, ntsys, nexus]


def untidied(rows, rng):
    """With a title, and empty rows here and there."""
    rows = [*pick(rng, [], [["Broom survey, 2024"], []], [[], ["ISSR scores"]]), *rows]
    rows.insert(len(rows) - 1, pick(rng, [], [""] * len(rows[-1])))
    return rows


def save_text(path, text, rng):
    encoding = pick(rng, "utf-8", "utf-8-sig", "utf-16", "utf-16-le", "cp1252")
    path.write_bytes(text.replace("\n", pick(rng, "\n", "\r\n", "\r")).encode(encoding))
    return path


def save_rows(folder, rows, rng):
    if rng.random() < 0.3:
        return save_workbook(folder / f"table.{pick(rng, 'xlsx', 'xls', 'ods')}", {"Sheet1": rows}, numbers=True)
    return save_csv(folder, rows, rng)


def save_csv(folder, rows, rng):
    out = io.StringIO()
    quoting = pick(rng, csv.QUOTE_MINIMAL, csv.QUOTE_ALL)
    csv.writer(out, delimiter=pick(rng, ",", ";", "\t"), quoting=quoting, lineterminator="\n").writerows(rows)
    return save_text(folder / "table.csv", out.getvalue(), rng)


def save_workbook(path, sheets, *, numbers=False):
    """With `numbers`, text that a spreadsheet would take for a number is stored as one."""

    def stored(cell):
        return float(cell) if numbers and cell.lstrip("-").isdigit() and cell == str(int(cell)) else cell

    sheets = {name: [[stored(cell) for cell in row] for row in rows] for name, rows in sheets.items()}
    if path.suffix == ".xls":
        import xlwt

        book = xlwt.Workbook()
        for name, rows in sheets.items():
            sheet = book.add_sheet(name)
            for line, row in enumerate(rows):
                for column, cell in enumerate(row):
                    sheet.write(line, column, cell)
        book.save(str(path))
    else:
        import pandas as pd

        with pd.ExcelWriter(path) as book:
            for name, rows in sheets.items():
                pd.DataFrame(map(dict, map(enumerate, rows)), dtype=object).to_excel(
                    book, sheet_name=name, header=False, index=False
                )
    return path
