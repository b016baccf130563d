// A plant's SSR and SNP genotypes beside its parents', with the loci that exclude the parents marked.

function excludingLoci(accession, { parents, sport }) {
  const scored = d3.sort(parents.filter((n) => data.gel.lanes[n]));
  return data.loci.excluding[[accession.number, ...scored, ...(sport ? ["sport"] : [])].join(" ")];
}

/** As Locus.spelt. */
function genotype(plant, locus) {
  const calls = locus.bands.map((band) => data.gel.lanes[plant.number][band]);
  const shown = locus.alleles.filter((_, n) => calls[n] === "1");
  return (shown.length === 1 ? [...shown, calls.includes("?") ? "?" : shown[0]] : shown).join("/") || "–";
}

function genotypeTables(accession) {
  const cases = data.loci ? shownParentages(accession) : [];
  return (
    cases.length > 0 && [
      heading("The genotypes, locus by locus"),
      small("A seedling has one allele from each parent. One excluding locus may be a misreading, but several seldom are."),
      element(
        "div",
        { className: "gels" },
        cases.map((one) => genotypeTable(accession, one)),
      ),
    ]
  );
}

function genotypeTable(accession, one) {
  const [plants, found] = [lanePlants(accession, one.parents), excludingLoci(accession, one)];
  const [excuses, whole] = [new Map(found.loci), data.loci.all.length <= data.loci.most];
  const rows = (whole ? d3.range(data.loci.all.length) : [...excuses.keys()]).map((n) => {
    const mark = excuses.has(n) && [
      element("span", { className: "gained" }, "◀ excludes"),
      excuses.get(n) && small(` unless ${excuses.get(n)}`),
    ];
    return row("td", [data.loci.all[n].name, ...plants.map((plant) => genotype(plant, data.loci.all[n])), mark]);
  });
  const names = plants.map((plant) => (plant === accession ? "this plant" : plant.name));
  return element(
    "figure",
    { className: "gel loci" },
    parentageCaption(one),
    small(
      `Loci that exclude it: ${found.count} of ${found.compared}.`,
      found.count > excuses.size && ` The first ${excuses.size} are listed.`,
    ),
    rows.length > 0 && table({}, ["Locus", ...names, "Finding"], rows),
  );
}
