// Writes the results for some settings into the page, and draws their charts.
(function (Explorer) {
  "use strict";
  const { formulas, settings, charts } = Explorer;
  const { exact, pretty } = Explorer.numbers;

  const CASES = {
    paper: {
      zero: "case 1. C₁ ≤ C₂β/2, so α* = 0. Refill only when the stock is empty.",
      interior:
        "case 3. α* lies between 0 and β, where A₁ = (C₁λ + C₂μ)exp(−λα/μ) meets " +
        "A₂ = C₂(μ + λ(β − α)/2). The cost falls while A₁ is the larger.",
      capacity: "case 2. C₁ ≥ C₂μ(exp(λβ/μ) − 1)/λ, so α* = β. Refill at every visit.",
    },
    extension: {
      zero: "case 1. β(C₁ − C₂β/2) ≤ C₃μ, so α* = 0. Refill only when the stock is empty.",
      interior: "case 2. β(C₁ − C₂β/2) > C₃μ, so α* lies between 0 and β.",
    },
  };

  const root = document.getElementById("explorer-app");
  const part = (name) => root.querySelector(`[data-part="${name}"]`);
  let shown; // the settings, the seed and the results

  /** Floats give out long before the model does. */
  function inWords(name, value) {
    if (value === Infinity) return "practically never: longer than the largest float, 1.8\u00a0×\u00a010³⁰⁸";
    return name.endsWith("p_empty") && value < 1e-300 ? "practically 0: below 10⁻³⁰⁰" : "";
  }

  function write(s, results) {
    const source = s.delivery > 0 ? "extension" : "paper";
    // All that is left to save after "Set α to best" is its rounding.
    const saving = s.threshold === formulas.roundedBest(s) ? 0 : results.saving;
    for (const node of root.querySelectorAll("data[data-result]")) {
      const name = node.dataset.result;
      const value = name === "saving" ? saving : results[name];
      const words = inWords(name, value);
      node.value = value;
      node.textContent = name === "case" ? CASES[source][value] : words || pretty(value);
      node.classList.toggle("words", Boolean(words));
    }
    part("yours").textContent = exact(s.threshold);
    part("paper").hidden = source !== "paper";
    part("extension").hidden = source !== "extension";
    part("percent").textContent = pretty(saving && (100 * saving) / results.cost, 3);
    part("python").textContent = settings.toPython(s);
  }

  function draw() {
    if (!part("path").clientWidth) return; // hidden
    const { s, seed, results } = shown;
    const path = charts.drawPath(part("path"), s, seed);
    part("idle").hidden = !path.idle;
    part("crowded").hidden = Boolean(path.idle);
    charts.drawLaw(part("law"), s, results);
    charts.drawCost(part("cost"), s, results);
  }

  function show(s, seed) {
    shown = { s, seed, results: formulas.results(s) };
    write(s, shown.results);
    draw();
  }

  function speak() {
    const { cost, best_threshold: best } = shown.results;
    part("spoken").textContent = `Cost ${pretty(cost)}. Best threshold ${pretty(best)}.`;
  }

  /** No script runs once the paper is laid out, so the charts are drawn at its size beforehand. */
  function setPrinting(printing) {
    root.classList.toggle("printing", printing);
    draw();
  }

  root.querySelectorAll("[data-key]").forEach(charts.drawKey);
  new ResizeObserver(draw).observe(part("path"));
  addEventListener("beforeprint", () => setPrinting(true));
  addEventListener("afterprint", () => setPrinting(false));

  Explorer.results = { root, part, show, speak };
})(window.Explorer);
