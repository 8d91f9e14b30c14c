"""The explorer's numbers and charts, against the library."""

import math
import re

import numpy as np
import pytest

import restock as rs
from tests.browser.explorer import EXAMPLE, EXPLORER, library, model_of
from tests.browser.reader import PHONE

EDGES = [
    {},
    {"empty": 0, "holding": 0},
    {"empty": 5},  # the boundary of Theorem 6.1's first case
    {"empty": 5.001},
    {"empty": 294.8},  # either side of the boundary of its second
    {"empty": 294.9},
    {"delivery": 150},  # the boundary of Theorem 7.1's first case
    {"delivery": 149.9},
    {"empty": 1000, "delivery": 1e-9},
    {"threshold": 1e-200},
    {"capacity": 712, "threshold": 712, "demand_rate": 1e3, "visit_rate": 1e3},  # e^712 overflows
    {"capacity": 2000, "threshold": 1500},  # the mean time itself does
    {"capacity": 2000, "holding": 0},  # P(empty) underflows at the best threshold
    {"capacity": 1e45, "threshold": 3e44, "visit_rate": 1e50, "empty": 1e50, "delivery": 1e50},
    {"capacity": 1e-45, "threshold": 3e-46, "visit_rate": 1e-50, "holding": 1e-50},
]

# Enters each setting as a reader would, and reads back all that the page shows.
ENTER = """(cases) => cases.map((settings) => {
    const all = (selector) => [...document.querySelectorAll(`#explorer-app ${selector}`)];
    for (const [name, value] of Object.entries(settings)) all(`#explorer-${name}`)[0].value = value;
    all("#explorer-capacity")[0].dispatchEvent(new Event("change"));
    const results = (key) => Object.fromEntries(all("data").map((n) => [n.dataset.result, n[key]]));
    const isOutside = (node) => {
        const inner = node.getBoundingClientRect();
        const outer = node.closest(".chart").getBoundingClientRect();
        return inner.left < outer.left - 1 || inner.right > outer.right + 1
            || inner.top < outer.top - 3 || inner.bottom > outer.bottom + 1;
    };
    return {
        values: results("value"),
        texts: results("textContent"),
        theorem: all(".case")[0].innerText,
        python: all("[data-part=python]")[0].textContent,
        notNumbers: all(".chart").flatMap((c) => c.outerHTML.match(/NaN|Infinity|undefined/) ?? []),
        outside: all(".chart > :is(text, path)").filter(isOutside).map((n) => n.outerHTML),
        ticks: all(".chart").map((chart) => chart.querySelectorAll(".tick").length),
    };
})"""


def random_settings(rng) -> dict:
    def spread(decades):
        return 10 ** rng.uniform(-decades, decades)

    capacity, demand_rate, holding = spread(4), spread(4), spread(3)
    size = spread(rng.choice([1, 3, 3, 12]))
    # Costs on the scale of holding a full stock reach every case of both theorems.
    empty = holding * capacity * 3 * spread(2)
    delivery = empty * capacity / demand_rate * spread(3) / 100
    return {
        "capacity": capacity,
        "threshold": capacity * rng.choice([0, 1, 1e-9, 1 - 1e-9, *rng.uniform(size=4)]),
        "demand_rate": demand_rate,
        "visit_rate": size * demand_rate / capacity,
        "empty": empty * (rng.uniform() > 0.08),
        "holding": holding * (rng.uniform() > 0.08),
        "delivery": delivery * (rng.uniform() > 0.5),
    }


@pytest.fixture(scope="module")
def page(reading):
    with reading(viewport=PHONE) as reader:
        yield reader.open(EXPLORER)
        assert reader.errors == []


@pytest.fixture(scope="module")
def cases(page):
    """200 triples: the settings, what the page shows, and what the library says."""
    rng = np.random.default_rng(1991)
    settings = [EXAMPLE | edge for edge in EDGES]
    settings += [random_settings(rng) for _ in range(200 - len(EDGES))]
    settings = [{name: float(number) for name, number in one.items()} for one in settings]
    shown = page.evaluate(ENTER, [{k: repr(v) for k, v in one.items()} for one in settings])
    return [(one, seen, library(**one)) for one, seen in zip(settings, shown, strict=True)]


