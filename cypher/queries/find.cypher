// Find an accession
// The identifiers of the accessions whose identifier, name, taxon or a synonym contains some text.
// :param {collection: "demo", text: "ember"}
MATCH (a:Accession {collection: $collection, kinband: true})
WHERE a.merged_into IS NULL
    AND any(name IN [toLower(a.name), toLower(a.taxon)] + a.search_names WHERE name CONTAINS toLower($text))
RETURN a.id AS accession, a.name AS name, a.date AS date, a.taxon AS taxon, a.synonyms AS synonyms
ORDER BY accession
