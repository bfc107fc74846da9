// The query page. The server runs every query and draws its result, so this only helps with the writing.

const form = document.querySelector("form.query");
const field = form.elements.query;
const settings = form.dataset;
const terms = settings.terms.split(" ");
const prefixes = new Set(terms.map((term) => term.split(":")[0]));

// The prefix's terms that contain the letters typed after it. Those that start with them come first.
function completions(typed) {
  const prefix = typed.slice(0, typed.indexOf(":") + 1);
  const part = typed.slice(prefix.length).toLowerCase();
  const place = (term) => term.slice(prefix.length).toLowerCase().indexOf(part);
  const found = terms.filter((term) => term.startsWith(prefix) && place(term) >= 0 && term !== typed);
  return found.sort((one, other) => Math.sign(place(one)) - Math.sign(place(other)));
}

// The name that the text ends in, if it has a prefix whose terms are known.
function termBefore(text) {
  const name = text.slice(-200).match(/([\p{L}\p{N}_・-]+):[\p{L}\p{N}_・-]*$/u);
  return name && prefixes.has(name[1]) ? name[0] : "";
}

// If YASGUI cannot be loaded, the plain text field stays. It offers completions as buttons below it.
field.addEventListener("input", () => {
  const end = field.selectionStart;
  const typed = termBefore(field.value.slice(0, end));
  const buttons = (typed ? completions(typed) : []).slice(0, 8).map((term) => {
    const onclick = () => {
      field.setRangeText(term, end - typed.length, end, "end");
      field.focus();
      form.querySelector(".completions").replaceChildren();
    };
    return Object.assign(document.createElement("button"), { type: "button", textContent: term, onclick });
  });
  form.querySelector(".completions").replaceChildren(...buttons);
});

const copy = document.querySelector("[data-copied]");
if (copy && navigator.clipboard) {
  copy.hidden = false;
  copy.onclick = async () => {
    await navigator.clipboard.writeText(document.querySelector("a.share").href);
    copy.textContent = copy.dataset.copied;
  };
}

const load = (tag, properties) =>
  new Promise((onload, onerror) => {
    const element = Object.assign(document.createElement(tag), { crossOrigin: "anonymous" }, properties);
    document.head.append(Object.assign(element, { onload, onerror }));
  });

// Puts YASGUI's editor in the field's place, unless the reader has begun to type there.
function startEditor() {
  if (document.activeElement === field) return;
  const { Yasqe } = Yasgui;
  const typedIn = (editor) => termBefore(editor.getLine(editor.getCursor().line).slice(0, editor.getCursor().ch));
  Yasqe.registerAutocompleter({
    name: "terms",
    autoShow: true,
    isValidCompletionPosition: (editor) => typedIn(editor) !== "",
    get: (editor) => completions(typedIn(editor)),
  });
  const run = () => form.requestSubmit();
  const editor = new Yasqe(document.querySelector("#editor"), {
    value: field.value,
    // YASGUI's other completers are left out, because they send requests to other sites.
    autocompleters: ["variables", "terms"],
    // YASGUI's syntax check writes only English, and does not know that prefixes are predeclared.
    syntaxErrorCheck: false,
    persistenceId: null,
    showQueryButton: false,
    createShareableLink: null,
    consumeShareLink: null,
    screenReaderLabel: field.labels[0].textContent,
    extraKeys: { "Ctrl-Enter": run, "Cmd-Enter": run, Tab: false, "Shift-Tab": false },
    lineWrapping: true,
    viewportMargin: Infinity,
    resizeable: false,
  });
  editor.on("change", () => (field.value = editor.getValue()));
  // A click on a completion would take the focus until the editor's timer returns it, and lose the next keys.
  document.addEventListener("mousedown", (event) => {
    if (event.target.closest(".CodeMirror-hints")) event.preventDefault();
  });
  Object.assign(field, { hidden: true, required: false });
}

Promise.all([
  load("link", { rel: "stylesheet", integrity: settings.styleHash, href: settings.style }),
  load("script", { integrity: settings.scriptHash, src: settings.script }),
]).then(startEditor, () => {});
