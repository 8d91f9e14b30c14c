// What the book adds to Sphinx's search. That drops numbers, by which the book cites its places.
(() => {
  "use strict";
  // Where several share a number, this is their order.
  const KINDS = ["Chapter", "Theorem", "Lemma", "Result", "Equation", "Exercise", "Figure", "Correction"];

  /** Results in Sphinx's form for a query such as "4.2", "Result 3E", "fig. 2.1" or "eq (5.2)". */
  function byNumber(query) {
    const cited = query.toLowerCase().replace(/^\s*\(/, "eq ("); // a number in brackets is an equation's
    const [, word, wanted] = cited.match(/([a-z]*?)[\s.(]*((?:\b[a-z]\.)?\d+(?:\.\d+|[a-z])?)\b/) ?? [];
    const found = numberedPlaces
      .filter(({ number }) => number.toLowerCase() === wanted)
      .sort((a, b) => KINDS.indexOf(a.kind) - KINDS.indexOf(b.kind));
    const stem = word?.replace(/^thm$/, "theorem").replace(/^eqn$/, "eq").replace(/s$/, "");
    const named = found.filter(({ kind }) => word.length !== 1 && kind.toLowerCase().startsWith(stem));
    // A whole number among other words, as in "case 3" or "C1", is seldom a chapter's.
    const shown = named.length || /^\d+$/.test(wanted) ? named : found;
    const { docnames, titles } = Search._index;
    return shown.map(({ page, kind, number, anchor }) => {
      return [page, `${titles[docnames.indexOf(page)]} > ${kind} ${number}`, `#${anchor}`, null, 100, page];
    });
  }

  // The index knows a function as restock.level, and the errata as corrections.
  const parse = Search._parseQuery;
  Search._parseQuery = (query) => {
    return parse(query.replace(/\brs\.(?=\w)/gi, "").replace(/\b(errat|corrigend)(a|um)\b/gi, "corrections"));
  };

  /** The start that a word shares with its other forms: "polic" for "policy" and "policies". */
  function root(word) {
    let stem = new Stemmer().stemWord(word);
    while (!word.startsWith(stem)) stem = stem.slice(0, -1);
    return stem;
  }

  /** A hit on a whole page tells found.js what to look for there. */
  function withWords(words, [page, title, anchor, ...rest]) {
    const search = new URLSearchParams({ words: [...words].map(root).join(" ") });
    return [page, title, anchor || `?${search}`, ...rest];
  }

  const byWords = Search._performSearch;
  Search._performSearch = (query, stems, excluded, words, objects) => {
    localStorage.removeItem("sphinx_highlight_terms"); // Sphinx's own marks reach only the first hit opened
    const first = byNumber(query);
    const isNew = ([page, , anchor]) => !first.some((place) => place[0] === page && place[2] === anchor);
    const others = byWords(query, stems, excluded, words, objects).filter(isNew);
    return [...others.map((hit) => withWords(words, hit)), ...first.reverse()]; // shown from the end
  };
})();
