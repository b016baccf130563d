import gzip
import hashlib
import json

import pytest
from neo4j.vector import Vector

from kinband import cypher
from kinband.cypher import schema
from kinband.cypher.backups.values import from_json, to_json
from kinband.engine import InputError, Settings
from kinband.engine.simulation import Scenario, simulate
from kinband.publish import backup_format, backups
from support.collections import snapshot
from support.editing import edit, wipe

SIMULATION = simulate(Scenario(size=20, founders=5, bands=30, missing=0.05))

EVERY_TYPE = """{
    text: 'Lena \\u00e9\\u2028\\n"\\\\ 金雀花', empty: '', yes: true, whole: 1, real: 1.0, tiny: 5e-324, minus: -0.0,
    largest: 9223372036854775807, nan: 0.0 / 0.0, infinite: [1.0 / 0.0, -1.0 / 0.0], none: [], texts: ['a', ''],
    day: date('0801-02-03'), days: [date('1960-05-03')], clock: localtime('01:02:03.000000004'),
    zoned: time('23:59:59.5-03:30'), greenwich: time('12:00Z'), local: localdatetime('1928-01-02T03:04:05.123456789'),
    utc: datetime('2020-01-01T00:00Z'), offset: datetime('1850-01-01T00:10:00.000000001+05:45'),
    summer: datetime('2020-10-25T02:30+02:00[Europe/Paris]'), winter: datetime('2020-10-25T02:30+01:00[Europe/Paris]'),
    old: datetime('1850-06-01T12:00[Europe/Paris]'), span: duration('P1Y2M3DT4H5M6.000000007S'),
    back: duration('P-1DT-0.5S'), flat: point({x: 1, y: 2.5}), deep: point({x: 1, y: 2, z: 3}),
    places: [point({latitude: 47.47, longitude: -0.55})], high: point({latitude: 1, longitude: 2, height: 3}),
    `odd ``name`: 1
}"""


@pytest.fixture
def saved(graph, collection, tmp_path):
    """A backup of a collection that has a run and records."""
    cypher.ingest(graph, SIMULATION.collection, "r", collection=collection, records=SIMULATION.records, support=False)
    backups.backup(graph, tmp_path / "garden.kinband", collections=[collection])
    return tmp_path / "garden.kinband"


def rewritten(path, change):
    """Change the lines of a backup, and give it the right checksum."""
    lines = [json.loads(line) for line in gzip.decompress(path.read_bytes()).splitlines()[:-1]]
    change(lines)
    body = "".join(json.dumps(line) + "\n" for line in lines).encode()
    path.write_bytes(gzip.compress(body + json.dumps({"sha256": hashlib.sha256(body).hexdigest()}).encode()))


def test_a_lost_collection_comes_back_the_same(kinband, graph, collection, saved):
    before = snapshot(graph, collection)
    wipe(graph, collection)
    [held] = kinband("db", "restore", saved, "--format", "json").json()
    assert (held["collection"], held["accessions"], held["runs"], held["records"]) == (collection, 20, 1, 15)
    assert snapshot(graph, collection) == before
    assert kinband("runs", "verify", "r", "--collection", collection).code == 0


def test_what_a_curator_added_comes_back_with_its_type(graph, collection, saved):
    edit(
        graph,
        collection,
        f"""MATCH (a:Accession {{collection: $c}}), (run:Run {{collection: $c}}) WITH a, run LIMIT 1
        SET a += {EVERY_TYPE}, a.photo = $photo, a:`To check``) DETACH DELETE (n`
        CREATE (a)-[r:`seen in ``x`]->(run), (a)-[:TWIN]->(a), (a)-[:TWIN]->(a) SET r = {EVERY_TYPE}""",
        photo=bytes(range(256)),
    )
    before = snapshot(graph, collection)
    backups.backup(graph, saved, collections=[collection], overwrite=True)
    wipe(graph, collection)
    backups.restore(graph, saved)
    assert snapshot(graph, collection) == before
    unequal = graph.read(
        f"""MATCH (a {{collection: $c, yes: true}}) WITH a, {EVERY_TYPE} AS given
        RETURN [name IN keys(given) WHERE a[name] <> given[name]] AS names""",
        c=collection,
    )
    assert unequal == [{"names": ["nan"]}]


def test_a_vector_of_later_neo4j_releases_is_kept():
    vector = Vector([1.5, -2.0], "f32")
    back = from_json(json.loads(json.dumps(to_json(vector))))
    assert (back.dtype, back.to_native()) == (vector.dtype, [1.5, -2.0])


