// Spares axe-core thousands of elements that could tell it nothing new. The layout stays the same.
(within) => {
  const all = (selector) => [...document.querySelectorAll(selector)];

  // The contrast of code depends only on ink and ground, so one token of each look is kept.
  const grounds = (node) => (node ? getComputedStyle(node).backgroundColor + grounds(node.parentElement) : "");
  const look = (node) => {
    const { color, opacity, font } = getComputedStyle(node);
    return [color, opacity, font, grounds(node)].join();
  };
  const seen = new Set();
  const isRepeat = (key) => seen.has(key) || !seen.add(key);
  const repeats = all("pre span[class]:not([id], :has(*))").filter((token) => isRepeat(look(token)));

  // A formula's glyphs hold no text and are hidden from screen readers, which get its MathML.
  const formulas = all("mjx-math[aria-hidden=true]").map((node) => [node, node.getBoundingClientRect()]);

  for (const token of repeats) token.replaceWith(token.textContent);
  for (const [node, { width, height }] of formulas) {
    node.replaceChildren();
    node.style.cssText = `display: inline-block; padding: 0; width: ${width}px; height: ${height}px`;
  }
  document.body.normalize();

  // Likewise for other text, if it has the same look and lies in the same kinds of element.
  const kinds = (node) => (node ? `${node.localName}.${node.getAttribute("class")} ${kinds(node.parentElement)}` : "");
  const hasText = (node) => [...node.childNodes].some((child) => child.nodeType === Node.TEXT_NODE && /\w\w/.test(child.data));
  const texts = all(`${within} *`).filter((node) => hasText(node) && node.checkVisibility({ visibilityProperty: true }));
  for (const node of texts.filter((node) => isRepeat(kinds(node) + look(node)))) node.dataset.repeat = "";
}
