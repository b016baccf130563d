// Explain an accession's parentage
// The hypotheses that the run kept, best first, and why the accession is a founder if it is one.
// An accession without any has one row, with no rank.
// :param {collection: "demo", run: "paper", threshold: 0.2, accession: "G047"}
MATCH (e:Evidence {collection: $collection, run: $run, accession: $accession, kinband: true})
UNWIND CASE WHEN size(e.mu) = 0 THEN [null] ELSE range(0, size(e.mu) - 1) END AS i
RETURN e.accession AS accession, i + 1 AS rank, e.parent1[i] AS parent1, e.parent2[i] AS parent2,
    e.sport_of[i] AS sport_of, e.mu[i] AS mu, e.candidates AS candidates, e.ties AS ties,
    CASE i WHEN 0 THEN e.unsampled_parent END AS unsampled_parent, e.copy_of AS copy_of,
    CASE
        WHEN e.status = "wild" THEN CASE WHEN e.wild THEN "wild" ELSE "undated, treated as wild" END
        WHEN e.status = "no_candidate" THEN "no candidate"
        WHEN e.status = "impossible" THEN "every pair is impossible"
        WHEN e.mu[0] < $threshold THEN "below the threshold"
        WHEN size(e.parents) = 0 AND e.sport_of[0] = "" THEN "no sampled parent"
    END AS founder_reason
ORDER BY rank
