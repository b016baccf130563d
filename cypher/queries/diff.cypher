// What differs between two versions
// Links gained and lost from the first version to the second, and those whose relation changed, or whose mu moved by
// more than $min_change.
// :param {collection: "demo", run: "paper", threshold: 0.1, to_run: "paper", to_threshold: 0.3, min_change: 0.01}
UNWIND [[$run, $threshold, false], [$to_run, $to_threshold, true]] AS version
CALL (version) {
    MATCH (parent)-[link:PARENT_OF {run: version[0], threshold: version[1]}]->(child)
    RETURN parent, child, [link.mu, CASE WHEN link.selfed THEN "selfing" ELSE "parent" END, link.support] AS link
  UNION ALL
    MATCH (child)-[link:SPORT_OF {run: version[0], threshold: version[1]}]->(parent)
    RETURN parent, child, [link.mu, "sport", link.support] AS link
}
WITH parent, child, collect(CASE WHEN NOT version[2] THEN link END)[0] AS before,
    collect(CASE WHEN version[2] THEN link END)[0] AS after
WHERE CASE WHEN before IS NULL OR after IS NULL OR before[1] <> after[1] OR abs(before[0] - after[0]) > $min_change
    THEN child.collection = $collection AND child.kinband AND parent.kinband END
RETURN CASE WHEN before IS NULL THEN "gained" WHEN after IS NULL THEN "lost" ELSE "changed" END AS change,
    child.id AS child, child.name AS child_name, parent.id AS parent, parent.name AS parent_name,
    before[1] AS relation_before, after[1] AS relation_after, before[0] AS mu_before, after[0] AS mu_after,
    before[2] AS support_before, after[2] AS support_after, child.taxon AS child_taxon, parent.taxon AS parent_taxon
ORDER BY child, change DESC, parent
