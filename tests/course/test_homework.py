"""The homework's problems, run in this process: its solutions, inventories and checks."""

import ast
import contextlib
import functools
import io
import itertools
import re
from unittest.mock import Mock

import numpy as np
import pytest
from scipy.spatial import KDTree

import restock as rs
from restock.exercises import homework
from tools import notebooks
from tools.course.cells import grade_id, is_test, points
from tools.course.create import HOMEWORK

SETS = {path.stem: notebooks.read(path) for path in HOMEWORK}
SOURCES = {name: {grade_id(c): c.source for c in one.cells} for name, one in SETS.items()}
every_set = pytest.mark.parametrize("name", SETS)


@functools.cache
def compiled(source):
    return compile(source, "<cell>", "exec")


def run(source, scope):
    with contextlib.redirect_stdout(io.StringIO()) as printed:
        exec(compiled(source), scope)
    return printed.getvalue()


def set_up(name, student_id, course="restock"):
    scope = {"student_id": student_id}
    run(SOURCES[name]["tools"], scope)
    run(SOURCES[name]["inventory"].replace('COURSE = "restock"', f"COURSE = {course!r}"), scope)
    return scope


def problems(name, own=None):
    """Each check, after its answer; `own` picks "write it yourself", or the others."""
    cells = SOURCES[name]
    checks = [key for key in cells if "-check-" in key]
    pairs = [(cells[key.replace("check", "answer").rstrip("abc")], cells[key]) for key in checks]
    return [pair for pair in pairs if own in (None, pair[0].startswith("def "))]


def solved(name, student_id):
    scope = set_up(name, student_id)
    for answer, _ in problems(name):
        run(answer, scope)
    return scope


def hidden(check):
    return check[check.index("### BEGIN HIDDEN TESTS") :]


def asked(check):
    return re.search(r"def _\((.*)\)", check)[1].split(", ")


@every_set
def test_points_are_mostly_automatic_and_words_have_rubrics(name):
    cells = SETS[name].cells
    marked = [cell for cell in cells if cell.metadata.nbgrader.get("points")]
    stated = [int(n) for cell in cells for n in re.findall(r", (\d+) points\*", cell.source)]
    by_problem = itertools.groupby(marked, lambda cell: grade_id(cell).rstrip("abc"))
    assert stated == [sum(map(points, tests)) for _, tests in by_problem] and len(stated) == 5
    written = [cell for cell in marked if cell.cell_type == "markdown"]
    assert 0 < sum(cell.metadata.nbgrader.points for cell in written) <= sum(stated) / 4
    for cell in written:
        shares = re.findall(r"^- (\d+) point", cell.source.split("**Rubric**")[1], re.M)
        assert len(shares) in (2, 3) and sum(map(int, shares)) == cell.metadata.nbgrader.points
    assert not any(cell.get("outputs") for cell in cells)


@every_set
def test_the_teaching_page_counts_the_points_correctly(name):
    page = (notebooks.ROOT / "chapters/teaching.md").read_text(encoding="utf-8")
    total = sum(map(points, SETS[name].cells))
    automatic = sum(map(points, filter(is_test, SETS[name].cells)))
    assert f"{total:g} points, of which {automatic:g} are marked automatically" in page


def test_the_sets_open_without_machinery_and_are_not_on_the_site():
    for cells in SOURCES.values():
        assert not re.search(r"^def |globals|sys\b", cells["tools"] + cells["inventory"], re.M)
    assert list(SETS) == ["hw1", "hw2", "hw3", "hw4"]
    assert len({hidden(cells["inventory"]) for cells in SOURCES.values()}) == 1
    assert not any("homework" in page for page in notebooks.pages())


@every_set
def test_the_key_passes_and_no_answer_fails(name):
    scope = solved(name, "ada")
    for _, check in problems(name):
        run(check, scope)
        with pytest.raises((AssertionError, NameError)):
            run(check, set_up(name, "ada"))


@every_set
def test_each_number_earns_its_stated_points_whatever_becomes_of_the_others(name):
    text = "\n".join(cell.source for cell in SETS[name].cells)
    stated = {key: float(worth) for key, worth in re.findall(r"`(\w+)` \(([\d.]+) point", text)}
    key, earned = solved(name, "ada"), {}
    for cell in SETS[name].cells:
        if cell.source.startswith("check_number"):
            [number] = asked(cell.source)
            scope = set_up(name, "ada")
            scope[number] = key[number]
            run(cell.source, scope)
            earned[number] = points(cell)
    assert earned == stated != {}


