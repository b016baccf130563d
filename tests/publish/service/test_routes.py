"""What the service's routes answer."""

import json
import uuid
from urllib.parse import quote

import jsonschema
import pytest
import schemathesis
from hypothesis import HealthCheck, given, settings

from kinband import cypher
from kinband.engine.records import Record
from kinband.publish.report.document import report_html
from kinband.publish.service import brapi, parameters
from support.browser import chromium_page
from support.exporting import LINKS, NAMES, RUN, recorded_links, store
from support.serving import TOKEN, service

VOUCHER = "https://herbarium.example/specimen/1"


@pytest.fixture(scope="module")
def version(shared_graph):
    name = f"test-{uuid.uuid4().hex[:12]}"
    stored = store(shared_graph, name, records=[Record("=1+1", "W1", "759/4", source="Catalogue")])
    shared_graph.write(
        lambda tx: tx.run(
            """MATCH (a:Accession {collection: $name, id: 'W1'})
            CREATE (:Specimen {collection: $name, key: 'K:1', institution: 'K', link: $link, kinband: true})
                -[:VOUCHER_OF]->(a),
                (:Specimen {collection: $name, key: 'not ours'})-[:VOUCHER_OF]->(a)""",
            name=name,
            link=VOUCHER,
        )
    )
    return stored


@pytest.fixture(scope="module")
def client(login, version):
    with service(login, version.collection) as client:
        yield client


def listed(client, call, **query):
    return client.get(f"/brapi/v2/{call}", params=query).raise_for_status().json()["result"]["data"]


def ids(nodes):
    return [node["germplasmDbId"] for node in nodes]


def test_replies_are_valid_against_the_brapi_schema(client, outside_data):
    text = (outside_data / "collections/schema/brapi_2.1_germplasm_pedigree.openapi.json").read_text("utf-8")
    brapi_schema = json.loads(text)
    one = "/germplasm/{germplasmDbId}"
    searches = {
        path: client.post(f"/brapi/v2{path}").json()["result"]["searchResultsDbId"]
        for path in ("/search/germplasm", "/search/pedigree")
    }
    for path, asked, status in [
        ("/serverinfo", "/serverinfo", 200),
        ("/germplasm", "/germplasm", 200),
        ("/germplasm", "/germplasm?page=7&pageSize=5000&unheard=of", 200),
        ("/germplasm", "/germplasm?collection=other", 200),
        ("/germplasm", "/germplasm?page=-1", 400),
        *((one, f"/germplasm/{quote(id_, safe='')}", 200) for id_ in NAMES),
        (one, "/germplasm/nobody", 404),
        ("/pedigree", "/pedigree?includeSiblings=true", 200),
        ("/pedigree", "/pedigree?includeParents=false&includeProgeny=false&pageSize=3&page=1", 200),
        ("/pedigree", "/pedigree?run=none", 404),
        ("/pedigree", "/pedigree/", 200),
        *(
            (f"{one}/{part}", f"/germplasm/{quote(id_, safe='')}/{part}?includeSiblings=true", 200)
            for id_ in NAMES
            for part in ("pedigree", "progeny", "mcpd")
        ),
        *((path, path, 200) for path in searches),
        *((f"{path}/{{searchResultsDbId}}", f"{path}/{key}", 200) for path, key in searches.items()),
    ]:
        method = "post" if path in searches else "get"
        reply = client.request(method, f"/brapi/v2{asked}")
        assert reply.status_code == status, asked
        response = brapi_schema["paths"][path][method]["responses"][str(status)]
        response = brapi_schema["components"]["responses"].get(response.get("$ref", "").rpartition("/")[2], response)
        schema = {**response["content"]["application/json"]["schema"], "components": brapi_schema["components"]}
        jsonschema.Draft4Validator(schema).validate(reply.json())
    for path in ("/germplasm", "/pedigree"):
        defined = brapi_schema["paths"][path]["get"]["parameters"]
        ours = client.get("/openapi.json").json()["paths"][f"/brapi/v2{path}"]["get"]["parameters"]
        theirs = {one.get("name") or one["$ref"].rpartition("/")[2] for one in defined}
        assert theirs - {one["name"] for one in ours} == {"authorizationHeader"}
    defined, ours = brapi_schema["components"]["schemas"], client.get("/openapi.json").json()["components"]["schemas"]
    for search in ("GermplasmSearch", "PedigreeSearch"):
        for part in defined[f"{search}Request"]["allOf"]:
            fields = defined.get(part.get("$ref", "").rpartition("/")[2], part)["properties"]
            assert fields.keys() <= ours[search]["properties"].keys()


