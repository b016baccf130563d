// What to draw, and where. A scene has rows, a place for each cell, and for each link its route as points.

const AXIS_WIDTH = 72;
const LARGEST_FAMILY = 200;
const SIBLINGS_IN_A_ROW = 5;
const PAGE_WIDTH = 950;
const SPACE = 12;

const emptyScene = (caption, notice) => ({
  places: new Map(),
  cut: new Set(),
  links: [],
  rows: [],
  left: 0,
  right: 0,
  caption,
  notice,
});

/** Laid out beforehand, so that nothing moves when the threshold does. */
function wholeScene(rowsBy) {
  const layout = data.layouts[rowsBy];
  if (!layout)
    return emptyScene(
      "",
      "This pedigree is too large to draw whole. Use the overview, or find a plant to see its family.",
    );
  const shown = cells.filter(isLinked);
  if (!shown.length) return emptyScene("", "No link reaches this threshold.");
  const points = (last = -1) => {
    const found = [];
    for (; last >= 0; last = layout.points[last][2]) found.push(layout.points[last]);
    return found.reverse();
  };
  const plants = d3.sum(shown, ({ members }) => (members.length > 1 ? members.filter(reaches) : members).length);
  return {
    places: new Map(shown.map((cell) => [cell, layout.places[cell.number]])),
    cut: new Set(),
    links: links.filter((link) => holds(link) && layout.routes[link.number] >= 0),
    route: (link) => points(layout.routes[link.number]),
    stem: (cell) => points(layout.stems[cell.number]),
    rows: layout.rows,
    colour: (cell) => layout.colours[cell.number],
    left: -Math.max(AXIS_WIDTH, layout.width / 14),
    right: layout.width,
    middle: d3.median(
      d3.least(
        d3.groups(shown, (cell) => layout.places[cell.number][1]),
        ([row]) => row,
      )[1],
      (cell) => layout.places[cell.number][0],
    ),
    caption: `${plants.toLocaleString("en")} of ${count(accessions.length, "accession")} have links. A ${rowsBy === "date" ? "wild plant" : "founder"} stands just above its first child.`,
    notice: "",
  };
}

const parentCells = (cell) => cell.above.filter(isDescent).map((link) => link.source);
const childCells = (cell) => cell.below.filter(isDescent).map((link) => link.target);

/** Ancestors, descendants, the descendants' other parents and the plant's own recorded parents, laid out by dagre. */
function familyScene(plant, up, down) {
  const focus = cellOf(plant);
  const linked = new Set([...(up ? within(focus, parentCells, up - 1) : []), ...within(focus, childCells, down)]);
  if (!up) linked.delete(focus);
  // A record may name a descendant as a parent, and then only the box says so.
  const below = within(focus, childCells, Infinity);
  const wanted = (link) => isDescent(link) || (link.aside && link.target === focus && !below.has(link.source));
  const drawn = [...linked].flatMap((cell) => cell.above.filter(wanted));
  const shown = new Set([focus, ...linked, ...drawn.map((link) => link.source)]);
  const caption = `Family of ${plant.name}.`;
  if (shown.size > LARGEST_FAMILY)
    return emptyScene(caption, "That is too many to lay out as a family. Choose fewer generations.");

  const graph = new dagre.graphlib.Graph().setGraph({ nodesep: SPACE, edgesep: SPACE });
  for (const cell of shown) graph.setNode(cell.number, { width: cell.label.width, height: look.box });
  for (const own of d3.group(drawn, (link) => link.source).values()) {
    // Many children take several rows.
    own.forEach((link, n) =>
      graph.setEdge(link.source.number, link.target.number, { minlen: 1 + Math.floor(n / SIBLINGS_IN_A_ROW) }),
    );
  }
  dagre.layout(graph);

  const { spots, levels } = gathered(graph, shown, drawn);
  const right = narrow(levels.map((y) => [...spots.values()].filter((spot) => spot.y === y)));
  const places = new Map([...shown].map((cell) => [cell, [spots.get(cell).x, levels.indexOf(spots.get(cell).y)]]));
  const rows = [];
  for (const y of levels) {
    const height = look.boxTop + d3.max(shown, (cell) => (spots.get(cell).y === y ? cell.label.height : 0));
    rows.push({ top: rows.length ? rows.at(-1).top + rows.at(-1).height + Math.min(90, 20 + right / 22) : 0, height });
  }
  const lanes = (link) =>
    levels.slice(places.get(link.source)[1] + 1, places.get(link.target)[1]).map((y) => spots.get(laneKey(link, y)).x);
  const parents = [...new Set(drawn.map((link) => link.source))];
  const [own, ...others] = look.colours;
  return {
    places,
    cut: new Set([...shown].filter((cell) => !linked.has(cell))),
    links: drawn,
    route: (link) => routeOf(link, drawn, places, rows, lanes),
    stem: () => [],
    colour: (cell) => (cell === focus ? own : others[parents.indexOf(cell) % others.length]),
    rows,
    left: 0,
    right,
    caption,
    notice: isLinked(focus) ? "" : "It has no link at this threshold.",
  };
}

