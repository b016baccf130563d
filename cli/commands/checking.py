"""`kinband check` and `kinband template`."""

from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Literal

import typer

from kinband.cli.formats import Format
from kinband.cli.input_options import InputOptions
from kinband.cli.options import MANAGE, START, FormatOption, grouped

if TYPE_CHECKING:
    from kinband.engine.diversity import Diversity
    from kinband.ingest.checking import Check

app = typer.Typer()

MOST_LOCI_SHOWN = 40


@app.command(rich_help_panel=START)
@grouped
def check(
    files: InputOptions,
    records: Annotated[Path | None, typer.Option(metavar="FILE", help="Historical records, to check as well.")] = None,
    loci: Annotated[bool, typer.Option("--loci", help="Print only the figures of each SSR or SNP.")] = False,
    style: FormatOption = Format.table,
) -> None:
    """See how kinband reads your files, and what in them deserves a look."""
    import pandas as pd

    from kinband.cli.output import REPORTER, show_json, show_rows
    from kinband.engine import InputError
    from kinband.ingest.checking import check_files

    found = check_files(files.bands, files.accessions, records, records_sheet=files.records_sheet, **files.keywords())
    for warning in found.warnings:
        REPORTER.warn(warning)
    if style is Format.table and not loci:
        _show_check(found)
        return
    for warning in found.before_scoring:
        REPORTER.warn(warning)
    if loci:
        if not found.quality.diversity:
            raise InputError("--loci is for SSR and SNP genotypes, and these files hold only bands.")
        show_rows(found.quality.diversity.frame(), style)
    elif style is Format.json:
        show_json(found.as_dict())
    else:
        show_rows(pd.DataFrame([found.counts()]), style)


def _show_check(found: "Check") -> None:
    import shutil
    import sys
    import textwrap

    from kinband.cli.output import show_text
    from kinband.engine.reporting import listed

    width = min(shutil.get_terminal_size().columns, 120) if sys.stdout.isatty() else sys.maxsize
    wrapper = textwrap.TextWrapper(width, "  - ", "    ", break_long_words=False, break_on_hyphens=False)
    show_text(found.quality.summary())

    def show_sections(sections: dict[str, list[str]]) -> None:
        for title, lines in sections.items():
            if lines:
                show_text("\n".join(["", title, *map(wrapper.fill, lines)]))

    show_sections(found.how_read_by_file())
    if diversity := found.quality.diversity:
        _show_loci(diversity)
        show_sections({"The panel": diversity.panel_in_words()})
    show_sections({"Worth a look": found.remarks, "Before scoring": found.before_scoring})
    if found.shifts:
        loci = listed(dict.fromkeys(shift.locus for shift in found.shifts))
        show_text(f"\nBefore you score, correct the shift between batches that the warning names, at {loci}.")
    if found.near_sizes:
        show_text(
            f"\nBefore you score, settle the near-equal band sizes that the warning names ({len(found.near_sizes):,}). "
            "--format json lists them all."
        )
    unsettled = found.before_scoring or found.near_sizes or found.shifts
    if found.not_understood:
        start = "Also," if unsettled else f"The {'genotypes' if diversity else 'bands'} are ready to score, but"
        show_text(
            f"\n{start} no parents could be read from {len(found.not_understood):,} of the {found.records:,} records. "
            "The warning shows their wordings, and --format json lists them all."
        )
    elif not unsettled:
        show_text("\nReady to score.")


def _show_loci(diversity: "Diversity") -> None:
    from kinband.cli.output import show_rows, show_text

    show_text()
    frame = diversity.frame()[["locus", "typed", "alleles", "ho", "he", "null", "missing"]].round(3)
    show_rows(frame.head(MOST_LOCI_SHOWN).rename(columns={"ho": "Ho", "he": "He"}))
    if len(frame) > MOST_LOCI_SHOWN:
        show_text(f"... and {len(frame) - MOST_LOCI_SHOWN:,} more. --loci lists them all.")
    show_text(
        "Ho and He: observed and expected heterozygosity. null: the frequency of null alleles, by Chakraborty's method."
    )


@app.command(rich_help_panel=MANAGE)
def template(
    folder: Annotated[Path, typer.Argument(metavar="FOLDER", help="Where to write them.")] = Path(),
    xlsx: Annotated[bool, typer.Option("--xlsx", help="One Excel workbook, in place of three CSV files.")] = False,
    markers: Annotated[
        Literal["bands", "ssr", "snp"], typer.Option(help="The kind of marker that you have.")
    ] = "bands",
) -> None:
    """Write example files of bands or genotypes, accessions and records to fill in."""
    from kinband.cli.output import REPORTER, show_text
    from kinband.ingest.templates import example_tables
    from kinband.publish.templates import write_templates

    paths = write_templates(example_tables(markers), folder, workbook=xlsx)
    show_text("\n".join(map(str, paths)))
    bands, accessions, records = (f'"{path}"' if " " in str(path) else path for path in (paths * 3)[:3])
    REPORTER.say(
        "Put your own plants in place of the made-up ones. Records are optional. Then:\n"
        f"  kinband check {bands} --accessions {accessions} --records {records}"
    )
