// Draw a version
// Every link of one run at one threshold.
// :param {collection: "demo", run: "paper", threshold: 0.2}
MATCH (one:Accession {collection: $collection, kinband: true})
    -[link:PARENT_OF|SPORT_OF {run: $run, threshold: $threshold}]->(other)
RETURN one, link, other
