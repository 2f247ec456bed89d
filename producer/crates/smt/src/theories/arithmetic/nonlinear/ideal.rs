//! The consequences of some equations, as rules that rewrite each polynomial to a normal form.
//!
//! An equation that can be solved for an atom eliminates that atom: `c - r·w = 0` replaces `c` by `r·w` everywhere.
//! Most equations of a program are of this kind. Any other rewrites its greatest monomial, and Buchberger's algorithm
//! completes those rules towards a Gröbner basis, as far as the budget allows.

use std::collections::VecDeque;

use num_integer::Integer;

use super::super::facts::{FactId, Facts, Multiple, Relation};
use super::super::monomial::{self, Monomial};
use super::super::polynomial::Polynomial;
use super::order::Order;
use crate::config::nonlinear;
use crate::simplex::Overflow;

/// An equation, read as a way to replace the multiples of one of its monomials.
#[derive(Clone)]
struct Rule {
    equation: FactId,
    head: Monomial,
}

/// A polynomial that no rule rewrites. It is `scale` times the original, plus the multiples of equations.
pub struct NormalForm {
    pub polynomial: Polynomial,
    pub scale: i128,
    multiples: Vec<Multiple>,
}

#[derive(Default)]
pub struct Ideal {
    /// The atom that one of these eliminates is in no later one, and not in `basis`.
    eliminations: Vec<Rule>,
    basis: Vec<Rule>,
    /// The pairs of rules whose heads overlap, and whose S-polynomial has not been looked at.
    pairs: VecDeque<[Rule; 2]>,
}

impl Ideal {
    /// The equations that eliminate no atom.
    pub fn basis(&self) -> impl Iterator<Item = FactId> {
        self.basis.iter().map(|rule| rule.equation)
    }

    /// Adds equations. Those of the lowest degree come first, since they simplify the others.
    pub fn extend(&mut self, facts: &mut Facts, mut equations: Vec<FactId>, order: &Order) {
        equations.sort_by_key(|&equation| facts[equation].polynomial.degree());
        let highest = equations.last().map_or(0, |&equation| facts[equation].polynomial.degree());
        let mut waiting = VecDeque::from(equations);
        let mut overlaps = 0;
        while !facts.should_stop() {
            // An equation that overflows is left out, which loses no more than its consequences.
            if let Some(equation) = waiting.pop_front() {
                self.insert(facts, equation, order, &mut waiting).ok();
            } else if overlaps < nonlinear::S_POLYNOMIALS
                && let Some(pair) = self.pairs.pop_front()
            {
                let degree = pair[0].head.len() + monomial::without(&pair[1].head, &pair[0].head).len();
                if degree <= highest + nonlinear::EXTRA_DEGREE {
                    overlaps += 1;
                    waiting.extend(s_polynomial(facts, &pair));
                }
            } else {
                break;
            }
        }
    }

    /// Makes a rule of an equation. The rules of the basis that it can rewrite go back to `waiting`.
    fn insert(
        &mut self,
        facts: &mut Facts,
        equation: FactId,
        order: &Order,
        waiting: &mut VecDeque<FactId>,
    ) -> Result<(), Overflow> {
        let equation = self.reduce(facts, equation)?;
        let polynomial = &facts[equation].polynomial;
        if polynomial.len() == 0 {
            return Ok(());
        }
        if polynomial.is_constant() || polynomial.content() > 1 {
            return refute_in_integers(facts, equation);
        }
        let solved = order.atom_to_eliminate(polynomial);
        let head = solved.map_or_else(|| order.greatest_monomial(polynomial), |atom| Monomial::from_slice(&[atom]));
        let rule = Rule { equation, head };

        let is_rewritten = |other: &mut Rule| facts[other.equation].polynomial.cofactor(&rule.head).len() > 0;
        for outdated in self.basis.extract_if(.., is_rewritten) {
            self.pairs.retain(|pair| pair.iter().all(|other| other.equation != outdated.equation));
            waiting.push_back(outdated.equation);
        }
        if solved.is_some() {
            self.eliminations.push(rule);
        } else {
            let overlapping = self.basis.iter().filter(|other| other.head.iter().any(|atom| rule.head.contains(atom)));
            self.pairs.extend(overlapping.map(|other| [other.clone(), rule.clone()]));
            self.basis.push(rule);
        }
        Ok(())
    }

