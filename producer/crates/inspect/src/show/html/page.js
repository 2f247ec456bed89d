"use strict";
// Whatever comes from the certificate is appended as a text node. Nothing here parses markup.

const MOST_FOUND = 50;
const PREMISES_AT_ONCE = 100;

const read = (id) => JSON.parse(document.getElementById(id).textContent);
const certificate = read("certificate");
const { theorems } = certificate;
const positions = new Map(theorems.map((theorem, index) => [theorem.name, index]));
const proofs = new Map();

function proofOf(index) {
  if (!proofs.has(index)) {
    const proof = read(`proof-${index}`);
    proofs.set(index, { ...proof, names: new Map(proof.names) });
  }
  return proofs.get(index);
}

function filled(node, attributes, children) {
  for (const [name, value] of Object.entries(attributes)) {
    if (typeof value === "function") node.addEventListener(name, value);
    else node.setAttribute(name, value);
  }
  for (const child of children.flat(Infinity).filter(Boolean)) {
    for (const part of typeof child === "string" ? child.split(/(\|?->)/) : [child]) node.append(unbroken(part));
  }
  return node;
}

/** A browser would break a line within an arrow. */
function unbroken(part) {
  if (part !== "->" && part !== "|->") return part;
  return Object.assign(document.createElement("span"), { className: "arrow", textContent: part });
}

const html = (tag, attributes, ...children) => filled(document.createElement(tag), attributes, children);
const svg = (tag, attributes, ...children) =>
  filled(document.createElementNS("http://www.w3.org/2000/svg", tag), attributes, children);
const address = (index, step) => `#theorem/${theorems[index].name}${step === undefined ? "" : `/${step}`}`;
const link = (index) => html("a", { href: address(index) }, theorems[index].name);
const counted = (count, noun) => `${count.toLocaleString("en")} ${noun}${count === 1 ? "" : "s"}`;
const facts = (rows) => html("dl", {}, rows.map(([name, value]) => [html("dt", {}, name), html("dd", {}, value)]));
const links = (indices) => (indices.length ? indices.map(link) : "none");
const axioms = (indices) => (indices.length ? html("span", { class: "warning" }, links(indices)) : "none");
const withRole = (role) => [...theorems.keys()].filter((index) => theorems[index].role === role);

// The contents

function navigation() {
  const lemmas = { claim: "Claims", assumed: "Axioms", imported: "Imported lemmas", derived: "Derived lemmas" };
  const procedures = { claim: "Claims", assumed: "Extern procedures", imported: "Imported procedures", derived: "Derived procedures" };
  const headingOf = ({ role, contract }) => (contract ? procedures : lemmas)[role];
  const headings = new Set(Object.keys(lemmas).flatMap((role) => [lemmas[role], procedures[role]]));
  const entries = theorems.map((_, index) => link(index));
  const input = (event) => {
    const wanted = event.target.value.toLowerCase();
    theorems.forEach((theorem, index) => (entries[index].hidden = !theorem.text.toLowerCase().includes(wanted)));
  };
  const group = (heading) => {
    const members = entries.filter((_, index) => headingOf(theorems[index]) === heading);
    return members.length > 0 && [html("h2", {}, heading), members];
  };
  return [
    html("strong", {}, certificate.title),
    html("input", { type: "search", placeholder: "Search the statements", "aria-label": "Search the statements", input }),
    html("h2", {}, "Certificate"),
    html("a", { href: "#overview" }, "Overview"),
    html("a", { href: "#definitions" }, "Definitions and scopes"),
    [...headings].map(group),
  ];
}

// The overview

/**
 * Lemmas above and on the left, what uses them below and on the right. Each theorem has a row to itself, and a lane
 * before its column, so no edge runs behind a box. An edge passes through the theorems that are not shown.
 */
