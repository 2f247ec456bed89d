//! Finds the laws of one topic in its table.
//!
//! A law is an atom about the subject, its *target*, with up to two other atoms as *guards*. It fits the table if the
//! target is true in each sample in which the guards are. With so many atoms some fit by chance, so a law must also
//! hold in further samples, which had no part in choosing it.

use std::cmp::Reverse;

use scopecert_base::meter;
use scopecert_kernel::internals::{Op, Term};
use scopecert_logic::build::Build;

use super::atoms::{Atom, COMPARED_COST};
use super::sample::Sample;
use super::table::{Column, Rows, Table};
use super::value::Value;

/// The fewest telling samples to which a law must apply, besides those that an earlier law of its target covers.
const LEAST_SUPPORT: u32 = 6;
/// The most laws for one target, and the most bounds or equations of one subject.
const MOST_LAWS: usize = 3;
/// The most consequences of the premises of a topic.
const MOST_CONSEQUENCES: usize = 6;
/// The most sets of guards that are tested for one target.
const MOST_TESTS: usize = 8;
/// The most equations of one subject for which guards are sought.
const MOST_GUARDED: usize = 12;
/// Equations with guards are of no use if they say nothing of more than one telling sample in this many.
const LEFT_OUT_SHARE: u32 = 6;
/// Only this many of the cheapest atoms are paired.
const PAIRED_ATOMS: usize = 120;
/// The highest cost of a term that bounds a subject.
const BOUND_COST: usize = 4;

pub struct Law {
    pub guards: Vec<Term>,
    pub target: Term,
}

/// When equations with guards are wanted.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Guarding {
    Never,
    /// If together they leave few cases out.
    MostCases,
    Always,
}

/// Some guards, and the rows in which they all hold.
struct Guards {
    formulas: Vec<Term>,
    rows: Rows,
    cost: usize,
}

pub struct Laws<'a, 't> {
    pub table: &'a mut Table<'t>,
    pub bank: &'a [Column],
    pub atoms: Vec<Atom>,
    /// Whether the right side of an equation may be a product.
    pub multiplies: bool,
    /// The rows in which the subject has a value.
    pub domain: Rows,
    /// Those of them that are no base case. What holds only in the others follows from an unfolding.
    pub telling: Rows,
    /// What must hold in a further sample for it to count.
    pub premises: Vec<Term>,
    pub further: Vec<Sample>,
    pub found: Vec<Law>,
}

impl Laws<'_, '_> {
    /// The atoms that always hold of the second variable, which is a member of what the first is the root of.
    pub fn consequences(&mut self) {
        const MEMBER: u32 = 1 << 1;
        let terms = &*self.table.terms;
        let is_about_member = |atom: &Atom| match atom.variables {
            MEMBER => terms.subterms(atom.formula).into_iter().all(|part| terms.op(part) != Op::Call),
            variables => variables & MEMBER != 0,
        };
        let mut atoms = self.atoms.clone();
        atoms.retain(|atom| is_about_member(atom) && !self.premises.contains(&atom.formula));
        self.unguarded(atoms, MOST_CONSEQUENCES);
    }

    /// The conditions under which a formula is true, and those under which it is false.
    pub fn of_formula(&mut self, subject: &Column) {
        let [holds, fails] = self.table.both_ways(subject);
        self.guarded(holds, self.telling);
        if self.table.terms.op(subject.term) != Op::Defined {
            self.guarded(fails, self.telling);
        }
    }

    /// An equation between the subject and some of `sides`, or a few that hold under guards.
    /// Returns whether they cover every telling row.
    pub fn equations(&mut self, subject: &Column, sides: &[Column], guarding: Guarding) -> bool {
        let equations = self.table.equations(subject, sides, self.telling, self.multiplies);
        if self.unguarded(equations.clone(), 1) {
            return true;
        }
        let mut open = self.telling;
        let first_law = self.found.len();
        let mut tried: Vec<Rows> = Vec::new();
        for equation in equations.into_iter().filter(|_| guarding != Guarding::Never) {
            let is_new = !tried.contains(&equation.rows) && (equation.rows & open).count_ones() >= LEAST_SUPPORT;
            if is_new && tried.len() < MOST_GUARDED && self.found.len() < first_law + MOST_LAWS {
                tried.push(equation.rows);
                open &= !self.guarded(equation, open);
            }
        }
        if guarding == Guarding::MostCases && open.count_ones() * LEFT_OUT_SHARE > self.telling.count_ones() {
            self.found.truncate(first_law);
        }
        open == 0
    }

    /// The tightest bounds of an integer or a set, and the sets that always hold the subject.
    pub fn bounds(&mut self, subject: &Column) {
        let bank = self.bank;
        let is_set = self.table.kind_of(subject) == Op::SetType;
        // What is in the first node is compared with the subject by an unfolding.
        let is_first = |side: &Column| matches!(self.table.terms.op(side.term), Op::Load | Op::Head | Op::Singleton);
        let sides = bank.iter().filter(|side| side.cost <= BOUND_COST && !is_first(side));
        let (peers, others): (Vec<&Column>, Vec<&Column>) =
            sides.partition(|side| self.table.type_of(side) == self.table.type_of(subject));
        if is_set || self.table.type_of(subject) == Term::INT {
            for is_upper in [true, false] {
                self.bounds_on_one_side(subject, &peers, if is_set { Op::Subset } else { Op::AtMost }, is_upper);
            }
        }
        for other in others.into_iter().filter(|other| other.cost <= COMPARED_COST) {
            if let Some(&membership) = self.table.relations(subject, other).first().filter(|_| !is_set) {
                self.guarded(membership, self.telling);
            }
        }
    }

