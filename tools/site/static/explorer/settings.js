// The settings: what each may be, and how they are written in a URL and in Python.
(function (Explorer) {
  "use strict";
  const { readings, exact, rounded, pretty } = Explorer.numbers;

  // Within these bounds no product in the formulas leaves the range of a float.
  const [SMALLEST, LARGEST] = [1e-50, 1e50];

  // `initial` is the book's running example. `span` is the slider's range until a typed value
  // falls outside it.
  const FIELDS = [
    { name: "capacity", label: "Capacity", symbol: "β", initial: 10, span: [1, 100] },
    { name: "threshold", label: "Threshold", symbol: "α", initial: 4 },
    { name: "demand_rate", label: "Demand rate", symbol: "μ", initial: 1, span: [0.1, 10] },
    { name: "visit_rate", label: "Visit rate", symbol: "λ", initial: 0.5, span: [0.05, 10] },
    { name: "empty", label: "Shortage cost", symbol: "C₁", initial: 20, span: [1, 1000] },
    { name: "holding", label: "Holding cost", symbol: "C₂", initial: 1, span: [0.05, 20] },
    { name: "delivery", label: "Delivery cost", symbol: "C₃", initial: 0, span: [1, 1000] },
  ];
  const COSTS = ["empty", "holding", "delivery"];
  const DEFAULTS = Object.fromEntries(FIELDS.map((field) => [field.name, field.initial]));
  const FIRST_SEED = 1;

  /** One entry as { value }, or as { message } with the `choices` it could mean. */
  function readEntry({ name, label }, { text, typed }) {
    const found = readings(text, typed);
    const refuse = (rule) => ({ message: `${label} must be ${rule}.` });
    if (found.length === 0) return refuse("a number, such as 2.5 or 2,5 or 1/30 or 1e-3");
    const [value] = found;
    const mayBeZero = name === "threshold" || COSTS.includes(name);
    if (mayBeZero ? value < 0 : value <= 0) return refuse(mayBeZero ? "at least 0" : "greater than 0");
    if (value > LARGEST) return refuse(`at most ${exact(LARGEST)}`);
    if (value > 0 && value < SMALLEST && name !== "threshold") {
      return refuse(`${mayBeZero ? "0 or " : ""}at least ${exact(SMALLEST)}`);
    }
    if (found.length === 1) return { value };
    const message = `${label} “${text.trim()}” can be read in more than one way. Which do you mean?`;
    return { message, choices: found.map(exact) };
  }

  /** The `values` of the entries that can be read, and the `problems`, both by name. */
  function read(entries) {
    const [values, problems] = [{}, {}];
    for (const field of FIELDS) {
      const entry = readEntry(field, entries[field.name]);
      if (entry.message) problems[field.name] = entry;
      else values[field.name] = entry.value;
    }
    // A comparison with a missing value is false, so these wait until their entries are valid.
    if (values.threshold > values.capacity) {
      const limit = exact(values.capacity);
      problems.threshold = { message: `Threshold must be at most the capacity, ${limit}.` };
    }
    const size = Explorer.formulas.visitsDuring(values, values.capacity);
    if (size < 1e-100 || size > 1e100) {
      const rule = `from 1e-100 to 1e100, not ${exact(rounded(size, 3))}`;
      problems.visit_rate = { message: `Visit rate × capacity / demand rate must be ${rule}.` };
    }
    return { values, problems };
  }

  /** What the rates mean, by name, so that the reader can notice a mistake in the units. */
  function meanings({ capacity, demand_rate, visit_rate }) {
    const time = (value) => `${pretty(value, 3)} time unit${rounded(value, 3) === 1 ? "" : "s"}`;
    return {
      demand_rate: capacity && demand_rate && `a full stock lasts ${time(capacity / demand_rate)}`,
      visit_rate: visit_rate && `mean time between visits: ${pretty(1 / visit_rate, 3)}`,
    };
  }

  /** The entries as text, still to be checked, the seed, and the names that are `missing` from the link. */
  function fromQuery(query) {
    const given = new URLSearchParams(query);
    const text = ({ name, initial }) => [name, given.get(name) ?? exact(initial)];
    const seed = /^\d{1,9}$/.test(given.get("seed")) ? Number(given.get("seed")) : FIRST_SEED;
    const names = [...FIELDS.map(({ name }) => name), "seed"];
    const isLink = names.some((name) => given.has(name));
    const missing = isLink ? names.filter((name) => !given.has(name)) : [];
    return { texts: Object.fromEntries(FIELDS.map(text)), seed, missing };
  }

  function filledIn(missing) {
    if (missing.length === 0) return "";
    const fields = FIELDS.filter(({ name }) => missing.includes(name));
    const values = fields.map(({ label, initial }) => `${label.toLowerCase()} ${exact(initial)}`);
    const list = values.join(", ") || "the first sample path";
    return (
      `Some settings are missing from this link, so the explorer uses the book’s example: ${list}. ` +
      "If the end of the link was cut off, its last number may also be incomplete."
    );
  }

  const inSymbols = (s) =>
    FIELDS.map(({ name, symbol }) => `${symbol}\u00a0=\u00a0${pretty(s[name])}`).join(", ");

  const toTexts = (values) =>
    Object.fromEntries(Object.entries(values).map(([name, value]) => [name, exact(value)]));

  /** Every setting is written out, so that a shared link stays correct if the defaults change. */
  function toQuery(texts, seed) {
    const pairs = FIELDS.map(({ name }) => [name, texts[name]]);
    return `?${new URLSearchParams([...pairs, ["seed", seed]])}`;
  }

  function toPython(s) {
    const keywords = (...names) => names.map((name) => `${name}=${exact(s[name])}`).join(", ");
    return `import restock as rs

inventory = dict(${keywords("capacity", "demand_rate", "visit_rate")})
model = rs.Model(${keywords("threshold")}, **inventory)
costs = rs.Costs(${keywords(...COSTS)})
best = rs.optimal_policy(costs, **inventory)
cost, best_cost = rs.average_cost(model, costs), rs.average_cost(best, costs)

print("P(empty):", rs.stationary(model).cdf(0))
print("mean stock level:", rs.stationary(model).mean())
print("mean time to stock-out:", rs.first_passage(model).mean())
print("cost:", cost)
print("optimal threshold:", best.threshold)
print("P(empty) at the optimal threshold:", rs.stationary(best).cdf(0))
print("cost at the optimal threshold:", best_cost)
print("saving:", cost - best_cost)
print("case:", rs.optimal_case(costs, **inventory))`;
  }

  Explorer.settings = {
    FIELDS, COSTS, DEFAULTS, read, meanings, fromQuery, filledIn, inSymbols, toTexts, toQuery, toPython,
  };
})((window.Explorer ??= {}));
