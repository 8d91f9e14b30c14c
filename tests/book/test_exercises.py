import re
import sys
from functools import cache

import numpy as np
import pytest
from scipy import special

from restock.exercises import check
from restock.exercises._keys import KEYS
from restock.printing import estimate
from tests.book.chapters import CHAPTERS, EXERCISES
from tools.course.handouts import setup_code

IN_CODE = ["computation", "simulation"]
IN_WORDS = ["derivation", "interpretation"]
CODING = {
    one.label: (name, one.parts)
    for name, exercises in EXERCISES.items()
    for one in exercises
    if "check" in one.parts
}

# For each worked solution: a line of it, a student's mistake in that line, and the expected advice.
MISTAKES = {
    "1.1": ("at_18 = 0", "at_18 = 10 - (18 - 7)", "negative"),
    "1.3": ("len(deliveries)", "sum(visits <= 20)", "every visit"),
    "2.2": ("total = 0", "total, t = 0, t + d", "from time 0"),
    "2.4": ("low_at_28[low_at_20].mean()", "(low_at_28 & low_at_20).mean()", "both events"),
    "3.1": ("[by_12, by_18]", "[0, by_18 - q]", "before the first delivery"),
    "3.3": ("long.mean()", "long[long < 600].mean()", "number 2 .*too low.*colleague"),
    "4.2": ("simulated = (times <= 9).mean()", "simulated = printed", "should not"),
    "4.4": (" if y < 4 else 1 / 8", "", "too high"),
    "5.1": ("(1 - np.exp(-2)) / 0.5", "1 / 0.5", "negative"),
    "5.3": ("found.append(stock)", "found += [stock] * int(stock <= 4)", "idle visits too"),
    "6.1": ("(A2 / q - 1)", "A2 / q", "C₂μ"),
    "6.3": ("= spent.sum() / length.sum()", "= np.mean(spent / length)", "long cycles"),
    "7.1": ("/ 2) / mu", "/ 2)", "demand rate of 1"),
    "7.3": ("average_cost(true_costs)", "average_cost(costs)", "left out the delivery cost"),
    "8.1": ("1 / log.mean()", "log.mean()", "days per visit"),
    "8.3": ("scale=10", "scale=2.5", "shape × scale"),
    "10.2": ("= 2.5 * rs.delivery_rate", "= rs.delivery_rate", "per can"),
    "10.3": ("left, gaps=regular)", "left)", "too high"),
}


@cache
def setup(name):
    names = {}
    exec(setup_code(CHAPTERS[name]), names)
    return names


def attempt(label, code):
    """Run an answer with only the names that a student's notebook defines."""
    name, _ = CODING[label]
    exec(code, dict(setup(name)))


def test_the_chapters_of_the_course_have_exercises():
    assert {name.split("-")[0] for name in EXERCISES} >= set("12345678")


@pytest.mark.parametrize("name", EXERCISES)
def test_chapter_states_its_aims_and_its_exercises_are_complete(name):
    aims = "After this chapter you will be able to"
    assert aims in CHAPTERS[name].cells[0].source, (
        f"list the aims in the first cell, after '{aims}'"
    )
    for n, one in enumerate(EXERCISES[name], start=1):
        label = f"{name.split('-')[0]}.{n}"
        assert one.label == label, f"exercises are numbered in order: call {one.label} {label}"
        assert one.kind in IN_CODE + IN_WORDS, f"make {label}'s kind one of {IN_CODE + IN_WORDS}"
        assert "<summary>Hint</summary>" in one.question, (
            f"end the question of {label} with <details><summary>Hint</summary> ... </details>"
        )
        assert ("check" in one.parts) == (one.kind in IN_CODE), (
            f"{label} is a {one.kind}: give answer, check and solution cells to the kinds "
            f"{IN_CODE}, and to no other"
        )


@pytest.mark.chapter
def test_every_coding_exercise_has_a_key_and_ends_in_its_own_check():
    assert set(CODING) == set(KEYS), (
        "give each exercise with a check, and no other, a Key in lib/restock/exercises/_keys.py"
    )
    for label, (_, parts) in CODING.items():
        call = f'check("{label}", '
        assert parts["check"].startswith(call), f"begin the check cell of {label} with {call}"
        assert parts["solution"].endswith(parts["check"]), (
            f"end the solution cell of {label} with {parts['check']}"
        )


@pytest.mark.parametrize("label", MISTAKES)
def test_a_mistake_in_the_solution_is_rejected_with_advice(label):
    old, new, advice = MISTAKES[label]
    solution = CODING[label][1]["solution"]
    if old not in solution:
        pytest.fail(f"the solution of {label} no longer contains {old!r}: update MISTAKES")
    with pytest.raises(AssertionError, match=f"Exercise {label}: .*{advice}"):
        attempt(label, solution.replace(old, new))


@pytest.mark.parametrize("label", [label for label, key in KEYS.items() if key.noise])
@pytest.mark.parametrize("shift", [10, 11])
def test_a_correct_simulation_passes_with_other_seeds(label, shift, capsys):
    seed = r"(rng=|seed=|default_rng\()(\d+)"
    code, seeds = re.subn(seed, rf"\1\2 + {shift}", CODING[label][1]["solution"])
    assert seeds, f"seed the solution of {label} with a plain number, as in rng=1"
    try:
        attempt(label, code)
    except AssertionError as verdict:
        pytest.fail(f"set the Key's noise to five standard errors. With another seed: {verdict}")
    assert f"Exercise {label}: right." in capsys.readouterr().out


