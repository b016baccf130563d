// The first page: what the records and the doubtful links leave for the curator to do.

const FIRST_CASES = 10;

/** Each record is in the first of these that it fits. Those with `advice` are listed. */
const CASES = [
  {
    name: "reopened",
    label: "reopened",
    fits: (record) => record.reopened,
    title: "Reopened",
    advice: "A later run refutes what was decided. The decision stands until you keep or change it.",
  },
  { name: "settled", label: "decided by the curator", fits: (record) => record.settled },
  {
    name: "conflicts",
    label: "refuted",
    fits: (record) => isRefuted(record.verdict),
    title: "Refuted",
    advice:
      `The ${data.gel.noun} or the dates rule these records out, the strongest case first. A wrong label on a sample looks the same, so check that before you change a record.`,
  },
  {
    name: "unresolved",
    label: "still open",
    fits: (record) => ["partly_agrees", "unresolved"].includes(record.verdict),
    title: "Still open",
    advice:
      `The ${data.gel.noun} neither rule these out nor confirm all of them. More ${data.loci ? "loci" : "bands"}, or a missing parent's sample, may settle them.`,
  },
  { name: "untestable", label: "cannot be tested", fits: (record) => record.verdict === "untestable" },
  { name: "agrees", label: "hold", fits: () => true },
];
const TALLIED = ["agrees", "conflicts", "unresolved", "untestable", "settled", "reopened"];

function buildTasks() {
  if (!records.length) return;
  const sorted = d3.group(records, (record) => CASES.find(({ fits }) => fits(record)).name);
  const tally = TALLIED.filter((name, n) => n < 3 || sorted.has(name)).map((name) => {
    const { label } = CASES.find((one) => one.name === name);
    return figure(
      sorted.get(name)?.length ?? 0,
      name === "agrees" ? `of ${count(records.length, "record")} ${label}` : label,
      name,
    );
  });
  byId("tally").append(...tally);
  for (const { name, title, advice } of CASES.filter(({ name, advice }) => advice && sorted.has(name))) {
    const some = sorted.get(name);
    byId("cases").append(
      element(
        "div",
        { id: `cases-${name}` },
        heading(`${title} (${some.length})`),
        element("p", { className: "quiet" }, advice),
        recordTable(some, FIRST_CASES),
      ),
    );
  }
}

function showDoubts() {
  const [doubtful, children] = [doubtfulPlants().length, accessions.filter((one) => !isFounder(one)).length];
  const link = element(
    "a",
    { href: "#/plants/doubtful" },
    `${doubtful.toLocaleString("en")} of the ${count(children, "plant")} with inferred parents`,
  );
  byId("doubts").replaceChildren(
    ...(doubtful
      ? [link, ` ${doubtful > 1 ? "have" : "has"} a doubtful one. Do not copy a doubtful parent into a catalogue.`]
      : []),
  );
}
