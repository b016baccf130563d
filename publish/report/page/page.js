// The addresses of the pages, and what each control changes.

const TITLE = document.title;
const PAGES = new Map([...document.querySelectorAll("nav a")].map((link) => [link.hash.slice(2), link]));
const LEGIBLE_AT_ONCE = 200;
const scrolled = new Map();

function decoded(text) {
  try {
    return decodeURIComponent(text);
  } catch {
    return text;
  }
}

/** #IDENTIFIER is a plant, and #/plants a page. An identifier's own slash is escaped, so the two cannot be confused. */
function followAddress(event) {
  const address = location.hash.slice(1);
  const [name, ...rest] = address.replace(/^\//, "").split("/").map(decoded);
  const named = address.startsWith("/") && PAGES.has(name);
  state.plant = (!named && withId.get(decoded(address))) || null;
  state.page = state.plant ? "plant" : PAGES.has(name) ? name : "tasks";
  const lost = address && !state.plant && !PAGES.has(name);
  Object.assign(byId("lost"), {
    hidden: !lost,
    textContent: lost ? `This report has no plant with the identifier “${decoded(address)}”. Try the search.` : "",
  });

  const what = state.plant
    ? state.plant.name + (state.plant.name === state.plant.id ? "" : ` (${state.plant.id})`)
    : state.page !== "tasks" && PAGES.get(state.page).textContent;
  document.title = what ? `${what} · ${TITLE}` : TITLE;
  document.body.dataset.page = state.page;
  for (const [page, link] of PAGES) link.ariaCurrent = page === state.page ? "page" : null;
  for (const part of document.querySelectorAll("[data-pages]"))
    part.hidden = !part.dataset.pages.split(" ").includes(state.page);
  if (!byId("plants").hidden) selectPlants(...rest);
  redraw(true);
  // A list opens where it was left, so that Back leads to the next case.
  scrollTo(0, (!state.plant && scrolled.get(location.hash)) || 0);
  if (event) document.querySelector("[data-pages]:not([hidden]) h2")?.focus({ preventScroll: true });
}

/** Whatever the page has that depends on the threshold. */
function redraw(refit) {
  if (state.plant) {
    byId("evidence").replaceChildren();
    showPlant(state.plant);
  } else if (FIGURE.parentElement !== byId("pedigree")) {
    byId("pedigree").prepend(FIGURE);
    byId("plant").replaceChildren();
  }
  if (state.page === "tasks") showDoubts();
  if (!byId("plants").hidden) showPlants();
  if (state.page === "pedigree") showEvidence();
  else if (!state.plant) return;
  drawView();
  if (refit) fitLegibly();
}

function drawView() {
  const view = inView();
  for (const button of byId("views").children) button.ariaPressed = button.id === `view-${view}`;
  for (const part of FIGURE.querySelectorAll("[data-views]"))
    part.hidden = !part.dataset.views.split(" ").includes(view);
  if (view === "overview") drawOverview(byId("grouping").value);
  else if (view === "whole") drawScene(wholeScene(byId("rows").value));
  else drawScene(familyScene(inFocus(), Number(byId("up").value), Number(byId("down").value)));
}

function setView(view) {
  if (view === "family") state.chosen ??= firstToLookAt();
  if (view === "overview") state.chosen = null;
  state.view = view;
  redraw(true);
}

function setThreshold(threshold) {
  state.threshold = Math.max(LOWEST, threshold);
  const stored = data.thresholds.includes(state.threshold);
  byId("threshold").value = state.threshold;
  byId("shown-threshold").textContent = state.threshold;
  Object.assign(byId("standing"), {
    textContent: stored ? "stored version" : "preview, not stored",
    className: stored ? "" : "preview",
  });
  for (const button of byId("stored").children) button.ariaPressed = Number(button.value) === state.threshold;
  if (state.page) redraw(!scene.rows.length || inView() === "family");
}

/** From within the picture. */
function choose(accession) {
  if (state.plant) return (location.hash = addressOf(accession));
  state.chosen = accession;
  if (state.view === "family") setView(accession ? "family" : firstView());
  else {
    traceChosen();
    showEvidence();
  }
  byId("evidence").parentElement.scrollTop = 0;
}

/** From the search: the pedigree's page brings the picture to the plant, and any other opens the plant's page. */
function visit(accession) {
  if (state.page !== "pedigree") return (location.hash = addressOf(accession));
  if (state.view === "overview" || !isDrawn(accession)) state.view = "family";
  choose(accession);
  const { top, bottom } = byId("pedigree").getBoundingClientRect();
  if (isNarrow()) svg.node().scrollIntoView();
  else if (state.view === "family" ? top < 0 : bottom < innerHeight / 2) byId("pedigree").scrollIntoView();
  if (state.view === "whole") reveal(accession);
  byId("chosen-name").focus({ preventScroll: true });
}

function openFamily() {
  state.view = "family";
  visit(state.chosen);
}

function closeEvidence() {
  const { chosen } = state;
  choose(null);
  nodeOf(chosen)?.focus({ preventScroll: true });
}

const firstView = () => (cells.length > LEGIBLE_AT_ONCE ? "overview" : "whole");

/** The plant of the most strongly contradicted record, or else the youngest with parents. */
function firstToLookAt() {
  const marked = records.map((record) => accessions[record.child]).filter((one) => one && markOf(one));
  return [...marked, ...[...accessions].reverse()].find((one) => !isFounder(one)) ?? accessions[0];
}

byId("threshold").min = Math.floor(LOWEST * 100 + 1e-9) / 100;
byId("threshold").oninput = (event) => setThreshold(Number(event.target.value));
for (const threshold of data.thresholds) {
  byId("stored").append(element("button", { value: threshold, onclick: () => setThreshold(threshold) }, threshold));
}
for (const view of ["overview", "whole", "family"]) byId(`view-${view}`).onclick = () => setView(view);
for (const id of ["up", "down", "rows", "grouping"]) {
  byId(id).onchange = () => {
    drawView();
    fitLegibly();
  };
}
byId("rows").value = data.rows;
byId("grouping").value = 2 * data.overviews.family.rest.members.length < accessions.length ? "family" : "founder";
byId("zoom-in").onclick = () => zoomBy(1.5);
byId("zoom-out").onclick = () => zoomBy(1 / 1.5);
byId("zoom-fit").onclick = () => fit();

addEventListener("keydown", (event) => {
  if (event.target.type === "search") return;
  if (event.key === "Escape" && state.page === "pedigree" && state.chosen) closeEvidence();
  if (event.key === "/") {
    event.preventDefault();
    byId("search").focus();
  }
});
history.scrollRestoration = "manual";
addEventListener("hashchange", (event) => {
  scrolled.set(new URL(event.oldURL).hash, scrollY);
  followAddress(event);
});

buildTasks();
buildPlants();
buildRecords();
buildSearch();
buildColourMenu();
state.view = firstView();
setThreshold(data.threshold);
followAddress();

let fittedWidth = innerWidth;
new ResizeObserver(() => {
  if (innerWidth !== fittedWidth && !document.body.classList.contains("paper")) fitLegibly();
  fittedWidth = innerWidth;
  document.documentElement.style.setProperty("--controls", `${isNarrow() ? 0 : byId("controls").offsetHeight}px`);
}).observe(byId("controls"));
