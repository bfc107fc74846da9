"""Why observations cannot be used, in either language."""

from kijun.errors import Bilingual, InputError, KijunError
from kijun.prose.messages import message
from kijun.prose.phrases import aside
from kijun.readers.observations.records import UnusableObservations


def worded(error: UnusableObservations) -> KijunError:
    """An InputError if it is one file's fault. A value that is a function gives its words in a language."""

    def cause(language: str) -> str:
        values = {name: each(language) if callable(each) else each for name, each in error.values.items()}
        text = message(language, f"replay.error.{error.key}", **values)
        if error.column is None:
            return text
        number, name = error.column
        place = message(language, "replay.error.column", number=number) + aside(name, language)
        return f"{place if number else name}: {text}"

    return InputError(error.source, Bilingual.of(cause), error.line)
