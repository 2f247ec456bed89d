//! `show --tree`: every step of a proof under the step that uses it, and then how each scope function is derived.
//!
//! A step may be a premise of many others. It is written out only once, so the text grows with the size of the proof
//! and not with the number of paths through it.

use std::collections::{BTreeSet, VecDeque};

use scopecert_kernel::internals::{Kind, Op, Term};

use crate::accepted::AcceptedCertificate;
use crate::contents::{Contents, failure_text};
use crate::layout::indented;
use crate::proof::notation::Notation;
use crate::proof::outline::Outline;
use crate::proof::replay::ReplayedProof;
use crate::scope_derivation;

/// A step at this depth starts a tree of its own further down, so that no line is mostly margin.
const MAX_DEPTH: usize = 24;

const LEGEND: &str = "\
// `{ p } c { q }` is a partial triple and `[ p ] c [ q ]` a total one. `A, B ⊢ C, D` says: if A and B are true,
// C or D is. `e@M` is e in the memory M, `M[x := v]` is M after that write, and `≡` holds of two undefined terms too.
";

const PROCEDURE_LEGEND: &str = "\
// `x₀` is the parameter x on entry, and `#checked(p)` is p if that is valid, and else undefined. `#exit 0` leaves the
// nearest block around it, `#exit 1` the next, and so on. After `|`, a triple says what holds at each such exit.
";

/// The derivations of `theorems`, and of the scope function of each function that they depend on.
pub fn tree(accepted: &AcceptedCertificate, theorems: &[usize]) -> Result<String, String> {
    let contents = &accepted.contents;
    let mut text = LEGEND.to_owned();
    if theorems.iter().any(|&theorem| contents.is_procedure(theorem)) {
        text += PROCEDURE_LEGEND;
    }
    let mut mentioned = BTreeSet::new();
    for &theorem in theorems {
        let proof = ReplayedProof::new(accepted, theorem)?;
        text += &format!("\n{}\n\n", contents.statement(theorem));
        text += &proof_tree(&proof);
        mentioned.extend(contents.dependencies(theorem).declarations());
        mentioned.extend(declarations_applied_in(&proof, contents));
    }
    Ok(text + &scope_functions(contents, mentioned)?)
}

/// The functions and predicates that the proof's own terms apply. Its statement need not mention them.
fn declarations_applied_in(proof: &ReplayedProof, contents: &Contents) -> Vec<usize> {
    let terms = proof.terms();
    let mut declarations = Vec::new();
    // The terms of the statements come first, and those that only this proof has come after them.
    for index in contents.terms.count()..terms.count() {
        let node = &terms[Term(index as u32)];
        if node.op == Op::Call {
            let [symbol, ..] = node.slots;
            let declared_symbol = terms.inside(Op::ScopeOf, symbol).unwrap_or(symbol);
            declarations.push(terms[declared_symbol].payload() as usize);
        }
    }
    declarations
}

/// Each function that is among `declarations` or beneath them, with the derivation of its scope function.
fn scope_functions(contents: &Contents, declarations: BTreeSet<usize>) -> Result<String, String> {
    let mut terms = contents.terms.clone();
    let mut text = String::new();
    for index in contents.dependencies_from(declarations).declarations() {
        let declaration = &contents.terms.declarations[index];
        if declaration.kind != Kind::Function {
            continue;
        }
        let scope = scope_derivation::derive(&mut terms, index).map_err(|fault| failure_text(&terms, &fault.into()))?;
        text += &format!("\nSCOPE-FUNC {}\n", scope.name);
        text += &indented("  ", &contents.definition(declaration));
        text += &format!("  {}\n  because\n", scope.definition);
        text += &indented("    ", &scope.derivation.join("\n"));
    }
    Ok(text)
}

fn proof_tree(proof: &ReplayedProof) -> String {
    let Some(last) = proof.last_step() else { return "assumed, with no proof\n".to_owned() };
    let mut notation = Notation::for_proof(proof);
    // The outline is made only to name the memories, so that they have the same names here as there.
    Outline::with_notation(proof, &mut notation);
    notation.name_long_terms();

    let is_written = vec![false; proof.steps.len()];
    let mut writer = TreeWriter { proof, notation, is_written, postponed: VecDeque::new(), text: String::new() };
    writer.write_tree(last);
    while let Some(root) = writer.postponed.pop_front() {
        if !writer.is_written[root] {
            writer.text.push('\n');
            writer.write_tree(root);
        }
    }
    writer.text
}

/// A place in the tree at which a step is to be written.
#[derive(Default)]
struct TreePlace {
    step: usize,
    /// What the step is for in the step above it. It may be empty.
    purpose: &'static str,
    depth: usize,
    /// The margin of the step's first line, which ends in `├ ` or `└ ` unless the step is a root.
    first_margin: String,
    /// The margin of its other lines and of its premises.
    margin: String,
}

struct TreeWriter<'a> {
    proof: &'a ReplayedProof<'a>,
    notation: Notation<'a>,
    is_written: Vec<bool>,
    /// The steps that were too deep, and get a tree of their own.
    postponed: VecDeque<usize>,
    text: String,
}

impl TreeWriter<'_> {
    fn write_tree(&mut self, root: usize) {
        let mut pending = vec![TreePlace { step: root, ..TreePlace::default() }];
        while let Some(place) = pending.pop() {
            self.write_heading(&place);
            let has_premises = !self.proof.steps[place.step].premises.is_empty();
            if self.is_written[place.step] {
                self.text += ", as above\n";
            } else if place.depth >= MAX_DEPTH && has_premises {
                self.text += ", continued below\n";
                self.postponed.push_back(place.step);
            } else {
                self.is_written[place.step] = true;
                let line_to_premises = if has_premises { "│ " } else { "  " };
                self.write_conclusion(place.step, &format!("{}{line_to_premises}", place.margin));
                pending.extend(self.places_of_premises(&place).into_iter().rev());
            }
        }
    }

    /// Starts the line of a step, such as `├ first branch: #12 SEQ-ST`, and does not end it.
    fn write_heading(&mut self, place: &TreePlace) {
        self.text += &place.first_margin;
        if !place.purpose.is_empty() {
            self.text += &format!("{}: ", place.purpose);
        }
        self.text += &format!("#{} {}", place.step, self.proof.title(place.step));
    }

    /// Writes a sequent on the line of the heading, or a triple under it. Remarks and new names follow, after `margin`.
    fn write_conclusion(&mut self, step: usize, margin: &str) {
        let mut lines = Vec::new();
        match self.proof.triple(step) {
            Some(triple) => lines.extend(self.notation.triple(triple)),
            None => self.text += &format!("   {}", self.notation.sequent(self.proof, step)),
        }
        self.text += "\n";
        lines.extend(self.notation.remarks(self.proof, step));
        for abbreviation in self.notation.take_abbreviations() {
            lines.push(format!("where {abbreviation}"));
        }
        for line in lines {
            self.text += &format!("{margin}{line}\n");
        }
    }

    fn places_of_premises(&self, parent: &TreePlace) -> Vec<TreePlace> {
        let premises = &self.proof.steps[parent.step].premises;
        let purposes = self.proof.premise_purposes(parent.step);
        let mut places = Vec::new();
        for (position, &step) in premises.iter().enumerate() {
            let is_last = position + 1 == premises.len();
            places.push(TreePlace {
                step,
                purpose: purposes.get(position).copied().unwrap_or_default(),
                depth: parent.depth + 1,
                first_margin: parent.margin.clone() + if is_last { "└ " } else { "├ " },
                margin: parent.margin.clone() + if is_last { "  " } else { "│ " },
            });
        }
        places
    }
}
