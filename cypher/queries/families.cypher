// Families of full siblings
// Each pair of parents with two or more children, largest family first. support is that of the family's weakest link.
// To keep to well-supported links, raise min_support to 0.9.
// :param {collection: "demo", run: "paper", threshold: 0.2}
WITH 0.0 AS min_support
MATCH (e:Evidence {collection: $collection, run: $run, kinband: true})
WHERE e.mu[0] >= $threshold
WITH min_support, e, e.link_support[CASE WHEN e.link_support[1] < e.link_support[0] THEN 1 ELSE 0 END] AS support
WHERE coalesce(support, 0) >= min_support
WITH e.accession AS child, support, e.parent1[0] AS parent1,
    CASE WHEN e.parent2[0] = "" THEN e.unsampled_parent ELSE e.parent2[0] END AS parent2
WHERE parent1 <> "" AND parent2 IS NOT NULL
WITH parent1, parent2, child, support ORDER BY child
WITH parent1, parent2, collect(child) AS children, min(support) AS support WHERE size(children) > 1
MATCH (first:Accession {collection: $collection, id: parent1, kinband: true})
OPTIONAL MATCH (second:Accession {collection: $collection, id: parent2, kinband: true})
RETURN parent1, first.name AS parent1_name, parent2, coalesce(second.name, "(not sampled)") AS parent2_name,
    size(children) AS siblings, children, support, first.taxon AS parent1_taxon, second.taxon AS parent2_taxon
ORDER BY siblings DESC, parent1, parent2
