// Common ancestors
// The ancestors of both accessions, nearest first, with the generations up to each from either one.
// Generation 0 is the accession itself, or the plant on which it arose as a sport.
// To keep to well-supported links, raise min_support to 0.9.
// :param {collection: "demo", run: "paper", threshold: 0.2, a: "G072", b: "G073"}
WITH 0.0 AS min_support
UNWIND [0, 1] AS side
MATCH (start:Accession {collection: $collection, id: [$a, $b][side], kinband: true})
OPTIONAL MATCH (start)-[sport:SPORT_OF {run: $run, threshold: $threshold}]->(source)
WHERE coalesce(sport.support, 0) >= min_support
WITH min_support, side, coalesce(source, start) AS seedling
CALL (seedling, min_support) {
    MATCH line = (seedling)<-[:PARENT_OF*0.. {run: $run, threshold: $threshold}]-(ancestor)
    WHERE all(link IN relationships(line) WHERE coalesce(link.support, 0) >= min_support)
    RETURN ancestor, min(length(line)) AS generations
}
WITH ancestor, min(CASE side WHEN 0 THEN generations END) AS from_a, min(CASE side WHEN 1 THEN generations END) AS from_b
WHERE from_a IS NOT NULL AND from_b IS NOT NULL
RETURN ancestor.id AS accession, ancestor.name AS name, ancestor.date AS date,
    from_a AS generations_from_a, from_b AS generations_from_b, ancestor.taxon AS taxon
ORDER BY from_a + from_b, accession
