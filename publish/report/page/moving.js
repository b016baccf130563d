// Moving about in the picture by mouse, touch and keyboard.

const LEGIBLE = 0.62;
const OPENING = { wide: 0.8, narrow: 1 };
const DISTANT = 0.25;
const TALLEST = 2400;
let fitted = 1;

const magnification = () => d3.zoomTransform(svg.node()).k;

/** The wheel alone scrolls the page, and so does one finger until the picture is zoomed. */
function startsZoom({ type, ctrlKey, metaKey, touches, button, target }) {
  if (type === "wheel") return ctrlKey || metaKey;
  if (type === "touchstart") return touches.length > 1 || magnification() > fitted;
  return type === "dblclick" ? !target.closest(".cell") : !button;
}

/** D3 takes Ctrl and the wheel for a touchpad's pinch, and would zoom fourfold at each notch of a mouse. */
const wheelDelta = ({ deltaY, deltaMode }) => -deltaY * [0.002, 0.05, 1][deltaMode];

const zoom = d3
  .zoom()
  .scaleExtent([0.01, 3])
  .clickDistance(4)
  .filter(startsZoom)
  .wheelDelta(wheelDelta)
  .on("zoom", ({ transform }) => {
    const { x, k } = transform;
    d3.select("#scene").attr("transform", transform);
    d3.select("#periods")
      .attr("transform", `translate(${Math.max(scene.left, -x / k)} 0)`)
      .attr("font-size", k < DISTANT ? Math.min(10 / k, 90) : 12);
    svg.classed("distant", k < DISTANT);
  });
svg.call(zoom).style("touch-action", "pan-y");

const plantNodes = () => d3.selectAll("#cells .plant:not([hidden])");
const nodeOf = (accession) =>
  plantNodes()
    .filter((one) => one === accession)
    .node();
const isDrawn = (accession) => Boolean(accession) && scene.places.has(cellOf(accession));

function centreOf(accession) {
  const cell = cellOf(accession);
  const [x, row] = scene.places.get(cell);
  const [, dx, dy] = cell.label.chips[cell.members.indexOf(accession)] ?? [, 0, 0];
  return [x + dx, scene.rows[row].top + look.boxTop + dy + (dy ? look.chip : look.box) / 2];
}

function sceneSize() {
  const { top, height } = scene.rows.at(-1) ?? { top: 0, height: 0 };
  return [scene.right - scene.left + 2 * PADDING, top + height + 2 * PADDING];
}

/** All of the scene at full width, or if that is smaller than `least`, the part around the plant in focus. */
function fit(least = 0) {
  const room = svg.node().clientWidth;
  if (!room) return;
  const [width, height] = sceneSize();
  fitted = Math.min(1.25, room / width, TALLEST / height);
  const k = Math.max(fitted, least);
  byId("cropped").hidden = k * width <= room + 1;
  // A finger drags a zoomed picture, so some of the page must stay in reach to scroll by.
  const tallest = k > fitted && isNarrow() ? 0.7 * innerHeight : TALLEST;
  const frame = Math.min(tallest, Math.max(state.plant ? 0 : Math.max(420, innerHeight - 380), k * height));
  svg.style("height", `${Math.ceil(frame)}px`);
  const [x, y] = isDrawn(inFocus()) ? centreOf(inFocus()) : [scene.middle ?? 0, 0];
  const shift = (space, size, wanted) =>
    k * size <= space + 1 ? (space - k * size) / 2 : Math.min(0, Math.max(space - k * size, space / 2 - k * wanted));
  const left = scene.left - PADDING;
  const corner = [shift(room, width, x - left) - k * left, shift(frame, height, y + PADDING) + k * PADDING];
  svg.call(zoom.transform, d3.zoomIdentity.translate(...corner).scale(k));
}

/** As much of the scene as can be read. The rest is a drag or the Fit button away. */
const fitLegibly = () => fit(isNarrow() ? OPENING.narrow : OPENING.wide);

/** On a narrow screen the evidence lies over the foot of the picture, not beside it. */
const isNarrow = () => getComputedStyle(byId("controls")).position === "static";

/** The part of the picture that is on screen, in its own pixels. */
function visiblePart() {
  const { top, width, height } = svg.node().getBoundingClientRect();
  const covered = Math.max(0, byId("controls").getBoundingClientRect().bottom);
  const floor = isNarrow() && !state.plant ? document.querySelector("aside").getBoundingClientRect().top : innerHeight;
  return { width, top: Math.max(0, covered - top), bottom: Math.min(height, floor - top, innerHeight - top) };
}

/** Put a point of the scene in the middle of what is on screen. */
function centreOn([x, y], k) {
  const { width, top, bottom } = visiblePart();
  svg.call(zoom.transform, d3.zoomIdentity.translate(width / 2 - k * x, (top + bottom) / 2 - k * y).scale(k));
}

function zoomBy(factor) {
  const now = d3.zoomTransform(svg.node());
  const { width, top, bottom } = visiblePart();
  const [least, most] = zoom.scaleExtent();
  centreOn(now.invert([width / 2, (top + bottom) / 2]), Math.max(least, Math.min(most, now.k * factor)));
}

/** Scroll, pan and zoom no more than it takes to make an accession legible. */
function reveal(accession) {
  if (!isDrawn(accession)) return;
  const now = d3.zoomTransform(svg.node());
  const [x, y] = now.apply(centreOf(accession));
  const frame = svg.node().getBoundingClientRect();
  const half = (now.k * accession.label.width) / 2;
  if (now.k < LEGIBLE || x < half || x > frame.width - half || y < 0 || y > frame.height) {
    centreOn(centreOf(accession), now.k < LEGIBLE ? 0.9 : now.k);
  } else {
    const { top, bottom } = visiblePart();
    if (y < top + 40 || y > bottom - 40) scrollBy(0, frame.top + y - innerHeight / 2);
  }
}

const DIRECTIONS = { ArrowLeft: [-1, 0], ArrowRight: [1, 0], ArrowUp: [0, -1], ArrowDown: [0, 1] };

/** The nearest accession to the side in the same row, or else the nearest above or below. */
function neighbour(accession, [dx, dy]) {
  const [x, y] = centreOf(accession);
  const [home, rowOf] = [cellOf(accession), (one) => scene.places.get(cellOf(one))[1]];
  const ahead = plantNodes()
    .data()
    .filter((one) => {
      const [[across, down], rows] = [centreOf(one), rowOf(one) - rowOf(accession)];
      return dx ? !rows && (across - x) * dx > 0 : (cellOf(one) === home ? down - y : rows) * dy > 0;
    });
  return d3.least(ahead, (one) => {
    const [across, down] = centreOf(one);
    return Math.abs(rowOf(one) - rowOf(accession)) * 1e6 + Math.hypot(across - x, down - y);
  });
}

svg.on("keydown", (event) => {
  const accession = d3.select(event.target).datum();
  if (!accession || event.ctrlKey || event.metaKey || event.altKey) return;
  if (event.key in DIRECTIONS) {
    const next = neighbour(accession, DIRECTIONS[event.key]) ?? accession;
    plantNodes().attr("tabindex", (one) => (one === next ? 0 : -1));
    nodeOf(next).focus({ preventScroll: true });
    reveal(next);
  } else if (event.key === "Enter" || event.key === " ") choose(accession);
  else if ("+=-".includes(event.key)) zoomBy(event.key === "-" ? 1 / 1.5 : 1.5);
  else return;
  event.preventDefault();
});
