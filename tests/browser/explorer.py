"""What the explorer's tests share: its parts, and the library's answers."""

import pytest
from playwright.sync_api import Locator, Page

import restock as rs

EXPLORER = "chapters/explorer.html"
EXAMPLE = {
    "capacity": 10,
    "threshold": 4,
    "demand_rate": 1,
    "visit_rate": 0.5,
    "empty": 20,
    "holding": 1,
    "delivery": 0,
}


def part(page: Page, name: str) -> Locator:
    return page.locator(f"#explorer-app [data-part={name}]")


def box(page: Page, name: str) -> Locator:
    return page.locator(f"#explorer-{name}")


def slider(page: Page, name: str) -> Locator:
    return page.locator(f"#explorer-{name} + input[type=range]")


def problem(page: Page, name: str) -> Locator:
    return page.locator(f"#explorer-{name}-problem")


def result(page: Page, name: str) -> Locator:
    return page.locator(f"[data-result={name}]")


def value(page: Page, name: str) -> float:
    return float(result(page, name).get_attribute("value"))


def model_of(settings: dict) -> rs.Model:
    names = "capacity", "threshold", "demand_rate", "visit_rate"
    return rs.Model(**{name: settings[name] for name in names})


def library(**changes) -> dict:
    """The page's results, for the running example with these changes."""
    settings = EXAMPLE | changes
    model = model_of(settings)
    costs = rs.Costs(**{name: settings[name] for name in ("empty", "holding", "delivery")})
    inventory = {name: settings[name] for name in ("capacity", "demand_rate", "visit_rate")}
    best = rs.optimal_policy(costs, **inventory)
    cost, best_cost = rs.average_cost(model, costs), rs.average_cost(best, costs)
    return {
        "p_empty": rs.stationary(model).cdf(0),
        "mean_level": rs.stationary(model).mean(),
        "mean_time": rs.first_passage(model).mean(),
        "cost": cost,
        "best_threshold": best.threshold,
        "best_p_empty": rs.stationary(best).cdf(0),
        "best_cost": best_cost,
        "saving": cost - best_cost,
        "case": rs.optimal_case(costs, **inventory),
    }


def enter(page: Page, name: str, text: str) -> None:
    box(page, name).fill(text)
    box(page, name).press("Enter")


def assert_shows(page: Page, **changes) -> None:
    assert value(page, "cost") == pytest.approx(library(**changes)["cost"], rel=1e-9)


@pytest.fixture(name="page")
def reset_page(reader):
    """One page for most tests, put back to the running example before each."""
    part(reader.page, "reset").dispatch_event("click")
    yield reader.page
    assert reader.errors == []