function graph(isShown) {
  const [CHARACTER, ROW, BOX, LANE, GAP] = [7.3, 26, 21, 9, 12];
  const needs = [];
  const columns = [];
  const nodes = new Map();
  theorems.forEach((theorem, index) => {
    needs.push([...new Set(theorem.uses.flatMap((used) => (isShown(used) ? [used] : needs[used])))]);
    if (!isShown(index)) return;
    const column = needs[index].reduce((most, used) => Math.max(most, nodes.get(used).column + 1), 0);
    (columns[column] ??= []).push(index);
    nodes.set(index, { column, width: theorem.name.length * CHARACTER + 16, edges: [] });
  });
  let [right, bottom] = [0, ROW / 2];
  columns.forEach((column, depth) => {
    const x = depth === 0 ? 2 : right + column.length * LANE + GAP;
    column.forEach((index, row) => {
      const node = Object.assign(nodes.get(index), { x, y: bottom, lane: x - GAP - row * LANE });
      [right, bottom] = [Math.max(right, x + node.width + 2), bottom + ROW];
    });
  });
  const edge = (from, to) => {
    const path = svg("path", { d: `M${from.x + from.width},${from.y} H${to.lane} V${to.y} H${to.x}` });
    const drawn = svg("g", {}, path, svg("circle", { cx: to.lane, cy: from.y, r: 2.5 }));
    [from, to].forEach((end) => end.edges.push(drawn));
    return drawn;
  };
  const box = ([index, { x, y, width, edges }]) => {
    const light = (drawn) => {
      drawn.classList.add("lit");
      drawn.parentNode.append(drawn);
    };
    const [mouseenter, mouseleave] = [light, (drawn) => drawn.classList.remove("lit")].map((act) => () => edges.forEach(act));
    return svg(
      "a",
      { href: address(index), class: theorems[index].role, mouseenter, mouseleave },
      svg("rect", { x, y: y - BOX / 2, width, height: BOX, rx: 5 }),
      svg("text", { x: x + 8, y: y + 4 }, theorems[index].name),
    );
  };
  const edges = [...nodes].map(([index, node]) => needs[index].map((used) => edge(nodes.get(used), node)));
  return svg("svg", { width: right, height: bottom }, svg("g", {}, edges), [...nodes].map(box));
}

function overview() {
  const drawn = (all) => graph((index) => all || theorems[index].role !== "derived");
  const holder = html("div", { class: "graph" }, drawn(false));
  const change = (event) => holder.replaceChildren(drawn(event.target.checked));
  const steps = theorems.reduce((sum, theorem) => sum + theorem.steps, 0);
  const callers = [...theorems.keys()].filter((index) => theorems[index].calls.length > 0);
  const rule = ([name, count]) =>
    html("div", { style: `--share: ${(100 * count) / certificate.rules[0][1]}%` }, name, html("span", {}, count.toLocaleString("en")));
  return [
    html("h1", {}, certificate.title),
    html("p", { class: "faint" }, "The kernel accepted the certificate when this page was written. The page itself proves nothing."),
    facts([
      ["digest", html("code", {}, certificate.digest)],
      ["size", `${counted(certificate.size, "byte")}, ${counted(steps, "step")}, ${counted(withRole("claim").length, "claim")}`],
      ["assumptions", axioms(withRole("assumed"))],
    ]),
    html("h2", {}, "What rests on what"),
    html("p", {}, html("label", {}, html("input", { type: "checkbox", change }), " with the lemmas that the prover derived")),
    holder,
    html("p", { class: "faint" }, "A dot on a lemma's line says that the theorem at the foot of that lane uses it."),
    callers.length > 0 && [html("h2", {}, "What calls what"), facts(callers.map((index) => [link(index), links(theorems[index].calls)]))],
    html("h2", {}, "Rules"),
    html("div", { class: "rules" }, certificate.rules.map(rule)),
  ];
}

function definitions() {
  const plain = certificate.definitions.filter(({ scope }) => !scope).map(({ text }) => text);
  const paired = ({ name, text, scope }) => [
    html("h2", {}, name),
    html("div", { class: "pair" }, html("pre", {}, text), html("pre", {}, scope.definition.replace(" ≜ ", " ≜\n  "))),
    html("details", {}, html("summary", {}, "How SCOPE-FUNC derives it"), html("pre", {}, scope.derivation.join("\n"))),
  ];
  return [
    html("h1", {}, "Definitions and scopes"),
    html("p", { class: "faint" }, "Beside each function f stands 𝔐(f): the units of memory on which its value depends."),
    plain.length > 0 && html("pre", {}, plain.join("\n")),
    certificate.definitions.filter(({ scope }) => scope).map(paired),
  ];
}

// A derivation

/** A line in which each abbreviation is a button that shows, under the line, what it stands for. */
function expandable(proof, text, attributes = {}, ...start) {
  const line = html("div", attributes, start);
  const word = (name) => {
    if (!proof.names.has(name)) return name;
    let meaning;
    const click = () => {
      meaning ??= expandable(proof, proof.names.get(name), { class: "meaning" }, `${name} `);
      if (meaning.isConnected) meaning.remove();
      else line.append(meaning);
    };
    return html("button", { class: "abbreviation", click }, name);
  };
  return filled(line, {}, text.split(/([\wε]+)/).map(word));
}

