// One setting's control: a text box, a slider that follows it, its meaning, and any error message.
(function (Explorer) {
  "use strict";
  const { exact, rounded, abbreviations } = Explorer.numbers;
  const { COSTS } = Explorer.settings;

  // Round numbers, about evenly spaced on a logarithmic scale.
  const DECADE = [1, 1.1, 1.2, 1.4, 1.6, 1.8, 2, 2.2, 2.5, 3, 3.5, 4, 4.5, 5, 6, 7, 8, 9];

  function roundValues([low, high]) {
    const found = [];
    for (let power = Math.floor(Math.log10(low)); power <= Math.log10(high); power++) {
      found.push(...DECADE.map((digits) => Number(`${digits}e${power}`)));
    }
    return found.filter((value) => low <= value && value <= high);
  }

  function hundredths(capacity) {
    const below = Array.from({ length: 100 }, (_, n) => rounded((capacity * n) / 100, 4));
    return [...below, capacity];
  }

  /** Adds the control to `parent`. `changed` is called with the kind of change: "typed", "settled" or "slid". */
  function control(field, template, parent, changed) {
    const node = parent.appendChild(template.content.firstElementChild.cloneNode(true));
    const [label, box, slider, shortValue, meaning, problem] = node.children;
    const title = `${field.label} ${field.symbol}`;
    box.id = label.htmlFor = `explorer-${field.name}`;
    problem.id = `${box.id}-problem`;
    meaning.id = `${box.id}-meaning`;
    label.textContent = title;
    box.setAttribute("aria-describedby", `${meaning.id} ${problem.id}`);
    node.classList.toggle("rate", field.name.endsWith("_rate"));
    // Rates and costs are often fractions, such as 0.03/365, and a phone's number pad has no slash.
    if (field.name.endsWith("_rate") || COSTS.includes(field.name)) box.inputMode = "text";
    slider.setAttribute("aria-label", `${title}, slider`);

    let span = field.span;
    let stops = [];
    let shownMessage = "";
    let validValue; // undefined while the entry cannot be read
    let typed = false; // by the reader, and not written by the page or a link

    function write(text) {
      box.value = text;
      typed = false;
    }

    box.addEventListener("input", () => {
      typed = true;
      changed("typed");
    });
    box.addEventListener("change", () => changed("settled"));
    slider.addEventListener("input", () => {
      write(exact(stops[slider.value]));
      changed("slid");
    });

    function choiceButton(choice) {
      const button = Object.assign(document.createElement("button"), { textContent: choice });
      button.addEventListener("click", () => {
        write(choice);
        changed("settled");
        box.focus();
      });
      return button;
    }

    /** Moves the slider to the value, and its range too if the value lies outside. */
    function follow(value, capacity) {
      if (span) {
        const holds = ([low, high]) => value === 0 || (low <= value && value <= high);
        if (!holds(span)) span = holds(field.span) ? field.span : [value / 20, value * 20];
        stops = [...(COSTS.includes(field.name) ? [0] : []), ...roundValues(span)];
      } else {
        stops = hundredths(capacity);
      }
      const distances = stops.map((stop) => Math.abs(stop - value));
      slider.max = stops.length - 1;
      slider.value = distances.indexOf(Math.min(...distances));
      slider.setAttribute("aria-valuetext", exact(value));
    }

    function showProblem({ message = "", choices = [] } = {}) {
      // Rebuilding the same buttons would lose a click that has just begun on one of them.
      if (message === shownMessage) return;
      shownMessage = message;
      box.setAttribute("aria-invalid", Boolean(message));
      problem.replaceChildren(message, ...choices.map(choiceButton));
    }

    /** Covers a box that is too narrow for its text with a rounded value, so that no exponent is hidden. */
    function abbreviate(value) {
      validValue = value;
      const overflows = (element) => element.scrollWidth > element.clientWidth;
      shortValue.hidden = value === undefined || !overflows(box);
      if (shortValue.hidden) return;
      for (const text of abbreviations(value)) {
        shortValue.textContent = text;
        if (!overflows(shortValue)) break;
      }
    }
    new ResizeObserver(() => abbreviate(validValue)).observe(box);

    function reset(text) {
      write(text);
      span = field.span;
    }

    const entry = () => ({ text: box.value, typed });
    const explain = (words) => (meaning.textContent = words ?? "");

    return { entry, write, explain, follow, abbreviate, showProblem, reset };
  }

  Explorer.control = control;
})((window.Explorer ??= {}));
