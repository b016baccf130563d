// The collection in groups, as overview.py draws it: a bar for each, which leads to a list of its plants.

const FIRST_GROUPS = 40;
const STANDINGS = new Map(Object.entries(look.standings).map(([standing, swatch]) => [standing, swatchFrom(swatch)]));

function drawOverview(by) {
  const { title, meaning, groups, rest } = data.overviews[by];
  // The groups are those of the version that the report opens on, so their bars must be too.
  const standing = (one) => (data.accepted || one.best[0]?.mu >= data.threshold ? one.standing : "founder");
  const swatch = (one) => (colouring ? (swatchOf(one) ?? NO_VALUE) : STANDINGS.get(standing(one)));
  const order = colouring ? [...colouring.legend, NO_VALUE] : [...STANDINGS.values()];
  const headings = [title, "dates", "plants", colouring ? colouring.title : "weakest link", "record in conflict"];

  function groupRow(group, place) {
    const members = group.members.map((number) => accessions[number]);
    const [counts, longest] = [
      d3.rollup(members, (some) => some.length, swatch),
      (group === rest ? rest : groups[0]).members.length,
    ];
    const parts = order.filter((one) => counts.has(one));
    const told = (one) => `${counts.get(one)} ${one.meaning}`;
    const part = (one) =>
      element(
        "span",
        { title: told(one), style: `width: ${(100 * counts.get(one)) / longest}%; background: ${one.colour}` },
        one.sign,
      );
    const bar = element(
      "div",
      { className: "shares", role: "img", ariaLabel: parts.map(told).join(", ") },
      parts.map(part),
    );
    const name = element("a", { href: `#/plants/${by}/${place}` }, group.name);
    const refuted = members.filter((one) => isRefuted(markOf(one))).length;
    return stackedRow(headings, [name, group.dates, members.length.toLocaleString("en"), bar, refuted || ""]);
  }

  const properties = { className: "stacks groups" };
  byId("overview").replaceChildren(
    element(
      "div",
      {},
      groups.length > 0 &&
        longTable(
          properties,
          headings,
          groups,
          (group) => groupRow(group, groups.indexOf(group)),
          FIRST_GROUPS,
          "group",
        ),
      rest.members.length > 0 &&
        table(properties, ["the others", "dates", "plants", "their shares", headings.at(-1)], groupRow(rest, "rest")),
    ),
  );
  byId("caption").textContent = meaning;
  byId("notice").textContent =
    state.threshold === data.threshold ? "" : `The overview stays at threshold ${data.threshold}.`;
  if (colouring) showColours(accessions);
  else showLegend("Each plant's weakest link:", order, new Set(accessions.map(swatch)));
}
