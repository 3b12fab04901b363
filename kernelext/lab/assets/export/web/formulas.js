// MathJax's settings, with the delimiters that JupyterLab accepts.
window.MathJax = {
  tex: {
    inlineMath: [["$", "$"], ["\\(", "\\)"]],
    tags: "ams",
  },
  options: {
    ignoreHtmlClass: "mathjax_ignore",
    // The menu's entries would fetch more of MathJax.
    enableMenu: false,
  },
};