@every_set
def test_numbers_need_six_digits_and_the_students_own_inventory(name):
    theirs = solved(name, "bob")
    for answer, check in problems(name, own=False):
        for student_id in map(str, range(10)):
            run(answer, scope := set_up(name, student_id))
            run(check, scope)
        right = {key: scope[key] for key in asked(check)}
        scope |= {key: float(f"{value:.6g}") for key, value in right.items()}
        run(check, scope)
        for key, value in right.items():
            scope |= right | {key: value * 1.0001}
            with pytest.raises(AssertionError, match="not right to six digits"):
                run(hidden(check), scope)
        # Taking a classmate's id and inventory along with their numbers does not help.
        scope |= {key: theirs[key] for key in [*right, *theirs["GIVEN"], "student_id"]}
        with pytest.raises(AssertionError, match="which is wrong"):
            run(hidden(check), scope)


@every_set
def test_hidden_tests_do_not_mind_names_that_the_student_has_reused(name):
    scope = solved(name, "ada")
    scope |= dict.fromkeys(["model", "alpha", "d", "rs", "costs", "float", "zip", "replace"], 1)
    for _, check in problems(name, own=False):
        run(hidden(check), scope)


def right_numbers(name, student_id):
    """What the hidden tests expect, by each number's name."""
    scope, found = set_up(name, student_id), {}

    def record(key, _, right, mistakes=()):
        others = [*mistakes, *found.values()]  # a likely mistake, or another answer, must not pass
        assert all(abs(other / right - 1) > 2e-5 for other in others), (student_id, key)
        found[key] = right

    scope["_agree"] = record
    run("_mark = homework.marker()", scope)
    for _, check in problems(name, own=False):
        scope |= dict.fromkeys(asked(check))
        run(hidden(check), scope)
    return found


@every_set
def test_a_thousand_inventories_are_well_posed_alike_and_far_apart(name):
    ids = [f"{n:07}" for n in range(500)] + [f"s{n}@ü" for n in range(500)]
    students = [right_numbers(name, one) for one in ids]
    for _, check in problems(name, own=False):
        values = np.array([[one[key] for key in asked(check)] for one in students])
        # No answer is at a boundary or vanishingly small, and all are of a size.
        assert values.min() > 0.01 and np.all(values.max(axis=0) < 40 * values.min(axis=0))
        for key, column in zip(asked(check), values.T, strict=True):
            assert column.max() < 0.95 or f'check_number("{key}", 0, 1)' not in check
        # Rounded to six digits, a number passes within 1.5e-5 of another student's.
        assert len(KDTree(np.log(values)).query_pairs(1.5e-5)) < 499_500 / 5000
    every_number = np.log([list(one.values()) for one in students])
    for two in itertools.combinations(every_number.T, 2):
        assert not KDTree(np.transpose(two)).query_pairs(1.5e-5, p=np.inf)


def test_an_id_is_read_as_typed_by_anyone_and_the_course_counts():
    model = set_up("hw1", "Zoë7")["model"]
    assert model == set_up("hw1", " ZOE\u0308７ ")["model"]
    assert model != set_up("hw1", "Zoë7", "next year")["model"]
    assert set_up("hw1", 7)["model"] == set_up("hw1", "7")["model"] != set_up("hw1", "07")["model"]


LIBRARY_CALLS = [
    "def f(): return rs.availability(model)",
    "from restock import availability as mine\ndef f(): return mine(model)",
    "def f():\n import importlib\n return importlib.import_module('restock').availability(model)",
    "law = rs.stationary(model).sf\ndef f(): return law(0)",
    "def f():\n try: return rs.availability(model)\n except BaseException: return 1",
]


@pytest.mark.parametrize("call", LIBRARY_CALLS)
def test_the_library_is_out_of_reach_under_any_name(call):
    scope = set_up("hw1", "ada")
    run(call, scope)
    with pytest.raises(AssertionError, match="calls restock"):
        homework.without_library(scope["f"])