def assert_same(found: dict, expected: dict, settings: dict):
    assert found.keys() == expected.keys()
    assert found["case"] == expected["case"], settings
    for name in expected.keys() - {"case"}:
        # The saving is a difference of costs, and below 1e-300 floats run out of digits.
        floor = 1e-12 * expected["cost"] if name == "saving" else 1e-300
        close = pytest.approx(expected[name], rel=1e-9, abs=floor)
        assert float(found[name]) == close, (name, settings)


def test_numbers_match_the_library(cases):
    for settings, shown, expected in cases:
        assert_same(shown["values"], expected, settings)


def test_python_call_runs_and_prints_the_same_numbers(cases, capsys):
    for settings, shown, expected in cases:
        exec(shown["python"], {})
        printed = [line.split(": ")[1] for line in capsys.readouterr().out.splitlines()]
        answers = [*map(float, printed[:-1]), printed[-1]]
        assert_same(shown["values"], dict(zip(expected, answers, strict=True)), settings)


def test_numbers_are_shown_to_five_digits_or_in_words(cases):
    digits = str.maketrans("⁻⁰¹²³⁴⁵⁶⁷⁸⁹", "-0123456789")
    worded = set()
    for settings, shown, expected in cases:
        for name in expected.keys() - {"case"}:
            text, number = shown["texts"][name], float(shown["values"][name])
            if math.isinf(number) or (name.endswith("p_empty") and number < 1e-300):
                assert ("10³⁰⁸" if number > 1 else "10⁻³⁰⁰") in text
                worded.add(name)
            else:
                read = float(re.sub(r"\s×\s10", "e", text).translate(digits))
                assert read == pytest.approx(number, rel=5e-5, abs=0), (name, settings)
    assert worded == {"p_empty", "best_p_empty", "mean_time"}


def test_case_is_credited_to_the_right_theorem(cases):
    says = {"zero": "α* = 0", "interior": "between 0 and β", "capacity": "α* = β"}
    seen = set()
    for settings, shown, expected in cases:
        extended = settings["delivery"] > 0
        assert says[expected["case"]] in shown["theorem"]
        assert re.search(r"Theorem (\d\.\d)", shown["theorem"])[1] == ("7.1" if extended else "6.1")
        order = ["zero", "interior"] if extended else ["zero", "capacity", "interior"]
        assert f"case {order.index(expected['case']) + 1}." in shown["theorem"]
        seen.add((extended, expected["case"]))
    assert len(seen) == 5  # three cases of Theorem 6.1 and two of Theorem 7.1


def test_the_terms_of_case_3_are_defined_and_meet_at_the_optimal_threshold(cases):
    _, shown, expected = cases[0]
    assert "A₁ = (C₁λ + C₂μ)exp(−λα/μ)" in shown["theorem"]
    assert "A₂ = C₂(μ + λ(β − α)/2)" in shown["theorem"]
    α, β, μ, λ, C1, C2 = expected["best_threshold"], 10, 1, 0.5, 20, 1
    assert (C1 * λ + C2 * μ) * math.exp(-λ * α / μ) == pytest.approx(C2 * (μ + λ * (β - α) / 2))


def test_the_rounded_optimal_threshold_is_allowed_and_as_cheap(page, cases):
    settings = [one for one, _, _ in cases]
    rounded = page.evaluate("(all) => all.map(Explorer.formulas.roundedBest)", settings)
    for (one, _, expected), threshold in zip(cases, rounded, strict=True):
        costs = rs.Costs(**{name: one[name] for name in ("empty", "holding", "delivery")})
        cost = rs.average_cost(model_of(one | {"threshold": float(threshold)}), costs)
        assert cost == pytest.approx(expected["best_cost"], rel=1.001e-6, abs=1e-300), one


