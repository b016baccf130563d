// Drawing a scene, and its key.

const PADDING = 14;
const KINDS = Object.keys(look.strokes);
const svg = d3.select("#picture");
let scene = emptyScene("", "");

function drawScene(next) {
  scene = next;
  svg.classed("coloured", Boolean(colouring));
  drawLinks("#links", scene.links);
  drawPeriods(scene.rows.filter((row) => "caption" in row && row.height));
  d3.select("#cells")
    .selectAll(".cell")
    .data([...scene.places.keys()], (cell) => cell.number)
    .join((enter) => enter.append("g").each(buildCell))
    .each(updateCell);
  byId("caption").textContent = scene.caption;
  byId("notice").textContent = scene.notice;
  showColours(plantNodes().data());
  showKey();
  traceChosen();
}

/** As drawing.py does: a stretch that links share is drawn once, as the surest of them. */
function drawLinks(selector, some) {
  const layer = d3.select(selector).text("");
  // Colour then means one thing only.
  const lines = some.map((link) => ({
    ...link,
    colour: !colouring && scene.colour(link.source),
    points: scene.route(link),
  }));
  const crossed = [...new Set(some.filter(isDescent).map((link) => link.target))];
  const stems = crossed
    .map((cell) => ({ kind: cell.members[0].standing, points: scene.stem(cell) }))
    .filter(({ points }) => points.length);
  const drawn = new Set();
  const inOrder = d3.sort([...lines, ...stems], (line) => KINDS.indexOf(line.kind));
  for (const strand of d3.group(inOrder, (line) => `${line.kind} ${line.colour} ${line.sport}`).values()) {
    const steps = strand.flatMap(({ points }) => pathSteps(points, drawn));
    if (steps.length) addStroke(layer.insert("g", ":first-child"), steps.join(""), strand[0]);
  }
  for (const {
    points: [[x, y]],
  } of stems)
    layer.append("circle").attr("class", "cross").attr("cx", x).attr("cy", y).attr("r", 3.2);
  for (const { kind, points } of lines.filter((line) => line.aside))
    addEnding(layer, kind, points.at(-1)[0], points.at(-1)[1] - 6);
}

/** The curves between points that are not yet `drawn`. They join up where they can, so that dashes run on. */
function pathSteps(points, drawn) {
  let joinedUp = false;
  return d3.pairs(points).flatMap(([[x0, y0], [x1, y1]]) => {
    const [start, curve] = [`M${x0} ${y0}`, `C${x0} ${(y0 + y1) / 2} ${x1} ${(y0 + y1) / 2} ${x1} ${y1}`];
    const step = drawn.has(start + curve) ? [] : [joinedUp ? curve : start + curve];
    drawn.add(start + curve);
    joinedUp = step.length > 0;
    return step;
  });
}

function addStroke(parent, path, { kind, colour, sport }) {
  const { width, dashes, colour: own } = look.strokes[kind];
  parent
    .append("path")
    .attr("d", path)
    .attr("class", `link ${kind}${sport ? " sport" : ""}`)
    .attr("stroke", own || colour || look.muted)
    .attr("stroke-width", sport ? 2 * width + 1 : width)
    .attr("stroke-dasharray", dashes.join(" ") || null);
  if (sport) parent.append("path").attr("d", path).attr("stroke", "white").attr("stroke-width", 1.4);
}

/** Where a record's or a decision's link reaches a box: crossed out if it is refuted. */
function addEnding(parent, kind, x, y) {
  const shape = kind === "refuted" ? "m-3 -3l6 6m-6 0l6 -6" : "m-2.6 0a2.6 2.6 0 1 0 5.2 0a2.6 2.6 0 1 0 -5.2 0";
  parent
    .append("path")
    .attr("d", `M${x} ${y}${shape}`)
    .attr("class", "ending")
    .attr("stroke", look.strokes[kind].colour);
}

function drawPeriods(rows) {
  d3.selectAll("#stripes > *, #periods > *").remove();
  for (const { caption, top, height } of rows) {
    const stripe = (layer, x, width) =>
      addBox(d3.select(layer), x, top + look.boxTop - 4, width, height - look.boxTop + 8, 0);
    stripe("#stripes", scene.left - PADDING, scene.right - scene.left + 2 * PADDING);
    if (caption) stripe("#periods", 0, AXIS_WIDTH - 4);
    d3.select("#periods")
      .append("text")
      .attr("x", 3)
      .attr("y", top + look.boxTop + 20)
      .text(caption);
  }
}

/** It explains whatever the scene has, and nothing else. */
function showKey() {
  const has = (selector) => !svg.select(selector).empty();
  const sample = (className, text, meaning) => keyEntry(element("span", { className }, text), meaning);
  const stroke = (line, meaning) => {
    const drawing = d3.create("svg").attr("width", 38).attr("height", 10).attr("aria-hidden", true);
    addStroke(drawing, "M0 5H34", line);
    if (["recorded", "refuted"].includes(line.kind)) addEnding(drawing, line.kind, 34, 5);
    return keyEntry(drawing.node(), meaning);
  };
  const children = svg.selectAll(".child .plant:not([hidden])").data();
  const doubts = new Set(children.map((child) => weakestLink(child)?.doubt));
  const entries = [
    KINDS.map((kind) => scene.links.some((link) => link.kind === kind) && stroke({ kind }, look.strokes[kind].meaning)),
    has("#links .sport") && stroke({ kind: "high_mu", sport: true }, "a sport"),
    has("#links .cross") && sample("", "●", "a cross that gave several siblings"),
    has(".founder:not([hidden])") && sample(`swatch ${colouring ? "outlined" : "black"}`, "", "founder"),
    has(".chip") && keyEntry("A box of siblings has the least of their figures."),
    has(".cut") && sample("swatch dotted", "", "its parents are not drawn"),
    children.some((one) => !one.decided) &&
      (data.support
        ? sample("pill", "0.85 | 0.97", "mu | support of the weakest link")
        : sample("pill", "0.85", "mu. Doubtful links are not marked in this run.")),
    Object.entries(look.doubts).map(([doubt, sign]) => doubts.has(doubt) && sample("pill dark", sign, doubt)),
    Object.entries(look.marks).map(
      ([verdict, mark]) => has(`.${verdict}`) && sample(`swatch round ${verdict}`, mark.sign, mark.meaning),
    ),
  ];
  byId("key").replaceChildren(...entries.flat().filter(Boolean));
}

/** In the whole pedigree, bring out the chosen accession's ancestry and children. The Tab key enters at it too. */
function traceChosen() {
  const chosen = inFocus();
  const drawn = isDrawn(chosen);
  const own = drawn && inView() === "whole" && cellOf(chosen);
  const line = own ? within(own, parentCells, Infinity) : new Set();
  const traced = scene.links.filter((link) =>
    link.aside ? link.target === own : line.has(link.target) || link.source === own,
  );
  const kin = new Set([own, ...traced.flatMap(({ source, target }) => [source, target])]);
  drawLinks("#traced", traced);
  svg.classed("tracing", Boolean(own));
  d3.selectAll("#cells .cell").classed("kin", (cell) => kin.has(cell));
  plantNodes()
    .classed("chosen", (one) => one === chosen)
    .attr("tabindex", (one, n) => ((drawn ? one === chosen : n === 0) ? 0 : -1));
}
