// A search result opens its page as PAGE.html?words=reorder+point. Mark the words, and scroll to the best match.
(() => {
  "use strict";
  const address = new URL(location);
  const roots = address.searchParams.get("words")?.match(/[\p{L}\p{N}_]+/gu);
  if (!roots) return;
  address.searchParams.delete("words");
  history.replaceState(null, "", address); // at once, since the explorer reads its settings there

  const startingWith = (root) => `(?<![\\p{L}\\p{N}])${root}\\p{L}*`;
  const words = roots.map(startingWith);
  const anyWord = new RegExp(`(${words.join("|")})`, "iu");

  /** Wraps each of the words in a text node, and returns the marks. */
  function markWords(text) {
    const parts = text.data.split(anyWord).map((part, index) => {
      const isWord = index % 2;
      return isWord ? Object.assign(document.createElement("mark"), { textContent: part }) : part;
    });
    text.replaceWith(...parts);
    return parts.filter((part) => part instanceof Element);
  }

  /** A paragraph scores 1 for each word and 1 for the whole phrase, and a little less if it is folded. */
  function score(mark) {
    const block = mark.closest("p, pre, dt, h1, h2, h3") ?? mark.parentElement;
    const found = [...words, words.join("\\W+")].filter((one) => new RegExp(one, "iu").test(block.textContent));
    return found.length - (mark.closest("details, [hidden]") ? 0.5 : 0);
  }

  addEventListener("load", async () => {
    await window.MathJax?.startup?.promise; // which changes the height of the page
    const texts = [];
    const walker = document.createTreeWalker(document.querySelector("article"), NodeFilter.SHOW_TEXT);
    while (walker.nextNode()) texts.push(walker.currentNode);
    const isRead = (text) => !text.parentElement.closest("script, noscript, style, svg, .math");
    const marks = texts.filter((text) => anyWord.test(text.data) && isRead(text)).flatMap(markWords);

    const [best] = marks.sort((a, b) => score(b) - score(a));
    for (const fold of document.querySelectorAll("details")) fold.open ||= fold.contains(best ?? null);
    best?.scrollIntoView({ block: "center", behavior: "instant" });
  });
})();
