// The table of all plants, which can be sorted and filtered.

const FIRST_PLANTS = 100;
const MORE_PLANTS = 1000;
const listing = { title: "", plants: () => accessions, column: null, descending: false, shown: FIRST_PLANTS };
const collator = new Intl.Collator("en", { numeric: true, sensitivity: "base" });

const supportOf = (one) => (isFounder(one) ? undefined : weakestLink(one)?.support);
const doubtfulPlants = () => accessions.filter((one) => standingOf(one) === "doubtful");
const muOf = (one) => (isFounder(one) ? undefined : parentageOf(one).mu);

/** `by` gives what a column sorts by, and nothing for an empty cell. */
const COLUMNS = [
  {
    name: "Plant",
    by: (one) => one.name,
    show: (one) => [nameLink(one, one.name), one.name !== one.id && small(one.id)],
  },
  { name: "Taxon", by: (one) => one.taxon || undefined, show: (one) => one.taxon && element("i", {}, one.taxon) },
  { name: "Date", by: (one) => (one.date ? one.t : undefined), show: (one) => one.date },
  {
    name: BASIS,
    by: (one) =>
      sourcesOf(one)
        .map((source) => source.name)
        .join(" ") || undefined,
    show: (one) =>
      isFounder(one) ? element("span", { className: "quiet" }, "none: a founder") : parentage(parentageOf(one)),
  },
  { name: "mu", by: muOf, show: (one) => muOf(one) !== undefined && muText(muOf(one)) },
  {
    name: "Support",
    by: supportOf,
    show: (one) =>
      supportOf(one) !== undefined && [
        supportText(supportOf(one)),
        standingOf(one) !== "sure" && [" ", standingBadge(standingOf(one))],
      ],
  },
  { name: "Children", by: (one) => -childrenOf(one).length || undefined, show: (one) => childrenOf(one).length || "" },
  {
    name: "Record",
    by: (one) => gravestVerdict(one) && VERDICTS.indexOf(gravestVerdict(one)),
    show: (one) =>
      one.records.map((record) => element("div", {}, verdictBadge(record.verdict), " ", recordedText(record))),
  },
  {
    name: "Decision",
    by: (one) => one.decisions[0]?.said,
    show: (one) => one.decisions.map(({ said, reopened }) => said + (reopened ? " (reopened)" : "")).join("; "),
  },
];
let columns = COLUMNS;

function buildPlants() {
  // A higher threshold only empties cells, so a column that is empty at the lowest always is.
  state.threshold = LOWEST;
  columns = COLUMNS.filter(({ by }) => accessions.some((one) => by(one) !== undefined));
  for (const column of columns) {
    const onclick = () => {
      Object.assign(listing, { column, descending: listing.column === column && !listing.descending });
      showPlants();
    };
    byId("plant-columns").append(element("th", { scope: "col" }, element("button", { onclick }, column.name)));
  }
  byId("sieve").oninput = showPlants;
  byId("more-plants").onclick = () => {
    const before = listing.shown;
    listing.shown += MORE_PLANTS;
    showPlants();
    byId("plant-rows").rows[before].querySelector("a").focus();
  };
}

/** What an address such as #/plants/family/3 lists: its title, and how to find its plants at the threshold of the moment. */
function selection(kind, which = "") {
  const overview = Object.hasOwn(data.overviews, kind) && data.overviews[kind];
  const group = overview && (which === "rest" ? overview.rest : overview.groups[Number(which)]);
  const parent = kind === "children" && withId.get(which);
  if (group)
    return [
      which === "rest" ? group.name : `${overview.title} ${group.name}`,
      () => group.members.map((n) => accessions[n]),
    ];
  if (parent) return [`children and sports of ${parent.name}`, () => childrenOf(parent)];
  if (kind === "find") return [`found by “${which}”`, () => matching(which)];
  if (kind === "doubtful") return ["with a doubtful parent", doubtfulPlants];
  return ["", () => accessions];
}

function selectPlants(kind, which) {
  const [title, plants] = selection(kind, which);
  if (title !== listing.title) [listing.shown, byId("sieve").value] = [FIRST_PLANTS, ""];
  Object.assign(listing, { title, plants });
}

function showPlants() {
  const { column, descending } = listing;
  const wanted = fold(byId("sieve").value);
  const words = (one) =>
    (one.words ??= [...one.search, one.searchTaxon, ...one.attributes.map(([, value]) => fold(value))]);
  let plants = listing.plants().filter((one) => !wanted || words(one).some((text) => text.includes(wanted)));
  if (column) {
    const compare = (a, b) => (typeof a === "string" ? collator.compare(a, b) : a - b) * (descending ? -1 : 1);
    const keyed = plants.map((one) => [column.by(one), one]);
    keyed.sort(([a], [b]) =>
      a === undefined || b === undefined ? (a === undefined) - (b === undefined) : compare(a, b),
    );
    plants = keyed.map(([, one]) => one);
  }
  columns.forEach(
    (one, n) =>
      (byId("plant-columns").cells[n].ariaSort = one !== column ? null : descending ? "descending" : "ascending"),
  );
  const headings = columns.map(({ name }) => name);
  const rows = plants.slice(0, listing.shown).map((one) => {
    const line = stackedRow(
      headings,
      columns.map(({ show }) => show(one)),
    );
    line.dataset.id = one.id;
    return line;
  });
  byId("plant-rows").replaceChildren(...rows);
  const all = listing.title && [`: ${listing.title}. `, element("a", { href: "#/plants" }, "List all plants")];
  byId("listed").replaceChildren(element("span", {}, count(plants.length, "plant"), all));
  const rest = plants.length - rows.length;
  Object.assign(byId("more-plants"), {
    hidden: !rest,
    textContent: `Show ${Math.min(rest, MORE_PLANTS).toLocaleString("en")} more`,
  });
}
