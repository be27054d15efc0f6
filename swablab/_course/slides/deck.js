const slides = [...document.querySelectorAll("main > section")];
const modes = document.body.classList;
const SMALLEST_TYPE = 24; // pixels of a 720-pixel slide; what still does not fit scrolls
let at = 0;

function show(index) {
  slides[at].classList.remove("current");
  at = Math.max(0, Math.min(slides.length - 1, index));
  slides[at].classList.add("current");
  history.replaceState(null, "", `#${at + 1}`);
  if (modes.contains("overview")) slides[at].scrollIntoView({ block: "nearest" });
}

// Fonts differ between computers, so a full slide is measured where it is shown.
function fit(body) {
  const overflows = () =>
    body.scrollHeight > body.clientHeight + 1 || body.scrollWidth > body.clientWidth + 1;
  let size = parseFloat(getComputedStyle(body).fontSize);
  while (size > SMALLEST_TYPE && overflows()) body.style.fontSize = `${--size}px`;
}

// A browser would break the line between a formula and the comma after it.
function keepPunctuation(formula) {
  const text = formula.nextSibling;
  if (text?.nodeType !== Node.TEXT_NODE || !/^[.,:;?)]/.test(text.data)) return;
  const pair = Object.assign(document.createElement("span"), { className: "unbroken" });
  text.splitText(1);
  formula.before(pair);
  pair.append(formula, text);
}

function scale() {
  document.body.style.setProperty("--scale", Math.min(innerWidth / 1280, innerHeight / 720));
}

const follow = () => show((parseInt(location.hash.slice(1)) || 1) - 1);
const next = () => show(at + 1);
const back = () => show(at - 1);
const keys = {
  arrowright: next, arrowdown: next, pagedown: next,
  arrowleft: back, arrowup: back, pageup: back, backspace: back,
  " ": event => (event.shiftKey ? back() : next()),
  home: () => show(0),
  end: () => show(slides.length),
  n: () => modes.toggle("notes"),
  o: () => { modes.toggle("overview"); show(at); },
  enter: () => modes.remove("overview"),
  escape: () => modes.remove("overview", "notes"),
  f: () => (document.fullscreenElement ? document.exitFullscreen() : document.documentElement.requestFullscreen()),
};

addEventListener("keydown", event => {
  const action = keys[event.key.toLowerCase()];
  if (!action || event.ctrlKey || event.metaKey || event.altKey) return;
  event.preventDefault();
  action(event);
});
slides.forEach((slide, index) => {
  slide.querySelector("footer").dataset.place = `${index + 1} / ${slides.length}`;
  slide.addEventListener("click", event => {
    if (modes.contains("overview")) {
      modes.remove("overview");
      show(index);
    } else if (event.pointerType === "touch") {
      (event.clientX < innerWidth / 3 ? back : next)();
    }
  });
});
addEventListener("resize", scale);
addEventListener("hashchange", follow);
scale();
follow();

window.MathJax = {
  tex: { inlineMath: [["$", "$"]] },
  svg: { fontCache: "global" },
  options: { enableMenu: false }, // the menu would fetch more files
  startup: {
    // A hidden slide has no size, so all are laid out while they are typeset and fitted.
    async pageReady() {
      slides.forEach(slide => (slide.style.display = "flex"));
      await MathJax.startup.defaultPageReady();
      document.querySelectorAll("mjx-container").forEach(keepPunctuation);
      for (const figure of document.querySelectorAll(".body > img:only-child")) {
        // A tall figure gets the slide's whole height, with the title beside it.
        figure.closest("section").classList.toggle("tall", figure.naturalHeight > 0.68 * figure.naturalWidth);
      }
      document.querySelectorAll(".body").forEach(fit);
      slides.forEach(slide => (slide.style.display = ""));
      modes.add("ready");
    },
  },
};
