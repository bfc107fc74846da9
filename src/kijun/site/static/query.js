// Puts YASGUI in place of the plain query form, if it can be fetched. Until then the form is left alone.

const form = document.querySelector("form.query");
const editor = document.querySelector("#yasgui");
const settings = editor.dataset;
const root = new URL(settings.root, location.href).href;

const load = (tag, properties) =>
  new Promise((onload, onerror) => {
    const element = Object.assign(document.createElement(tag), { crossOrigin: "anonymous" }, properties);
    document.head.append(Object.assign(element, { onload, onerror }));
  });

// Results name resources by their IRIs, and this site may be served from another address.
function linkToThisSite({ target }) {
  const link = target.closest(".yasr a[href]");
  const prefix = link && [settings.base, settings.vocabulary].find((iri) => link.href.startsWith(iri));
  if (prefix) link.href = root + link.href.slice(prefix.length);
}

function start() {
  if (document.activeElement === form.elements.query) return;
  // These completers ask other sites.
  Yasgui.Yasqe.defaults.autocompleters = ["variables"];
  editor.hidden = false;
  const yasgui = new Yasgui(editor, {
    requestConfig: { endpoint: `${root}sparql` },
    persistenceId: null,
    populateFromUrl: false,
    autofocus: false,
    yasqe: { value: form.elements.query.value },
  });
  yasgui.getTab().getYasr().storePluginConfig("table", { compact: true, isEllipsed: false });
  // An answer that the server drew belongs to the query as it was sent.
  yasgui.on("query", () => document.querySelector("#results")?.remove());
  for (const type of ["pointerover", "focusin"]) editor.addEventListener(type, linkToThisSite);
  form.hidden = true;
}

Promise.all([
  load("link", { rel: "stylesheet", integrity: settings.styleHash, href: settings.style }),
  load("script", { integrity: settings.scriptHash, src: settings.script }),
]).then(start, () => {});
