// The most used parents
// `children` counts this version's links. `expected_children` adds up the accession's probability of being a parent
// over all children and pairs, so it does not depend on the threshold. `well_supported` counts the links with support
// of 0.9 or more.
// :param {collection: "demo", run: "paper", threshold: 0.2, limit: 20}
MATCH (child:Evidence {collection: $collection, run: $run, kinband: true}) WHERE child.mu[0] >= $threshold
UNWIND range(0, size(child.parents) - 1) AS i
WITH child.parents[i] AS parent, count(*) AS children, collect(child.link_support[i]) AS support
ORDER BY children DESC, parent LIMIT toInteger($limit)
MATCH (a:Accession {collection: $collection, id: parent, kinband: true})
MATCH (e:Evidence {collection: $collection, run: $run, accession: parent, kinband: true})
RETURN a.id AS accession, a.name AS name, a.date AS date, children, e.expected_children AS expected_children,
    CASE WHEN size(support) > 0 THEN size([p IN support WHERE p >= 0.9]) END AS well_supported, a.taxon AS taxon
ORDER BY children DESC, accession
