//! Tells a conjecture that is only the goal again, which would be of no help in proving it.

use scopecert_kernel::internals::{Op, Term, Terms};
use scopecert_logic::build::Build;
use scopecert_logic::view::View;

use super::statement::Conjecture;

/// Pairs of variables, in which none has two partners.
type Renaming = Vec<(Term, Term)>;

impl Conjecture {
    /// Whether other names for its variables make its conclusion `goal`, and each premise one of the `hypotheses`. The
    /// sides of an equation may be swapped.
    pub fn restates(&self, terms: &Terms, hypotheses: &[Term], goal: Term) -> bool {
        let mut ways = vec![vec![(self.conclusion, goal)]];
        if let (View::Equal(a, b), View::Equal(c, d)) = (terms.view(self.conclusion), terms.view(goal)) {
            ways.push(vec![(a, d), (b, c)]);
        }
        ways.into_iter().any(|pairs| {
            let mut renaming = Renaming::new();
            pairs.into_iter().all(|(own, other)| extend(terms, &mut renaming, own, other))
                && self.premises.iter().all(|&premise| {
                    hypotheses.iter().any(|&hypothesis| extend(terms, &mut renaming.clone(), premise, hypothesis))
                })
        })
    }
}

/// Whether the renaming can be extended so that it turns `from` into `to`.
fn extend(terms: &Terms, renaming: &mut Renaming, from: Term, to: Term) -> bool {
    if terms.op(from) != terms.op(to) || terms.ty(from) != terms.ty(to) {
        return false;
    }
    if terms.op(from) == Op::Variable {
        renaming.push((from, to));
        return renaming.iter().all(|&(one, other)| (one == from) == (other == to));
    }
    let [parts, others] = [from, to].map(|term| terms[term].operands());
    if parts.is_empty() || terms.ty(from) == Term::NONE {
        return from == to;
    }
    parts.iter().zip(others).all(|(&part, &other)| extend(terms, renaming, part, other))
}
