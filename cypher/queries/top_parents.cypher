// The most used parents
// `children` counts this version's links. `expected_children` adds up the accession's probability of being a parent
// over all children and pairs, so it does not depend on the threshold.
// :param {collection: "demo", run: "paper", threshold: 0.2, limit: 20}
MATCH (child:Evidence {collection: $collection, run: $run, kinband: true}) WHERE child.mu[0] >= $threshold
UNWIND child.parents AS parent
WITH parent, count(*) AS children ORDER BY children DESC, parent LIMIT toInteger($limit)
MATCH (a:Accession {collection: $collection, id: parent, kinband: true})
MATCH (e:Evidence {collection: $collection, run: $run, accession: parent, kinband: true})
RETURN a.id AS accession, a.name AS name, a.date AS date, children, e.expected_children AS expected_children
ORDER BY children DESC, accession
