//! The JSON of one proof, in the form that `page.js` reads.
//!
//! A proof has many thousands of steps, and they repeat few titles and formulas. So each of those is stored once, in a
//! table, and a step holds its position there.

use std::collections::BTreeMap;

use indexmap::IndexSet;
use rustc_hash::FxHashMap;
use scopecert_kernel::internals::Term;
use serde::{Serialize, Serializer};

use crate::proof::notation::{FormulaDetail, Notation};
use crate::proof::outline::{Outline, OutlineLine};
use crate::proof::replay::ReplayedProof;

/// The three maps are keyed by the number of a step, and leave out the steps that have nothing to put there.
#[derive(Default, Serialize)]
pub struct ProofData {
    outline: Vec<OutlineLine>,
    titles: Vec<String>,
    formulas: Vec<String>,
    steps: Vec<StepData>,
    /// The three lines of the conclusion of each Hoare step.
    triples: BTreeMap<usize, [String; 3]>,
    /// What each premise of a step is for.
    purposes: BTreeMap<usize, Vec<&'static str>>,
    remarks: BTreeMap<usize, Vec<String>>,
    /// Pairs of an abbreviation and its meaning, as a JavaScript `Map` takes them. A meaning may use earlier names.
    names: Vec<(String, String)>,
}

struct StepData {
    /// A position in `titles`.
    title: usize,
    premises: Vec<usize>,
    /// The positions in `formulas` of what stands before the `⊢`.
    left: Vec<usize>,
    /// The same for what stands after it.
    right: Vec<usize>,
}

/// A step is written as an array, since the names of its fields would be most of the page.
impl Serialize for StepData {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        (self.title, &self.premises, &self.left, &self.right).serialize(serializer)
    }
}

impl ProofData {
    pub fn of(proof: &ReplayedProof) -> Self {
        let mut notation = Notation::for_proof(proof);
        let outline = Outline::with_notation(proof, &mut notation).lines;
        notation.name_long_terms();

        let mut builder = ProofDataBuilder {
            proof,
            notation,
            data: ProofData { outline, ..ProofData::default() },
            titles: IndexSet::new(),
            formula_positions: FxHashMap::default(),
        };
        for step in 0..proof.steps.len() {
            builder.add_step(step);
        }
        builder.finish()
    }
}

struct ProofDataBuilder<'a> {
    proof: &'a ReplayedProof<'a>,
    notation: Notation<'a>,
    data: ProofData,
    titles: IndexSet<String>,
    /// Where each formula that has been printed stands in `data.formulas`.
    formula_positions: FxHashMap<(Term, FormulaDetail), usize>,
}

impl ProofDataBuilder<'_> {
    fn add_step(&mut self, step: usize) {
        let proof = self.proof;
        let (title, _) = self.titles.insert_full(proof.title(step));
        let mut left = Vec::new();
        let mut right = Vec::new();
        for &literal in proof.sequent(step) {
            let side = if literal.is_right() { &mut right } else { &mut left };
            side.push(self.formula_position(literal.formula(), FormulaDetail::in_sequent(proof, step, literal)));
        }
        self.data.steps.push(StepData { title, premises: proof.steps[step].premises.clone(), left, right });

        if let Some(triple) = proof.triple(step) {
            self.data.triples.insert(step, self.notation.triple(triple));
        }
        let purposes = proof.premise_purposes(step);
        if !purposes.is_empty() {
            self.data.purposes.insert(step, purposes.to_vec());
        }
        let remarks = self.notation.remarks(proof, step);
        if !remarks.is_empty() {
            self.data.remarks.insert(step, remarks);
        }
    }

    /// The position of a formula in the table, to which it is added if it is new.
    fn formula_position(&mut self, formula: Term, detail: FormulaDetail) -> usize {
        if let Some(&position) = self.formula_positions.get(&(formula, detail)) {
            return position;
        }
        let position = self.data.formulas.len();
        self.data.formulas.push(self.notation.formula(formula, detail));
        self.formula_positions.insert((formula, detail), position);
        position
    }

    fn finish(mut self) -> ProofData {
        let abbreviations = self.notation.take_abbreviations();
        self.data.names = abbreviations.into_iter().map(|one| (one.name, one.meaning)).collect();
        self.data.titles = self.titles.into_iter().collect();
        self.data
    }
}