def as_answer(key, values):
    if key.inputs:
        return dict(zip(key.inputs, values, strict=True)).get
    return values


def verdict_on(label, answer):
    """The check's message about a wrong answer, or an empty string if the answer passes."""
    try:
        check(label, answer)
    except AssertionError as verdict:
        return str(verdict).removeprefix(f"Exercise {label}:")
    return ""


@pytest.mark.parametrize("label", KEYS)
def test_wrong_answers_get_advice_but_not_the_answer(label):
    key = KEYS[label]
    right = np.ravel(key.right())
    wrong = {message: np.ravel(mistake()) for message, mistake in key.mistakes.items()}
    beyond = np.where(key.noise, 1.1 * np.array(key.noise), 0.006 * right)
    for advice, last in (wrong | {"too high": right + beyond, "too low": right - beyond}).items():
        values = [*right[: -len(last)], *last]
        message = verdict_on(label, as_answer(key, values))
        assert advice in message, (
            f"the Key of {label} cannot tell {values} from its right answer or another of its "
            "mistakes: drop a mistake, or choose numbers that keep them apart"
        )
        quoted = [float(number) for number in re.findall(r"\d+\.?\d*", message)]
        gives_it_away = np.isclose(np.array(quoted)[:, None], right[right != 0], rtol=0.01).any()
        assert not gives_it_away, f"take the answer out of this advice of {label}'s Key:{message}"


@pytest.mark.parametrize("label", KEYS)
def test_three_digits_are_enough(label, capsys):
    key = KEYS[label]
    check(label, as_answer(key, [float(f"{value:.3g}") for value in np.ravel(key.right())]))
    assert capsys.readouterr().out == f"Exercise {label}: right.\n"


@pytest.mark.parametrize(
    ("label", "answer", "message"),
    [
        ("1.1", [9, 0], "expected 3 numbers, got 2"),
        ("5.1", "about two", "expected one number"),
        ("5.1", None, "finite"),
        ("5.1", np.ma.masked, "masked"),
        ("1.1", np.ma.masked_equal([9, 0, 6.5], 0), "masked"),
        ("1.1", [9, np.ma.masked, 6.5], "masked"),
        ("1.1", [[np.ma.masked_equal([9, 0, 6.5], 9)]], "masked"),
        ("2.2", lambda t: np.ma.masked, "masked"),
        ("5.1", [], "expected one number, got 0"),
        ("5.3", np.zeros(1000), "pass its mean"),
        ("3.1", [0.2209, 0.1353], "wrong order"),
        ("3.1", [0.14, 0.22], "three significant digits"),
        ("3.1", [0.14, 0.3], "number 2 .*too high"),
        ("4.2", [0.4, 0.368], "three significant digits"),
        ("5.3", 0.03, "three significant digits"),
        ("3.3", 115.6, "too low.*colleague"),  # the mean of the paths with a stock-out by time 600
        ("6.3", 6.494, "threshold of 4"),
        ("6.3", [6.55, 6.494], "threshold of 4"),
        ("6.3", 6.452, "long cycles"),
        ("3.3", np.inf, "finite"),
        ("2.2", 0.25, "the function itself"),
        ("2.2", lambda t: None, "finite"),
    ],
)
def test_the_message_says_what_is_wrong_with_an_answer(label, answer, message):
    with pytest.raises(AssertionError, match=message):
        check(label, answer)


@pytest.mark.parametrize("label", [label for label, key in KEYS.items() if key.noise])
def test_a_guess_of_one_digit_does_not_pass_as_a_simulation(label):
    guess = [float(f"{value:.1g}") for value in np.ravel(KEYS[label].right())]
    assert verdict_on(label, guess), (
        f"{guess} passes {label}: ask for more paths and lower its noise, or change the numbers"
    )


@pytest.mark.parametrize(("label", "answer"), [("3.3", 116.5), ("3.3", 122), ("6.3", 6.74)])
def test_notebooks_that_ask_for_one_estimate_keep_working(label, answer, capsys):
    check(label, answer)
    assert capsys.readouterr().out == f"Exercise {label}: right.\n"


def test_a_masked_answer_passes_once_its_hint_is_followed(capsys):
    check("1.1", np.ma.masked_greater([9, 500, 0, 6.5], 10).compressed())
    check("1.1", np.ma.masked_greater([9, 0, 6.5], 10))
    assert capsys.readouterr().out.count("right.") == 2


def test_an_estimate_is_read_as_its_mean(capsys):
    check("5.3", estimate([0.033, 0.035]))
    check("4.2", [0.407, estimate([0.367, 0.369])])
    check("3.3", estimate([[76, 118], [78, 119]]))
    assert capsys.readouterr().out.count("right.") == 3


def test_the_warnings_of_a_correct_function_do_not_reach_stderr(capsys):
    def probability_low(t):
        print("trying", t, file=sys.stderr)
        n = np.arange(11)
        z = np.maximum(0.5 * (t - (n + 1) * 6), 0)
        return np.exp(n * np.log(z) - z - special.gammaln(n + 1))[z > 0].sum()

    check("2.2", probability_low)
    out, err = capsys.readouterr()
    assert "divide by zero" in out
    assert out.endswith("Exercise 2.2: right.\n")
    assert not err


def test_an_unknown_exercise_lists_the_known_ones():
    with pytest.raises(ValueError, match=r"exercise must be one of 1\.1, .* got 1\.1"):
        check(1.1, 0)
