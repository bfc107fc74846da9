// Search for an exported site: narrows the full list of areas as the reader types.

// Width, case, macrons, spaces, and hiragana against katakana make no difference.
const fold = (text) =>
  text
    .normalize("NFKD")
    .toLowerCase()
    .replace(/[\u0300-\u036f\s'-]/g, "")
    .normalize("NFC")
    .replace(/[ァ-ヶ]/g, (kana) => String.fromCharCode(kana.charCodeAt(0) - 0x60));

const form = document.querySelector("form.search");
const list = document.querySelector("[data-filtered]");
form.hidden = false;

if (list) {
  const rows = [...list.children].map((row) => [row, fold(row.dataset.names)]);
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