function conclusion(proof, step) {
  const side = (formulas) => formulas.map((formula) => proof.formulas[formula]).join(", ");
  return proof.triples[step]?.join(" ") ?? `${side(proof.steps[step][2])} ⊢ ${side(proof.steps[step][3])}`.trim();
}

/** A step, whose premises are made only when it is opened. */
function stepNode(index, step, purpose, isOpen) {
  const proof = proofOf(index);
  const [title, premises] = [proof.titles[proof.steps[step][0]], proof.steps[step][1]];
  const cited = title.startsWith("LEMMA ") && positions.get(title.slice("LEMMA ".length));
  const heading = [
    purpose && html("span", { class: "purpose" }, `${purpose}:`),
    html("a", { class: "number", href: address(index, step) }, `#${step}`),
    html("span", { class: "rule" }, cited === false ? title : ["LEMMA ", link(cited)]),
  ];
  const triple = proof.triples[step]?.map((text, row) => expandable(proof, text, { class: row === 1 ? "" : "assertion" }));
  const remarks = (proof.remarks[step] ?? []).map((text) => expandable(proof, text, { class: "faint" }));
  const body = triple ? [html("div", {}, heading), triple] : expandable(proof, conclusion(proof, step), {}, heading);

  const under = html("div", { class: "premises", hidden: "" });
  const show = (start) => {
    const end = start + PREMISES_AT_ONCE;
    const node = (premise, offset) => stepNode(index, premise, proof.purposes[step]?.[start + offset]);
    const click = (event) => (event.target.remove(), show(end));
    const more = end < premises.length && html("button", { click }, `${premises.length - end} more premises`);
    filled(under, {}, [premises.slice(start, end).map(node), more]);
  };
  const click = () => {
    if (!under.hasChildNodes()) show(0);
    under.hidden = !under.hidden;
    toggle.textContent = under.hidden ? "▸" : "▾";
    toggle.setAttribute("aria-expanded", !under.hidden);
  };
  const toggle = premises.length
    ? html("button", { class: "toggle", "aria-expanded": false, "aria-label": `Premises of step ${step}`, click }, "▸")
    : html("span", { class: "toggle faint" }, "·");
  if (isOpen && premises.length) click();
  return html("div", { class: "step" }, html("div", { class: "row" }, toggle, html("div", {}, body, remarks)), under);
}

/** The steps whose rule or conclusion has the text, or has an abbreviation of something that has. Last first. */
function search(proof, wanted) {
  const hiding = new Set();
  const has = (text) =>
    text.toLowerCase().includes(wanted) || (hiding.size > 0 && text.split(/[^\wε]+/).some((word) => hiding.has(word)));
  for (const [name, meaning] of proof.names) if (has(meaning)) hiding.add(name);
  const [titles, formulas] = [proof.titles.map(has), proof.formulas.map(has)];
  const matches = (step) => {
    const [title, , left, right] = proof.steps[step];
    const inSequent = left.some((formula) => formulas[formula]) || right.some((formula) => formulas[formula]);
    return titles[title] || inSequent || proof.triples[step]?.some(has) || wanted === `#${step}`;
  };
  return [...proof.steps.keys()].filter(matches).reverse();
}

function derivation(index, chosen) {
  const proof = proofOf(index);
  const last = proof.steps.length - 1;
  const root = proof.steps[chosen] ? chosen : last;
  const found = html("div", { class: "found", role: "status" });
  const hit = (step) =>
    html("a", { href: address(index, step) }, `#${step} `, html("b", {}, proof.titles[proof.steps[step][0]]), " ", conclusion(proof, step).slice(0, 200));
  const input = (event) => {
    const wanted = event.target.value.trim().toLowerCase();
    const steps = wanted ? search(proof, wanted) : [];
    const count = `${counted(steps.length, "step")} found${steps.length > MOST_FOUND ? `; the last ${MOST_FOUND} are` : ""}`;
    found.replaceChildren(...(wanted ? [count, ...steps.slice(0, MOST_FOUND).map(hit)] : []));
  };
  const users = [...proof.steps.keys()].filter((step) => proof.steps[step][1].includes(root)).slice(0, MOST_FOUND);
  const user = (step) => [html("a", { href: address(index, step) }, `#${step} ${proof.titles[proof.steps[step][0]]}`), " · "];
  return [
    html("h2", {}, "Derivation"),
    html("input", { type: "search", placeholder: "Search the steps: a rule, a lemma or a formula", "aria-label": "Search the steps", input }),
    found,
    root !== last && html("p", {}, "Used by ", users.map(user), html("a", { href: address(index, last) }, "the whole proof")),
    stepNode(index, root, "", true),
    html("p", { class: "faint" }, "A, B ⊢ C, D: if A and B are true, C or D is. A triple in [ ] is total. A dotted name opens to its meaning."),
  ];
}

