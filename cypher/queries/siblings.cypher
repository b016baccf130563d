// Siblings
// Full siblings have the same two parents, and half siblings share one. A parent that was never sampled counts
// where the mendel model gave it a label. mu is that of the sibling's own parentage, and support that of
// the weakest link that makes them siblings.
// To keep to well-supported links, raise min_support to 0.9.
// :param {collection: "demo", run: "paper", threshold: 0.2, accession: "G040"}
WITH 0.0 AS min_support
MATCH (start:Accession {collection: $collection, id: $accession, kinband: true})
OPTIONAL MATCH (start)-[sport:SPORT_OF {run: $run, threshold: $threshold}]->(source)
WHERE coalesce(sport.support, 0) >= min_support
WITH min_support, sport, coalesce(source, start) AS seedling
MATCH (own:Evidence {collection: $collection, run: $run, accession: seedling.id, kinband: true})
WHERE own.mu[0] >= $threshold
CALL (seedling, own, sport, min_support) {
    MATCH (seedling)<-[up:PARENT_OF {run: $run, threshold: $threshold}]-(parent)
    MATCH (parent)-[down:PARENT_OF {run: $run, threshold: $threshold}]->(a)
    WHERE coalesce(up.support, 0) >= min_support AND coalesce(down.support, 0) >= min_support
    RETURN a, parent.id AS parent, parent.name AS parent_name, down.mu AS mu,
        CASE WHEN up.selfed AND down.selfed THEN 2 ELSE 1 END AS shared, [sport.support, up.support, down.support] AS links
  UNION ALL
    UNWIND [label IN [own.unsampled_parent] WHERE label IS NOT NULL] AS label
    UNWIND COLLECT {
        MATCH (e:Evidence {collection: $collection, run: $run, unsampled_parent: label, kinband: true})
        WHERE e.mu[0] >= $threshold RETURN e
    } AS other
    MATCH (a:Accession {collection: $collection, id: other.accession, kinband: true})
    RETURN a, label AS parent, "(not sampled)" AS parent_name, other.mu[0] AS mu, 1 AS shared, [sport.support] AS links
}
WITH seedling, a, parent, parent_name, mu, shared, links WHERE a <> seedling
WITH a, parent, parent_name, mu, shared,
    reduce(least = links[-1], p IN links | CASE WHEN p < least THEN p ELSE least END) AS support
ORDER BY parent
WITH a, sum(shared) AS shared, collect(parent) AS parents, collect(parent_name) AS names, max(mu) AS mu,
    min(support) AS support
RETURN CASE WHEN shared > 1 THEN "full" ELSE "half" END AS kinship, a.id AS accession, a.name AS name, a.date AS date,
    mu, parents AS shared_parents, names AS shared_parent_names, support, a.taxon AS taxon
ORDER BY kinship, accession
