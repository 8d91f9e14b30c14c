// Writes the results for some settings into the page, and draws their charts.
(function (Explorer) {
  "use strict";
  const { formulas, settings, charts } = Explorer;
  const { exact, pretty } = Explorer.numbers;

  const CASES = {
    paper: {
      zero: "case 1. Since C₁ ≤ C₂β/2, we have α* = 0: refill only when the stock is empty.",
      interior:
        "case 3. Here α* lies between 0 and β, where A₁ = (C₁λ + C₂μ)exp(−λα/μ) equals " +
        "A₂ = C₂(μ + λ(β − α)/2). The cost decreases in α while A₁ > A₂.",
      capacity: "case 2. Since C₁ ≥ C₂μ(exp(λβ/μ) − 1)/λ, we have α* = β: refill at every visit.",
    },
    extension: {
      zero: "case 1. Since β(C₁ − C₂β/2) ≤ C₃μ, we have α* = 0: refill only when the stock is empty.",
      interior: "case 2. Since β(C₁ − C₂β/2) > C₃μ, α* lies between 0 and β.",
    },
  };

  const root = document.getElementById("explorer-app");
  const part = (name) => root.querySelector(`[data-part="${name}"]`);
  let shown; // the settings, the seed and the results

  /** Words for a value that is too large or too small for a floating-point number. */
  function inWords(name, value) {
    if (value === Infinity) return "too large to compute: over 1.8\u00a0×\u00a010³⁰⁸";
    return name.endsWith("p_empty") && value < 1e-300 ? "almost 0: below 10⁻³⁰⁰" : "";
  }

  /** A line of code in the form that tools/site/wrapping.py gives to the book's other code. */
  function codeLine(text) {
    const span = (className, textContent) => Object.assign(document.createElement("span"), { className, textContent });
    const line = span("line", "");
    for (const piece of text.split(/(?<=[(=])/)) {
      const [, number, rest] = piece.match(/^(\d[\d.e-]*)?(.*)$/s);
      line.append(document.createElement("wbr"), number ? span("number", number) : "", rest);
    }
    return line;
  }

  function write(s, results) {
    const source = s.delivery > 0 ? "extension" : "paper";
    // After "Use optimal α", any remaining saving comes only from rounding the threshold.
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
    part("python").replaceChildren(...settings.toPython(s).split(/(?<=\n)/).map(codeLine));
  }

  function draw() {
    if (!part("path").clientWidth) return; // hidden
    const { s, seed, results } = shown;
    const path = charts.drawPath(part("path"), s, seed);
    part("idle").hidden = !path.idle;
    part("crowded").hidden = Boolean(path.idle);
    charts.drawDistribution(part("law"), s, results);
    charts.drawCost(part("cost"), s, results);
  }

  function show(s, seed) {
    shown = { s, seed, results: formulas.results(s) };
    write(s, shown.results);
    draw();
  }

  function speak() {
    const { cost, best_threshold: best } = shown.results;
    part("spoken").textContent = `Cost ${pretty(cost)}. Optimal threshold ${pretty(best)}.`;
  }

  /** No script runs after the printed page is laid out, so the charts are drawn at their printed size first. */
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
