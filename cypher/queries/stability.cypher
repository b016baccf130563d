// The versions that hold each link
// Over all the collection's runs and thresholds, least stable link first. `out_of` counts the versions whose run had
// the child. Set $accession, $run or $threshold to keep to one child, run or threshold.
// :param {collection: "demo", accession: null, run: null, threshold: null}
WITH COLLECT {
    MATCH (run:Run {collection: $collection, kinband: true}) WHERE $run IS NULL OR run.name = $run
    WITH run.name AS name, [one IN run.thresholds WHERE $threshold IS NULL OR one = $threshold] AS thresholds
    WHERE size(thresholds) > 0
    RETURN {name: name, thresholds: thresholds, lowest: thresholds[0], highest: last(thresholds),
        versions: [one IN thresholds | name + "@" + one]} ORDER BY name
} AS runs
WITH runs, reduce(total = 0, run IN runs | total + size(run.thresholds)) AS all_versions
// A higher threshold keeps those of the lowest one's links whose mu reaches it, so only the lowest is read.
CALL (runs) {
    CALL (runs) {
        UNWIND CASE WHEN $accession IS NULL THEN runs ELSE [] END AS run
        MATCH (parent)-[link:PARENT_OF {run: run.name, threshold: run.lowest}]->(child)
        USING INDEX link:PARENT_OF(run, threshold)
        RETURN run, parent, child, link, "parent" AS relation
      UNION ALL
        UNWIND CASE WHEN $accession IS NULL THEN runs ELSE [] END AS run
        MATCH (child)-[link:SPORT_OF {run: run.name, threshold: run.lowest}]->(parent)
        USING INDEX link:SPORT_OF(run, threshold)
        RETURN run, parent, child, link, "sport" AS relation
      UNION ALL
        MATCH (child:Accession {collection: $collection, id: $accession})-[link:PARENT_OF|SPORT_OF]-(parent)
        WHERE (type(link) = "PARENT_OF") = (endNode(link) = child)
        UNWIND [run IN runs WHERE link.run = run.name AND link.threshold = run.lowest] AS run
        RETURN run, parent, child, link, CASE type(link) WHEN "SPORT_OF" THEN "sport" ELSE "parent" END AS relation
        ORDER BY run.name
    }
    WITH run, parent, child, relation, link.mu AS mu, link.support AS support
    RETURN parent, child, relation, collect(run.name) AS holders, min(mu) AS least_mu, max(mu) AS greatest_mu,
        min(support) AS least_support, max(support) AS greatest_support,
        collect(CASE WHEN mu >= run.highest THEN run.versions
            ELSE run.versions[..size([one IN run.thresholds WHERE one <= mu])] END) AS held
}
WITH * WHERE child:Accession AND child.collection = $collection AND child.kinband AND parent.kinband
WITH *, reduce(versions = [], some IN held | versions + some) AS versions,
    CASE WHEN size(holders) = size(runs) THEN all_versions ELSE reduce(total = 0, count IN COLLECT {
        UNWIND runs AS run
        MATCH (:Evidence {collection: $collection, run: run.name, accession: child.id, kinband: true})
        RETURN size(run.thresholds)
    } | total + count) END AS out_of
RETURN child.id AS child, child.name AS child_name, parent.id AS parent, parent.name AS parent_name, relation,
    size(versions) AS held_by, out_of, least_mu, greatest_mu, versions, least_support, greatest_support,
    child.taxon AS child_taxon, parent.taxon AS parent_taxon
ORDER BY toFloat(held_by) / out_of, child, parent, relation