def test_the_pedigree_has_every_link_from_both_ends(client):
    nodes = listed(client, "pedigree")
    types = {"cross": {"FEMALE", "MALE"}, "one_parent": {"FEMALE"}, "selfing": {"SELF"}, "sport": {"CLONAL"}}
    up, links = set(), set()
    for node in nodes:
        info = node["additionalInfo"]
        assert (info["run"], info["threshold"], "arbitrary" in info["basis"]) == (RUN, "0.2", True)
        assert {parent["parentType"] for parent in node["parents"]} == types.get(info["relation"], set())
        for parent in node["parents"]:
            links.add((parent["germplasmDbId"], node["germplasmDbId"], info["relation"], float(info["mu"])))
            up.add((parent["germplasmDbId"], node["germplasmDbId"], parent["parentType"]))
    assert links == LINKS
    assert up == {(n["germplasmDbId"], c["germplasmDbId"], c["parentType"]) for n in nodes for c in n["progeny"]}


def test_links_come_with_their_support(client):
    info = client.get("/brapi/v2/germplasm/" + quote("O'Neil `2`")).json()["result"]["additionalInfo"]
    assert (info["support"], info["parent1_support"]) == ("0.25", "0.75") and "not in the collection" in info["doubt"]
    for least, expected in ((0, {"W1": 0.75, "759/4": 0.25}), (0.5, {"W1": 0.75})):
        rows = client.get("/api/ancestors", params={"accession": "O'Neil `2`", "minSupport": least}).json()["data"]
        assert {row["accession"]: row["support"] for row in rows} == expected


def test_our_importer_recovers_the_pedigree_page_by_page(kinband, graph, login, version, collection, monkeypatch):
    monkeypatch.setattr(parameters, "LARGEST_PAGE", 4)
    monkeypatch.setenv("KINBAND_BRAPI_TOKEN", TOKEN)
    with service(login, version.collection, token=TOKEN) as client:
        outcome = kinband("import", client.base_url.join("/brapi/v2"), "--collection", collection)
    assert outcome.code == 0, outcome.err
    assert recorded_links(graph, collection) == {link[:3] for link in LINKS}


@pytest.mark.parametrize("id_", NAMES)
def test_any_identifier_can_stand_in_an_address(client, id_):
    found = client.get(f"/brapi/v2/germplasm/{quote(id_, safe='')}").json()["result"]
    assert (found["germplasmDbId"], found["germplasmName"]) == (id_, NAMES[id_] or id_)
    assert ids(listed(client, "pedigree", germplasmPUI=found["germplasmPUI"])) == [id_]


@pytest.mark.parametrize(
    ("call", "query", "expected"),
    [
        ("germplasm", {"germplasmName": "etincelle"}, ["a%2Fb?c#d"]),
        ("germplasm", {"germplasmName": "Ridge 1", "synonym": "old 8"}, ["007"]),
        ("germplasm", {"binomialName": "Cytisus x praecox", "genus": "cytisus"}, list(NAMES)),
        ("germplasm", {"species": "scoparius"}, []),
        ("germplasm", {"studyDbId": "1"}, []),
        ("germplasm", {"parentDbId": "W1"}, ["O'Neil `2`", "a%2Fb?c#d"]),
        ("germplasm", {"parentDbId": "W1", "threshold": 0.1}, ["O'Neil `2`", "a%2Fb?c#d", "weak"]),
        ("germplasm", {"progenyDbId": "O'Neil `2`"}, ["W1", "759/4"]),
        ("germplasm", {"externalReferenceId": VOUCHER, "externalReferenceSource": "K"}, ["W1"]),
        ("germplasm", {"externalReferenceId": "not ours"}, []),
        ("pedigree", {"germplasmDbId": "=1+1"}, ["=1+1"]),
        ("pedigree", {"germplasmDbId": "=1+1", "pedigreeDepth": 1}, ["O'Neil `2`", "=1+1"]),
        ("pedigree", {"germplasmDbId": "=1+1", "pedigreeDepth": 10**30}, list(NAMES)[:4]),
        ("pedigree", {"germplasmDbId": "=1+1", "pedigreeDepth": 1, "progenyDepth": 2}, list(NAMES)[2:7]),
        ("pedigree", {"germplasmDbId": "<script>x</script>", "includeFullTree": True}, list(NAMES)[:8]),
    ],
)
def test_filters_and_depths(client, call, query, expected):
    assert ids(listed(client, call, **query)) == expected