    fn bounds_on_one_side(&mut self, subject: &Column, sides: &[&Column], op: Op, is_upper: bool) {
        let mut kept: Vec<&Column> = Vec::new();
        for &side in sides {
            let mut bounded = |op: Op, inner: &Column, outer: &Column| {
                if is_upper { self.table.atom(op, inner, outer) } else { self.table.atom(op, outer, inner) }
            };
            let mut bound = bounded(op, subject, side);
            if self.telling & !bound.rows != 0
                || kept.iter().any(|one| self.telling & !bounded(op, one, side).rows == 0)
            {
                continue;
            }
            if op == Op::AtMost && bounded(Op::Less, subject, side).rows == bound.rows {
                bound = bounded(Op::Less, subject, side);
            }
            // The solver knows that a size is at least 0 and a set at least empty, and derives it of a count.
            let is_least = side.values.iter().flatten().all(|value| matches!(value, Value::Int(0) | Value::Set(_)));
            let is_weak = self.table.terms.op(bound.formula) == op && self.domain & !bound.rows == 0;
            let is_evident = !is_upper && side.variables == 0 && is_least && is_weak;
            if kept.len() < MOST_LAWS && (is_evident || self.guarded(bound, self.telling) != 0) {
                kept.push(side);
            }
        }
    }

    /// Takes the first `most` of the targets that always hold. Returns whether there is one.
    pub fn unguarded(&mut self, targets: Vec<Atom>, most: usize) -> bool {
        let before = self.found.len();
        for target in targets {
            if self.found.len() < before + most && self.domain & !target.rows == 0 {
                self.accept(&[], target.formula);
            }
        }
        self.found.len() > before
    }

    /// Finds guards for a target that cover as many as they can of the `open` rows. Returns the rows that they cover.
    pub fn guarded(&mut self, target: Atom, open: Rows) -> Rows {
        if self.unguarded(vec![target], 1) {
            return self.domain;
        }
        let mut candidates = self.fitting_guards(target, open);
        let mut covered = 0;
        let last_law = self.found.len() + MOST_LAWS;
        for _ in 0..MOST_TESTS {
            let gain = |guards: &Guards| (guards.rows & open & !covered).count_ones();
            candidates.retain(|guards| gain(guards) >= LEAST_SUPPORT);
            // One guard that does nearly as much as two is likelier to be the reason.
            let merit = |guards: &Guards| {
                let weight = if guards.formulas.len() == 1 { 5 } else { 4 };
                (gain(guards) * weight, guards.rows.count_ones(), Reverse(guards.cost))
            };
            let best = (0..candidates.len()).rev().max_by_key(|&position| merit(&candidates[position]));
            let Some(best) = best.filter(|_| self.found.len() < last_law) else { break };
            let guards = candidates.remove(best);
            if self.accept(&guards.formulas, target.formula) {
                covered |= guards.rows;
            }
        }
        covered
    }

    /// The atoms and the pairs of atoms under which the target is true in every row.
    fn fitting_guards(&self, target: Atom, open: Rows) -> Vec<Guards> {
        let failing = self.domain & !target.rows;
        let has_support = |rows: Rows| (rows & open & target.rows).count_ones() >= LEAST_SUPPORT;
        // An equation or a bound is split by a test that a search can decide, such as which of two numbers is less.
        let is_comparison = matches!(self.table.terms.op(target.formula), Op::Equal | Op::Less | Op::AtMost);
        let allowed = self.atoms.iter().filter(|atom| !(is_comparison && atom.calls));
        let useful = allowed.filter(|atom| has_support(atom.rows) && failing & !atom.rows != 0);
        let (enough, mut weak): (Vec<&Atom>, Vec<&Atom>) = useful.partition(|atom| atom.rows & failing == 0);
        let alone = |atom: &&Atom| Guards { formulas: vec![atom.formula], rows: atom.rows, cost: atom.cost };
        let mut found: Vec<Guards> = enough.iter().map(alone).collect();
        weak.truncate(PAIRED_ATOMS);
        meter::spend(weak.len() * weak.len());
        for (position, second) in weak.iter().enumerate() {
            for first in &weak[..position] {
                let rows = first.rows & second.rows;
                if rows & failing == 0 && has_support(rows) {
                    found.push(Guards {
                        formulas: vec![first.formula, second.formula],
                        rows,
                        cost: first.cost + second.cost,
                    });
                }
            }
        }
        found
    }

    /// Keeps a law, unless a further sample falsifies it.
    fn accept(&mut self, guards: &[Term], target: Term) -> bool {
        let Table { terms, evaluator, .. } = self.table;
        let conditions = super::statement::conditions(terms, &[&self.premises, guards].concat(), target);
        let holds = self.further.iter_mut().all(|sample| {
            evaluator.holds(terms, sample, target) || !conditions.iter().all(|&one| evaluator.holds(terms, sample, one))
        });
        if holds {
            self.found.push(Law { guards: guards.to_vec(), target });
        }
        holds
    }
}
