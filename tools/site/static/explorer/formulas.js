// The book's closed forms, arranged as in lib/restock so that nothing cancels or overflows.
// `s` holds the settings: the fields of restock.Model and restock.Costs, under the same names.
(function (Explorer) {
  "use strict";

  /** λ·amount/μ, the mean number of visits while that amount of stock is used up. */
  const visitsDuring = (s, amount) => (amount / s.demand_rate) * s.visit_rate;

  /** The stock below and above the threshold, in units of μ/λ. */
  const scaled = (s) => ({
    a: visitsDuring(s, s.threshold),
    d: visitsDuring(s, s.capacity - s.threshold),
  });

  /** e^(−a) − 1 + a, by its series where the terms would cancel. */
  function expRemainder(a) {
    if (a > 0.01) return Math.expm1(-a) + a;
    return ((a * a) / 2) * (1 - (a / 3) * (1 - (a / 4) * (1 - (a / 5) * (1 - a / 6))));
  }

  /** Section 5: F(x), for x from 0 to β. */
  function stationaryCdf(s, x) {
    const offset = visitsDuring(s, x - s.threshold);
    return (offset < 0 ? Math.exp(offset) : 1 + offset) / (1 + scaled(s).d);
  }

  function meanLevel(s) {
    const { a, d } = scaled(s);
    return s.capacity * ((expRemainder(a) + d * (a + d / 2)) / (1 + d) / (a + d));
  }

  /** Section 3: E T₀. Logarithms keep the result finite when e^a alone would overflow. */
  function meanTimeToEmpty(s) {
    const { a, d } = scaled(s);
    const afterDrainTime = Math.exp(a + Math.log(-Math.expm1(-a) * (1 + d)) - Math.log(s.visit_rate));
    return (s.capacity - s.threshold) / s.demand_rate + afterDrainTime;
  }

  /** Section 6: C(α), with the cost of deliveries added. */
  function averageCost(s, threshold) {
    const at = { ...s, threshold };
    const deliveryRate = s.visit_rate / (1 + scaled(at).d);
    return s.empty * stationaryCdf(at, 0) + s.holding * meanLevel(at) + s.delivery * deliveryRate;
  }

  /** Whether C′(α) < 0. */
  function costFalls(s, threshold) {
    const { a, d } = scaled({ ...s, threshold });
    const benefit = visitsDuring(s, s.empty) * Math.exp(-a) + s.holding * (Math.expm1(-a) - d / 2);
    return visitsDuring(s, s.delivery * s.visit_rate) < d * benefit;
  }

  /** Theorems 6.1 and 7.1: where the optimal threshold lies. */
  function optimalCase(s) {
    const margin = s.empty - (s.holding * s.capacity) / 2;
    if (margin <= s.delivery * (s.demand_rate / s.capacity)) return "zero";
    const logRatio = Math.log1p(visitsDuring(s, s.empty / s.holding));
    return s.delivery === 0 && logRatio >= visitsDuring(s, s.capacity) ? "capacity" : "interior";
  }

  /** The slope changes sign once, so bisection finds α* to the last bit. */
  function bestThreshold(s) {
    const where = optimalCase(s);
    if (where !== "interior") return where === "zero" ? 0 : s.capacity;
    let [low, high] = [0, s.capacity];
    for (let middle = high / 2; low < middle && middle < high; middle = (low + high) / 2) {
      if (costFalls(s, middle)) low = middle;
      else high = middle;
    }
    return high;
  }

  /** α* to five digits, or more if that value would exceed the capacity or raise the cost by over 1e-6 of it. */
  function roundedBest(s) {
    const best = bestThreshold(s);
    if (best === s.capacity) return best;
    const allowed = averageCost(s, best) * (1 + 1e-6);
    for (let digits = 5; digits < 17; digits++) {
      const near = Explorer.numbers.rounded(best, digits);
      if (near <= s.capacity && averageCost(s, near) <= allowed) return near;
    }
    return best;
  }

  /** Every result that the page states. */
  function results(s) {
    const best = bestThreshold(s);
    const [cost, bestCost] = [averageCost(s, s.threshold), averageCost(s, best)];
    return {
      p_empty: stationaryCdf(s, 0),
      mean_level: meanLevel(s),
      mean_time: meanTimeToEmpty(s),
      cost,
      best_threshold: best,
      best_p_empty: stationaryCdf({ ...s, threshold: best }, 0),
      best_cost: bestCost,
      // Next to α* the difference is only rounding, of either sign.
      saving: cost - bestCost > 1e-13 * cost ? cost - bestCost : 0,
      case: optimalCase(s),
    };
  }

  Explorer.formulas = { visitsDuring, scaled, stationaryCdf, averageCost, roundedBest, results };
})((window.Explorer ??= {}));
