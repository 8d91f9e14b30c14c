// The three charts. Marks differ in shape as well as colour, and match the keys in the page.
(function (Explorer) {
  "use strict";
  const { plot, samplePath } = Explorer;
  const { stationaryCdf, averageCost } = Explorer.formulas;
  const { pretty } = Explorer.numbers;

  const circle = (r) => `M${-r},0a${r},${r} 0 1 0 ${2 * r},0a${r},${r} 0 1 0 ${-2 * r},0`;
  const SHAPES = {
    idle: circle(3),
    delivery: "M0,-5L5,4H-5Z",
    atom: "M-4,-4H4V4H-4Z",
    chosen: circle(7.5),
    best: "M0,-6L6,0L0,6L-6,0Z",
  };
  const mark = (chart, kind, point) => chart.mark(kind, SHAPES[kind], point);

  /** Levels from 0 to β, closer together within a few μ/λ of each `bend`. */
  function levels(s, ...bends) {
    const even = Array.from({ length: 121 }, (_, n) => s.capacity * (n / 120));
    const steps = Array.from({ length: 41 }, (_, n) => (n - 20) ** 3 / 500);
    const unit = s.demand_rate / s.visit_rate;
    const close = bends.flatMap((bend) => steps.map((step) => bend + step * unit));
    return [...even, ...close.filter((x) => x > 0 && x < s.capacity)].sort((p, q) => p - q);
  }

  /** Draws a sample path, and returns it. */
  function drawPath(svg, s, seed) {
    const path = samplePath(s, seed);
    const chart = plot(svg, {
      x: [0, path.horizon],
      y: [0, s.capacity],
      xLabel: "time t",
      yLabel: "stock X(t)",
      description:
        `The stock from time 0 to ${pretty(path.horizon, 3)}. ` +
        `Deliveries: ${path.deliveries.length}. Idle visits: ${path.idle?.length ?? "many"}. ` +
        `Stock-outs: ${path.empty.length}.`,
    });
    chart.line("threshold", [[0, s.threshold], [path.horizon, s.threshold]]);
    chart.line("stock", path.corners);
    for (const period of path.empty) chart.line("empty", period.map((t) => [t, 0]));
    for (const point of path.idle ?? []) mark(chart, "idle", point);
    for (const point of path.deliveries) mark(chart, "delivery", point);
    return path;
  }

  function drawDistribution(svg, s, results) {
    const chart = plot(svg, {
      x: [0, s.capacity],
      y: [0, 1],
      xLabel: "stock level x",
      yLabel: "F(x) = P(X ≤ x)",
      description:
        `The stationary distribution function. It starts at ${pretty(results.p_empty, 3)}, ` +
        `curves up to ${pretty(stationaryCdf(s, s.threshold), 3)} at the threshold, ` +
        "and then rises in a straight line to 1 at the capacity.",
    });
    chart.line("threshold", [[s.threshold, 0], [s.threshold, 1]]);
    chart.line("mean", [[results.mean_level, 0], [results.mean_level, 1]]);
    chart.line("formula", levels(s, s.threshold).map((x) => [x, stationaryCdf(s, x)]));
    mark(chart, "atom", [0, results.p_empty]);
  }

  /** A range that holds both marks. A steep end of the curve is cut off, so that the rest does not look flat. */
  function costRange(costs, { cost, best_cost: least }) {
    const high = Math.min(Math.max(...costs), Math.max(4 * least, 1.2 * cost));
    if (high < 1e-290) return [0, 1];
    const span = Math.max(high - least, 0.02 * high);
    return [Math.max(least - 0.15 * span, 0), least + 1.05 * span];
  }

  function drawCost(svg, s, results) {
    const best = [results.best_threshold, results.best_cost];
    const curve = levels(s, 0, best[0], s.threshold, s.capacity).map((x) => [x, averageCost(s, x)]);
    const chart = plot(svg, {
      x: [0, s.capacity],
      y: costRange(curve.map(([, cost]) => cost), results),
      xLabel: "threshold α",
      yLabel: "cost C(α)",
      description:
        `The long-run average cost as a function of the threshold. Its minimum is ${pretty(best[1])}, ` +
        `at the threshold ${pretty(best[0])}. At your threshold the cost is ${pretty(results.cost)}.`,
    });
    chart.line("formula", curve);
    mark(chart, "chosen", [s.threshold, results.cost]);
    mark(chart, "best", best);
    chart.note("α*", best, best[0] < s.capacity / 20 ? 12 : 0, -13);
  }

  /** Draws the sample of a mark or a line in a chart's key. */
  function drawKey(item) {
    const kind = item.dataset.key;
    const shape = `<path class="${kind}" d="${SHAPES[kind] ?? "M-9,0H9"}"/>`;
    const sample = `<svg viewBox="-9 -9 18 18" aria-hidden="true">${shape}</svg>`;
    item.insertAdjacentHTML("afterbegin", sample);
  }

  Explorer.charts = { drawPath, drawDistribution, drawCost, drawKey };
})((window.Explorer ??= {}));
