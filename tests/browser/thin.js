// Spares axe-core thousands of elements that could tell it nothing new. The layout stays the same.
() => {
  const all = (selector) => [...document.querySelectorAll(selector)];

  // The contrast of code depends only on ink and ground, so one token of each look is kept.
  const grounds = (node) => (node ? getComputedStyle(node).backgroundColor + grounds(node.parentElement) : "");
  const seen = new Set();
  const repeats = all("pre span[class]:not([id], :has(*))").filter((token) => {
    const { color, opacity, font } = getComputedStyle(token);
    const look = [color, opacity, font, grounds(token)].join();
    return seen.has(look) || !seen.add(look);
  });

  // A formula's glyphs hold no text and are hidden from screen readers, which get its MathML.
  const formulas = all("mjx-math[aria-hidden=true]").map((node) => [node, node.getBoundingClientRect()]);

  for (const token of repeats) token.replaceWith(token.textContent);
  for (const [node, { width, height }] of formulas) {
    node.replaceChildren();
    node.style.cssText = `display: inline-block; padding: 0; width: ${width}px; height: ${height}px`;
  }
  document.body.normalize();
}