const laneKey = (link, y) => `${link.source.number} ${link.aside ? link.kind : link.sport} ${y}`;

/** Where dagre put the boxes, and one lane in each row for all of a parent's links that pass it. */
function gathered(graph, shown, drawn) {
  const spots = new Map([...shown].map((cell) => [cell, { ...graph.node(cell.number) }]));
  const levels = [...new Set([...spots.values()].map(({ y }) => y))].sort((a, b) => a - b);
  const lanes = new Map();
  for (const link of drawn) {
    for (const { x, y } of graph
      .edge(link.source.number, link.target.number)
      .points.filter(({ y }) => levels.includes(y))) {
      const key = laneKey(link, y);
      lanes.set(key, [...(lanes.get(key) ?? []), x]);
      spots.set(key, { x: d3.median(lanes.get(key)), y, width: 0 });
    }
  }
  return { spots, levels };
}

/** dagre spreads a large family far wider than its fullest row. Draw it together, and return its width. */
function narrow(rows) {
  const [from, to] = [d3.min(rows.flat(), (s) => s.x - s.width / 2), d3.max(rows.flat(), (s) => s.x + s.width / 2)];
  const needs = (spot) => spot.width + SPACE;
  const width = Math.max(Math.min(to - from + SPACE, PAGE_WIDTH), ...rows.map((row) => d3.sum(row, needs)));
  for (const row of rows) {
    row.sort((a, b) => a.x - b.x);
    const wanted = row.map(({ x }) => ((x - from + SPACE / 2) * width) / (to - from + SPACE));
    // Crowded spots are pushed apart once to the right and once to the left, and take the mean.
    const packed = row.map((spot, n) => d3.sum(row.slice(0, n), needs) + needs(spot) / 2);
    const shifts = wanted.map((x, n) => x - packed[n]);
    const spare = width - d3.sum(row, needs);
    row.forEach((spot, n) => {
      const shift = (d3.max(shifts.slice(0, n + 1)) + d3.min(shifts.slice(n))) / 2;
      spot.x = packed[n] + Math.max(0, Math.min(spare, shift));
    });
  }
  return width;
}

/** As in layout.py: it bends only between rows, and ends apart from the child's other links. */
function routeOf(link, drawn, places, rows, lanes) {
  const [[start, first], [end, last]] = [places.get(link.source), places.get(link.target)];
  const { tag, tag_width: tagWidth } = link.target.label;
  const from = (one) => lanes(one).at(-1) ?? places.get(one.source)[0];
  const sideOf = (one) => (one.aside ? (from(one) > end ? 1 : -1) : 0);
  const side = sideOf(link);
  const alike = d3.sort(
    drawn.filter((one) => one.target === link.target && sideOf(one) === side),
    (one) => from(one) * (side || 1),
  );
  const n = alike.indexOf(link);
  const port = end + (side * (tagWidth / 2 + look.aside * (n + 0.7)) || look.port * (n - (alike.length - 1) / 2));
  const x = start + look.aside * link.aside;
  const through = (at, { top, height }) => [
    [at, top],
    [at, top + height],
  ];
  return [
    [x, rows[first].top + look.boxTop + link.source.label.height],
    [x, rows[first].top + rows[first].height],
    ...lanes(link).flatMap((at, n) => through(at, rows[first + 1 + n])),
    ...through(port, { top: rows[last].top, height: link.aside || !tag ? look.boxTop : 0 }),
  ];
}