    /// The fact with its polynomial in normal form.
    pub fn reduce(&self, facts: &mut Facts, fact: FactId) -> Result<FactId, Overflow> {
        let NormalForm { polynomial, scale, mut multiples } =
            self.normal_form(facts, facts[fact].polynomial.clone())?;
        multiples.push(Multiple::by(scale, fact));
        Ok(facts.add_known_sum(polynomial, facts[fact].relation, multiples))
    }

    /// To run out of budget counts as an overflow.
    pub fn normal_form(&self, facts: &mut Facts, polynomial: Polynomial) -> Result<NormalForm, Overflow> {
        let mut form = NormalForm { polynomial, scale: 1, multiples: Vec::new() };
        for rule in &self.eliminations {
            while form.rewrite(facts, rule)? {}
        }
        let mut has_changed = true;
        while has_changed {
            has_changed = false;
            for rule in &self.basis {
                has_changed |= form.rewrite(facts, rule)?;
            }
        }
        Ok(form)
    }
}

impl NormalForm {
    /// Cancels the monomials that the head of the rule divides. Returns whether there were any.
    fn rewrite(&mut self, facts: &mut Facts, rule: &Rule) -> Result<bool, Overflow> {
        let cofactor = self.polynomial.cofactor(&rule.head);
        facts.work += self.polynomial.len() / nonlinear::MONOMIALS_READ_PER_UNIT;
        if cofactor.len() == 0 {
            return Ok(false);
        }
        facts.work += cofactor.len() * facts[rule.equation].polynomial.len();
        if facts.should_stop() {
            return Err(Overflow);
        }
        let equation = &facts[rule.equation].polynomial;
        let leading = equation.coefficient(&rule.head);
        let common = cofactor.summands().fold(leading.abs(), |common, (_, coefficient)| common.gcd(&coefficient));
        // There are no fractions: if the coefficient of the head does not go into those that it must cancel, all is
        // multiplied by a positive number.
        self.scale_by(leading.abs() / common)?;
        let mut factor = cofactor.scaled(-leading.signum())?;
        factor.divide(common);
        self.polynomial.add_product(&factor, equation)?;
        match self.multiples.iter().position(|multiple| multiple.fact == rule.equation) {
            Some(earlier) => self.multiples[earlier].factor.add_scaled(1, &factor)?,
            None => self.multiples.push(Multiple { factor, fact: rule.equation }),
        }
        Ok(true)
    }

    fn scale_by(&mut self, scale: i128) -> Result<(), Overflow> {
        if scale > 1 {
            self.scale = self.scale.checked_mul(scale).ok_or(Overflow)?;
            self.polynomial = self.polynomial.scaled(scale)?;
            for multiple in &mut self.multiples {
                multiple.factor = multiple.factor.scaled(scale)?;
            }
        }
        Ok(())
    }
}

/// The difference of those multiples of two equations in which their heads are the same.
fn s_polynomial(facts: &mut Facts, [one, other]: &[Rule; 2]) -> Result<FactId, Overflow> {
    let multiple = |own: &Rule, other: &Rule, sign: i128| {
        let missing = Polynomial::of(monomial::without(&other.head, &own.head));
        let leading = facts[other.equation].polynomial.coefficient(&other.head);
        Ok(Multiple { factor: missing.scaled(sign * leading)?, fact: own.equation })
    };
    let parts = vec![multiple(one, other, 1)?, multiple(other, one, -1)?];
    facts.add_sum(Relation::Zero, parts)
}

/// Refutes an equation such as `2x - 1 = 0`. Its two halves are rounded to `x - 1 ≥ 0` and `-x ≥ 0`.
fn refute_in_integers(facts: &mut Facts, equation: FactId) -> Result<(), Overflow> {
    let at_least = facts.add_sum(Relation::NotNegative, vec![Multiple::by(1, equation)])?;
    let at_most = facts.add_sum(Relation::NotNegative, vec![Multiple::by(-1, equation)])?;
    facts.add_sum(Relation::NotNegative, vec![Multiple::by(1, at_least), Multiple::by(1, at_most)])?;
    Ok(())
}
