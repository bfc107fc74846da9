// A term's IRI ends in its name. Older browsers do not open a folded list to show what an address names.
function reveal() {
  const term = document.getElementById(location.hash.slice(1));
  const list = term?.closest("details");
  if (list && !list.open) {
    list.open = true;
    term.scrollIntoView();
  }
}
addEventListener("hashchange", reveal);
reveal();
