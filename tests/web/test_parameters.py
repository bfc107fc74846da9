import random
from itertools import product
from urllib.parse import parse_qs

import pytest

from kijun.web.parameters import decode_form
from kijun.web.problems import Problem

_PIECES = [*"a5F=&+%;\\x\n雨", "%25", "%2B", "%5C", "%26", "%E9%9B%A8", "\\u0041", "\\N"]


def forms():
    """Every text of up to three parts, and a seeded sample of longer ones."""
    for length in range(4):
        yield from map("".join, product(_PIECES, repeat=length))
    rng = random.Random(0)
    for _ in range(1000):
        yield "".join(rng.choices(_PIECES, k=rng.randint(4, 10)))


def test_a_form_is_decoded_as_urllib_does_it():
    for text in forms():
        try:
            expected = parse_qs(text, keep_blank_values=True, errors="strict")
        except UnicodeDecodeError:
            with pytest.raises(Problem):
                decode_form(text.encode())
        else:
            assert decode_form(text.encode()) == expected, text
