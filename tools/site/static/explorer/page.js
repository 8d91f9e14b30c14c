// Joins the controls to the results and the address bar.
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
  let query; // the address's, as last read or written
  let seed, lacking, timer;

  function readControls() {
    const entry = ({ name }) => [name, controls[name].entry()];
    return settings.read(Object.fromEntries(FIELDS.map(entry)));
  }

  function writeAddress() {
    if (!current) return;
    query = settings.toQuery(current, seed);
    if (query !== location.search) history.replaceState(null, "", query + location.hash);
  }

  function complain(problems) {
    const valid = Object.keys(problems).length === 0;
    for (const { name } of FIELDS) controls[name].complain(problems[name]);
    part("stale").hidden = valid;
    part("kept").textContent = settings.inSymbols(current ?? DEFAULTS);
    root.classList.toggle("stale", !valid);
  }

  /** No button may act on numbers other than those in the boxes. */
  function offerButtons(invalid) {
    // The best threshold does not depend on the present one, so it can mend that entry.
    part("best").disabled = invalid.some((name) => name !== "threshold");
    part("copy").disabled = invalid.length > 0;
    part("link").value = invalid.length ? "" : new URL(settings.toQuery(current, seed), location.href);
    part("copied").textContent = "";
  }

  /** `way` is "loaded", "typed" (so far), "slid" (one step of many) or "settled". */
  function update(way) {
    const { values, problems } = readControls();
    const invalid = Object.keys(problems);
    current = invalid.length ? beforeEdit : values;
    if (way !== "typed") beforeEdit = current;

    const shown = { ...(current ?? DEFAULTS), ...values };
    const meanings = settings.meanings(values);
    for (const { name } of FIELDS) {
      controls[name].follow(shown[name], shown.capacity);
      controls[name].explain(meanings[name]);
    }
    results.show(current ?? DEFAULTS, seed);
    offerButtons(invalid);
    part("filled").textContent = settings.filledIn(lacking);

    // "0" on the way to "0.5" is no mistake, browsers ration changes of address, and a screen
    // reader should not follow every step. So these wait for a pause.
    if (way !== "typed" || !invalid.length) complain(problems);
    if (way === "settled") writeAddress();
    clearTimeout(timer);
    if (way === "loaded") return;
    timer = setTimeout(() => {
      complain(problems);
      writeAddress();
      if (!invalid.length) results.speak();
    }, PAUSE);
  }

  function changed(name, way) {
    if (name === "capacity" && way === "slid") {
      const { threshold, capacity } = readControls().values;
      if (threshold > capacity) controls.threshold.write(exact(capacity));
    }
    lacking = lacking.filter((other) => other !== name && other !== "seed");
    update(way);
  }

  function load(from, way) {
    const given = settings.fromQuery(from);
    for (const { name } of FIELDS) controls[name].reset(given.texts[name]);
    ({ seed, lacking } = given);
    beforeEdit = undefined;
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
