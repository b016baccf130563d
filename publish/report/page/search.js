// Finding an accession by identifier, name, synonym or taxon.

const MOST_MATCHES = 10;
const LETTERS = { ø: "o", ł: "l", đ: "d", æ: "ae", œ: "oe", ı: "i", ß: "ss", ς: "σ", "×": " x " };

/** As `fold` in engine/names.py, which made each accession's `search`. */
function fold(text) {
  return text
    .replace(/['"`´‘’‚“”„«»‹›ʼ]/g, "")
    .normalize("NFKD")
    .toLowerCase()
    .replace(/[\u0300-\u036f]/g, "")
    .replace(/./g, (letter) => LETTERS[letter] ?? letter)
    .replace(/\s+/g, " ")
    .trim();
}

/** Whole names first, then those that start so, then those that hold it, then the plants of such a taxon. */
function matching(text) {
  const wanted = fold(text);
  const tests = [(name) => name === wanted, (name) => name.startsWith(wanted), (name) => name.includes(wanted)];
  const named = tests.flatMap((test) => accessions.filter((one) => one.search.some(test)));
  return wanted ? [...new Set([...named, ...accessions.filter((one) => one.searchTaxon.includes(wanted))])] : [];
}

function buildSearch() {
  const [box, list] = [byId("search"), byId("matches")];
  let [matches, active] = [[], 0];

  function open(wanted) {
    list.hidden = !wanted;
    box.setAttribute("aria-expanded", wanted);
    [...list.children].forEach((item, n) => item.setAttribute("aria-selected", n === active && n < matches.length));
    if (wanted && matches.length) box.setAttribute("aria-activedescendant", `match-${active}`);
    else box.removeAttribute("aria-activedescendant");
  }

  function take(match) {
    box.value = "";
    open(false);
    match.go();
  }

  box.oninput = box.onfocus = () => {
    const [text, every] = [box.value, matching(box.value)];
    active = 0;
    matches = every.slice(0, MOST_MATCHES).map((one) => ({
      words: [one.name, small([one.detail, one.taxon, ...one.synonyms].filter(Boolean).join(" · "))],
      go: () => visit(one),
    }));
    const all = {
      words: element("b", {}, `List all ${count(every.length, "plant")}`),
      go: () => (location.hash = `#/plants/find/${encodeURIComponent(text.trim())}`),
    };
    // Whoever types a taxon wants its plants, and not the first of them.
    const named = every[0]?.search.some((name) => name === fold(text));
    if (every.length > 1)
      matches.splice(!named && every[0].searchTaxon.includes(fold(text)) ? 0 : MOST_MATCHES, 0, all);
    const items = matches.map((one, n) => element("li", { id: `match-${n}`, onclick: () => take(one) }, one.words));
    if (!items.length) items.push(element("li", { className: "quiet" }, "No accession has such a name or taxon"));
    for (const item of items) item.setAttribute("role", "option");
    list.replaceChildren(...items);
    open(box.value.trim() !== "");
  };
  box.onblur = () => open(false);
  // The box must keep the focus until the click has landed.
  list.onmousedown = (event) => event.preventDefault();
  box.onkeydown = (event) => {
    const step = { ArrowDown: 1, ArrowUp: -1 }[event.key];
    if (list.hidden || !matches.length) return;
    if (step) {
      active = (active + step + matches.length) % matches.length;
      open(true);
    } else if (event.key === "Enter") take(matches[active]);
    else return;
    event.preventDefault();
  };
}
