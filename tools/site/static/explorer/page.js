// Connects the controls to the results and the address bar.
// Anything that came from the reader or the URL enters the page only as a value or as text.
(function (Explorer) {
  "use strict";
  const { formulas, settings, results, control } = Explorer;
  const { exact } = Explorer.numbers;
  const { FIELDS, COSTS, DEFAULTS } = settings;
  const { root, part } = results;

  const PAUSE = 500; // milliseconds without a change, after which the reader has stopped

  const controls = {};
  let beforeEdit; // the settings to go back to if what is being typed turns out invalid
  let current; // the settings of the results; none while a link's own entries are invalid
  let query; // the query string of the address, as last read or written
  let settledTexts; // each entry as the link gave it, or as it was after its last valid edit
  let seed, missing, timer;

  function readControls() {
    const entry = ({ name }) => [name, controls[name].entry()];
    return settings.read(Object.fromEntries(FIELDS.map(entry)));
  }

  /** An invalid entry keeps its earlier text in the address, so the valid ones survive a reload. */
  function writeAddress() {
    query = settings.toQuery({ ...settledTexts, ...settings.toTexts(readControls().values) }, seed);
    if (query !== location.search) history.replaceState(null, "", query + location.hash);
  }

  function showProblems(problems) {
    const valid = Object.keys(problems).length === 0;
    for (const { name } of FIELDS) controls[name].showProblem(problems[name]);
    part("stale").hidden = valid;
    part("kept").textContent = settings.inSymbols(current ?? DEFAULTS);
    root.classList.toggle("stale", !valid);
  }

  /** No button may act on numbers other than those in the boxes. */
  function updateButtons(invalid) {
    // The optimal threshold does not depend on the current one, so it can replace an invalid entry.
    part("best").disabled = invalid.some((name) => name !== "threshold");
    part("copy").disabled = invalid.length > 0;
    const link = () => new URL(settings.toQuery(settings.toTexts(current), seed), location.href);
    part("link").value = invalid.length ? "" : link();
    part("copied").textContent = "";
  }

  /** `way` is "loaded", "typed" (so far), "slid" (one step of many) or "settled". */
  function update(way) {
    const { values, problems } = readControls();
    const invalid = Object.keys(problems);
    current = invalid.length ? beforeEdit : values;
    if (way !== "typed") {
      beforeEdit = current;
      Object.assign(settledTexts, settings.toTexts(values));
    }

    const shown = { ...(current ?? DEFAULTS), ...values };
    const meanings = settings.meanings(values);
    for (const { name } of FIELDS) {
      controls[name].follow(shown[name], shown.capacity);
      controls[name].explain(meanings[name]);
      controls[name].abbreviate(values[name]);
    }
    results.show(current ?? DEFAULTS, seed);
    updateButtons(invalid);
    part("filled").textContent = settings.filledIn(missing);

    // Three things wait for a pause: error messages, because "0" may be the start of "0.5"; the
    // address, because browsers limit how often it changes; and the text for a screen reader.
    if (way !== "typed" || !invalid.length) showProblems(problems);
    if (way === "settled") writeAddress();
    clearTimeout(timer);
    if (way === "loaded") return;
    timer = setTimeout(() => {
      showProblems(problems);
      writeAddress();
      if (!invalid.length) results.speak();
    }, PAUSE);
  }

  function changed(name, way) {
    if (name === "capacity" && way === "slid") {
      const { threshold, capacity } = readControls().values;
      if (threshold > capacity) controls.threshold.write(exact(capacity));
    }
    missing = missing.filter((other) => other !== name && other !== "seed");
    update(way);
  }

  function load(from, way) {
    const given = settings.fromQuery(from);
    for (const { name } of FIELDS) controls[name].reset(given.texts[name]);
    ({ seed, missing } = given);
    beforeEdit = undefined;
    settledTexts = given.texts;
    query = location.search;
    update(way);
  }

  const ACTIONS = {
    reset: () => load("", "settled"),
    another() {
      seed = (seed + 1) % 1e9;
      changed("seed", "slid");
    },
    best() {
      controls.threshold.write(exact(formulas.roundedBest(readControls().values)));
      changed("threshold", "settled");
    },
    async copy() {
      try {
        await navigator.clipboard.writeText(part("link").value);
        part("copied").textContent = "Link copied.";
      } catch {
        // Over plain HTTP, or without permission, there is no clipboard.
        part("link").select();
        part("copied").textContent = "Copy the selected link.";
      }
    },
  };

  for (const field of FIELDS) {
    const parent = part(COSTS.includes(field.name) ? "costs" : "model");
    const listener = (way) => changed(field.name, way);
    controls[field.name] = control(field, part("control"), parent, listener);
  }
  for (const [name, action] of Object.entries(ACTIONS)) part(name).addEventListener("click", action);
  root.classList.add("live");
  load(location.search, "loaded");
  // A link to a heading adds a step to the history, so Back may bring other settings and no reload.
  addEventListener("popstate", () => location.search === query || load(location.search, "loaded"));
})(window.Explorer);
