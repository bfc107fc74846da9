from urllib.parse import parse_qs

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from kijun.web.parameters import decode_form
from kijun.web.problems import Problem

_PIECES = [*"a5F=&+%;\\x\n雨", "%25", "%2B", "%5C", "%26", "%E9%9B%A8", "\\u0041", "\\N"]


@settings(max_examples=1000)
@given(st.lists(st.sampled_from(_PIECES), max_size=10).map("".join))
def test_a_form_is_decoded_as_urllib_does_it(text):
    try:
        expected = parse_qs(text, keep_blank_values=True, errors="strict")
    except UnicodeDecodeError:
        with pytest.raises(Problem):
            decode_form(text.encode())
    else:
        assert decode_form(text.encode()) == expected
