// Pieces of text. Users' words reach the page only as text nodes, never as markup.

function element(tag, properties, ...children) {
  const node = Object.assign(document.createElement(tag), properties);
  node.append(...children.flat(Infinity).filter((child) => child || child === 0));
  return node;
}

const BASIS = data.accepted ? "Accepted parents" : "Inferred parents";

const count = (n, noun) => `${n.toLocaleString("en")} ${noun}${n === 1 ? "" : "s"}`;
const joined = (parts, glue) => parts.flatMap((part, n) => (n ? [glue, part] : [part]));
const small = (...children) => element("small", {}, children);
const paragraph = (...children) => element("p", {}, children);
const warning = (...children) => element("p", { className: "warning" }, children);
const heading = (text) => element("h3", {}, text);
const row = (tag, contents) =>
  element(
    "tr",
    {},
    contents.map((content) => element(tag, {}, content)),
  );
const table = (properties, headings, rows) =>
  element("table", properties, element("thead", {}, row("th", headings)), element("tbody", {}, rows));
const figure = (n, label, className = "") =>
  element("div", { className }, element("dt", {}, label), element("dd", {}, n.toLocaleString("en")));
const spaced = (verdict) => verdict.replace("_", " ");

function muText(mu) {
  if (mu >= 0.9995) return ">0.999";
  return mu >= 0.001 ? mu.toFixed(3) : mu > 0 ? mu.toExponential(0) : "0";
}

const supportText = (support) => (support < 0.001 ? "<0.001" : muText(support));

/** A table of the first rows, with a button for the rest. */
function longTable(properties, headings, items, rowOf, first, noun) {
  const whole = table(properties, headings, items.slice(0, first).map(rowOf));
  const more = element("button", { className: "more" }, `Show all ${count(items.length, noun)}`);
  more.onclick = () => {
    for (const item of items.slice(first)) whole.tBodies[0].append(rowOf(item));
    whole.tBodies[0].rows[first].querySelector("a")?.focus();
    more.remove();
  };
  return element("div", {}, whole, items.length > first && more);
}

/** On a phone a row becomes a card, in which each cell needs its column's name. */
function stackedRow(headings, contents) {
  const line = row("td", contents);
  headings.forEach((text, n) => (line.cells[n].dataset.heading = text));
  return line;
}

// Collections often hold several plants under one cultivar name.
const namesakes = new Map();
for (const { name } of accessions) namesakes.set(name, namesakes.has(name));
const fullName = ({ name, id }) => (namesakes.get(name) && name !== id ? `${name} (${id})` : name);

const addressOf = (accession) => `#${encodeURIComponent(accession.id)}`;

function nameLink(accession, text = fullName(accession)) {
  return element("a", { className: "name", title: accession.detail, href: addressOf(accession) }, text);
}

function verdictBadge(verdict) {
  return element("span", { className: `verdict ${verdict}`, title: data.verdicts[verdict] }, spaced(verdict));
}

function parentage({ parents, sport }) {
  const [first, second] = parents;
  if (first === undefined) return ["no sampled parent"];
  const name = nameLink(accessions[first]);
  if (sport) return ["a sport of ", name];
  if (first === second) return [name, ", selfed"];
  return [name, " × ", second === undefined ? "an unsampled plant" : nameLink(accessions[second])];
}

function recordedText(record) {
  const parents = record.recorded.map(({ text, accession }) =>
    accession === null ? text : nameLink(accessions[accession], text),
  );
  const said = record.kind === "cross" ? joined(parents, " × ") : [`a ${record.kind} of `, parents[0]];
  const pollen = record.pollenCandidates.length ? `, by ${record.pollenCandidates.join(" or ")}` : "";
  return [parents.length ? said : "no parent", pollen, record.doubtful ? ", which the source doubts" : ""];
}

function findingText(record) {
  const parent = ([name, verdict, evidence]) =>
    element("div", { className: `parent ${verdict}` }, `${name}: `, element("b", {}, verdict), ` (${evidence})`);
  const cause = record.cause && element("div", { className: "cause" }, data.causes[record.cause]);
  const standing = record.reopened ? `Reopened, as ${record.reopened}: ` : "Decided: ";
  const decision = record.decision && element("div", {}, element("b", {}, standing), record.decision);
  return [record.parents.map(parent), cause, small(record.note), decision];
}

const sourceText = (record) => [record.source, record.wording && small(`“${record.wording}”`)];