/** Lines of the C that a theorem was translated from. */
function excerpt({ path, line, text }) {
  const lines = text.split("\n");
  const digits = String(line + lines.length).length;
  const numbered = (content, offset) => [html("span", { class: "faint" }, `${String(line + offset).padStart(digits)}  `), `${content}\n`];
  return [html("h2", {}, `${path}:${line}`), html("pre", { class: "source" }, lines.map(numbered))];
}

function theoremView(index) {
  const theorem = theorems[index];
  const users = [...theorems.keys()].filter((other) => theorems[other].uses.includes(index));
  const callers = [...theorems.keys()].filter((other) => theorems[other].calls.includes(index));
  const [isAxiom, { outline }] = [theorem.role === "assumed", proofOf(index)];
  const line = ({ kind, margin, pieces, note, step }) =>
    html(
      "a",
      { class: kind, href: address(index, step), style: `padding-left: ${margin + 2}ch` },
      pieces.join(" "),
      note && html("span", { class: "note" }, note),
    );
  const [derived, stated] = [true, false].map((is) => theorem.uses.filter((used) => (theorems[used].role === "derived") === is));
  const folded = html("details", {}, html("summary", {}, counted(derived.length, "derived lemma")), derived.map(link));
  const rows = [
    ["statement", html("code", {}, theorem.statement)],
    theorem.contract && ["contract", html("code", {}, theorem.contract)],
    !isAxiom && ["proof", [html("code", {}, theorem.proof), `, ${counted(theorem.steps, "step")}`]],
    !isAxiom && ["uses", derived.length ? [stated.map(link), folded] : links(stated)],
    theorem.measure && ["decreases", html("code", {}, theorem.measure)],
    theorem.contract && !isAxiom && ["calls", links(theorem.calls)],
    callers.length > 0 && ["called by", links(callers)],
    users.length > 0 && ["used by", links(users)],
    ["assumptions", axioms(theorem.assumptions)],
  ];
  const legend = theorem.contract ? certificate.procedureLegend : certificate.legend;
  const program = [
    html("h2", {}, `The ${theorem.contract ? "body" : "program"}, with its assertions`),
    html("pre", { class: "outline" }, outline.map(line)),
    html("p", { class: "faint" }, "Each line leads to its step. ", legend.replaceAll("`", "")),
  ];
  // The outline repeats a program, but it does not declare the locals of a procedure.
  const text = theorem.contract ? theorem.text : theorem.text.split("\n{\n")[0];
  return [
    html("h1", {}, theorem.name, html("span", { class: isAxiom ? "tag warning" : "tag" }, theorem.kind)),
    theorem.source && [theorem.source.map(excerpt), html("h2", {}, "Its translation, which is what is proved")],
    html("pre", {}, text),
    facts(rows.filter(Boolean)),
    html("div", { class: "panes" }, outline.length > 0 && html("section", {}, program), !isAxiom && html("section", { id: "derivation" })),
  ];
}

// The address says what is shown, so that the back button and bookmarks work.

function markCurrent(selector, href) {
  for (const entry of document.querySelectorAll(selector)) {
    if (entry.getAttribute("href") === href) entry.setAttribute("aria-current", "true");
    else entry.removeAttribute("aria-current");
  }
}

let shown;

function route() {
  const [page, name, step] = (location.hash || (certificate.first === null ? "" : address(certificate.first))).split("/");
  const index = page === "#theorem" ? positions.get(name) : undefined;
  const [here, view] =
    index !== undefined ? [address(index), () => theoremView(index)]
    : page === "#definitions" ? [page, definitions]
    : ["#overview", overview];
  if (here !== shown) {
    shown = here;
    document.getElementById("view").replaceChildren(html("div", {}, view()));
    markCurrent("nav a", here);
    scrollTo(0, 0);
  }
  const pane = document.getElementById("derivation");
  pane?.replaceChildren(html("div", {}, derivation(index, Number(step))));
  pane?.scrollTo(0, 0);
  markCurrent(".outline .code", location.hash);
  // Beside the program it is in sight already.
  const top = pane?.getBoundingClientRect().top;
  if (step && (top < 0 || top > innerHeight * 0.7)) pane.scrollIntoView();
}

document.title = certificate.title;
filled(document.getElementById("navigation"), {}, navigation());
addEventListener("hashchange", route);
route();
