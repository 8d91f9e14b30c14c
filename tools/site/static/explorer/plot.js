// A small SVG plot. One unit is one pixel, so its text keeps its size on any screen.
(function (Explorer) {
  "use strict";
  const { exact, rounded } = Explorer.numbers;

  const LETTER = 7.7; // a generous width for one character of a label

  function add(parent, tag, attributes, text = "") {
    const node = document.createElementNS(parent.namespaceURI, tag);
    for (const [name, value] of Object.entries(attributes)) node.setAttribute(name, value);
    node.textContent = text;
    return parent.appendChild(node);
  }

  function tickLabel(value, largest) {
    const plain = value === 0 || (largest >= 1e-3 && largest < 1e6);
    return plain ? exact(value) : value.toExponential().replace("+", "");
  }

  /** At most `most` + 1 round values from low to high, each with its label. */
  function ticks([low, high], most) {
    const rough = (high - low) / most;
    const decade = 10 ** Math.floor(Math.log10(rough));
    const step = decade * [1, 2, 5, 10, 20].find((n) => n * decade >= rough * (1 - 1e-9));
    const found = [];
    for (let n = Math.ceil(low / step - 1e-9); n <= high / step + 1e-9; n++) {
      const value = rounded(n * step, 10);
      found.push({ value, label: tickLabel(value, high) });
    }
    return found;
  }

  const widest = (marks) => LETTER * Math.max(...marks.map(({ label }) => label.length));

  /** Clears the SVG, draws the axes, and returns functions that draw in the data's units. */
  function plot(svg, { x: xRange, y: yRange, xLabel, yLabel, description }) {
    const { width, height } = svg.getBoundingClientRect();
    svg.replaceChildren();
    svg.setAttribute("viewBox", `0 0 ${width} ${height}`); // so that it shrinks to fit narrow paper
    svg.setAttribute("aria-label", description);

    const yTicks = ticks(yRange, 5);
    const [left, right, top, bottom] = [widest(yTicks) + 26, width - 16, 18, height - 38];
    const room = (right - left) / (widest(ticks(xRange, 6)) + 20);
    const xTicks = ticks(xRange, Math.min(Math.max(room, 2.5), 8));
    const scale = ([low, high], from, to) => (value) =>
      rounded(from + ((value - low) / (high - low)) * (to - from), 6);
    const [x, y] = [scale(xRange, left, right), scale(yRange, bottom, top)];

    const text = (words, attributes) => add(svg, "text", attributes, words);
    const centred = (words, at, attributes) => {
      const half = (words.length * LETTER) / 2;
      const inside = Math.min(Math.max(at, half), width - half);
      text(words, { x: inside, "text-anchor": "middle", ...attributes });
    };
    for (const { value, label } of yTicks) {
      add(svg, "path", { class: "grid", d: `M${left},${y(value)}H${right}` });
      text(label, { class: "tick", x: left - 7, y: y(value) + 4, "text-anchor": "end" });
    }
    for (const { value, label } of xTicks) {
      add(svg, "path", { class: "axis", d: `M${x(value)},${bottom}v4` });
      centred(label, x(value), { class: "tick", y: bottom + 17 });
    }
    add(svg, "path", { class: "axis", d: `M${left},${top}V${bottom}H${right}` });
    centred(xLabel, (left + right) / 2, { class: "x-label", y: height - 4 });
    const upright = `translate(12,${(top + bottom) / 2}) rotate(-90)`;
    text(yLabel, { class: "y-label", transform: upright, "text-anchor": "middle" });

    // A nested SVG clips a curve that climbs out of the range.
    const frame = { y: top - 2, width, height: bottom - top + 6 };
    const clipped = add(svg, "svg", { ...frame, viewBox: `0 ${frame.y} ${width} ${frame.height}` });
    const pixel = ([u, v]) => `${x(u)},${Math.max(y(v), -10 * height)}`;
    return {
      line(kind, points) {
        add(clipped, "path", { class: kind, d: `M${points.map(pixel).join("L")}` });
      },
      /** `shape` is a path around the origin. */
      mark(kind, shape, point) {
        add(svg, "path", { class: kind, d: shape, transform: `translate(${pixel(point)})` });
      },
      /** Words beside a point, moved by so many pixels. */
      note(words, [u, v], dx, dy) {
        centred(words, x(u) + dx, { class: "note", y: y(v) + dy });
      },
    };
  }

  Explorer.plot = plot;
})((window.Explorer ??= {}));
