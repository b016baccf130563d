// The bands that speak against a pair of parents
// "gained": the child has a band that neither parent has, which inheritance cannot explain.
// "lost": both parents have a band that the child lacks. That is weaker: it happens to up to a quarter of such bands.
// Name one accession twice for a selfing or a sport.
// :param {collection: "demo", run: "paper", accession: "G050", parent1: "G040", parent2: "G041"}
MATCH (run:Run {collection: $collection, name: $run, kinband: true})
MATCH (child:Evidence {collection: $collection, run: $run, accession: $accession, kinband: true})
MATCH (first:Evidence {collection: $collection, run: $run, accession: $parent1, kinband: true})
MATCH (second:Evidence {collection: $collection, run: $run, accession: $parent2, kinband: true})
WITH run.bands AS bands, run.dropped_bands AS dropped,
    split(child.calls, "") AS child, split(first.calls, "") AS first, split(second.calls, "") AS second
UNWIND range(0, size(bands) - 1) AS i
WITH bands[i] AS band, child[i] + first[i] + second[i] AS calls, dropped
WHERE calls IN ["100", "011"] AND NOT band IN dropped
RETURN band, CASE calls WHEN "100" THEN "gained" ELSE "lost" END AS finding
ORDER BY finding, band
