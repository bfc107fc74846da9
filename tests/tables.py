"""The bundled tables by name, and synthetic variants of them."""

from kijun import resources

TABLES = {path.stem.split("-")[1]: path for path in sorted(resources.TABLES.iterdir())}


def synthetic(folder, town, *changes, name=None):
    """Writes a real table with each (old, new) applied once. The result is not JMA's, and its name says so."""
    text = TABLES[town].read_text(encoding="utf-8")
    for old, new in changes:
        assert old in text, old
        text = text.replace(old, new, 1)
    folder.mkdir(parents=True, exist_ok=True)
    path = folder / (name or f"synthetic-{town}.txt")
    path.write_text(text, encoding="utf-8")
    return path
