//! A block's proof is found from its start, but the rules build it from its end. Links keep it until then.

use scopecert_kernel::internals::{Rule, Term};
use scopecert_logic::axiom;
use scopecert_logic::build::Build;
use scopecert_logic::proof::Thm;

use super::Walker;

/// Leads from one assertion to the next.
pub enum Link {
    Triple(Thm),
    /// `from ⊢` the next assertion.
    Entail {
        from: Term,
        thm: Thm,
    },
    /// From `∃variable. body` to `body`.
    Name {
        variable: Term,
        body: Term,
    },
}

/// What takes an assertion to the end of the block.
enum Rest {
    Nothing,
    Entailment(Thm),
    Triple(Thm),
}

impl Walker<'_, '_> {
    /// The triple of a block whose links end at `post`.
    pub(super) fn close(&mut self, links: Vec<Link>, post: Term) -> Thm {
        let (mut rest, mut current) = (Rest::Nothing, post);
        for link in links.into_iter().rev() {
            (rest, current) = match link {
                Link::Triple(first) => {
                    (Rest::Triple(self.followed_by(first, rest, post)), self.proof().triple(first).pre)
                }
                Link::Entail { from, .. } if from == current => (rest, current),
                Link::Entail { from, thm } => (self.strengthened(from, thm, rest, post), from),
                Link::Name { variable, body } => {
                    (self.named(variable, body, rest, post), self.there_is(variable, body))
                }
            };
        }
        if let Rest::Triple(whole) = rest {
            return whole;
        }
        let skip = self.proof().rule(Rule::Skip, &[current]);
        self.followed_by(skip, rest, post)
    }

    fn itself(&mut self, formula: Term) -> Thm {
        self.proof().axiom(axiom::identity(formula))
    }

    fn followed_by(&mut self, first: Thm, rest: Rest, post: Term) -> Thm {
        match rest {
            Rest::Nothing => first,
            Rest::Entailment(after) => {
                let pre = self.proof().triple(first).pre;
                let before = self.itself(pre);
                self.proof().step(Rule::Conseq, &[], &[pre, post], &[before, first, after])
            }
            Rest::Triple(second) => self.proof().step(Rule::Seq, &[], &[], &[first, second]),
        }
    }

    fn strengthened(&mut self, from: Term, before: Thm, rest: Rest, post: Term) -> Rest {
        match rest {
            Rest::Nothing => Rest::Entailment(before),
            Rest::Entailment(after) => Rest::Entailment(self.proof().derive(&[from], post, &[before, after])),
            Rest::Triple(triple) => {
                let after = self.itself(post);
                Rest::Triple(self.proof().step(Rule::Conseq, &[], &[from, post], &[before, triple, after]))
            }
        }
    }

    fn named(&mut self, variable: Term, body: Term, rest: Rest, post: Term) -> Rest {
        let after = match rest {
            Rest::Triple(triple) => return Rest::Triple(self.proof().step(Rule::Exists, &[], &[variable], &[triple])),
            Rest::Entailment(after) => after,
            Rest::Nothing => self.itself(post),
        };
        Rest::Entailment(self.proof().exists_elim(variable, body, post, after))
    }
}
