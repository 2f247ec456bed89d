//! Turns the derivation of an absurd fact into steps, and so into a conflict of the search.
//!
//! ARITH multiplies out products, but adds comparisons only with numbers for weights. The rest takes three rules:
//!
//! | To show | The steps |
//! | --- | --- |
//! | `0 <= p * q` | PRODUCT-SIGN |
//! | `c * p ≡ c * 0`, from `p ≡ 0` | CONG |
//! | `p ≡ 0` | TRICHOTOMY, with an ARITH against each of `p < 0` and `0 < p` |

use rustc_hash::{FxHashMap, FxHashSet};
use scopecert_kernel::internals::{Literal, Op, Rule, Term};
use scopecert_logic::axiom;
use scopecert_logic::build::Build;
use scopecert_logic::proof::Thm;

use super::constraints::Premise;
use super::expansion::is_operation;
use super::facts::{Fact, FactId, Facts, Multiple, Reason, Relation};
use super::polynomial::Polynomial;
use super::terms::{RADIX, term_of};
use crate::core::Core;

/// A sequent that the assignment falsifies, if one of the facts is absurd and the kernel's limits allow its proof.
pub fn certify(core: &mut Core, facts: &Facts) -> Option<Thm> {
    let absurd = facts.absurd()?;
    let mut certifier = Certifier { core, facts, formulas: FxHashMap::default(), given: Vec::new(), thms: Vec::new() };
    for fact in facts.ancestors(absurd) {
        let formula = certifier.prove(&facts[fact])?;
        certifier.formulas.insert(fact, formula);
    }
    let lines = certifier.lines(&[Multiple::by(1, absurd)], 1)?;
    certifier.refute(lines)?;
    certifier.finish()
}

/// A formula with its coefficient in an ARITH step.
struct Line {
    formula: Term,
    coefficient: i128,
}

struct Certifier<'c, 'a, 'b> {
    core: &'c mut Core<'a, 'b>,
    facts: &'c Facts,
    /// The formula that states each fact.
    formulas: FxHashMap<FactId, Term>,
    /// The formulas of the assignment that have been used.
    given: Vec<Term>,
    /// These refute `given` by unit resolution, if all terms are defined.
    thms: Vec<Thm>,
}

