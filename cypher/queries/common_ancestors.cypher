// Common ancestors
// The ancestors of both accessions, nearest first, with the generations up to each from either one.
// Generation 0 is the accession itself, or the plant on which it arose as a sport.
// :param {collection: "demo", run: "paper", threshold: 0.2, a: "G072", b: "G073"}
UNWIND [0, 1] AS side
MATCH (start:Accession {collection: $collection, id: [$a, $b][side], kinband: true})
OPTIONAL MATCH (start)-[:SPORT_OF {run: $run, threshold: $threshold}]->(source)
WITH side, coalesce(source, start) AS seedling
CALL (seedling) {
    MATCH line = (seedling)<-[:PARENT_OF*0.. {run: $run, threshold: $threshold}]-(ancestor)
    RETURN ancestor, min(length(line)) AS generations
}
WITH ancestor, min(CASE side WHEN 0 THEN generations END) AS from_a, min(CASE side WHEN 1 THEN generations END) AS from_b
WHERE from_a IS NOT NULL AND from_b IS NOT NULL
RETURN ancestor.id AS accession, ancestor.name AS name, ancestor.date AS date,
    from_a AS generations_from_a, from_b AS generations_from_b
ORDER BY from_a + from_b, accession
