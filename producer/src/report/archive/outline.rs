//! A program with the assertion at each point, read off its Hoare steps.

use rustc_hash::FxHashSet;
use scopecert_kernel::internals::{CUT_SHORT, Op, Rule, Term, Terms, has};
use serde::Serialize;

use super::notation::Notation;
use super::proof::Proof;

const WIDTH: usize = 100;
/// Steps may be shared, so a small proof can be of a vast program.
const MOST_VISITS: usize = 1 << 20;
const DEEPEST: usize = 40;

pub const LEGEND: &str = "\
// An assertion stands in braces. `…` repeats the facts of the one before it, except those about `now`.
// `e@M` is e in the memory M, and `M[x := v]` is M after that write.";

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize)]
#[serde(rename_all = "lowercase")]
pub enum Kind {
    Code,
    Assertion,
    /// What a name in the assertion above stands for.
    Definition,
}

#[derive(Clone, Debug, Serialize)]
pub struct Line {
    pub kind: Kind,
    /// With its indentation.
    pub text: String,
    /// The step that it comes from.
    pub step: usize,
}

/// A loop's hints.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Loop {
    pub condition: String,
    /// `invariant A;` for each conjunct, and `decreases n;`.
    pub clauses: Vec<String>,
}

enum Task {
    Visit(usize),
    Assert(Term, usize),
    /// A line of code, and how the depth changes before it and after it.
    Code(String, usize, [isize; 2]),
    Loop(usize),
    /// The assertion before a branch is the one that both its arms continue.
    Remember,
    Recall,
}

struct Writer<'a, 'b> {
    proof: &'a Proof<'a>,
    notation: &'b mut Notation<'a>,
    lines: Vec<Line>,
    loops: Vec<Loop>,
    depth: usize,
    /// The assertions at the present point, each implying the next.
    waiting: Vec<(Term, usize)>,
    /// The conjuncts of the last assertion on this path.
    known: Vec<Term>,
    remembered: Vec<Vec<Term>>,
}

/// The lines of the annotated program, and its loops in order. A lemma has neither.
pub fn outline<'a>(proof: &'a Proof<'a>, notation: &mut Notation<'a>) -> (Vec<Line>, Vec<Loop>) {
    let (lines, loops, waiting, known, remembered) = Default::default();
    let mut writer = Writer { proof, notation, lines, loops, depth: 0, waiting, known, remembered };
    let mut tasks = Vec::from_iter(proof.last().filter(|&last| proof.triple(last).is_some()).map(Task::Visit));
    let mut visits = 0..MOST_VISITS;
    while let Some(task) = tasks.pop() {
        match task {
            Task::Visit(step) if visits.next().is_none() => {
                writer.write(Kind::Code, CUT_SHORT, step);
                break;
            }
            Task::Visit(step) => tasks.extend(writer.visit(step).into_iter().rev()),
            Task::Assert(formula, step) => writer.waiting.push((formula, step)),
            Task::Code(text, step, [before, after]) => {
                writer.flush();
                writer.depth = writer.depth.saturating_add_signed(before);
                writer.write(Kind::Code, &text, step);
                writer.depth = writer.depth.saturating_add_signed(after);
            }
            Task::Loop(step) => writer.start_loop(step),
            Task::Remember => writer.remembered.push(writer.known.clone()),
            Task::Recall => writer.known = writer.remembered.pop().unwrap_or_default(),
        }
    }
    writer.flush();
    (writer.lines, writer.loops)
}

/// The parts of a conjunction in order, each once.
fn conjuncts(terms: &Terms, formula: Term) -> Vec<Term> {
    let (mut pending, mut seen, mut parts) = (vec![formula], FxHashSet::default(), Vec::new());
    while let Some(part) = pending.pop() {
        match terms[part].op {
            _ if !seen.insert(part) => {}
            Op::And => pending.extend(terms[part].operands().iter().rev()),
            Op::True => {}
            _ => parts.push(part),
        }
    }
    parts
}

/// Whether the text of a formula needs brackets beside `and`.
fn is_loose(terms: &Terms, formula: Term) -> bool {
    let [first, ..] = terms[formula].slots;
    match terms[formula].op {
        Op::Or | Op::Implies | Op::Forall => true,
        Op::Not => terms[first].op == Op::Forall,
        Op::Equal => terms[first].ty == Term::BOOL,
        _ => false,
    }
}

