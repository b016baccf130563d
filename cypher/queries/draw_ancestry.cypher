// Draw an ancestry
// One accession's ancestors, and the links among them.
// :param {collection: "demo", run: "paper", threshold: 0.2, accession: "G073"}
MATCH (start:Accession {collection: $collection, id: $accession, kinband: true})
OPTIONAL MATCH (start)-[sport:SPORT_OF {run: $run, threshold: $threshold}]->(source)
WITH start, sport, coalesce(source, start) AS seedling
MATCH (seedling)<-[:PARENT_OF*0.. {run: $run, threshold: $threshold}]-(child)
WITH DISTINCT start, sport, child
OPTIONAL MATCH (child)<-[link:PARENT_OF {run: $run, threshold: $threshold}]-(parent)
RETURN start, sport, parent, link, child
