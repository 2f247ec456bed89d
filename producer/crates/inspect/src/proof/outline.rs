//! A proof outline: the program with the assertion at each point, as lines of text.
//!
//! The assertions are those of the proof itself, so an invariant may say more than the source did.

use scopecert_kernel::internals::{CUT_SHORT, Term};
use serde::Serialize;

use super::assertion::{AbridgedAssertion, Repeated, UnchangedSince};
use super::notation::Notation;
use super::points::{PointKind, ProgramPoint};
use super::replay::ReplayedProof;
use crate::accepted::AcceptedCertificate;
use crate::layout::{indented, wrapped};

/// Blocks that are nested deeper are indented no further.
const MAX_INDENT_LEVELS: usize = 40;

/// How to read an outline.
pub const LEGEND: &str = "\
An assertion stands in braces, and after it the name of the memory there. `…` repeats the assertion before it.
A fact about an earlier memory stays true and is not repeated. `e@M` is e in M, and `M[x := v]` is M after a write.";

/// How to read the outline of a procedure.
pub const PROCEDURE_LEGEND: &str = "\
An assertion stands in braces, and after it the name of the memory there. It lists what is new, and `…` stands for the
facts that it keeps. `x₀` is the parameter x on entry, `e@M` is e in the memory M, and `M[x := v]` is M after a write.
A name that is new in an invariant stands for some value. Code that is proved by cases is shown once for each case.";

/// The outline of one theorem. That of a lemma is empty.
#[derive(Default)]
pub struct Outline {
    pub lines: Vec<OutlineLine>,
    /// The loops again, in order, for those who compare only their hints.
    pub loops: Vec<LoopClauses>,
}

#[derive(Clone, Debug, Serialize)]
pub struct OutlineLine {
    pub kind: LineKind,
    /// How many spaces come first.
    pub margin: usize,
    /// The text, in pieces between which it may be broken.
    pub pieces: Vec<String>,
    /// The comment at its end, with the `//`, or nothing.
    pub note: String,
    /// The step that it comes from.
    pub step: usize,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize)]
#[serde(rename_all = "lowercase")]
pub enum LineKind {
    Code,
    Assertion,
    /// A comment, such as what a name in the assertion above stands for.
    Definition,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct LoopClauses {
    /// `while (condition)`
    pub head: String,
    /// `invariant A;` for each conjunct, and then `decreases n;` if there is a variant.
    pub clauses: Vec<String>,
}

impl OutlineLine {
    /// The line with its margin, broken if it is long, and with a line break at its end.
    pub fn text(&self) -> String {
        let text = wrapped(&self.pieces, "  ", self.margin) + &self.note;
        indented(&" ".repeat(self.margin), &text)
    }
}

impl Outline {
    pub fn of(accepted: &AcceptedCertificate, theorem: usize) -> Result<Self, String> {
        if accepted.contents.theorems()[theorem].statement.program.is_none() {
            return Ok(Outline::default());
        }
        let proof = ReplayedProof::new(accepted, theorem)?;
        Ok(Outline::with_notation(&proof, &mut Notation::for_proof(&proof)))
    }

    /// The names that the outline gives to memories stay in `notation`, for whatever else is printed of the proof.
    pub(crate) fn with_notation(proof: &ReplayedProof, notation: &mut Notation) -> Self {
        let loop_count = proof.points.iter().filter(|point| matches!(point.kind, PointKind::While { .. })).count();
        let mut writer =
            OutlineWriter { notation, outline: Outline::default(), depth: 0, step: 0, numbers_loops: loop_count > 1 };
        for point in &proof.points {
            writer.point(point);
        }
        writer.outline
    }
}

struct OutlineWriter<'a, 'b> {
    notation: &'b mut Notation<'a>,
    outline: Outline,
    /// How many blocks are open.
    depth: usize,
    /// The step of the point that is being written.
    step: usize,
    /// With several loops each has a number, so that an assertion can say whose invariant it repeats.
    numbers_loops: bool,
}

impl OutlineWriter<'_, '_> {
    fn point(&mut self, point: &ProgramPoint) {
        self.step = point.step;
        match &point.kind {
            PointKind::Statement(statement) => {
                let text = self.notation.code("$", &[*statement]);
                self.line(LineKind::Code, &text);
            }
            PointKind::If { condition } => {
                let text = self.notation.code("if ($) {", &[*condition]);
                self.line(LineKind::Code, &text);
                self.depth += 1;
            }
            PointKind::Else => {
                self.depth -= 1;
                self.line(LineKind::Code, "} else {");
                self.depth += 1;
            }
            PointKind::While { condition, invariant, measure } => self.loop_head(*condition, invariant, measure),
            PointKind::Block { label } => {
                self.line(LineKind::Code, &format!("block {label} {{"));
                self.depth += 1;
            }
            PointKind::Exit(text) => self.line(LineKind::Code, text),
            PointKind::Case { number, count } => {
                self.line(LineKind::Definition, &format!("// case {number} of {count}"))
            }
            PointKind::Postcondition => {
                let text = format!("{{ {} }}", self.notation.keyword("ensures"));
                self.line(LineKind::Assertion, &text);
            }
            PointKind::End => {
                self.depth -= 1;
                self.line(LineKind::Code, "}");
            }
            PointKind::Assertion(assertion) => self.assertion(assertion),
            PointKind::CutShort => self.line(LineKind::Code, CUT_SHORT),
        }
    }

