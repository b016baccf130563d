// The chain between two accessions
// From the older down to the younger, a row a link. Of the shortest chains, the one whose weakest link is strongest.
// To keep to well-supported links, raise min_support to 0.9.
// :param {collection: "demo", run: "paper", threshold: 0.2, a: "G032", b: "G073"}
WITH 0.0 AS min_support
UNWIND [[$a, $b], [$b, $a]] AS ends
MATCH (top:Accession {collection: $collection, id: ends[0], kinband: true})
MATCH (last:Accession {collection: $collection, id: ends[1], kinband: true}) WHERE last <> top
OPTIONAL MATCH (last)-[sport:SPORT_OF {run: $run, threshold: $threshold}]->(source)
WHERE coalesce(sport.support, 0) >= min_support
WITH min_support, top, coalesce(source, last) AS bottom, [link IN [sport] WHERE link IS NOT NULL] AS tail
CALL (bottom, min_support) {
    MATCH line = (bottom)<-[:PARENT_OF*0.. {run: $run, threshold: $threshold}]-(ancestor)
    WHERE all(link IN relationships(line) WHERE coalesce(link.support, 0) >= min_support)
    RETURN ancestor, min(length(line)) AS generations
}
WITH min_support, top, bottom, tail, ancestor, generations WHERE ancestor = top
// Climb a generation at a time, keeping only the best chain to each ancestor, since all chains can be too many.
WITH top, reduce(chains = [{top: bottom, links: tail, weakest: 1.0}], generation IN range(1, generations) | [
    longer IN [COLLECT {
        UNWIND chains AS chain
        WITH chain, chain.top AS child
        MATCH (child)<-[link:PARENT_OF {run: $run, threshold: $threshold}]-(parent)
        WHERE coalesce(link.support, 0) >= min_support
        WITH parent, child, [link] + chain.links AS links,
            CASE WHEN link.mu < chain.weakest THEN link.mu ELSE chain.weakest END AS weakest
        RETURN {top: parent, links: links, weakest: weakest} ORDER BY parent.id, weakest DESC, child.id
    }] | [i IN range(0, size(longer) - 1) WHERE i = 0 OR longer[i].top <> longer[i - 1].top | longer[i]]
][0]) AS chains
WITH [chain IN chains WHERE chain.top = top][0].links AS links
WITH links, reduce(least = 1.0, link IN links | CASE WHEN link.mu < least THEN link.mu ELSE least END) AS least
UNWIND range(1, size(links)) AS step
WITH step, least, links[step - 1] AS link
WITH step, least, link, type(link) = "SPORT_OF" AS sport
WITH step, least, link, sport,
    CASE WHEN sport THEN endNode(link) ELSE startNode(link) END AS parent,
    CASE WHEN sport THEN startNode(link) ELSE endNode(link) END AS child
RETURN step, parent.id AS parent, parent.name AS parent_name, child.id AS child, child.name AS child_name,
    CASE WHEN sport THEN "sport" WHEN link.selfed THEN "selfing" ELSE "parent" END AS relation,
    link.mu AS mu, link.mu = least AS weakest, link.support AS support, link.doubt AS doubt,
    parent.taxon AS parent_taxon, child.taxon AS child_taxon
ORDER BY step
