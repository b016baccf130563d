// The run, and what follows from it at the chosen threshold.

const byId = (id) => document.getElementById(id);
const data = JSON.parse(byId("data").textContent);
const { accessions, records, look } = data;
const LOWEST = Math.min(...data.thresholds);
const VERDICTS = Object.keys(data.verdicts);

// `chosen` and `view` are the pedigree page's, and outlast a visit to the page of one `plant`.
const state = { threshold: data.threshold, page: null, plant: null, chosen: null, view: "whole" };
const inFocus = () => state.plant ?? state.chosen;
const inView = () => (state.plant ? "family" : state.view);

// A cell is a box of the picture: one plant, several full siblings, or with no member an unsampled parent.
const cellFrom = (members, label, number) => ({
  members,
  label: label ?? members[0].label,
  number,
  above: [],
  below: [],
});
accessions.forEach((accession, number) => {
  const { name, detail } = accession.label;
  Object.assign(accession, { number, name, detail, offspring: [], records: [] });
});
const cells = data.cells.map(({ members, label }, n) =>
  cellFrom(
    members.map((one) => accessions[one]),
    label,
    n,
  ),
);
const links = data.links.map(([source, target, kind, sport, aside], number) => ({
  source: cells[source],
  target: cells[target],
  kind,
  sport,
  aside,
  number,
}));
for (const link of links) {
  link.source.below.push(link);
  link.target.above.push(link);
}
for (const cell of cells) for (const member of cell.members) member.cell = cell;
for (const accession of accessions) {
  accession.sources = accession.sources.map((number) => accessions[number]);
  for (const source of accession.sources) source.offspring.push(accession);
}
const withId = new Map(accessions.map((one) => [one.id, one]));
for (const record of records) accessions[record.child]?.records.push(record);

const reaches = (accession) =>
  data.accepted ? Boolean(accession.accepted) : accession.best.length > 0 && accession.best[0].mu >= state.threshold;
const sourcesOf = (accession) => (reaches(accession) ? accession.sources : []);
const childrenOf = (accession) => accession.offspring.filter(reaches);
const isFounder = (accession) => sourcesOf(accession).length === 0;
const parentageOf = (accession) => accession.accepted ?? accession.best[0];
const standingOf = (accession) => (isFounder(accession) ? "founder" : accession.standing);

const holds = (link) => link.aside || link.target.members.some(reaches);
const isDescent = (link) => !link.aside && holds(link);
const isLinked = (cell) => cell.above.some(holds) || cell.below.some(holds);

/** A plant that the pedigree leaves out, or that has lost its place among its siblings, has a cell to itself. */
function cellOf(accession) {
  const { cell } = accession;
  if (cell && (cell.members.length === 1 || reaches(accession))) return cell;
  return (accession.alone ??= cellFrom([accession], null, cells.length + accession.number));
}

/** A link's support and doubt, in a run that has them. */
const linkOf = (parent, child) => child.links[child.sources.indexOf(parent)];
const weakestLink = (child) => d3.least(child.links, (link) => link.support);

// This follows founders.cypher.
const founderReason = (accession) =>
  !data.accepted && accession.best.length && !reaches(accession) ? "below the threshold" : accession.reason;

const gravestVerdict = (accession) =>
  VERDICTS.find((verdict) => accession.records.some((one) => one.verdict === verdict));
const markOf = (accession) => [gravestVerdict(accession)].find((verdict) => verdict in look.marks);
const isRefuted = (verdict) => verdict === "conflicts" || verdict === "date_conflict";

/** Whatever `next` leads to in at most so many steps, and the start. */
function within(start, next, steps) {
  const found = new Set([start]);
  for (let front = [start]; front.length && steps > 0; steps--) {
    front = [...new Set(front.flatMap(next))].filter((one) => !found.has(one));
    for (const one of front) found.add(one);
  }
  return found;
}
