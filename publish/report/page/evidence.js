// The evidence about one accession, which the panel beside the picture and the plant's own page both show.

const WHY_FOUNDER = {
  wild: "It is wild, so no parents were sought.",
  "undated, treated as wild": "It is undated, and this run treats such accessions as wild.",
  "no candidate": "No accession is old enough to be its parent.",
  "every pair is impossible": "With this run's options, no pair can give its bands.",
  "below the threshold": "Its best parentage does not reach the threshold.",
  "no sampled parent": "Most likely neither of its parents was sampled.",
  "decided unknown": "The curator decided that its parents are not known.",
  "decided, with no parent here": "The parents that the curator accepted are not in the collection.",
  "not well supported": "No link to it is well supported, and none was decided.",
  rejected: "The curator rejected the parentage that the run infers.",
  "would close a cycle with a decision": "With the run's parentage and the decisions, it would be its own ancestor.",
  "merged into another plant": "It was merged into another entry, which has the accepted parentage.",
  "no bands in this run": `It has no ${data.gel.noun} in this run, and its parents were not decided.`,
};

const MOST_NAMED = 40;

function showSummary() {
  const founders = accessions.filter(isFounder).length;
  const sports = accessions.filter((one) => one.sport && reaches(one)).length;
  const figures = [figure(accessions.length - founders - sports, "with parents"), figure(founders, "founders")];
  if (sports) figures.push(figure(sports, "sports"));
  if (data.accepted) figures.push(figure(accessions.filter((one) => one.decided).length, "decided"));
  else if (data.support) {
    const links = accessions.filter((one) => reaches(one) && !one.sport).flatMap((one) => one.links);
    const well = links.filter((link) => link.support >= data.support.well).length;
    figures.push(figure(well, `of ${count(links.length, "link")} well supported`));
    figures.push(figure(links.filter((link) => link.doubt).length, "doubtful"));
  }
  byId("counts").replaceChildren(...figures);
}

function showEvidence() {
  const { chosen } = state;
  byId("summary").hidden = chosen !== null;
  byId("evidence").hidden = chosen === null;
  byId("evidence").replaceChildren();
  if (!chosen) return showSummary();
  const close = element("button", { className: "close", onclick: closeEvidence, ariaLabel: "Close the evidence" }, "×");
  const ways = element(
    "p",
    { className: "group" },
    state.view !== "family" && element("button", { id: "to-family", onclick: openFamily }, "Draw its family"),
    element("a", { id: "to-page", href: addressOf(chosen) }, `Its page, with the ${data.gel.noun}`),
  );
  const parts = [
    identity(chosen),
    close,
    conclusion(chosen),
    ways,
    decisions(chosen),
    ownRecords(chosen),
    hypotheses(chosen),
    offspring(chosen),
  ];
  byId("evidence").append(element("div", {}, parts));
}

function identity(accession) {
  return [
    element("h2", { id: "chosen-name", tabIndex: -1 }, accession.name),
    small(accession.detail, accession.taxon && [" · ", element("i", {}, accession.taxon)]),
    accession.synonyms.length > 0 && small(`Also called ${accession.synonyms.join("; ")}`),
  ];
}

function conclusion(accession) {
  const [best, standing] = [parentageOf(accession), standingOf(accession)];
  const finding = isFounder(accession)
    ? [element("b", {}, "A founder. "), WHY_FOUNDER[founderReason(accession)]]
    : [parentage(best), !accession.decided && small(standingBadge(standing), ` mu ${muText(best.mu)}`)];
  return [element("p", { id: "conclusion" }, finding), !accession.decided && support(accession)];
}

const standingBadge = (standing) => element("span", { className: `standing ${standing}` }, look.standings[standing][2]);

function decisions(accession) {
  const entry = ({ said, key, by, on, reason, reopened }) => [
    paragraph(element("b", {}, said), small(`Decided by ${by} on ${on} (${key}).`), reason && small(reason)),
    reopened && warning(`Reopened: ${reopened}.`),
  ];
  return (
    accession.decisions.length > 0 &&
    element("div", { id: "decision" }, heading("The curator decided"), accession.decisions.map(entry))
  );
}

