// Founders
// The run's accessions that have no parent in this version and are no sports, and why. mu is their best hypothesis's.
// :param {collection: "demo", run: "paper", threshold: 0.2}
MATCH (e:Evidence {collection: $collection, run: $run, kinband: true})
WITH e, CASE
        WHEN e.status = "wild" THEN CASE WHEN e.wild THEN "wild" ELSE "undated, treated as wild" END
        WHEN e.status = "no_candidate" THEN "no candidate"
        WHEN e.status = "impossible" THEN "every pair is impossible"
        WHEN e.mu[0] < $threshold THEN "below the threshold"
        WHEN size(e.parents) = 0 AND e.sport_of[0] = "" THEN "no sampled parent"
    END AS reason
WHERE reason IS NOT NULL
MATCH (a:Accession {collection: $collection, id: e.accession, kinband: true})
RETURN a.id AS accession, a.name AS name, e.date AS date, reason, e.mu[0] AS mu,
    COUNT { (a)-[:PARENT_OF {run: $run, threshold: $threshold}]->() } AS children, a.taxon AS taxon
ORDER BY children DESC, accession
