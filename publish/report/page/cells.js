// The boxes of the picture. Whatever stands for one plant, a box or a name among siblings, has the class `plant`.

const ruler = document.createElement("canvas").getContext("2d");
ruler.font = `100px ${getComputedStyle(byId("picture")).fontFamily}`;

function addBox(parent, x, y, width, height, radius) {
  return parent.append("rect").attr("x", x).attr("y", y).attr("width", width).attr("height", height).attr("rx", radius);
}

/** Boxes were sized for a wide font, so most readers' fonts have room to be larger. */
function addText(parent, text, baseline, size, room) {
  const fitting = Math.min(size, (100 * room) / ruler.measureText(text).width);
  return parent.append("text").attr("y", baseline).attr("font-size", fitting.toFixed(1)).text(text);
}

function addSign(parent, className, x, shape) {
  const sign = parent
    .append("g")
    .attr("class", className)
    .attr("transform", `translate(${x} ${look.boxTop - 2})`);
  addBox(sign, -6, -6, 12, 12, shape === "round" ? 6 : 2);
  sign.append("text").attr("y", 3.2);
}

function buildCell(cell) {
  const [node, { members, label }, top] = [d3.select(this).attr("class", "cell"), cell, look.boxTop];
  const { width, height, tag_width: tagWidth } = label;
  const box = (parent) =>
    addBox(parent, -width / 2, top, width, height, members.length ? 5 : height / 2).attr("class", "box");
  if (label.tag) {
    const tag = node.append("g").attr("class", "tag");
    const doubt = weakestLink(members[0])?.doubt;
    if (doubt) tag.classed("doubtful", true).append("title").text(`Doubtful, as ${doubt}`);
    addBox(tag, -tagWidth / 2, 0, tagWidth, look.tag, look.tag / 2);
    addText(tag, label.tag, 10.5, 10, tagWidth - 6);
    tag.append("path").attr("d", `M0 ${look.tag}V${top - 5}m-2.5 0l2.5 4l2.5 -4z`);
  }
  if (label.chips.length) {
    box(node);
    addText(node, label.detail, top + 13, 9.5, width - 8).attr("class", "detail");
    label.chips.forEach(([text, x, y, room], n) => {
      const chip = plantIn(node, members[n]).attr("transform", `translate(${x} ${top + y})`);
      addBox(chip, -room / 2, 0, room, look.chip - 2, 3).attr("class", "chip");
      addText(chip, text, 12.5, 12.5, room - 16).attr("class", "title");
      chip
        .append("text")
        .attr("class", "sign")
        .attr("x", 6 - room / 2)
        .attr("y", 11.5);
    });
    return;
  }
  const plant = members.length ? plantIn(node, members[0]) : node.classed("unsampled", true);
  addBox(plant, -width / 2 - 4, top - 4, width + 8, height + 8, 8).attr("class", "halo");
  node.select(".tag").raise();
  box(plant);
  addText(plant, label.name, top + 14.5, 12.5, width - 8).attr("class", "title");
  addText(plant, label.detail, top + 27, 9.5, width - 8).attr("class", "detail");
  label.lines.forEach(([kind, text], n) =>
    addText(plant, text, top + 27 + (n + 1) * look.line, 9.5, width - 8).attr("class", `line ${kind}`),
  );
  if (members.length) addSign(plant, "badge", 2 - width / 2, "square");
  if (members.length && markOf(members[0])) addSign(plant, "mark", width / 2 - 2, "round");
}

function plantIn(node, accession) {
  const plant = node
    .append("g")
    .datum(accession)
    .attr("class", "plant")
    .attr("role", "button")
    .attr("data-id", accession.id);
  return plant.on("click", () => {
    choose(accession);
    if (inView() === "whole" && magnification() < LEGIBLE) reveal(accession);
  });
}

function updateCell(cell) {
  const [x, row] = scene.places.get(cell);
  const [cut, among] = [scene.cut.has(cell), cell.members.length > 1];
  const node = d3.select(this).attr("transform", `translate(${x} ${scene.rows[row].top})`);
  node.classed("child", !cut && !cell.members.every(isFounder)).classed("cut", cut && !cell.members.every(isFounder));
  if (among)
    node.select(".detail").text(
      cell.label.detail.replace(/^\d+/, (all) => {
        const here = cell.members.filter(reaches).length;
        return here < all ? `${here} of ${all}` : all;
      }),
    );
  node.selectAll(".plant").each(function (accession) {
    const [verdict, founder, swatch] = [markOf(accession), isFounder(accession), swatchOf(accession)];
    const doubt = !founder && !cut && weakestLink(accession)?.doubt;
    const told = [founder && "founder", doubt, look.marks[verdict]?.meaning, swatch?.meaning];
    const plant = d3.select(this);
    plant
      .attr(
        "class",
        ["plant", founder && "founder", verdict && `marked ${verdict}`, swatch && "tinted"].filter(Boolean).join(" "),
      )
      .attr("hidden", among && founder ? "" : null)
      .attr("aria-description", told.filter(Boolean).join(", ") || null)
      .style("--swatch", swatch?.colour);
    plant.select(".mark text").text(look.marks[verdict]?.sign);
    plant.select(".badge text, .sign").text(swatch?.sign);
    plant.select(".title").attr("x", among && swatch ? 5 : null);
  });
}