impl Certifier<'_, '_, '_> {
    /// Adds the steps for a fact, and returns the formula that states it.
    fn prove(&mut self, fact: &Fact) -> Option<Term> {
        match (&fact.reason, fact.relation) {
            (Reason::Given(premise), _) => {
                let formula = self.core.term(premise.formula());
                self.given.push(formula);
                Some(formula)
            }
            (Reason::Sum { parts, divisor }, Relation::NotNegative) => {
                let lines = self.lines(parts, 1)?;
                let sum = term_of(self.core, &fact.polynomial);
                self.prove_not_negative(sum, *divisor, lines)
            }
            (Reason::Sum { parts, divisor }, Relation::Zero) => {
                let sides = [self.lines(parts, 1)?, self.lines(parts, -1)?];
                self.prove_zero(&fact.polynomial, divisor.checked_mul(fact.polynomial.content())?, sides)
            }
            (Reason::Antisymmetry(pair), _) => {
                let [at_least, at_most] = pair.map(|half| self.lines(&[Multiple::by(1, half)], 1));
                self.prove_zero(&fact.polynomial, 1, [at_least?, at_most?])
            }
            (Reason::Product(pair), _) => {
                let [left, right] = pair.map(|factor| self.core.operand(self.formulas[&factor], 1));
                Some(self.multiply(left, right))
            }
            (Reason::Square(root), _) => self.prove_square(root),
        }
    }

    /// The lines which say that `sign` times the sum of the parts is not negative.
    fn lines(&mut self, parts: &[Multiple], sign: i128) -> Option<Vec<Line>> {
        let mut lines = Vec::new();
        for Multiple { factor, fact } in parts {
            let Fact { polynomial, relation, reason } = &self.facts[*fact];
            let mut formula = self.formulas[fact];
            // ARITH divides each comparison by its content, so the coefficient makes up for that.
            let weight = if factor.is_constant() {
                factor.offset().checked_mul(polynomial.content())?
            } else {
                formula = self.multiply_equation(factor, formula);
                factor.times(polynomial).ok()?.content()
            };
            // With a positive coefficient, ARITH reads `a ≡ b` as `a <= b`.
            let is_turned = *relation == Relation::Zero || matches!(reason, Reason::Given(Premise::AtLeast(_)));
            let line = Line { formula, coefficient: weight.checked_mul(if is_turned { -sign } else { sign })? };
            if i64::try_from(line.coefficient).is_ok() {
                lines.push(line);
            } else if factor.is_constant() && *relation == Relation::NotNegative && polynomial.content() == 1 {
                lines.extend(self.in_two_digits(line, polynomial)?);
            } else {
                return None;
            }
        }
        Some(lines)
    }

    /// Lines with coefficients of 64 bits that add up to `line`, which says that `polynomial` is not negative.
    ///
    /// `0 <= RADIX * p` would not do, since ARITH divides it by its content. So it gets an atom `z` that is zero, and
    /// becomes `0 <= RADIX * p + z`. Another line takes `z` away again.
    fn in_two_digits(&mut self, Line { formula, coefficient }: Line, polynomial: &Polynomial) -> Option<[Line; 3]> {
        let radix = i128::from(RADIX);
        let zero = self.core.number(0);
        let atom = self.core.node(Op::If, &[Term::TRUE, zero, zero]);
        let atom_is_zero = self.core.same(atom, zero);
        for axiom in [axiom::true_axiom(), axiom::if_true(Term::TRUE, zero, zero), axiom::same_defined_2(atom, zero)] {
            self.thms.push(self.core.context.proof.axiom(axiom));
        }
        let scaled = term_of(self.core, &polynomial.scaled(radix).ok()?);
        let scaled = self.core.node(Op::Add, &[scaled, atom]);
        let lines = vec![
            Line { formula, coefficient: radix * coefficient.signum() },
            Line { formula: atom_is_zero, coefficient: -1 },
        ];
        let scaled = self.prove_not_negative(scaled, 1, lines)?;
        let high = (coefficient / radix).abs();
        Some([
            Line { formula: scaled, coefficient: high },
            Line { formula: atom_is_zero, coefficient: high },
            Line { formula, coefficient: coefficient % radix },
        ])
    }

    /// The ARITH step that these lines cannot all be true.
    fn refute(&mut self, mut lines: Vec<Line>) -> Option<()> {
        lines.retain(|line| line.coefficient != 0);
        let coefficients: Vec<i64> =
            lines.iter().map(|line| line.coefficient.try_into().ok()).collect::<Option<_>>()?;
        let formulas: Vec<Term> = lines.iter().map(|line| line.formula).collect();
        self.thms.push(self.core.context.proof.try_step(Rule::Arith, &coefficients, &formulas, &[]).ok()?);
        Some(())
    }

    fn not_negative(&mut self, term: Term) -> Term {
        let zero = self.core.number(0);
        self.core.node(Op::AtMost, &[zero, term])
    }

    /// `not (0 <= term)`, with the step that it is true unless `0 <= term` is.
    fn negative(&mut self, term: Term) -> Term {
        let formula = self.not_negative(term);
        self.thms.push(self.core.context.proof.axiom(axiom::excluded_middle(formula)));
        self.core.negation(formula)
    }

    /// Proves `0 <= term` from lines that add up to `multiple` times that.
    fn prove_not_negative(&mut self, term: Term, multiple: i128, mut lines: Vec<Line>) -> Option<Term> {
        lines.push(Line { formula: self.negative(term), coefficient: multiple });
        self.refute(lines)?;
        Some(self.not_negative(term))
    }

    /// Proves `p ≡ 0` from lines that add up to `multiple` times `0 <= p`, and others that do so for `p <= 0`.
    fn prove_zero(&mut self, polynomial: &Polynomial, multiple: i128, sides: [Vec<Line>; 2]) -> Option<Term> {
        let term = term_of(self.core, polynomial);
        let zero = self.core.number(0);
        for (mut lines, operands) in sides.into_iter().zip([[term, zero], [zero, term]]) {
            lines.push(Line { formula: self.core.node(Op::Less, &operands), coefficient: multiple });
            self.refute(lines)?;
        }
        self.thms.push(self.core.context.proof.axiom(axiom::trichotomy(term, zero)));
        Some(self.core.same(term, zero))
    }

    /// `0 <= left * right`, with the step that gives it if neither factor is negative.
    fn multiply(&mut self, left: Term, right: Term) -> Term {
        self.thms.push(self.core.context.proof.axiom(axiom::product_sign(left, right)));
        let product = self.core.node(Op::Multiply, &[left, right]);
        self.not_negative(product)
    }

    /// From `p ≡ 0`, proves `factor * p ≡ factor * 0`.
    fn multiply_equation(&mut self, factor: &Polynomial, equation: Term) -> Term {
        let factor = term_of(self.core, factor);
        let [left, right] =
            [0, 1].map(|side| self.core.node(Op::Multiply, &[factor, self.core.operand(equation, side)]));
        self.thms.push(self.core.context.proof.congruence(left, right));
        self.core.same(left, right)
    }

    /// Proves `0 <= r * r`. Either `r` or `-r` is not negative, and their squares are the same polynomial.
    fn prove_square(&mut self, root: &Polynomial) -> Option<Term> {
        let first_step = self.thms.len();
        let root = term_of(self.core, root);
        let opposite = self.core.node(Op::Negate, &[root]);
        let [square, other_square] = [root, opposite].map(|factor| self.multiply(factor, factor));
        let one = |formula| Line { formula, coefficient: 1 };
        self.prove_not_negative(self.core.operand(square, 1), 1, vec![one(other_square)])?;
        let root_is_negative = self.negative(root);
        self.prove_not_negative(opposite, 1, vec![one(root_is_negative)])?;

        // This is a proof by cases, so unit resolution finds it only with its conclusion in view.
        let cases = self.thms.split_off(first_step);
        let compared = [self.not_negative(root), self.not_negative(opposite), square];
        let defined = compared.map(|formula| self.core.def(formula));
        self.thms.push(self.core.context.proof.derive(&defined, square, &cases));
        Some(square)
    }

    /// Shows that each term is defined because its atoms are, and joins all steps.
    fn finish(self) -> Option<Thm> {
        let Certifier { core, mut given, thms, .. } = self;
        let is_composite = |op: Op| is_operation(op) || op == Op::AtMost;
        let mut needed: Vec<Term> = Vec::new();
        for &thm in &thms {
            let formulas = core.context.proof.sequent(thm).iter().map(|literal| literal.formula());
            needed.extend(formulas.filter(|&formula| core.op(formula) == Op::Defined));
        }
        let mut seen = FxHashSet::default();
        let mut steps = Vec::new();
        for defined in needed {
            let is_new = |part: Term| is_composite(core.op(part)) && !seen.contains(&part);
            for part in core.subterms_within(core.operand(defined, 0), is_new) {
                if !seen.insert(part) {
                    continue;
                }
                if is_composite(core.op(part)) {
                    steps.push(core.context.proof.total(part));
                } else if core.find(part).is_some_and(|atom| core.is_defined(atom)) {
                    given.push(core.def(part));
                } else if !is_zero_atom(core, part) {
                    return None;
                }
            }
        }
        steps.extend(thms);
        let target: Vec<Literal> = given.into_iter().map(Literal::left).collect();
        Some(core.context.proof.derive_clause(&target, &steps))
    }
}

/// Whether this is the atom of `in_two_digits`, which has steps of its own to show that it is defined.
fn is_zero_atom(core: &mut Core, term: Term) -> bool {
    let zero = core.number(0);
    core.op(term) == Op::If && core.slots(term) == [Term::TRUE, zero, zero]
}
