// A box that scrolls sideways must be reachable by keyboard, or part of it could not be read.
(() => {
  const mark = () => {
    for (const box of document.querySelectorAll("div.math, pre, .output, .highlight")) {
      if (box.scrollWidth > box.clientWidth) box.tabIndex = 0;
    }
  };
  addEventListener("load", () => Promise.resolve(window.MathJax?.startup?.promise).then(mark));
  addEventListener("resize", mark);
  document.addEventListener("toggle", mark, true);
})();

// The theme calls every folded cell "Toggle hidden content", which hides its words from a screen reader.
for (const summary of document.querySelectorAll("details.hide > summary")) summary.removeAttribute("aria-label");

// Some hosts would show a notebook as JSON text instead of saving it.
document.querySelector("a.btn-download-source-button")?.setAttribute("download", "");