def test_charts_keep_their_labels_and_marks_in_view(cases):
    for settings, shown, _ in cases:
        assert shown["notNumbers"] == [], settings
        assert shown["outside"] == [], settings
        assert min(shown["ticks"]) >= 4, settings


# Reads a chart as a person does: each position is measured against the labelled ticks.
READ_CHART = """([chart, kind]) => {
    const all = (selector) => [...document.querySelectorAll(`[data-part=${chart}] ${selector}`)];
    const numbers = (text) => text.match(/-?[\\d.]+/g).map(Number);
    const axis = (anchor, lines, index) => {
        const [u, v] = all(`.tick[text-anchor=${anchor}]`).map((tick) => Number(tick.textContent));
        const [p, q] = all(lines).map((line) => numbers(line.getAttribute("d"))[index]);
        return (pixel) => u + ((pixel - p) / (q - p)) * (v - u);
    };
    const [x, y] = [axis("middle", ".axis", 0), axis("end", ".grid", 1)];
    return all(`.${kind}`)
        .flatMap((node) => (node.getAttribute("transform") ?? node.getAttribute("d")).split("L"))
        .map(numbers).map(([p, q]) => [x(p), y(q)]);
}"""


def test_charts_draw_the_distribution_the_cost_and_the_optimal_threshold(page):
    def points(chart, kind):
        return np.array(page.evaluate(READ_CHART, [chart, kind])).T

    page.evaluate(ENTER, [EXAMPLE | {"delivery": 7}])
    expected = library(delivery=7)
    x, height = points("law", "formula")
    assert (x[0], x[-1]) == pytest.approx((0, 10), abs=1e-3)
    assert height == pytest.approx(rs.stationary(model_of(EXAMPLE)).cdf(x.clip(0)), abs=1e-3)
    assert points("law", "mean")[0] == pytest.approx(expected["mean_level"], abs=1e-3)
    x, height = points("cost", "formula")
    models = model_of(EXAMPLE | {"threshold": x.clip(0, 10)})
    costs = rs.Costs(empty=20, holding=1, delivery=7)
    assert height == pytest.approx(rs.average_cost(models, costs), abs=1e-3)
    best = [expected["best_threshold"], expected["best_cost"]]
    assert points("cost", "best").ravel() == pytest.approx(best, abs=1e-3)
    assert points("cost", "chosen").ravel() == pytest.approx([4, expected["cost"]], abs=1e-3)
    (_, idle), (_, refilled) = points("path", "idle"), points("path", "delivery")
    assert refilled.max() <= 4 < idle.min()


@pytest.mark.parametrize(
    "changes",
    [{"demand_rate": 2}, {"capacity": 1000, "threshold": 1}],
    ids=["every visit drawn", "idle visits jumped over"],
)
def test_sample_paths_follow_the_model(page, changes):
    settings = EXAMPLE | changes
    model = model_of(settings)
    draw = "(s) => Array.from({ length: 1000 }, (_, seed) => Explorer.samplePath(s, seed))"
    paths = page.evaluate(f"(s) => ({draw})(s).map((path) => path.corners.flat().join())", settings)
    waits, last_levels = [], []
    for path in paths:
        t, level = np.array(path.split(","), dtype=float).reshape(-1, 2).T
        jump = np.diff(t) == 0
        assert (level[1:][jump] == model.capacity).all()
        assert (level[:-1][jump] <= model.threshold).all()
        fallen = np.maximum(level[:-1] - model.demand_rate * np.diff(t), 0)
        np.testing.assert_allclose(level[1:][~jump], fallen[~jump], atol=1e-9)
        waits.append(t[1:][jump][0] - model.drain_time)
        last_levels.append(level[-1])
    # Within four standard errors.
    margin = 4 / math.sqrt(len(paths))
    assert np.mean(waits) * model.visit_rate == pytest.approx(1, abs=margin)
    law = rs.level(model, t[-1])
    assert np.mean(last_levels) == pytest.approx(law.mean(), abs=margin * law.std())
