// Descendants
// Each descendant once, at its nearest generation. `via` is its parent on that line, and mu is that link's.
// A sport is of the same generation as the plant it arose on.
// :param {collection: "demo", run: "paper", threshold: 0.2, accession: "G032"}
MATCH (start:Accession {collection: $collection, id: $accession, kinband: true})
// Only the least length is asked for, so Neo4j visits each descendant once, however inbred the pedigree.
MATCH line = (start)-[:PARENT_OF*0.. {run: $run, threshold: $threshold}]->(via)
WITH via, min(length(line)) AS depth
CALL (via, depth) {
    MATCH (via)-[link:PARENT_OF {run: $run, threshold: $threshold}]->(a)
    RETURN a, depth + 1 AS steps, link.mu AS mu, CASE WHEN link.selfed THEN "selfing" ELSE "parent" END AS relation
  UNION ALL
    MATCH (via)<-[link:SPORT_OF {run: $run, threshold: $threshold}]-(a)
    RETURN a, depth AS steps, link.mu AS mu, "sport" AS relation
}
WITH a, steps, via, mu, relation ORDER BY steps, via.id
WITH a, min(steps) AS generation, collect(via)[0] AS via, max(mu) AS mu, max(relation) AS relation
RETURN generation, a.id AS accession, a.name AS name, a.date AS date, relation, via.id AS via, via.name AS via_name, mu
ORDER BY generation, accession
