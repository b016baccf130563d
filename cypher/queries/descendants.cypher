// Descendants
// Each descendant once, at its nearest generation. `via` is its parent on that line, and mu, support and doubt
// are that link's. A sport is of the same generation as the plant it arose on.
// To keep to well-supported links, raise min_support to 0.9.
// :param {collection: "demo", run: "paper", threshold: 0.2, accession: "G032"}
WITH 0.0 AS min_support
MATCH (start:Accession {collection: $collection, id: $accession, kinband: true})
// Only the least length is asked for, so Neo4j visits each descendant once, however inbred the pedigree.
MATCH line = (start)-[:PARENT_OF*0.. {run: $run, threshold: $threshold}]->(via)
WHERE all(link IN relationships(line) WHERE coalesce(link.support, 0) >= min_support)
WITH min_support, via, min(length(line)) AS depth
CALL (via, depth) {
    MATCH (via)-[link:PARENT_OF {run: $run, threshold: $threshold}]->(a)
    RETURN a, depth + 1 AS steps, link, CASE WHEN link.selfed THEN "selfing" ELSE "parent" END AS relation
  UNION ALL
    MATCH (via)<-[link:SPORT_OF {run: $run, threshold: $threshold}]-(a)
    RETURN a, depth AS steps, link, "sport" AS relation
}
WITH a, steps, via, link, relation WHERE coalesce(link.support, 0) >= min_support
WITH a, steps, via, link, relation ORDER BY steps, via.id
WITH a, min(steps) AS generation, collect(via)[0] AS via, collect(link)[0] AS link, max(relation) AS relation
RETURN generation, a.id AS accession, a.name AS name, a.date AS date, relation, via.id AS via, via.name AS via_name,
    link.mu AS mu, link.support AS support, link.doubt AS doubt, a.taxon AS taxon
ORDER BY generation, accession
