// Search for an exported site: narrows the full list of areas as the reader types.

// Each row's names were folded by the catalog's search, and this folds the reader's words the same way.
const fold = (text) =>
  text
    .normalize("NFKD")
    .toLowerCase()
    .replace(/[\u0300-\u036f\s',]/g, "")
    .normalize("NFC")
    .replace(/./gu, (character) => variants[character] ?? character)
    .replace(/-(shi|cho|machi|mura|son|ku)$|-/g, "")
    .replace(/o(o|u|h(?![aiueoy]))/g, "o")
    .replaceAll("uu", "u")
    .replace(/[ァ-ヶ]/g, (kana) => String.fromCharCode(kana.charCodeAt(0) - 0x60));

const form = document.querySelector("form.search");
const list = document.querySelector("[data-filtered]");
const variants = JSON.parse(list?.dataset.variants ?? "{}");
form.hidden = false;

if (list) {
  const rows = [...list.children].map((row) => [row, row.dataset.names]);
  const count = document.querySelector("[data-count]");
  const narrow = () => {
    const wanted = fold(form.elements.q.value);
    for (const [row, names] of rows) row.hidden = !names.includes(wanted);
    const shown = rows.filter(([row]) => !row.hidden).length;
    count.textContent = count.dataset.count.replace("#", shown.toLocaleString("en"));
  };
  form.elements.q.value = new URLSearchParams(location.search).get("q") ?? "";
  form.addEventListener("input", narrow);
  narrow();
}
