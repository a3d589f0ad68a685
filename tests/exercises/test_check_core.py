import sys

import numpy as np
import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st

from bayeslope_kit.course.checking import _check, check
from bayeslope_kit.course.checking._check import assess
from bayeslope_kit.course.checking._exercise import Case, Exercise

RR = Exercise(
    "rr_ms",
    [
        Case(np.array([0, 250, 450]), 250, want=[1000, 800]),
        Case(np.array([0, 360]), 360, want=[1000]),
        Case(np.array([90]), 360, want=[], about="a single beat"),
    ],
    mistakes={
        "Raises on most answers.": lambda a: a.got.no_such_thing,
        "Those are seconds.": lambda a: a.gave(a.want / 1000),
        "Use `fs`.": lambda a: a.gave(a.want * a.args[1] / 250),
        "One beat has no interval.": lambda a: isinstance(a.error, IndexError),
    },
    hint="Try `np.diff`.",
)


def rr_ms(peaks, fs):
    return np.diff(peaks) * 1000 / fs


def raising(error):
    def answer(*args):
        raise error

    return answer


@pytest.mark.parametrize("container", [np.array, list, tuple, pd.Series, np.float32])
def test_a_right_answer_passes_in_any_container(container):
    assert assess(RR, lambda peaks, fs: container(rr_ms(peaks, fs))).passed


@pytest.mark.parametrize(
    "stub",
    [
        lambda peaks, fs: None,
        lambda peaks, fs: ...,
        lambda peaks, fs: (..., ...),
        lambda peaks, fs: ... * 1000,
        raising(NotImplementedError()),
    ],
)
def test_a_stub_is_unfinished(stub):
    verdict = assess(RR, stub)
    assert (verdict.status, verdict.passed, bool(verdict)) == ("unfinished", False, False)


@pytest.mark.parametrize(
    ("answer", "hint", "shown"),
    [
        (lambda peaks, fs: np.diff(peaks) / fs, "Those are seconds.", "1 instead of 1000"),
        (lambda peaks, fs: np.diff(peaks) * 4, "Use `fs`.", "rr_ms(peaks=[0, 360], fs=360)"),
        (lambda peaks, fs: rr_ms(peaks, fs + 0 * peaks[1]), "One beat has no interval.", "single"),
        (lambda peaks, fs: peaks, "Try `np.diff`.", "length 3 instead of 2"),
        (lambda peaks, fs: 1000, "Try `np.diff`.", "Right on 0 of 3"),  # no broadcasting
        (lambda peaks: peaks, "Try `np.diff`.", "TypeError"),
        (lambda peaks, fs: sys.exit(), "Try `np.diff`.", "sys.exit()"),
    ],
)
def test_a_wrong_answer_gets_its_hint_and_an_input_that_shows_it(answer, hint, shown):
    verdict = assess(RR, answer)
    assert (verdict.passed, verdict.hint) == (False, hint)
    assert shown in repr(verdict)


def test_the_stop_button_still_works():
    with pytest.raises(KeyboardInterrupt):
        assess(RR, raising(KeyboardInterrupt()))


def test_an_answer_that_changes_its_input_spoils_no_later_check():
    assess(RR, lambda peaks, fs: peaks.fill(0))
    assert assess(RR, rr_ms).passed


@pytest.mark.parametrize(
    ("got", "want", "same"),
    [
        (0.1 + 0.2, 0.3, True),
        (0.3001, 0.3, False),
        ([np.nan, 1], np.array([np.nan, 1.0]), True),
        ([[1], [2]], np.array([1, 2]), False),
        ("1", 1, False),
        ([1, [2, 3]], (1, np.array([2, 3])), True),
        ((1, 2, 3), (1, 2), False),
        ({"tp": 1.0}, {"tp": 1}, True),
        ({"fp": 1}, {"tp": 1}, False),
        (np.array(["a", "b"]), ["a", "b"], True),
        (np.array(["a"]), "a", False),
        (pd.NA, "a", False),
    ],
)
def test_what_counts_as_the_same(got, want, same):
    assert RR.same(got, want) is same


anything = st.recursive(
    st.none() | st.floats() | st.integers() | st.text() | st.complex_numbers() | st.just(np),
    lambda inner: st.lists(inner) | st.tuples(inner, inner) | st.dictionaries(st.text(), inner),
)


@given(anything)
def test_whatever_is_returned_there_is_a_verdict(value):
    verdict = assess(RR, lambda peaks, fs: value)
    assert not verdict.passed
    assert "rr_ms" in repr(verdict)
    assert "rr_ms" in verdict._repr_html_()


def test_returned_text_stays_text():
    html = assess(RR, lambda peaks, fs: "<img src=x>")._repr_html_()
    assert "&lt;img src=x&gt;" in html
    assert "<img" not in html


def test_a_judge_decides_an_open_challenge():
    challenge = Exercise("design", judge=lambda design: (design() < 5, f"{design()} mJ."))
    answers = [lambda: 4, lambda: 6, lambda: ..., lambda: "many"]
    verdicts = [assess(challenge, answer) for answer in answers]
    assert [verdict.status for verdict in verdicts] == ["passed", "wrong", "unfinished", "crashed"]
    assert verdicts[1].message == "6 mJ."


def test_the_exercise_is_found_by_the_functions_name(monkeypatch):
    monkeypatch.setattr(_check, "all_exercises", lambda: {"rr_ms": RR})

    def rr_msec(peaks, fs): ...

    assert check(rr_ms).passed
    assert check(rr_msec).hint == "Is it `rr_ms`?"
    assert "no brackets" in check(rr_ms([0, 1], 250)).message
