// Measurements that every_page.py takes inside a page. Each list holds what is wrong.
() => {
  const all = (selector) => [...document.querySelectorAll(selector)];
  const sample = (node) => `<${node.localName} class="${node.className}"> ${node.textContent.slice(0, 80)}`;

  function textsOutside(selector) {
    const skip = (node) => (node.matches?.(selector) ? NodeFilter.FILTER_REJECT : NodeFilter.FILTER_ACCEPT);
    const walker = document.createTreeWalker(document.body, NodeFilter.SHOW_ALL, skip);
    const texts = [];
    while (walker.nextNode()) {
      if (walker.currentNode.nodeType === Node.TEXT_NODE) texts.push(walker.currentNode.data);
    }
    return texts;
  }

  /** From 0 for black to 1 for white; null if the colour lets what is behind it through. */
  function lightness(colour) {
    const [red, green, blue, alpha = 1] = colour.match(/[\d.]+/g).map(Number);
    return alpha < 1 ? null : (red + green + blue) / 765;
  }

  function ground(node) {
    return node ? (lightness(getComputedStyle(node).backgroundColor) ?? ground(node.parentElement)) : 1;
  }

  function sideways() {
    const width = document.documentElement.clientWidth;
    const found = document.documentElement.scrollWidth > width ? ["the page itself"] : [];
    const ownBox = "div.math, .pst-scrollable-table-container, table, .cell_output .columns";
    const visit = (node) => {
      const { overflowX, position, visibility } = getComputedStyle(node);
      if (position === "fixed" && visibility === "hidden") return; // a closed drawer
      const scrolls = /auto|scroll/.test(overflowX);
      if (node.getBoundingClientRect().right > width + 1) found.push(`sticks out: ${sample(node)}`);
      else if (scrolls && node.matches(ownBox)) return;
      else if (scrolls && node.scrollWidth > node.clientWidth + 1) found.push(`scrolls: ${sample(node)}`);
      else if (!node.matches("svg, mjx-math, mjx-assistive-mml")) [...node.children].forEach(visit);
    };
    visit(document.querySelector("main"));
    return found;
  }

  /** The rectangles that the characters of a text node from `start` to `end` cover. */
  function rectangles(text, start, end) {
    const range = new Range();
    range.setStart(text, start);
    range.setEnd(text, end);
    return [...range.getClientRects()].filter((box) => box.width > 0);
  }

  function textsIn(element) {
    const walker = document.createTreeWalker(element, NodeFilter.SHOW_TEXT);
    const texts = [];
    while (walker.nextNode()) texts.push(walker.currentNode);
    return texts;
  }

  /** Whether an output has text beyond its right edge, other than in a table with an edge shadow. */
  function isCutOff(output) {
    const edge = Math.min(output.getBoundingClientRect().right, document.documentElement.clientWidth);
    return textsIn(output).some((text) => {
      const table = text.parentElement.closest(".columns");
      if (table && getComputedStyle(table).backgroundImage.includes("radial-gradient")) return false;
      return rectangles(text, 0, text.length).some((box) => box.right > edge + 1);
    });
  }

  function splitNumbers(text) {
    const numbers = [...text.data.matchAll(/\d[\d._]*\d(e[-+]?\d+)?/g)];
    const isSplit = ({ 0: number, index }) =>
      new Set(rectangles(text, index, index + number.length).map((box) => box.top)).size > 1;
    return numbers.filter(isSplit).map(([number]) => `${number} in ${sample(text.parentElement)}`);
  }

  const words = [
    document.title,
    ...all("img").map((image) => image.alt),
    ...textsOutside("mjx-container, pre, code, script, style"),
  ];
  const images = all("article img");
  return {
    rawTex: words.filter((text) => /\\[a-zA-Z]{2,}|\\[([]|\$|[_^]\{/.test(text)),
    unrendered: all(".math").filter((node) => !node.querySelector("mjx-container")).map(sample),
    // MathJax shows an unknown macro in red, and does not count it as an error.
    mathErrors: all("mjx-merror, [data-mml-node=merror], mtext[mathcolor=red]").map(sample),
    failedFonts: [...document.fonts].filter((font) => font.status === "error").map((font) => font.family),
    brokenImages: all("img").filter((image) => !image.naturalWidth).map((image) => image.src),
    // The figures are drawn in dark ink.
    dimFigures: images.filter((image) => ground(image) < 0.8).map((image) => image.src),
    sideways: sideways(),
    cutOff: all(".cell_output pre").filter(isCutOff).map(sample),
    splitNumbers: all("article :is(pre, p code)").flatMap(textsIn).flatMap(splitNumbers),
    ground: ground(document.body),
    ink: lightness(getComputedStyle(document.querySelector("main")).color),
  };
}
