//! Triggers: the terms whose presence calls for an instance of a quantifier or a lemma.
//!
//! A *trigger* is a set of patterns that hold all the variables between them. An instance is considered whenever all
//! the patterns of some trigger match relevant terms.

mod choose;
mod covers;
mod guesses;
mod pattern;
mod ranges;

use scopecert_kernel::internals::{Op, Term, Terms};
use scopecert_logic::build::Build;
use scopecert_logic::functions::Functions;
use scopecert_logic::view::View;

pub use self::guesses::{Guesses, Solved, Sources};
use self::pattern::is_leaf;
pub use self::pattern::{Head, Pattern, can_trigger};
pub use self::ranges::{Indexed, IndexedRead, Range, Read, Shifted, reads_in};
use crate::config::cost;
use crate::shapes::Shapes;

/// A call of a recursive function whose arguments are all variables.
#[derive(PartialEq)]
pub struct CallOfVariables {
    pub symbol: Term,
    /// The position of each argument among the variables.
    pub variables: Vec<usize>,
}

/// When a quantifier or a lemma is instantiated, and at what cost.
pub struct Triggers {
    /// The types of the variables, and then that of a memory: a pattern of a lemma may bind the memory of its instance.
    pub sorts: Vec<Term>,
    /// Any one of these triggers is enough.
    pub alternatives: Vec<Vec<Pattern>>,
    /// What an instance costs, beyond the generation of its values.
    pub weight: u32,
    /// How many generations later than that cost the terms of an instance are.
    pub delay: u32,
    /// For a lemma, the calls that tell in which memories it is of use.
    pub calls: Vec<CallOfVariables>,
    /// For a quantifier that is no frame and no induction hypothesis, the values to try beyond the matches.
    pub guesses: Option<Guesses>,
}

impl Triggers {
    /// How many variables there are. It is also the position of the memory in a binding.
    pub fn variable_count(&self) -> usize {
        self.sorts.len() - 1
    }
}

/// What has the variables that need values.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Binder {
    /// A lemma holds in every memory, so its memory is one more variable.
    Lemma,
    /// The same, but all the calls of a trigger must be in one memory.
    OutlinedLemma,
    Quantifier,
    InductionHypothesis,
}

/// Chooses and compiles the triggers of one quantifier or lemma, whose formulas have `variables` free.
pub struct Chooser<'a> {
    pub terms: &'a Terms,
    pub functions: &'a Functions,
    pub variables: &'a [Term],
    pub binder: Binder,
}

impl Chooser<'_> {
    /// The positions of the variables to which a match of `term` gives values.
    fn variables_of(&self, term: Term) -> Vec<usize> {
        let inside = self.terms.subterms_within(term, |part| !self.terms.op(part).binds());
        (0..self.variables.len()).filter(|&position| inside.contains(&self.variables[position])).collect()
    }

    fn position_of(&self, term: Term) -> Option<usize> {
        self.variables.iter().position(|&variable| variable == term)
    }

    /// Turns each set of terms into a trigger.
    pub fn compile(&self, chosen: &[Vec<Term>], weight: u32) -> Triggers {
        let alternatives = if self.variables.is_empty() {
            // The one instance needs no term to call for it.
            vec![Vec::new()]
        } else {
            chosen.iter().map(|terms| terms.iter().map(|&term| self.pattern(term)).collect()).collect()
        };
        let has_bare_variable = chosen.iter().flatten().any(|term| self.variables.contains(term));
        let weight = if has_bare_variable { weight + cost::BARE_VARIABLE } else { weight };
        let sorts = self.variables.iter().map(|&variable| self.terms.ty(variable)).chain([Term::MEMORY]).collect();
        Triggers { sorts, alternatives, weight, delay: 0, calls: Vec::new(), guesses: None }
    }

    fn pattern(&self, term: Term) -> Pattern {
        let terms = self.terms;
        let is_ground = self.variables_of(term).is_empty();
        if let Some(position) = self.position_of(term) {
            return Pattern::Variable(position);
        }
        // A read matches in whatever memory it is, unless a lemma speaks of a write to its memory.
        let is_write_of_lemma = self.binder == Binder::Lemma && terms.op(term) == Op::Store;
        let is_any_memory = terms.ty(term) == Term::MEMORY && is_ground && !is_write_of_lemma;
        // The symbol of a call is part of its head.
        let is_symbol = matches!(terms.op(term), Op::Function | Op::ScopeOf | Op::Predicate);
        if is_any_memory || is_symbol {
            return Pattern::Any;
        }
        let operands = if is_leaf(terms, term) { &[] } else { terms[term].operands() };
        let is_call_of_outline =
            self.binder == Binder::OutlinedLemma && terms.op(term) == Op::Call && terms.reads_its_own_memory(term);
        let operand_pattern = |&operand: &Term| match operand {
            Term::NOW if is_write_of_lemma || is_call_of_outline => Pattern::Variable(self.variables.len()),
            _ => self.pattern(operand),
        };
        Pattern::Node {
            head: Head::of(terms, term),
            ground: is_ground.then_some(term),
            operands: operands.iter().map(operand_pattern).collect(),
        }
    }

    /// Each call in `formulas` of a recursive function to variables alone, once.
    pub fn calls_of_variables(&self, formulas: &[Term]) -> Vec<CallOfVariables> {
        let mut found = Vec::new();
        for term in formulas.iter().flat_map(|&formula| self.terms.subterms(formula)) {
            if let View::Call { symbol, arguments, .. } = self.terms.view(term)
                && self.functions.is_recursive_call(self.terms, term)
                && let Some(variables) = self.terms.items(arguments).map(|item| self.position_of(item)).collect()
            {
                let call = CallOfVariables { symbol, variables };
                if !found.contains(&call) {
                    found.push(call);
                }
            }
        }
        found
    }
}