def test_siblings_share_a_parent_and_come_in_bounded_numbers(client, monkeypatch):
    siblings = {n["germplasmDbId"]: ids(n["siblings"]) for n in listed(client, "pedigree", includeSiblings=True)}
    assert siblings["O'Neil `2`"] == ["a%2Fb?c#d", 'say"so']
    assert siblings["A × B;1"] == siblings["<script>x</script>"] == siblings["W1"] == []
    monkeypatch.setattr(brapi, "MOST_SIBLINGS", 3)
    assert "smaller pageSize" in client.get("/brapi/v2/pedigree?includeSiblings=true").json()


def test_pages_are_bounded_and_cover_everything_once(client, monkeypatch):
    monkeypatch.setattr(parameters, "LARGEST_PAGE", 4)
    pages = [client.get("/brapi/v2/germplasm", params={"page": n, "pageSize": 10**9}).json() for n in range(4)]
    assert [id_ for page in pages for id_ in ids(page["result"]["data"])] == list(NAMES)
    assert pages[2]["metadata"]["pagination"] == {"currentPage": 2, "pageSize": 2, "totalCount": 10, "totalPages": 3}
    assert "pageSize is at most" in pages[0]["metadata"]["status"][0]["message"]


@pytest.mark.parametrize("command", [["ancestors", "A × B;1"], ["descendants", "759/4"], ["founders"], ["conflicts"]])
def test_json_routes_give_the_rows_of_the_commands(kinband, graph, client, version, command):
    reply = client.get(f"/api/{command[0]}", params=dict(zip(["accession"], command[1:], strict=False))).json()
    assert reply["data"] == kinband(*command, "--collection", version.collection, "--format", "json").json() != []
    assert (reply["run"], reply["threshold"]) == (RUN, 0.2)


def test_runs_and_parentage(client, graph, version):
    assert [run["name"] for run in client.get("/api/runs").json()["data"]] == [RUN]
    assert client.get("/api/run").json() == cypher.describe_run(graph, collection=version.collection)
    assert [row["child"] for row in client.get("/api/parentage?pageSize=2&page=1").json()["data"]] == list(NAMES)[4:6]


@pytest.mark.parametrize(
    ("path", "status", "words"),
    [
        ("/api/ancestors?accession=Etincele", 404, "Did you mean"),
        ("/api/ancestors", 400, "accession"),
        ("/api/conflicts?treshold=0.3", 400, "treshold: No such parameter"),
        ("/api/conflicts?threshold=nan", 400, "threshold"),
        ("/report?threshold=0.9", 404, "0.1, 0.2, 0.3"),
        ("/nowhere", 404, "/docs"),
    ],
)
def test_a_bad_request_is_told_why(client, path, status, words):
    reply = client.get(path)
    assert (reply.status_code, words in reply.json()["detail"]) == (status, True)


def test_the_report_is_served(client, graph, version):
    reply = client.get("/report")
    assert (reply.headers["content-type"], reply.text) == ("text/html; charset=utf-8", report_html(graph, version))


def test_the_served_report_draws_and_needs_no_other_request(client):
    with chromium_page() as page:
        fetched = []
        page.on("request", lambda request: fetched.append(request.url))
        page.goto(address := str(client.base_url.join("/report")))
        page.click("nav >> text=Pedigree")
        page.click("#view-family")
        assert page.locator("#links path").count() > 0
        assert (page.errors, fetched) == ([], [address])


def test_the_page_of_routes_needs_no_other_site_and_can_try_a_route(client):
    with chromium_page() as page:
        fetched = []
        page.on("request", lambda request: fetched.append(request.url))
        page.goto(str(client.base_url))
        assert page.locator("details").count() == len(client.get("/openapi.json").json()["paths"])
        route = page.locator("details", has_text="GET /brapi/v2/germplasm/{germplasmDbId} One")
        route.locator("summary").click()
        route.locator("[name=germplasmDbId]").fill("a%2Fb?c#d")
        with page.expect_response("**/germplasm/*") as tried:
            route.locator("button").click()
        assert tried.value.status == 200
        assert all(url.startswith(str(client.base_url)) for url in fetched)


@pytest.mark.long
def test_schemathesis_finds_no_server_error(client):
    schema = schemathesis.openapi.from_dict(client.get("/openapi.json").json())
    statuses = set()
    for found in schema.get_all_operations():
        for mode in schemathesis.GenerationMode:
            if mode is schemathesis.GenerationMode.NEGATIVE and not found.ok().query:
                continue

            @settings(max_examples=8, derandomize=True, database=None, deadline=None, suppress_health_check=HealthCheck)
            @given(found.ok().as_strategy(generation_mode=mode))
            def answered(case):
                checks = [schemathesis.checks.not_a_server_error]
                statuses.add(case.call_and_validate(base_url=str(client.base_url), checks=checks).status_code)

            answered()
    assert {200, 400, 404} <= statuses
