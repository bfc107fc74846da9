"""An error carries its sentence, in both languages if it was given both, also between processes."""

import pickle
from types import SimpleNamespace

import pytest

from kijun.errors import Bilingual, BuildError, InputError, NotUnderstood, QueryError, Refusal, reading
from kijun.prose.messages import bilingual

EMPTY = Bilingual("it is empty", "空です")
ROW = SimpleNamespace(line=3, part="Sheet2")


@pytest.mark.parametrize(
    ("error", "english", "japanese"),
    [
        (QueryError("it is empty"), "it is empty", "it is empty"),
        (QueryError(EMPTY), "it is empty", "空です"),
        (InputError("a.csv", EMPTY, 3), "a.csv:3: it is empty", "a.csv:3: 空です"),
        (Refusal(EMPTY, ROW), "it is empty (Sheet2)", "空です（Sheet2）"),
        (NotUnderstood("why"), "why", "why"),
        (BuildError(["x"]), "1 problem; nothing was written\nx", "1 problem; nothing was written\nx"),
    ],
)
def test_an_error_keeps_its_sentences_and_fields_when_pickled(error, english, japanese):
    copy = pickle.loads(pickle.dumps(error))
    assert (str(copy), copy.text("en"), copy.text("ja")) == (english, english, japanese)
    assert (type(copy), copy.args, vars(copy)) == (type(error), error.args, vars(error))


@pytest.mark.parametrize(("own_line", "callers_line", "line"), [(3, 9, 3), (None, 9, 9), (None, None, None)])
def test_reading_names_the_file_and_the_best_known_line(own_line, callers_line, line):
    with pytest.raises(InputError) as caught, reading("a.csv", callers_line):
        raise Refusal(EMPTY, own_line)
    error = caught.value
    assert (error.file, error.cause, error.line) == ("a.csv", "it is empty", line)
    assert error.text("ja").endswith(": 空です")


def test_a_bilingual_value_follows_the_language_of_its_sentence():
    sentence = bilingual("query.failed", cause=EMPTY)
    assert "it is empty" in sentence.en
    assert "空です" in sentence.ja


def test_the_released_ways_to_give_both_languages_still_work():
    for error in (QueryError.worded(EMPTY.text), QueryError("it is empty").in_japanese("空です")):
        assert (str(error), error.text("ja")) == ("it is empty", "空です")