@pytest.mark.long
def test_restore_overwrites_only_when_told_and_only_its_collections(kinband, graph, collection, saved):
    then = snapshot(graph, collection)
    later = simulate(Scenario(size=25, founders=5, bands=30, seed=1))
    for name in (collection, f"{collection}-other"):
        cypher.ingest(graph, later.collection, "later", collection=name, records=later.records, support=False)
    edit(graph, collection, "MATCH (a:Accession {collection: $c}) SET a:Checked, a.note = 'x'")
    now, other = snapshot(graph, collection), snapshot(graph, f"{collection}-other")
    refused = kinband("db", "restore", saved)
    assert refused.code == 2 and "--overwrite" in refused.err and collection in refused.err
    assert snapshot(graph, collection) == now
    assert kinband("db", "restore", saved, "--overwrite").code == 0
    assert (snapshot(graph, collection), snapshot(graph, f"{collection}-other")) == (then, other)


def test_one_collection_can_be_taken_from_a_backup_of_two(kinband, graph, collection, saved):
    other = f"{collection}-other"
    cypher.ingest(graph, SIMULATION.collection, "r", collection=other, support=False)
    before = snapshot(graph, other)
    edit(graph, collection, "MATCH (a:Run {collection: $c}), (b:Run {collection: $b}) CREATE (a)-[:LIKE]->(b)", b=other)
    both = ["--collection", collection, "--collection", other]
    assert "left out" not in kinband("db", "backup", saved, *both, "--overwrite").err
    wipe(graph, collection)
    wipe(graph, other)
    assert "not restored: 1" in kinband("db", "restore", saved, "--collection", other).err
    assert (snapshot(graph, collection), snapshot(graph, other)) == ([], before)
    assert "has no collection 'typo'" in kinband("db", "restore", saved, "--collection", "typo").err


def test_a_backup_never_costs_an_earlier_one(kinband, graph, collection, saved, monkeypatch):
    content = saved.read_bytes()
    assert "--overwrite" in kinband("db", "backup", saved, "--collection", collection).err

    def full_disk(descriptor):
        raise OSError(28, "No space left on device")

    monkeypatch.setattr(backup_format.os, "fsync", full_disk)
    assert "No space left" in kinband("db", "backup", saved, "--collection", collection, "--overwrite").err
    assert saved.read_bytes() == content and list(saved.parent.iterdir()) == [saved]


def test_a_damaged_or_foreign_file_is_refused(kinband, graph, collection, saved):
    whole = saved.read_bytes()
    text = gzip.decompress(whole)
    middle = len(whole) // 2
    wipe(graph, collection)
    for content, told in [
        (whole[:middle], "cut short"),
        (whole[:middle] + bytes([whole[middle] ^ 1]) + whole[middle + 1 :], "damaged"),
        (gzip.compress(text.replace(b'"selfed": false', b'"selfed": true', 1)), "checksum"),
        (gzip.compress(b"".join(text.splitlines(keepends=True)[:-1])), "checksum"),
        (b"accession,date\n", "not a kinband backup"),
        (gzip.compress(b"[1]\n"), "not a kinband backup"),
        (b"", "not a kinband backup"),
    ]:
        saved.write_bytes(content)
        outcome = kinband("db", "restore", saved)
        assert outcome.code == 2 and told in outcome.err and saved.name in outcome.err
    assert "Cannot read" in kinband("db", "restore", saved.with_name("absent")).err
    assert snapshot(graph, collection) == []


@pytest.mark.parametrize("field", ["version", "schema_version"])
def test_a_backup_of_a_later_release_is_refused(graph, saved, field):
    rewritten(saved, lambda lines: lines[0].update({field: 1000}))
    with pytest.raises(InputError, match="Upgrade kinband"):
        backups.restore(graph, saved, overwrite=True)


def test_a_backup_of_an_earlier_schema_is_migrated(graph, collection, saved, monkeypatch):
    rewritten(saved, lambda lines: lines[0].update(schema_version=schema.VERSION - 1))
    step = "MATCH (r:Run {collection: $c}) SET r.migrated = true"
    monkeypatch.setitem(schema.MIGRATIONS, schema.VERSION - 1, lambda tx: tx.run(step, c=collection))
    backups.restore(graph, saved, overwrite=True)
    assert graph.read("MATCH (r:Run {collection: $c}) RETURN r.migrated AS m", c=collection) == [{"m": True}]


def test_a_restore_that_fails_at_its_last_line_changes_nothing(graph, collection, saved, monkeypatch):
    monkeypatch.setattr("kinband.cypher.backups.restore.BATCH_ROWS", 10)
    cypher.ingest(
        graph, SIMULATION.collection, "later", collection=collection, settings=Settings(delta=0.1), support=False
    )
    before = snapshot(graph, collection)
    rewritten(saved, lambda lines: lines[-1].update(end=10**6))
    with pytest.raises(InputError, match="damaged: line"):
        backups.restore(graph, saved, overwrite=True)
    assert snapshot(graph, collection) == before
