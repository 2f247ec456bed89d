// Appended to a page of `show --html`, this uses it as a reader would, and leaves what it saw in `data-seen`:
// the bytes of a JSON text, as numbers, which the dump of the page does not escape.

const all = (selector, within = document) => [...within.querySelectorAll(selector)];
const texts = (selector) => all(selector).map((node) => node.textContent);

async function follow(link) {
  const shown = new Promise((done) => addEventListener("hashchange", done, { once: true }));
  link.dispatchEvent(new MouseEvent("click", { bubbles: true }));
  await shown;
}

const named = (selector, text) => all(selector).find((node) => node.textContent.includes(text));

function type(selector, text) {
  const input = document.querySelector(selector);
  input.value = text;
  input.dispatchEvent(new Event("input"));
}

/** Opens the first closed premise until none is left, and returns the rules on the way. */
function descend(step) {
  const rules = [];
  while (step) {
    rules.push(step.querySelector(".rule").textContent);
    step.querySelector(':scope > .row > [aria-expanded="false"]')?.click();
    step = step.querySelector(".premises > .step");
  }
  return rules;
}

async function visit(wanted) {
  const seen = { title: document.title, heading: texts("h1")[0], graph: texts(".graph text") };
  seen.edges = all(".graph path").length;

  await follow(named("nav a", "Definitions"));
  seen.pairs = all(".pair").map((pair) => [...pair.children].map((half) => half.textContent));

  type("nav input", wanted.theorem);
  seen.listed = all('nav a[href^="#theorem"]').filter((link) => link.offsetParent).map((link) => link.textContent);
  await follow(all("nav a").find((link) => link.textContent === wanted.theorem));
  seen.code = texts(".outline .code");
  seen.assertions = texts(".outline .assertion").length;
  seen.stepsAtFirst = all(".step").length;
  seen.overflows = document.documentElement.scrollWidth > innerWidth;
  seen.path = descend(document.querySelector(".step"));

  type("main input", "no step says this");
  seen.nothing = texts(".found")[0];
  type("main input", wanted.rule);
  seen.found = texts(".found b");
  await follow(document.querySelector(".found a"));
  seen.chosen = texts(".step .rule")[0];

  await follow(named(".outline .code", wanted.line));
  seen.stepOfLine = document.querySelector(".step > .row").textContent;
  document.querySelector(".abbreviation")?.click();
  seen.meanings = texts(".meaning");

  seen.requests = performance.getEntriesByType("resource").length;
  seen.injected = all("img, marquee").length;
  return seen;
}

const report = (seen) => document.body.setAttribute("data-seen", new TextEncoder().encode(JSON.stringify(seen)));
addEventListener("error", (event) => report({ error: event.message }));
const drive = (wanted) => visit(wanted).then(report, (error) => report({ error: error.stack }));
