// One plant's page.

const FIGURE = byId("figure");

function showPlant(accession) {
  const column = (...parts) => element("div", {}, parts);
  const about = [decisions(accession), ownRecords(accession), attributes(accession), vouchers(accession)];
  const print = element("button", { className: "print", onclick: () => window.print() }, "Print");
  byId("plant").replaceChildren(
    element(
      "div",
      {},
      print,
      identity(accession),
      element(
        "div",
        { className: "columns" },
        column(heading(BASIS), conclusion(accession), about),
        column(hypotheses(accession), offspring(accession)),
      ),
      genotypeTables(accession),
      gels(accession),
      heading("Its family"),
      FIGURE,
    ),
  );
}

function attributes(accession) {
  const terms = accession.attributes.map(([name, value]) => [element("dt", {}, name), element("dd", {}, value)]);
  return (
    terms.length > 0 && [
      heading("In the accession list"),
      element("dl", { id: "attributes", className: "terms" }, terms),
    ]
  );
}

function vouchers(accession) {
  // The address came from someone's file, and only a web address may be a link.
  const entry = ({ institution, key, link }) =>
    element(
      "li",
      {},
      institution && `${institution}: `,
      /^https?:\/\//i.test(link) ? element("a", { href: link, rel: "noreferrer" }, key) : key,
    );
  return (
    accession.vouchers.length > 0 && [
      heading("Vouchers"),
      element("ul", { id: "vouchers" }, accession.vouchers.map(entry)),
    ]
  );
}
