// Colouring the plants by taxon, by an attribute or by a band.

const swatchFrom = ([sign, colour, meaning]) => ({ sign, colour, meaning });
const NO_VALUE = swatchFrom(look.noValue);
let colouring = null;

const swatchOf = (accession) => colouring?.legend[colouring.placeOf(accession)];

function buildColourMenu() {
  data.colourings.forEach(({ title }, n) => byId("colour-by").append(new Option(title, n)));
  byId("colour-by").append(new Option("a band", "band"));
  byId("colour-by").onchange = byId("band").onchange = () => {
    colouring = chosenColouring(byId("colour-by").value);
    drawView();
  };
}

function chosenColouring(choice) {
  const menu = Object.assign(byId("band"), { hidden: choice !== "band" });
  if (choice === "") return null;
  if (choice !== "band") {
    const { title, legend, places } = data.colourings[choice];
    return { title, legend: legend.map(swatchFrom), placeOf: (one) => places[one.number] };
  }
  if (!menu.length) data.gel.bands.forEach((band) => menu.append(new Option(band)));
  const [band, calls] = [menu.selectedIndex, Object.keys(data.bandSwatches)];
  return {
    title: `band ${data.gel.bands[band]}`,
    legend: Object.values(data.bandSwatches).map(swatchFrom),
    placeOf: (one) => calls.indexOf(data.gel.lanes[one.number]?.[band]),
  };
}

const keyEntry = (...parts) => element("li", {}, joined(parts, " "));

/** Of the swatches in `order` that are `used`. */
function showLegend(title, order, used) {
  const entry = ({ sign, colour, meaning }) =>
    keyEntry(element("span", { className: "swatch", style: `background: ${colour}` }, sign), meaning);
  const entries = order.filter((swatch) => used.has(swatch)).map(entry);
  byId("legend").replaceChildren(...(entries.length ? [keyEntry(title), ...entries] : []));
}

function showColours(plants) {
  const used = new Set(plants.map((one) => swatchOf(one) ?? NO_VALUE));
  showLegend(`Coloured by ${colouring?.title}:`, colouring ? [...colouring.legend, NO_VALUE] : [], used);
}