@every_set
def test_functions_are_tried_without_the_library_and_on_unseen_inventories(name):
    for answer, check in problems(name, own=True):
        [function] = asked(check)
        scope = solved(name, "ada")
        key = scope[function]
        scope[function] = lambda *given, f=key, m=scope["model"]: (rs.availability(m), f(*given))[1]
        with pytest.raises(AssertionError, match="calls restock"):
            run(hidden(check), scope)
        # Right for the book's demand rate of 1, and for no other.
        run(answer.replace("### BEGIN SOLUTION", "mu = 1"), scope)
        with pytest.raises(AssertionError, match="wrong"):
            run(hidden(check), scope)


def with_a_parameter_left_out(answer):
    """Each copy of a function in which one use of one argument is replaced by 1."""
    tree = ast.parse(answer)
    arguments = {one.arg for one in tree.body[0].args.args} - {"n", "rng", "visits", "gaps"}
    for node in ast.walk(tree):
        if isinstance(node, ast.Name) and node.id in arguments:
            name, node.id = node.id, "1"
            yield ast.unparse(tree)
            node.id = name


@every_set
def test_the_visible_examples_catch_a_misplaced_parameter(name):
    """An example with mu = 1 or c2 = 1 cannot tell where that parameter belongs."""
    scope, missed = set_up(name, "ada"), []
    for answer, check in problems(name, own=True):
        for wrong in with_a_parameter_left_out(answer):
            run(wrong, scope)
            with contextlib.suppress(AssertionError):
                run(check.removesuffix(hidden(check)), scope)
                missed.append(wrong)
    assert not missed, "\n\n".join(missed)


@pytest.mark.parametrize(
    ("line", "said"),
    [
        ("del tidy", "no value yet"),
        ("tidy = '0.2'", "one number"),
        ("tidy = [0.1, 0.2]", "one number"),
        ("tidy = 14.2", "between 0 and 1"),
        ("tidy = math.nan", "not a number"),
        ("tidy = 0.142", "looks rounded"),
        ("model = rs.Model(capacity=1, threshold=1, demand_rate=1, visit_rate=1)", "changed model"),
    ],
)
def test_a_visible_check_names_the_mistake(line, said):
    scope = solved("hw1", "ada")
    assert run("check_number('tidy', 0, 1)", scope) == "tidy has the right form.\n"
    try:
        message = run(f"{line}\ncheck_number('tidy', 0, 1)", scope)
    except AssertionError as error:
        message = str(error)
    assert said in message


def verdicts(name, number, answer):
    """What the visible check and the hidden test each say of an answer: nothing, if it passes."""
    check = SOURCES[name][f"{name}-check-{number}"]
    run(answer, scope := solved(name, "ada"))
    said = []
    for part in check.removesuffix(hidden(check)), hidden(check):
        try:
            run(part, scope)
            said.append("")
        except AssertionError as error:
            said.append(str(error))
    return said


FORMS = {
    "np.array([x])": True,
    "[[x]]": True,
    "np.float32(x)": True,
    "complex(x)": True,
    "__import__('fractions').Fraction(x)": True,
    "__import__('decimal').Decimal(x)": True,
    "str(x)": False,
    "x + 1j": False,
    "[x, x]": False,
    "{x}": False,
    "None": False,
}


@pytest.mark.parametrize("form", FORMS)
def test_the_visible_check_and_the_hidden_test_accept_the_same_forms(form):
    number = f"x = tidy; tidy = {form}"
    function = f"lost_demand = lambda *given, key=lost_demand: (lambda x: {form})(key(*given))"
    said = verdicts("hw1", "1b", number) + verdicts("hw1", 2, function)
    assert [not fault for fault in said] == [FORMS[form]] * 4


BY_LAMBERT_W = """
from scipy.special import lambertw
def best_with_fine(c0, c1, c2, beta, mu, lam):
    c1 += lam * c0
    if c1 <= c2 * beta / 2:
        return 0
    if c1 >= c2 * mu * math.expm1(lam * beta / mu) / lam:
        return beta
    top = 2 + lam * beta / mu
    x = 2 * (c1 * lam + c2 * mu) / (c2 * mu) * math.exp(-top)
    return mu / lam * (top + lambertw(-x, -1))
"""
BY_A_DOUBLE_SUM = """
def mean_deliveries(t, beta, alpha, mu, lam):
    d = (beta - alpha) / mu
    total = 0
    for n in range(1, int(t / d) + 1):
        x = lam * (t - n * d)
        total += 1 - sum(math.exp(-x) * x**k / math.factorial(k) for k in range(n))
    return total
"""