function support(accession) {
  const { joint } = accession;
  if (!joint)
    return (
      !isFounder(accession) &&
      warning("This run has no support, so these parents are unchecked. A high mu is not proof.")
    );
  const entry = (source) => {
    const { support, doubt } = linkOf(source, accession);
    const why = doubt && [", ", element("b", {}, "doubtful"), small(`${accession.name}: ${doubt}.`)];
    return (doubt ? warning : paragraph)(nameLink(source), `: support ${supportText(support)}`, why);
  };
  const answer = ["The joint model's best answer is ", parentage(joint), ` (probability ${muText(joint.mu)}).`];
  const meaning = `Support is the probability that a plant, or a copy of it, is ${accession.sport ? "its source" : "a parent"}.`;
  const entries = sourcesOf(accession).map(entry);
  return element(
    "div",
    { id: "support" },
    entries,
    entries.length > 0 && small(meaning),
    data.model === "paper" && paragraph(answer),
  );
}

function ownRecords(accession) {
  const entry = (record) =>
    element(
      "div",
      { className: "record" },
      verdictBadge(record.verdict),
      " ",
      recordedText(record),
      small(sourceText(record)),
      findingText(record),
    );
  return accession.records.length > 0 && [heading("The records say"), accession.records.map(entry)];
}

function meaningOfMu(accession) {
  const candidates = `its ${count(accession.candidates, "candidate parent")}`;
  return data.model === "paper"
    ? `mu is relative to the pairs among ${candidates}, the older accessions in the collection.`
    : `mu is the posterior probability under the model, which weighs ${candidates}, unsampled ones and sports.`;
}

function hypotheses(accession) {
  if (!accession.best.length) return [];
  const meter = (mu) =>
    element("span", { className: "meter", style: `--share: ${(100 * mu).toFixed(1)}%` }, muText(mu));
  const counts = {
    ...(data.loci && { "excluding loci": (one) => excludingLoci(accession, one)?.count }),
    ...(data.gel.dominant.length > 0 && {
      gained: (one) => bandsAgainst(accession, one)?.gained.length,
      lost: (one) => bandsAgainst(accession, one)?.lost.length,
    }),
  };
  const rows = accession.best.map((one) =>
    row("td", [parentage(one), meter(one.mu), ...Object.values(counts).map((of) => of(one) ?? "–")]),
  );
  const anyPartner = accession.parentMu.map(([parent, mu]) => `${fullName(accessions[parent])} ${muText(mu)}`);
  return [
    heading(`The ${data.gel.noun} suggest`),
    table({ id: "hypotheses" }, ["Parentage", "mu", ...Object.keys(counts)], rows),
    small(meaningOfMu(accession)),
    accession.ties > 0 && warning(`The best pair ties with ${accession.ties} more.`),
    anyPartner.length > 0 && small(`mu of each parent, with any partner: ${anyPartner.join("; ")}.`),
    accession.unsampledParent &&
      small(`It seems to share the unsampled parent ${accession.unsampledParent} with its siblings.`),
  ];
}

function offspring(accession) {
  const named = (child) => [nameLink(child), linkOf(accession, child)?.doubt && " (doubtful)"];
  const group = (title, members) => {
    const rest = members.length - MOST_NAMED;
    const all = element("a", { href: `#/plants/children/${encodeURIComponent(accession.id)}` }, `${rest} more`);
    return (
      members.length > 0 && [
        heading(`${title} (${members.length})`),
        paragraph(joined(members.slice(0, MOST_NAMED).map(named), ", "), rest > 0 && [" and ", all]),
      ]
    );
  };
  const children = childrenOf(accession);
  return [
    group(
      "Children",
      children.filter((child) => !child.sport),
    ),
    group(
      "Sports",
      children.filter((child) => child.sport),
    ),
  ];
}
