// Ancestors
// Each ancestor once, at its nearest generation. `via` is its child on that line, and mu, support and doubt
// are that link's. The plant on which a sport arose is generation 0.
// To keep to well-supported links, raise min_support to 0.9.
// :param {collection: "demo", run: "paper", threshold: 0.2, accession: "G073"}
WITH 0.0 AS min_support
MATCH (start:Accession {collection: $collection, id: $accession, kinband: true})
OPTIONAL MATCH (start)-[sport:SPORT_OF {run: $run, threshold: $threshold}]->(source)
WHERE coalesce(sport.support, 0) >= min_support
CALL (start, sport, source, min_support) {
    WITH start, sport, source WHERE source IS NOT NULL
    RETURN source AS a, 0 AS generation, start AS via, sport AS link, "sport" AS relation
  UNION ALL
    WITH coalesce(source, start) AS seedling
    // Only the least length is asked for, so Neo4j visits each ancestor once, however inbred the pedigree.
    MATCH line = (seedling)<-[:PARENT_OF*0.. {run: $run, threshold: $threshold}]-(child)
    WHERE all(link IN relationships(line) WHERE coalesce(link.support, 0) >= min_support)
    WITH child, min(length(line)) AS depth
    MATCH (child)<-[link:PARENT_OF {run: $run, threshold: $threshold}]-(a) WHERE coalesce(link.support, 0) >= min_support
    WITH a, child, link, depth ORDER BY depth, link.mu DESC, child.id
    WITH a, min(depth) + 1 AS generation, collect(link)[0] AS link
    RETURN a, generation, endNode(link) AS via, link,
        CASE WHEN link.selfed THEN "selfing" ELSE "parent" END AS relation
}
RETURN generation, a.id AS accession, a.name AS name, a.date AS date, relation, via.id AS via, via.name AS via_name,
    link.mu AS mu, link.support AS support, link.doubt AS doubt, a.taxon AS taxon
ORDER BY generation, accession
