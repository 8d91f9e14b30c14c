// One setting's control: a text box, a slider that follows it, its meaning, and any complaint.
(function (Explorer) {
  "use strict";
  const { exact, rounded } = Explorer.numbers;
  const { COSTS } = Explorer.settings;

  // Round numbers, about evenly spaced on a logarithmic scale.
  const DECADE = [1, 1.1, 1.2, 1.4, 1.6, 1.8, 2, 2.2, 2.5, 3, 3.5, 4, 4.5, 5, 6, 7, 8, 9];

  function ladder([low, high]) {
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

  /** Adds the control to `parent`. `changed` is told the way: "typed", "settled" or "slid". */
  function control(field, template, parent, changed) {
    const node = parent.appendChild(template.content.firstElementChild.cloneNode(true));
    const [label, box, slider, meaning, complaint] = node.children;
    const title = `${field.label} ${field.symbol}`;
    box.id = label.htmlFor = `explorer-${field.name}`;
    complaint.id = `${box.id}-problem`;
    meaning.id = `${box.id}-meaning`;
    label.textContent = title;
    box.setAttribute("aria-describedby", `${meaning.id} ${complaint.id}`);
    if (field.name.endsWith("_rate")) box.inputMode = "text"; // a phone's number pad has no slash
    slider.setAttribute("aria-label", `${title}, slider`);

    let span = field.span;
    let stops = [];
    let shownMessage = "";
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
        stops = [...(COSTS.includes(field.name) ? [0] : []), ...ladder(span)];
      } else {
        stops = hundredths(capacity);
      }
      const distances = stops.map((stop) => Math.abs(stop - value));
      slider.max = stops.length - 1;
      slider.value = distances.indexOf(Math.min(...distances));
      slider.setAttribute("aria-valuetext", exact(value));
    }

    function complain({ message = "", choices = [] } = {}) {
      // Rebuilding the same buttons would swallow the click that is about to land on one.
      if (message === shownMessage) return;
      shownMessage = message;
      box.setAttribute("aria-invalid", Boolean(message));
      complaint.replaceChildren(message, ...choices.map(choiceButton));
    }

    function reset(text) {
      write(text);
      span = field.span;
    }

    const entry = () => ({ text: box.value, typed });
    const explain = (words) => (meaning.textContent = words ?? "");

    return { entry, write, explain, follow, complain, reset };
  }

  Explorer.control = control;
})((window.Explorer ??= {}));
