//! Prints the terms of a proof, with short names for the parts that have none in the source.
//!
//! | Name | Stands for |
//! | --- | --- |
//! | `old`, `M1` | The memory at the start of the program, and any other memory |
//! | `x₀` | The value of a procedure's parameter `x` on entry. `x` itself is its present value |
//! | `v1` | A logical variable that is no parameter of the theorem |
//! | `ε1` | A witness that the proof chose |
//! | `t1`, `F1` | A long term and a long formula, once [`Notation::name_long_terms`] has been called |
//!
//! A term gets its name when it is first printed, and keeps it. After printing some text, the caller takes the new
//! names with [`Notation::take_abbreviations`] and prints their meanings. So the names depend on the order of printing.
//!
//! This file gives out the names. `terms` prints one term, and `steps` prints the conclusion of a step.

mod steps;
mod terms;

use std::fmt;

use rustc_hash::{FxHashMap, FxHashSet};
use scopecert_kernel::internals::{Literal, Op, Printer, Term, Terms};

use super::replay::ReplayedProof;
use crate::source_forms::expressions;

/// A term gets a name of its own if its text is estimated to be longer than this.
const MAX_UNNAMED_WIDTH: usize = 120;
/// The estimated width of a name such as `t12`, and of an operator such as ` + `.
const SYMBOL_WIDTH: usize = 3;
/// The estimated width of `defined(…)` and `forall … ::`, without their operands.
const KEYWORD_WIDTH: usize = 10;
/// The text of one term is cut short after this many bytes.
const MAX_TERM_BYTES: usize = 1 << 14;

pub struct Notation<'a> {
    terms: &'a Terms,
    /// Its table of abbreviations holds the names that have been given out.
    printer: Printer<'a>,
    /// The types of the theorem's parameters. Those variables have names already.
    parameter_types: &'a [Term],
    /// Only in the proof of a program is there a memory at the start.
    is_program: bool,
    long_terms: FxHashSet<Term>,
    /// The terms in which everything that needs a name has one.
    visited: FxHashSet<Term>,
    /// The named terms whose meaning has yet to be printed, inner terms first.
    unexplained: Vec<Term>,
    /// For each prefix of a name, the last number that was tried after it.
    last_numbers: FxHashMap<&'static str, usize>,
}

/// A name, and what it stands for. It is displayed as a phrase: `M1 = old[n := 0]`, or `v1 is any int`.
pub struct Abbreviation {
    pub name: String,
    /// The rest of the phrase, which starts with `=` or `is`.
    pub meaning: String,
}

impl fmt::Display for Abbreviation {
    fn fmt(&self, formatter: &mut fmt::Formatter) -> fmt::Result {
        write!(formatter, "{} {}", self.name, self.meaning)
    }
}

/// How much of a formula is printed.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub enum FormulaDetail {
    /// Any part may stand behind a name, even the whole.
    Abbreviated,
    /// Each conjunct about the present memory is printed, since the reader wants to see it at once.
    SpelledOut,
}

impl FormulaDetail {
    /// The detail for a formula of the sequent of `step`. The goal of a Hoare step's side condition is spelled out.
    pub fn in_sequent(proof: &ReplayedProof, step: usize, literal: Literal) -> Self {
        if proof.is_goal_of_side_condition(step, literal) { Self::SpelledOut } else { Self::Abbreviated }
    }
}

impl<'a> Notation<'a> {
    /// For terms in which the first variables have these types and names.
    pub fn new(terms: &'a Terms, parameter_types: &'a [Term], parameter_names: &[impl AsRef<str>]) -> Self {
        let mut printer = Printer::new(terms, parameter_types, parameter_names);
        printer.limit = MAX_TERM_BYTES;
        printer.dialect = &expressions::layout_of;
        Notation {
            terms,
            printer,
            parameter_types,
            is_program: false,
            long_terms: FxHashSet::default(),
            visited: FxHashSet::default(),
            unexplained: Vec::new(),
            last_numbers: FxHashMap::default(),
        }
    }

    pub fn for_proof(proof: &'a ReplayedProof) -> Self {
        let statement = &proof.theorem.statement;
        let mut notation = Notation::new(proof.terms(), &statement.parameters, &proof.theorem.names);
        notation.is_program = statement.program.is_some();
        if let Some(symbol) = statement.procedure(proof.terms()) {
            let printer = &mut notation.printer;
            printer.name_locals(proof.terms().declaration(symbol));
            for key in (0..).zip(statement.parameters.iter().copied()) {
                printer.variables.insert(key, format!("{}₀", printer.locals[&key]));
            }
        }
        notation
    }

    /// Says that the reader knows the type of each term that is printed, so that `{}` and `nil` need no annotation.
    pub fn omit_type_annotations(&mut self) {
        self.printer.typed = true;
    }

