// Historical records against the bands
// Each record's verdict and each parent's, strongest refutation first. A Bayes factor of 0.001 means that the child's
// bands are 1,000 times likelier if this plant is not its parent. The verdicts do not depend on the model or threshold;
// mu, recorded_mu and the inferred parents are the run's own. `decision` is the curator's on this record or its plant,
// or `reopened` if a later run, up to this one, refutes it. Reopened cases come first, and decided ones last.
// :param {collection: "demo", run: "paper", threshold: 0.2}
MATCH (r:Record)-[found:ASSESSED_IN]->(run:Run {collection: $collection, name: $run, kinband: true})
WHERE $threshold IN run.thresholds
WITH run, r, found, found.method IS NULL AS outdated
WITH run, r, found, outdated,
    CASE WHEN outdated AND found.mu < $threshold THEN "unresolved" ELSE found.finding END AS verdict
OPTIONAL MATCH (r)-[:ABOUT]->(child:Accession)
WITH run, r, found, outdated, verdict, child, COLLECT {
    MATCH (d:Decision {collection: $collection, record: r.key, status: "standing", kinband: true}) RETURN d
} AS own
OPTIONAL CALL (run, r, child, own) {
    UNWIND own + [(d:Decision {status: "standing"})-[:DECIDES_ON]->(child) WHERE d.kind <> "reject_record" | d] AS d
    WITH d, COLLECT {
        MATCH (d)-[held:HELD_AGAINST]->(later) WHERE later.number <= run.number
        RETURN held.refutation ORDER BY later.number DESC
    }[0] AS refutation
    RETURN d, nullIf(refutation, "") AS reopened,
        [role IN ["parent1", "parent2", "sport_of"] | [(d)-[:CHOOSES|REJECTS {role: role}]->(a) | a][0]] AS named
    ORDER BY reopened IS NULL, coalesce(d.record = r.key, false) DESC, d.kind = "reject_inferred", d.number DESC LIMIT 1
}
WITH run, r, found, outdated, verdict, child, d, reopened, named, COLLECT {
    UNWIND [found.parent1, found.parent2, found.sport_of] AS id
    MATCH (a:Accession {collection: $collection, id: id, kinband: true}) RETURN a.name
} AS names, coalesce(found.parent1_bayes_factor, 1e300) AS first, coalesce(found.parent2_bayes_factor, 1e300) AS second
RETURN coalesce(r.child_id, r.child) AS child, coalesce(child.name, r.child) AS name, verdict, r.kind AS kind,
    r.parent1 AS recorded_parent1, r.parent2 AS recorded_parent2,
    found.recorded_mu AS recorded_mu, found.recorded_rank AS recorded_rank,
    found.parent1 AS inferred_parent1, found.parent2 AS inferred_parent2, found.sport_of AS inferred_sport_of,
    names AS inferred_names, found.mu AS mu,
    CASE WHEN outdated THEN "an outdated verdict, which `kinband conflicts` renews. " ELSE "" END + found.note AS note,
    r.source AS source, r.wording AS wording,
    r.parent1_id AS recorded_parent1_id, r.parent2_id AS recorded_parent2_id,
    found.used_as_prior AS used_as_prior, r.key AS key,
    found.parent1_verdict AS parent1_verdict, found.parent2_verdict AS parent2_verdict,
    found.parent1_bayes_factor AS parent1_bayes_factor, found.parent2_bayes_factor AS parent2_bayes_factor,
    found.parent1_bands_against AS parent1_bands_against, found.parent2_bands_against AS parent2_bands_against,
    found.parent1_replacement AS parent1_replacement, found.parent2_replacement AS parent2_replacement,
    found.cause AS cause, coalesce(found.cause_accessions, []) AS cause_accessions,
    coalesce(r.doubtful, false) AS doubtful, coalesce(r.pollen_candidates, []) AS pollen_candidates,
    CASE WHEN reopened IS NOT NULL THEN "reopened"
        WHEN d.kind = "accept_record" AND d.record <> r.key THEN CASE WHEN named[2] IS NULL THEN "parents" ELSE "sport" END
        ELSE d.kind END AS decision,
    d.key AS decision_key, named[0].id AS decided_parent1, named[1].id AS decided_parent2,
    named[2].id AS decided_sport_of, [a IN coalesce(named, []) WHERE a IS NOT NULL | a.name] AS decided_names,
    d.decided_by AS decided_by, d.decided_at AS decided_at, d.reason AS decision_reason, reopened,
    CASE WHEN run.markers IS NULL THEN "bands" WHEN "bands" IN run.markers THEN "markers" ELSE "genotypes" END AS judged_by
ORDER BY
    CASE WHEN decision = "reopened" THEN 1 WHEN decision IS NULL OR decision = "reject_inferred" THEN 2 ELSE 3 END,
    CASE verdict WHEN "conflicts" THEN 1 WHEN "date_conflict" THEN 2 WHEN "partly_agrees" THEN 3
        WHEN "unresolved" THEN 4 WHEN "untestable" THEN 5 ELSE 6 END,
    CASE WHEN first < second THEN first ELSE second END, coalesce(recorded_mu / mu, 0), mu DESC, child, key
