// A plant's bands beside its parents', like lanes of a gel, with the bands that speak against the parents marked.

const MOST_BANDS = 640;
const PANEL = { bands: 40, lane: 10, pitch: 3.5, top: 12, marks: 13 };
const UNUSED = new Set(data.gel.unused);

/** As bands_against.cypher. Nothing when a parent has no bands, since it could have given any. */
function bandsAgainst(accession, { parents, sport }) {
  const [own, first, second] = [accession.number, parents[0], parents[sport ? 0 : 1]].map((n) => data.gel.lanes[n]);
  if (!own || !first || !second) return null;
  const having = (calls) =>
    data.gel.dominant.filter((n) => own[n] + first[n] + second[n] === calls && !UNUSED.has(n));
  return { gained: having("100"), lost: having("011") };
}

/** The run's parentage, and each other one that a record gives. */
function shownParentages(accession) {
  if (!data.gel.lanes[accession.number]) return [];
  const cases = new Map();
  const add = (who, { parents, sport }) => {
    const key = `${d3.sort(parents)} ${sport}`;
    if (parents.some((n) => data.gel.lanes[n]))
      cases.set(key, { parents, sport, who: new Set([...(cases.get(key)?.who ?? []), who]) });
  };
  if (accession.decided && accession.accepted) add("decided", accession.accepted);
  if (accession.best.length)
    add(isFounder(accession) || data.accepted ? "the run's best guess" : "inferred", accession.best[0]);
  for (const { recorded, kind } of accession.records) {
    add("recorded", {
      parents: recorded.map((one) => one.accession).filter((n) => n !== null),
      sport: kind === "sport",
    });
  }
  return [...cases.values()];
}

/** The plant between its scored parents. */
function lanePlants(accession, parents) {
  const scored = [...new Set(parents)].map((n) => accessions[n]).filter((one) => data.gel.lanes[one.number]);
  return [scored[0], accession, ...scored.slice(1)];
}

const parentageCaption = (one) =>
  element("figcaption", {}, element("b", {}, [...one.who].join(" and "), ": "), parentage(one));

function gels(accession) {
  const size = data.gel.dominant.length;
  const cases = size ? shownParentages(accession) : [];
  const shown =
    size > MOST_BANDS
      ? `The first ${MOST_BANDS} of ${count(size, "band")} are drawn, and all are counted.`
      : `Its ${count(size, "band")}.`;
  const how =
    " They run down each strip in the order of the table. A dark band is present, and a hollow one was not read.";
  return (
    cases.length > 0 && [
      heading("The bands, lane by lane"),
      small(shown, how),
      element(
        "div",
        { className: "gels" },
        cases.map((one) => gel(accession, one)),
      ),
    ]
  );
}

function gel(accession, { parents, sport, who }) {
  const lanes = lanePlants(accession, parents).map((plant, n) => ({ sign: n + 1, plant }));
  const against = bandsAgainst(accession, { parents, sport });
  const marks = new Map(Object.entries(against ?? {}).flatMap(([finding, bands]) => bands.map((n) => [n, finding])));
  const starts = d3.range(0, Math.min(MOST_BANDS, data.gel.dominant.length), PANEL.bands);
  const names = (bands) =>
    bands
      .slice(0, MOST_NAMED)
      .map((n) => data.gel.bands[n])
      .join(", ") + (bands.length > MOST_NAMED ? ` and ${bands.length - MOST_NAMED} more` : "") || "none";
  const only = lanes[0].plant.name;
  const [neither, both] = lanes.length > 2 ? ["in neither parent", "both parents"] : [`not in ${only}`, only];
  const finding = against
    ? [
        element("span", { className: "gained" }, `◀ ${against.gained.length} gained`),
        `: in this plant but ${neither}. `,
        element("span", { className: "lost" }, `◁ ${against.lost.length} lost`),
        `: in ${both} but not in this plant${sport ? "" : ", as is common in a seedling"}.`,
      ]
    : "No single band can speak against one parent, since the other could have given it.";
  return element(
    "figure",
    { className: "gel", style: `--strips: ${starts.length}` },
    parentageCaption({ parents, sport, who }),
    small(
      lanes
        .map(({ sign, plant }) => `Lane ${sign}: ${plant === accession ? "this plant" : fullName(plant)}`)
        .join(". "),
      ". ",
      finding,
    ),
    element(
      "div",
      { className: "strips", ariaHidden: true },
      starts.map((start) => strip(lanes, start, marks)),
    ),
    against &&
      element(
        "details",
        {},
        element("summary", {}, "The marked bands"),
        paragraph(`Gained: ${names(against.gained)}`),
        paragraph(`Lost: ${names(against.lost)}`),
      ),
  );
}

function strip(lanes, start, marks) {
  const bands = data.gel.dominant.slice(start, start + PANEL.bands);
  const [width, depth] = [lanes.length * PANEL.lane, bands.length * PANEL.pitch + 3];
  const drawing = d3.create("svg").attr("viewBox", `0 0 ${3 * PANEL.lane + PANEL.marks} ${PANEL.top + depth}`);
  lanes.forEach(({ sign }, n) => {
    addBox(drawing, n * PANEL.lane, PANEL.top, PANEL.lane, depth, 0).attr("class", n === 1 ? "lane own" : "lane");
    drawing
      .append("text")
      .attr("x", (n + 0.5) * PANEL.lane)
      .attr("y", 9)
      .text(sign);
  });
  for (const [place, band] of bands.entries()) {
    const y = PANEL.top + 2 + place * PANEL.pitch;
    const line = drawing.append("g").attr("class", marks.get(band));
    line.append("title").text(data.gel.bands[band]);
    lanes.forEach(({ plant }, n) => {
      const call = data.gel.lanes[plant.number][band];
      if (call !== "0")
        addBox(line, n * PANEL.lane + 1, y, PANEL.lane - 2, 2.2, 0.8).attr("class", call === "1" ? "band" : "unread");
    });
    if (marks.has(band)) line.append("path").attr("d", `M${width + 1} ${y + 1.1}l6 -2v4z`);
  }
  return drawing.node();
}