    /// From here on long terms get names too. Earlier names stay, and are explained again where they next occur.
    pub fn name_long_terms(&mut self) {
        // A term is numbered after its operands, so one pass in order finds every width.
        let mut widths: Vec<usize> = Vec::with_capacity(self.terms.count());
        for term in (0..self.terms.count() as u32).map(Term) {
            let node = &self.terms[term];
            let operand_widths = node.operands().iter().map(|operand| widths[operand.0 as usize]);
            let width = operand_widths.fold(self.width_without_operands(term), usize::saturating_add);
            if width > MAX_UNNAMED_WIDTH && self.is_closed(term) && self.terms.is_value(node.ty) {
                self.long_terms.insert(term);
            }
            widths.push(if self.needs_name(term) { SYMBOL_WIDTH } else { width });
        }
        self.visited.clear();
    }

    /// Estimates how many characters the outermost operator of `term` adds to its text.
    fn width_without_operands(&self, term: Term) -> usize {
        let node = &self.terms[term];
        match node.op {
            Op::Address | Op::Function | Op::Predicate => self.terms.declaration(term).name.len(),
            Op::Cast | Op::Load | Op::Now | Op::NoArguments => 0,
            Op::Defined | Op::Forall => KEYWORD_WIDTH,
            // A node that has no value, such as a type, is mostly not printed.
            _ if node.ty == Term::NONE => 0,
            _ => SYMBOL_WIDTH,
        }
    }

    /// Whether `term` has no variable that a quantifier around it binds. Only then does it mean anything by itself.
    fn is_closed(&self, term: Term) -> bool {
        self.terms[term].open == 0
    }

    fn needs_name(&self, term: Term) -> bool {
        self.name_prefix(term).is_some()
    }

    fn has_name(&self, term: Term) -> bool {
        self.printer.abbreviations.contains_key(&term)
    }

    /// How the name of `term` starts, if it needs one.
    fn name_prefix(&self, term: Term) -> Option<&'static str> {
        let node = &self.terms[term];
        let is_parameter =
            node.op == Op::Variable && self.parameter_types.get(node.payload() as usize) == Some(&node.ty);
        if term == Term::NOW || is_parameter || !self.is_closed(term) {
            return None;
        }
        if node.ty == Term::MEMORY {
            return Some("M");
        }
        match node.op {
            Op::Variable => Some("v"),
            Op::Choice => Some("ε"),
            _ if !self.long_terms.contains(&term) => None,
            _ if node.ty == Term::BOOL => Some("F"),
            _ => Some("t"),
        }
    }

    /// Whether `term` is the memory that `old` reads, which the format makes the memory variable number 0.
    fn is_start_memory(&self, term: Term) -> bool {
        let node = &self.terms[term];
        self.is_program && node.op == Op::Variable && node.ty == Term::MEMORY && node.payload() == 0
    }

    /// Names all that needs a name in `roots`. Inner terms come first, so that a meaning uses only earlier names.
    fn name_subterms(&mut self, roots: &[Term]) {
        enum Moment {
            BeforeOperands(Term),
            AfterOperands(Term),
        }
        let mut pending: Vec<Moment> = roots.iter().rev().copied().map(Moment::BeforeOperands).collect();
        while let Some(moment) = pending.pop() {
            match moment {
                Moment::BeforeOperands(term) => {
                    if self.visited.insert(term) {
                        pending.push(Moment::AfterOperands(term));
                        pending.extend(self.terms[term].operands().iter().rev().copied().map(Moment::BeforeOperands));
                    }
                }
                Moment::AfterOperands(term) => self.name_if_needed(term),
            }
        }
    }

    fn name_if_needed(&mut self, term: Term) {
        let Some(prefix) = self.name_prefix(term) else { return };
        if !self.has_name(term) {
            let wanted = if self.is_start_memory(term) { "old".to_owned() } else { self.unused_name(prefix) };
            let name = self.printer.reserve(&wanted);
            self.printer.abbreviations.insert(term, name);
        }
        self.unexplained.push(term);
    }

    /// `prefix` and the next number with which it is not a name of the source.
    fn unused_name(&mut self, prefix: &'static str) -> String {
        let number = self.last_numbers.entry(prefix).or_default();
        loop {
            *number += 1;
            let name = format!("{prefix}{number}");
            if !self.printer.taken.contains(&name) {
                return name;
            }
        }
    }

    /// A word of the notation, such as `now`. It starts with `#` if the source gives that name a meaning of its own.
    pub fn keyword(&self, word: &str) -> String {
        if self.printer.taken.contains(word) { format!("#{word}") } else { word.to_owned() }
    }
}
