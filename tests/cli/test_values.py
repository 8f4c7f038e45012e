from argparse import ArgumentTypeError

import pytest

from hdrfuse.cli.values import number, seconds


@pytest.mark.parametrize(
    ("text", "value"),
    [
        *[(text, 0.5) for text in ("0.5", "0,5", ",5", " +1/2 ", "0,500", "5e-1")],
        *[(text, -0.25) for text in ("-0,25", "-1/4", "\N{MINUS SIGN}0.25")],
    ],
)
def test_numbers(text, value):
    assert number(text) == value


@pytest.mark.parametrize("text", ["1/250", "1/250 s", "0,004", "4ms", "4000 µs", '1/250"', "4MS"])
def test_times(text):
    assert seconds(text) == pytest.approx(0.004)


@pytest.mark.parametrize("text", ["", "half", "1/0", "1/2/3", "nan", "inf", "1,2,3", "1.000,5"])
def test_what_is_no_number_is_quoted(text):
    with pytest.raises(ArgumentTypeError, match=f"'{text}' is not a number"):
        number(text)


@pytest.mark.parametrize("text", ["1,000", "1/4,000"])
def test_a_comma_that_could_mark_thousands_is_refused(text):
    with pytest.raises(ArgumentTypeError, match=r"could be \d000 or \d\.000"):
        seconds(text)


@pytest.mark.parametrize("text", ["0", "-1/250"])
def test_a_time_is_above_zero(text):
    with pytest.raises(ArgumentTypeError, match="above zero"):
        seconds(text)
