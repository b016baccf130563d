// The table of historical records, and its filters.

const FIRST_RECORDS = 50;
const RECORD_COLUMNS = ["Accession", "Verdict", "The record says", `The ${data.gel.noun} say`, "Source"];

function buildRecords() {
  if (!records.length) return;
  for (const verdict of [null, ...VERDICTS]) {
    const button = element("button", { className: verdict ?? "", value: verdict ?? "" });
    button.onclick = () => showRecords(verdict);
    byId("filters").append(button);
  }
  showRecords(null);
}

function showRecords(chosen) {
  const having = (verdict) => records.filter((record) => !verdict || record.verdict === verdict);
  for (const button of byId("filters").children) {
    button.replaceChildren(`${spaced(button.value || "all")} `, element("b", {}, having(button.value).length));
    button.setAttribute("aria-pressed", button.value === (chosen ?? ""));
  }
  byId("filter-meaning").textContent = data.verdicts[chosen] ?? "";
  byId("record-table").replaceChildren(recordTable(having(chosen), FIRST_RECORDS));
}

function recordTable(some, first) {
  const headings = RECORD_COLUMNS.slice(0, records.some((one) => one.source || one.wording) ? 5 : 4);
  const recordRow = (record) => {
    const child = accessions[record.child];
    const name = child ? [nameLink(child), small(child.detail)] : record.name;
    const contents = [
      name,
      verdictBadge(record.verdict),
      recordedText(record),
      findingText(record),
      sourceText(record),
    ];
    const line = stackedRow(headings, contents.slice(0, headings.length));
    line.dataset.key = record.key;
    return line;
  };
  return longTable({ className: "stacks records" }, headings, some, recordRow, first, "record");
}
