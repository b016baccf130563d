"""From a collection to a stored run: scoring it, unless that very run is already there."""

from collections.abc import Mapping, Sequence
from contextlib import suppress

from kinband.cypher.connection import Graph
from kinband.cypher.intake import Intake, take_in, warn_of_left_out
from kinband.cypher.lists import planned_list, save_files
from kinband.cypher.record_files import Records, all_records, tell_of_superseded
from kinband.cypher.records import refresh_records, stored_records
from kinband.cypher.runs import describe_run, is_stored, run_identity, save_run
from kinband.cypher.support import add_support, has_support
from kinband.cypher.transaction import Row, Transaction
from kinband.cypher.versions import DEFAULT_COLLECTION
from kinband.engine.catalogue.list_plan import ListRules
from kinband.engine.collection import Collection
from kinband.engine.errors import InputError
from kinband.engine.option_names import option
from kinband.engine.records import Record
from kinband.engine.reporting import SILENT, Reporter
from kinband.engine.scoring import default_settings, score
from kinband.engine.settings import DEFAULT_THRESHOLDS, PAPER_ONLY, Settings
from kinband.engine.support import takes_minutes, with_support


def ingest(
    graph: Graph,
    data: Collection,
    run: str,
    *,
    collection: str = DEFAULT_COLLECTION,
    settings: Settings | None = None,
    thresholds: Sequence[float] = DEFAULT_THRESHOLDS,
    records: Records = (),
    digests: Mapping[str, str] | None = None,
    calibration: str = "",
    scheduler: str | None = None,
    support: bool = True,
    add_to: str | None = None,
    join_bands: bool = False,
    primer: str = "",
    id_prefix: str = "",
    same_plants: bool = False,
    overwrite: bool = False,
    replace_records: bool = False,
    dry_run: bool = False,
    reporter: Reporter = SILENT,
) -> bool:
    """Score `data` and store it as a run, and `records` with it. False if the run is already there.

    With a `record_weight` and no `records`, those already in the collection are the prior. With `support` each link
    gets the joint model's, also in a run that is already there without it. Unless `thresholds` are given, a mendel run
    also gets 0.5 and 0.9. Without `settings`, bands get the paper's model and genotypes the mendel model.

    With `add_to`, `data` is a batch that is scored together with that run's calls, by default with its settings and
    thresholds; `join_bands` and `primer` are those of `add_batch`. What changes in the catalogue is told to the
    `reporter`, and with `dry_run` nothing more is done. The other options are those of `kinband ingest`.
    """
    collection, run, add_to = str(collection), str(run), None if add_to is None else str(add_to)
    rules, given = ListRules(overwrite=overwrite, same_plants=same_plants), all_records(records)
    source = None if add_to is None else describe_run(graph, add_to, collection=collection)
    if source:
        settings, thresholds = _inherited(source, data, settings, thresholds, reporter)
    settings = settings or default_settings(data)
    prior: Sequence[Record] = ()
    if settings.record_weight:
        prior = given or graph.reading(lambda tx: stored_records(tx, collection))
        if not prior:
            raise InputError(f"{option('record_weight')} needs historical records. Give them with {option('records')}.")

    def has_run(of: Collection) -> bool:
        return graph.reading(lambda tx: is_stored(tx, run_identity(collection, run, of, settings, thresholds, prior)))

    as_read = data
    data = take_in(graph, collection, data, given, Intake(run, add_to, join_bands, primer, id_prefix, rules), reporter)
    stored = False
    # Two of its plants may have been merged since this very file was scored.
    with suppress(InputError):
        stored = data is not as_read and has_run(as_read)
    stored = stored or has_run(data)

    def announce(tx: Transaction) -> None:
        planned_list(tx, collection, data, rules).tell(reporter)
        tell_of_superseded(tx, collection, records, reporter, replace=replace_records)
        if not stored and add_to is None:
            warn_of_left_out(tx, collection, data, reporter)

    def amend(tx: Transaction) -> None:
        _, removed = save_files(tx, collection, run, data, records, rules, replace_records)
        refresh_records(tx, collection, reporter, anew=removed)

    graph.reading(announce)
    if dry_run:
        return not stored
    support = support and not has_support(graph, collection, run)
    if support and takes_minutes(data, settings):
        reporter.say(
            f"For {len(data.ids):,} accessions the joint model, which gives each link its support, will take minutes. "
            f"{option('support', False)} skips it, and `kinband runs add-support` adds it later."
        )
    if stored:
        graph.write(amend)
        if support:
            add_support(graph, run, collection=collection, reporter=reporter)
        return False
    scores = score(data, settings, records=prior, scheduler=scheduler, reporter=reporter)
    return save_run(
        graph,
        with_support(scores, scheduler=scheduler, reporter=reporter) if support else scores,
        run,
        collection=collection,
        thresholds=thresholds,
        records=records,
        digests=(source["input_digests"] if source else {}) | dict(digests or {}),
        calibration=calibration,
        rules=rules,
        replace_records=replace_records,
        added_to=add_to,
        tell_changes=False,
        reporter=reporter,
    )


def _inherited(
    source: Row, batch: Collection, settings: Settings | None, thresholds: Sequence[float], reporter: Reporter
) -> tuple[Settings, Sequence[float]]:
    """What is not given comes from the run that is added to, but its first genotypes bring the mendel model."""
    parameters, stored = source["parameters"], source["thresholds"]
    if batch.codominant and not source["loci"] and source["model"] == "paper":
        parameters = {name: value for name, value in parameters.items() if name not in PAPER_ONLY} | {"model": "mendel"}
        if not settings:
            reporter.say(f"The run {source['name']!r} has the paper's model. With genotypes, this one gets mendel.")
        if tuple(stored) == DEFAULT_THRESHOLDS:
            stored = DEFAULT_THRESHOLDS
    return settings or Settings(**parameters), stored if thresholds is DEFAULT_THRESHOLDS else thresholds
