//! A program with the assertion at each point, as lines of text.

use scopecert_kernel::internals::{CUT_SHORT, Term, Terms};
use serde::Serialize;

use super::contents::Archive;
use super::notation::{Notation, is_loose};
use super::points::{Assertion, Point, Repeats};
use super::proof::Proof;
use super::{indented, wrapped};

const DEEPEST: usize = 40;

pub const LEGEND: &str = "\
An assertion stands in braces, and after it the name of the memory there. `…` repeats the assertion before it.
A fact about an earlier memory stays true and is not repeated. `e@M` is e in M, and `M[x := v]` is M after a write.";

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
    /// How many spaces come first.
    pub margin: usize,
    /// The text, in pieces between which it may be broken.
    pub pieces: Vec<String>,
    /// A comment at its end.
    pub note: String,
    /// The step that it comes from.
    pub step: usize,
}

impl Line {
    /// With its margin and its line breaks.
    pub fn text(&self) -> String {
        let lines = wrapped(&self.pieces, "  ", self.margin).join("\n");
        indented(&" ".repeat(self.margin), &(lines + &self.note))
    }
}

/// A loop's hints.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Loop {
    pub condition: String,
    /// `invariant A;` for each conjunct, and `decreases n;`.
    pub clauses: Vec<String>,
}

/// A lemma's is empty.
#[derive(Default)]
pub struct Outline {
    pub lines: Vec<Line>,
    pub loops: Vec<Loop>,
}

struct Writer<'a, 'b> {
    terms: &'a Terms,
    notation: &'b mut Notation<'a>,
    outline: Outline,
    depth: usize,
    step: usize,
    has_several_loops: bool,
}

impl Outline {
    pub fn of(archive: &Archive, theorem: usize) -> Result<Self, String> {
        if archive.contents.theorems()[theorem].statement.program.is_none() {
            return Ok(Outline::default());
        }
        let proof = Proof::replay(archive, theorem)?;
        Ok(Outline::new(&proof, &mut Notation::of(&proof)))
    }

    pub fn new<'a>(proof: &'a Proof<'a>, notation: &mut Notation<'a>) -> Self {
        let has_several_loops = proof.points.iter().filter(|point| matches!(point.0, Point::Loop { .. })).count() > 1;
        let mut writer = Writer {
            terms: proof.terms(),
            notation,
            outline: Outline::default(),
            depth: 0,
            step: 0,
            has_several_loops,
        };
        for (point, step) in &proof.points {
            writer.step = *step;
            match point {
                Point::Code(template, part, [before, after]) => {
                    writer.depth = writer.depth.saturating_add_signed(*before);
                    let text = writer.notation.fill(template, part.as_slice());
                    writer.write(Kind::Code, &text, None);
                    writer.depth = writer.depth.saturating_add_signed(*after);
                }
                Point::Assertion(assertion) => writer.assertion(assertion),
                Point::Loop { condition, invariant, variant } => writer.start_loop(*condition, invariant, *variant),
                Point::CutShort => writer.write(Kind::Code, CUT_SHORT, None),
            }
        }
        writer.outline
    }
}

impl Writer<'_, '_> {
    fn write(&mut self, kind: Kind, text: &str, note: Option<String>) {
        self.write_pieces(kind, vec![text.to_owned()], note);
    }

    fn write_pieces(&mut self, kind: Kind, pieces: Vec<String>, note: Option<String>) {
        let (margin, note) = (2 * self.depth.min(DEEPEST), note.map(|note| format!("  // {note}")).unwrap_or_default());
        self.outline.lines.push(Line { kind, margin, pieces, note, step: self.step });
    }

    fn define(&mut self) {
        for (name, meaning) in self.notation.definitions() {
            self.write(Kind::Definition, &format!("// {name} {meaning}"), None);
        }
    }

    fn start_loop(&mut self, condition: Term, invariant: &Assertion, variant: Option<Term>) {
        let condition = self.notation.fill("while ($)", &[condition]);
        let mut facts =
            Vec::from_iter(invariant.memory.map(|memory| self.notation.fill("$ ≡ $", &[Term::NOW, memory])));
        facts.extend(self.facts(invariant, false));
        let mut clauses = Vec::from_iter(facts.iter().map(|fact| format!("invariant {fact};")));
        clauses.extend(variant.map(|variant| self.notation.fill("decreases $;", &[variant])));
        let number = self.has_several_loops.then(|| format!("loop {}", self.outline.loops.len() + 1));
        self.write(Kind::Code, &condition, number);
        self.depth += 1;
        clauses.iter().for_each(|clause| self.write(Kind::Assertion, clause, None));
        self.define();
        self.depth -= 1;
        self.write(Kind::Code, "{", None);
        self.depth += 1;
        self.outline.loops.push(Loop { condition, clauses });
    }

    fn assertion(&mut self, assertion: &Assertion) {
        let (name, written) = assertion.memory.map(|memory| self.notation.label(memory)).unzip();
        let repeated = assertion.repeats.map(|repeats| match repeats {
            Repeats::Previous => "…".to_owned(),
            Repeats::Invariant(number) if self.has_several_loops => {
                format!("{} {number}", self.notation.word("invariant"))
            }
            Repeats::Invariant(_) => self.notation.word("invariant"),
        });
        let mut pieces = Vec::from_iter(
            repeated.into_iter().chain(written.flatten().map(|text| format!("{} ≡ {text}", self.notation.word("now")))),
        );
        let is_joined = pieces.len() + assertion.facts.len() + assertion.unchanged.len() > 1;
        pieces.extend(self.facts(assertion, is_joined));
        pieces.extend(pieces.is_empty().then(|| "true".to_owned()));
        let last = pieces.len() - 1;
        for (position, piece) in pieces.iter_mut().enumerate() {
            *piece = format!(
                "{} {piece}{}",
                if position == 0 { "{" } else { "and" },
                if position == last { " }" } else { "" }
            );
        }
        self.write_pieces(Kind::Assertion, pieces, name);
        self.define();
    }

    fn facts(&mut self, assertion: &Assertion, is_joined: bool) -> Vec<String> {
        let mut texts = Vec::new();
        for &fact in &assertion.facts {
            let text = self.notation.term(fact);
            texts.push(if is_joined && is_loose(self.terms, fact) { format!("({text})") } else { text });
        }
        for (memory, terms) in &assertion.unchanged {
            let template = format!("{}({})@$", self.notation.word("unchanged"), vec!["$"; terms.len()].join(", "));
            texts.push(self.notation.fill(&template, &[&terms[..], &[*memory]].concat()));
        }
        texts
    }
}
