// Starts the presentation.
document.addEventListener("DOMContentLoaded", () => {
  Reveal.initialize({
    width: 1280,
    height: 720,
    margin: 0.04,
    center: false,
    hash: true,
    slideNumber: "c/t",
    transition: "none",
    // A long slide scrolls by itself, which reveal.js's view for narrow screens would undo.
    scrollActivationWidth: null,
    plugins: [RevealNotes],
  });

  // On a long slide, a fragment may appear below the fold.
  Reveal.on("fragmentshown", (event) => event.fragment.scrollIntoView({ block: "nearest" }));

  // A slider that kept the focus would take the arrow keys from the presenter.
  document.addEventListener("pointerup", (event) => {
    if (event.target.matches("input[type=range]")) event.target.blur();
  });
});