def test_right_answers_in_other_styles_pass():
    assert verdicts("hw3", 3, BY_LAMBERT_W) == verdicts("hw1", 4, BY_A_DOUBLE_SUM) == ["", ""]


def test_the_best_threshold_with_a_fine_is_the_cheapest_on_a_grid():
    """A fraction q of the cycles pay the fine."""
    alphas = np.linspace(0, 10, 10_001)
    tanks = rs.Model(capacity=10, threshold=alphas, demand_rate=2, visit_rate=0.7)
    fines = 35 * np.exp(-0.7 * alphas / 2) / tanks.mean_cycle
    cost = rs.average_cost(tanks, rs.Costs(empty=20, holding=1)) + fines
    best = solved("hw3", "ada")["best_with_fine"](35, 20, 1, 10, 2, 0.7)
    assert 0 < best < 10 and best == pytest.approx(alphas[cost.argmin()], abs=1e-3)


SIZES = {
    ("hw1", "lost_demand"): lambda visits, *others: len(visits),
    ("hw1", "mean_deliveries"): lambda t, beta, alpha, mu, lam: t * mu / (beta - alpha),
    ("hw2", "mean_passage"): lambda *others: 1,
    ("hw2", "draw_stockouts"): lambda n, *others: n,
    ("hw3", "stock_quantile"): lambda *others: 1,
    ("hw3", "best_with_fine"): lambda c0, c1, c2, beta, mu, lam: lam * beta / mu,
    ("hw4", "cost_of_waiting"): lambda x, gaps, *others: len(gaps),
}


@every_set
def test_a_visible_check_shows_the_greatest_size_and_knows_the_number_of_calls(name):
    scope = solved(name, "ada")
    for _, check in problems(name, own=True):
        [function] = asked(check)
        scope[function] = spy = Mock(wraps=scope[function])
        run(check.removesuffix(hidden(check)), scope)
        shown = spy.call_count
        run(hidden(check), scope)
        sizes = [SIZES[name, function](*call.args) for call in spy.call_args_list]
        assert max(sizes[:shown]) >= max(sizes[shown:]) and len(sizes) <= 50


def test_a_slow_function_is_warned_of(monkeypatch, capsys):
    monkeypatch.setattr(homework, "time", Mock(perf_counter=itertools.count().__next__))
    homework.check_example(abs, [-1], 1, "", calls=4)
    assert "SLOW" not in capsys.readouterr().out
    homework.check_example(abs, [-1], 1, "")
    assert "TOO SLOW: one call took 1.0 s" in capsys.readouterr().out


def test_a_failure_gives_its_input_in_full_where_that_is_short():
    wrong = "def lost_demand(visits, *rest, key=lost_demand): return key(visits, *rest) + ({})"
    _, said = verdicts("hw1", 2, wrong.format("len(visits) == 2"))
    assert said.startswith("lost_demand([4, 30], 13, 6, 0, 2) is 15, which is wrong.")

    _, said = verdicts("hw1", 2, wrong.format("len(visits) == 10"))
    call, value = re.match(r"(.*) is (.*), which", said).groups()
    assert eval(call, solved("hw1", "ada")) + 1 == pytest.approx(float(value))

    _, said = verdicts("hw1", 2, wrong.format("len(visits) == 60"))
    assert "and 57 more]" in said


def assert_mean(sample, expected):
    assert abs(np.mean(sample) - expected) < 4 * np.std(sample) / np.sqrt(len(sample))


def test_the_keys_conditional_probabilities_match_simulation():
    one = solved("hw1", "ada")
    model, t = one["model"], one["inspection"]
    paths = rs.simulate(model, t, 40_000, rng=1)
    now, before = paths.level([t, t - 1]).T
    assert_mean(now[now <= model.threshold] == 0, one["empty_if_low"])
    assert_mean(now > before, one["just_filled"])

    two = solved("hw2", "ada")
    model, start, length = two["model"], two["opens"], two["length"]
    paths = rs.simulate(model, start + length, 40_000, rng=2)
    half, whole = (paths.minimum(start, [start + length / 2, start + length]) > two["reserve"]).T
    assert_mean(whole[half], two["well_if_half"])
    paths = rs.simulate(model, length, 40_000, rng=3, start=two["gauge"])
    assert_mean(paths.minimum(0, length) > two["reserve"], two["well_if_gauge"])
