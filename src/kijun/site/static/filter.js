// Search for an exported site: narrows the full list of areas as the reader types.

const form = document.querySelector("form.search");
form.hidden = false;

// Reduces the reader's words to one spelling, so that Ōda, Ooda and Ohda all match. The names in
// areaSearch (area-names.js) were reduced by search_key in dataset/place_names.py. Keep the two alike.
const fold = (text) =>
  text
    .normalize("NFKD")
    .toLowerCase()
    .replace(/[\u0300-\u036f\s'’,-]/g, "")
    .normalize("NFC")
    .replace(/./gu, (character) => areaSearch.variants[character] ?? character)
    .replace(/m(?=[bmp])/g, "n")
    .replace(/o(o|u|h(?![aiueoy]))+/g, "o")
    .replaceAll("uu", "u")
    .replace(/[ァ-ヶ]/g, (kana) => String.fromCharCode(kana.charCodeAt(0) - 0x60));

// Tries three tests in turn, and returns the rows of the first that finds any: part of a name or the start
// of a code; the name without "-shi" and the like; and the city of a ward that is not an area itself.
function matching(rows, text) {
  const wanted = fold(text);
  const bare = fold(text.replace(/[-\s](shi|cho|machi|mura|son|ku)$/i, ""));
  const tests = [
    (name) => (/^\d+$/.test(wanted) ? name.startsWith(wanted) : name.includes(wanted)),
    (name) => name === bare,
    (name) => name.endsWith("市") && wanted.endsWith("区") && wanted.startsWith(name),
  ];
  const found = tests.map((test) => rows.filter((row) => areaSearch.names[row.dataset.key].some(test)));
  return new Set(found.find((each) => each.length));
}

const rows = [...document.querySelectorAll("[data-key]")];
if (rows.length) {
  const count = document.querySelector("[data-count]");
  const narrow = () => {
    const shown = matching(rows, form.elements.q.value);
    for (const row of rows) row.hidden = !shown.has(row);
    for (const region of document.querySelectorAll(".directory")) region.hidden = !region.querySelector("li:not([hidden])");
    count.textContent = count.dataset.count.replace("#", shown.size.toLocaleString("en"));
  };
  form.elements.q.value = new URLSearchParams(location.search).get("q") ?? "";
  form.addEventListener("input", narrow);
  narrow();
}