    fn line(&mut self, kind: LineKind, text: &str) {
        self.line_with_note(kind, vec![text.to_owned()], None);
    }

    fn line_with_note(&mut self, kind: LineKind, pieces: Vec<String>, note: Option<String>) {
        let margin = 2 * self.depth.min(MAX_INDENT_LEVELS);
        let note = note.map(|note| format!("  // {note}")).unwrap_or_default();
        self.outline.lines.push(OutlineLine { kind, margin, pieces, note, step: self.step });
    }

    fn explain_new_names(&mut self) {
        for abbreviation in self.notation.take_abbreviations() {
            self.line(LineKind::Definition, &format!("// {abbreviation}"));
        }
    }

    /// Writes `while (condition)`, the clauses under it, and the `{` of the body.
    fn loop_head(&mut self, condition: Term, invariant: &AbridgedAssertion, measure: &[Term]) {
        let head = self.notation.code("while ($)", &[condition]);
        let clauses = self.loop_clauses(invariant, measure);
        let note = if self.numbers_loops { Some(format!("loop {}", self.outline.loops.len() + 1)) } else { None };
        self.line_with_note(LineKind::Code, vec![head.clone()], note);

        self.depth += 1;
        for clause in &clauses {
            self.line(LineKind::Assertion, clause);
        }
        self.explain_new_names();
        self.depth -= 1;

        self.line(LineKind::Code, "{");
        self.depth += 1;
        self.outline.loops.push(LoopClauses { head, clauses });
    }

    fn loop_clauses(&mut self, invariant: &AbridgedAssertion, measure: &[Term]) -> Vec<String> {
        let mut conjuncts = Vec::from_iter(invariant.repeats.map(|repeated| self.reference_to(repeated)));
        if let Some(memory) = invariant.new_memory {
            conjuncts.push(self.notation.fill("$ ≡ $", &[Term::NOW, memory]));
        }
        for &fact in &invariant.facts {
            conjuncts.push(self.notation.term(fact));
        }
        for group in &invariant.unchanged {
            conjuncts.push(self.unchanged(group));
        }
        let mut clauses: Vec<String> = conjuncts.iter().map(|conjunct| format!("invariant {conjunct};")).collect();
        if !measure.is_empty() {
            clauses.push(self.notation.fill(&format!("decreases {};", vec!["$"; measure.len()].join(", ")), measure));
        }
        clauses
    }

    /// Writes `{ … and now ≡ M1[x := 0] and A and unchanged(y)@old }  // M2`, or those parts that it has.
    fn assertion(&mut self, assertion: &AbridgedAssertion) {
        let mut conjuncts = Vec::new();
        if let Some(repeated) = assertion.repeats {
            conjuncts.push(self.reference_to(repeated));
        }
        let mut memory_name = None;
        if let Some(memory) = assertion.new_memory {
            let label = self.notation.label_memory(memory);
            memory_name = Some(label.name);
            if let Some(value) = label.value {
                conjuncts.push(format!("{} ≡ {value}", self.notation.keyword("now")));
            }
        }
        let has_several = conjuncts.len() + assertion.facts.len() + assertion.unchanged.len() > 1;
        for &fact in &assertion.facts {
            let text = self.notation.term(fact);
            conjuncts.push(if has_several { self.notation.as_conjunct(fact, text) } else { text });
        }
        for group in &assertion.unchanged {
            conjuncts.push(self.unchanged(group));
        }
        self.line_with_note(LineKind::Assertion, in_braces(&conjuncts), memory_name);
        self.explain_new_names();
    }

    fn reference_to(&self, repeated: Repeated) -> String {
        let invariant = self.notation.keyword("invariant");
        match repeated {
            Repeated::Previous => "…".to_owned(),
            Repeated::Invariant(number) if self.numbers_loops => format!("{invariant} {number}"),
            Repeated::Invariant(_) => invariant,
        }
    }

    /// `unchanged(a, b)@M`
    fn unchanged(&mut self, group: &UnchangedSince) -> String {
        let holes = vec!["$"; group.terms.len()].join(", ");
        let template = format!("{}({holes})@$", self.notation.keyword("unchanged"));
        self.notation.fill(&template, &[&group.terms[..], &[group.memory]].concat())
    }
}

/// The pieces of a conjunction in braces: `A`, `B` and `C` give `{ A`, `and B` and `and C }`.
fn in_braces(conjuncts: &[String]) -> Vec<String> {
    let Some((first, rest)) = conjuncts.split_first() else { return vec!["{ true }".to_owned()] };
    let mut pieces = vec![format!("{{ {first}")];
    pieces.extend(rest.iter().map(|conjunct| format!("and {conjunct}")));
    pieces[rest.len()] += " }";
    pieces
}