impl Writer<'_, '_> {
    fn visit(&mut self, step: usize) -> Vec<Task> {
        use Task::*;
        let Some(triple) = self.proof.triple(step) else { return Vec::new() };
        let (pre, post, found) = (Assert(triple.pre, step), Assert(triple.post, step), &self.proof.steps[step]);
        let close = Code("}".into(), step, [-1, 0]);
        match (found.rule, &found.premises[..]) {
            (Rule::Conseq, &[_, inner, _]) => vec![pre, Visit(inner), post],
            (Rule::Seq, &[first, second]) => vec![Visit(first), Visit(second)],
            (Rule::Exists, &[inner]) => {
                // The assertion that names the witness says the same more plainly.
                self.waiting.retain(|&(formula, _)| formula != triple.pre);
                vec![Visit(inner)]
            }
            (Rule::If, &[_, then, otherwise]) => {
                let open = Code(self.notation.fill("if ($) {", &[found.terms[1]]), step, [0, 1]);
                let between = Code("} else {".into(), step, [-1, 1]);
                vec![pre, open, Remember, Visit(then), between, Recall, Visit(otherwise), close, post]
            }
            (Rule::While | Rule::WhileTotal, &[.., body]) => vec![Loop(step), Visit(body), close, post],
            _ => vec![pre, Code(self.notation.fill("$", &[triple.program]), step, [0, 0]), post],
        }
    }

    fn start_loop(&mut self, step: usize) {
        let (terms, found) = (self.proof.terms(), &self.proof.steps[step]);
        let invariant = found.terms[0];
        self.waiting.retain(|&(formula, _)| formula != invariant);
        self.flush();
        let condition = self.notation.fill("while ($)", &[found.terms[1]]);
        self.known = conjuncts(terms, invariant);
        let mut clauses: Vec<_> =
            self.known.iter().map(|&part| format!("invariant {};", self.notation.term(part))).collect();
        if found.rule == Rule::WhileTotal {
            clauses.push(self.notation.fill("decreases $;", &[found.terms[2]]));
        }
        self.write(Kind::Code, &condition, step);
        clauses.iter().for_each(|clause| self.write(Kind::Assertion, &format!("  {clause}"), step));
        self.define(step);
        self.write(Kind::Code, "{", step);
        self.depth += 1;
        self.loops.push(Loop { condition, clauses });
    }

    fn write(&mut self, kind: Kind, text: &str, step: usize) {
        self.lines.push(Line { kind, text: format!("{}{text}", "  ".repeat(self.depth.min(DEEPEST))), step });
    }

    fn define(&mut self, step: usize) {
        for (name, meaning) in self.notation.definitions() {
            self.write(Kind::Definition, &format!("  // {name} {meaning}"), step);
        }
    }

    /// Writes each waiting assertion that differs from the one before it.
    fn flush(&mut self) {
        let terms = self.proof.terms();
        for (formula, step) in std::mem::take(&mut self.waiting) {
            let parts = conjuncts(terms, formula);
            let (new, old): (FxHashSet<_>, FxHashSet<_>) = (parts.iter().collect(), self.known.iter().collect());
            if new == old && !self.lines.is_empty() {
                continue;
            }
            let facts: FxHashSet<_> = old.into_iter().filter(|&&part| !terms.has(part, has::NOW)).collect();
            let repeats = !facts.is_empty() && facts.is_subset(&new);
            let added: Vec<Term> = parts.iter().copied().filter(|part| !repeats || !facts.contains(part)).collect();
            let mut pieces = Vec::from_iter(repeats.then(|| "…".to_owned()));
            pieces.extend(self.pieces(&added));
            self.write_assertion(&pieces, step);
            self.define(step);
            self.known = parts;
        }
    }

    /// The texts to join with `and`. Neighbours that read the same memory share one `( … )@M`.
    fn pieces(&mut self, parts: &[Term]) -> Vec<String> {
        let terms = self.proof.terms();
        let memory = |part| self.notation.main_memory(part).map_or(Term::NOW, |(memory, _)| memory);
        let parts: Vec<(Term, Term)> = parts.iter().map(|&part| (memory(part), part)).collect();
        let mut pieces = Vec::new();
        for group in parts.chunk_by(|a, b| a.0 == b.0) {
            let memory = group[0].0;
            for (position, &(_, part)) in group.iter().enumerate() {
                let mut text = self.notation.within(memory, part);
                let is_alone = if memory == Term::NOW { false } else { group.len() == 1 };
                if is_loose(terms, part) && !is_alone {
                    text = format!("({text})");
                }
                if memory != Term::NOW && position == 0 {
                    text.insert(0, '(');
                }
                if memory != Term::NOW && position + 1 == group.len() {
                    text += &self.notation.fill(")@$", &[memory]);
                }
                pieces.push(text);
            }
        }
        pieces
    }

    fn write_assertion(&mut self, pieces: &[String], step: usize) {
        let mut line = format!("{{ {}", pieces.first().map_or("true", String::as_str));
        for piece in pieces.iter().skip(1) {
            if 2 * self.depth + line.chars().count() + piece.chars().count() + " and ".len() > WIDTH {
                self.write(Kind::Assertion, &std::mem::replace(&mut line, " ".into()), step);
            }
            line += &format!(" and {piece}");
        }
        self.write(Kind::Assertion, &format!("{line} }}"), step);
    }
}
