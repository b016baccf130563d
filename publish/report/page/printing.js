// On paper a plant's page is one sheet of A4, with its parents and grandparents. paper.css has the rest.

const SHEET_HEIGHT = (268 * 96) / 25.4;
const SMALLEST_PRINT = 0.6;

addEventListener("beforeprint", () => {
  document.body.classList.add("paper");
  if (state.plant) drawScene(familyScene(state.plant, 2, 0));
  const [width, height] = sceneSize();
  svg.call(zoom.transform, d3.zoomIdentity).attr("viewBox", `${scene.left - PADDING} ${-PADDING} ${width} ${height}`);
  svg.style("height", null).style("max-width", `${width}px`);
  const shrunk = Math.max(SMALLEST_PRINT, Math.min(1, SHEET_HEIGHT / document.body.offsetHeight));
  if (state.plant) document.body.style.setProperty("--shrunk", shrunk);
});

addEventListener("afterprint", () => {
  document.body.classList.remove("paper");
  document.body.style.removeProperty("--shrunk");
  svg.attr("viewBox", null).style("max-width", null);
  redraw(true);
});
