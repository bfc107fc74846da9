// A term's IRI, such as /def#Land, should scroll to that term. If the term is inside a closed <details>,
// older browsers do not open it, so this does.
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
