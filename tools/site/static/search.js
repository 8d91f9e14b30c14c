// Additions to Sphinx's search, which cannot find a number such as 6.1 or a name such as (s, S).
(() => {
  "use strict";
  // Items that have the same number are listed in this order.
  const KINDS = ["Chapter", "Theorem", "Lemma", "Result", "Equation", "Exercise", "Figure", "Correction"];

  /** Results in Sphinx's form for a query such as "4.2", "Result 3E", "fig. 2.1" or "eq (5.2)". */
  function byNumber(query) {
    const cited = query.toLowerCase().replace(/^\s*\(/, "eq ("); // a number in brackets means an equation
    const [, word, wanted] = cited.match(/([a-z]*?)[\s.(]*((?:\b[a-z]\.)?\d+(?:\.\d+|[a-z])?)\b/) ?? [];
    const found = numberedPlaces
      .filter(({ number }) => number.toLowerCase() === wanted)
      .sort((a, b) => KINDS.indexOf(a.kind) - KINDS.indexOf(b.kind));
    const stem = word?.replace(/^thm$/, "theorem").replace(/^eqn$/, "eq").replace(/s$/, "");
    const named = found.filter(({ kind }) => word.length !== 1 && kind.toLowerCase().startsWith(stem));
    // A whole number among other words, as in "case 3" or "C1", seldom means a chapter.
    const shown = named.length || /^\d+$/.test(wanted) ? named : found;
    const { docnames, titles } = Search._index;
    return shown.map(({ page, kind, number, anchor }) => {
      return [page, `${titles[docnames.indexOf(page)]} > ${kind} ${number}`, `#${anchor}`, null, 100, page];
    });
  }

  const stemsOf = (text) => splitQuery(text.toLowerCase()).map((word) => new Stemmer().stemWord(word));
  const isLetter = (word) => /^[a-z]$/.test(word);

  // Joining the words makes "interarrival" equal to "inter-arrival".
  const isName = (wanted, name) => stemsOf(name).join("") === wanted;

  /** Whether the query is two or more consecutive words of a name, as "(s, S)" is of "(s, S) policy". */
  function isPartOfName(wanted, name) {
    const words = stemsOf(name);
    for (let start = 0; start < words.length; start++) {
      for (let end = start + 2; end <= words.length; end++) {
        if (words.slice(start, end).join("") === wanted) return true;
      }
    }
    return false;
  }

  /** Results in Sphinx's form for the rows of the glossary that match the query, whole names first. */
  function byGlossaryName(query) {
    const wanted = stemsOf(query).join("");
    const rows = (matches) => glossary.filter(({ names }) => names.some((name) => matches(wanted, name)));
    const found = [...new Set([...rows(isName), ...rows(isPartOfName)])];
    return found.map(({ page, names, anchor }) => [page, `Glossary > ${names[0]}`, `#${anchor}`, null, 100, page]);
  }

  // In the index, rs.level is called restock.level, and the errata are called corrections.
  const parse = Search._parseQuery;
  Search._parseQuery = (query) => {
    const known = query.replace(/\brs\.(?=\w)/gi, "").replace(/\b(errat|corrigend)(a|um)\b/gi, "corrections");
    const [text, ...wordSets] = parse(known);
    // A single letter, as in "(s, S) policy", would match almost every page and function.
    return [text, ...wordSets.map((words) => new Set([...words].filter((word) => !isLetter(word))))];
  };

  /** The start that a word shares with its other forms: "polic" for "policy" and "policies". */
  function root(word) {
    let stem = new Stemmer().stemWord(word);
    while (!word.startsWith(stem)) stem = stem.slice(0, -1);
    return stem;
  }

  /** A result that is a whole page gets the words in its address, so that found.js can mark them. */
  function withWords(words, [page, title, anchor, ...rest]) {
    const search = new URLSearchParams({ words: [...words].map(root).join(" ") });
    return [page, title, anchor || `?${search}`, ...rest];
  }

  const byWords = Search._performSearch;
  Search._performSearch = (query, stems, excluded, words, objects) => {
    localStorage.removeItem("sphinx_highlight_terms"); // Sphinx marks words only in the first result opened
    const first = [...byNumber(query), ...byGlossaryName(query)];
    const isNew = ([page, , anchor]) => !first.some((place) => place[0] === page && place[2] === anchor);
    const others = byWords(query, stems, excluded, words, objects).filter(isNew);
    return [...others.map((hit) => withWords(words, hit)), ...first.reverse()]; // Sphinx shows the last one first
  };
})();
