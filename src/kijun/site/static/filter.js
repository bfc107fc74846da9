// Search for an exported site: narrows the full list of areas as the reader types.

const form = document.querySelector("form.search");
form.hidden = false;

// Reduces the reader's words to one spelling, so that Ōda, Ooda and Ohda all match. The names in
// areaSearch (area-names.js) were reduced by search_key in dataset/place_names.py. Keep the two alike.
const HEPBURN = { si: "shi", ti: "chi", tu: "tsu", hu: "fu", zi: "ji", di: "ji", du: "zu", sy: "sh", ty: "ch", zy: "j" };
const [SMALL_KANA, LARGE_KANA] = ["ぁぃぅぇぉっゃゅょゎ", "あいうえおつやゆよわ"];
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
    .replace(/[stzd]i|[td]u|(?<![sc])hu|[stz]y(?=[auo])/g, (kunrei) => HEPBURN[kunrei])
    .replace(/[ァ-ヶ]/g, (kana) => String.fromCharCode(kana.charCodeAt(0) - 0x60))
    .replace(/./gu, (kana) => LARGE_KANA[SMALL_KANA.indexOf(kana)] ?? kana);

const keys = () => Object.keys(areaSearch.names);
const withName = (test) => keys().filter((key) => areaSearch.names[key].some(test));

// The areas among `candidates` whose municipality's name starts the text, perhaps after a district (郡) or
// an island. If several names do, as 大町市 and 大町 might, the longest is meant.
function inTown(candidates, text) {
  for (const rest of [text, text.replace(/^\D{1,5}?郡/, ""), text.replace(/^\D{1,4}?島/, "")]) {
    const fit = (key) => Math.max(0, ...areaSearch.towns[key].map((town) => (rest.startsWith(town) ? town.length : 0)));
    const longest = Math.max(0, ...candidates.map(fit));
    if (longest) return candidates.filter((key) => fit(key) === longest);
  }
  return [];
}

// The areas of the municipality that an address names. dataset/postal_addresses.py is the fuller reader.
function addressed(wanted) {
  const text = wanted.replace(/^〒?\d{3}[−ー‐]?\d{4}/, "");
  let namesPrefecture = false;
  for (const [code, names] of Object.entries(areaSearch.prefectures)) {
    for (const name of names.filter((each) => text.startsWith(each))) {
      const found = inTown(keys().filter((key) => key.startsWith(code)), text.slice(name.length));
      if (found.length) return found;
      namesPrefecture ||= /[都道府県]$/.test(name);
    }
  }
  return namesPrefecture ? [] : inTown(keys(), text);
}

// Tries three searches in turn, and returns the keys from the first that finds any: part of a name or the
// start of a code; the name without "-shi" and the like; and an address.
function matching(text) {
  const wanted = fold(text).replace(/^[cr](?=\d+$)/, "");
  const bare = fold(text.replace(/[-\s](shi|cho|machi|mura|son|ku)$/i, ""));
  const searches = [
    () => withName((name) => (/^\d+$/.test(wanted) ? name.startsWith(wanted) : name.includes(wanted))),
    () => withName((name) => name === bare),
    () => addressed(wanted),
  ];
  return searches.map((search) => search()).find((found) => found.length) ?? [];
}

// Names the first few of these areas that have no table, so that they do not look like unknown places.
function tellOfNoTable(found) {
  const note = document.querySelector("[data-no-table]");
  const names = found.map((key) => areaSearch.noTable[key]).filter(Boolean);
  note.hidden = !names.length;
  note.textContent = note.dataset.noTable + names.slice(0, 10).join(", ") + (names.length > 10 ? ", …" : "");
}

const rows = [...document.querySelectorAll("[data-key]")];
if (rows.length) {
  const count = document.querySelector("[data-count]");
  const narrow = () => {
    const text = form.elements.q.value.trim();
    const found = matching(text);
    const shown = new Set(rows.filter((row) => found.includes(row.dataset.key)));
    tellOfNoTable(text ? found : []);
    for (const row of rows) row.hidden = !shown.has(row);
    for (const region of document.querySelectorAll(".directory")) region.hidden = !region.querySelector("li:not([hidden])");
    count.textContent = count.dataset.count.replace("#", shown.size.toLocaleString("en"));
  };
  form.elements.q.value = new URLSearchParams(location.search).get("q") ?? "";
  form.addEventListener("input", narrow);
  narrow();
}
