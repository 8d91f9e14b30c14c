// Corrections to the theme's behaviour.
(() => {
  "use strict";
  const all = (selector) => document.querySelectorAll(selector);

  // A box that scrolls sideways must be reachable by keyboard, or part of it could not be read.
  const mark = () => {
    for (const box of all("div.math, pre, .columns, .output, .highlight, .pst-scrollable-table-container")) {
      if (box.scrollWidth > box.clientWidth) box.tabIndex = 0;
    }
  };
  addEventListener("load", () => Promise.resolve(window.MathJax?.startup?.promise).then(mark));
  addEventListener("resize", mark);
  document.addEventListener("toggle", mark, true);

  // Every folded cell is labelled "Toggle hidden content", which hides its words from a screen reader.
  for (const summary of all("details.hide > summary")) summary.removeAttribute("aria-label");

  // The switch has a third state, "auto", that looks like one of the others. Skip it, so that every click has a visible effect.
  const theme = () => document.documentElement.dataset.theme;
  for (const button of all(".theme-switch-button")) {
    const skipIfUnchanged = (event) => {
      const before = theme();
      if (event.isTrusted) setTimeout(() => theme() === before && button.click());
    };
    button.addEventListener("click", skipIfUnchanged, true);
  }

  // Always print in the light theme. Browsers differ in which of these events they send.
  let onScreen;
  const setPrinting = (printing) => {
    onScreen ??= theme();
    document.documentElement.dataset.theme = printing ? "light" : onScreen;
    if (!printing) onScreen = undefined;
  };
  addEventListener("beforeprint", () => setPrinting(true));
  addEventListener("afterprint", () => setPrinting(false));
  matchMedia("print").addEventListener("change", (event) => setPrinting(event.matches));

  // On a phone the page's contents would stay open and cover the chosen section.
  for (const link of all(".page-toc a")) link.addEventListener("click", () => link.closest("dialog")?.close());

  // A browser would show a notebook as JSON text. Under file:// it does so even for a download
  // link, and lets a page read no file but a script: so the build wraps each notebook in one.
  window.saveNotebook = (download, text) => {
    const href = URL.createObjectURL(new Blob([text], { type: "application/x-ipynb+json" }));
    Object.assign(document.createElement("a"), { href, download }).click();
  };
  for (const link of all("a.btn-download-source-button, article a[download]")) {
    link.download = "";
    if (link.protocol !== "file:" || !link.href.endsWith(".ipynb")) continue;
    link.addEventListener("click", (event) => {
      event.preventDefault();
      document.head.append(Object.assign(document.createElement("script"), { src: `${link.href}.js` }));
    });
  }
})();
