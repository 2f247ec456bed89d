//! The shape of a proof, before its postconditions are known.
//!
//! A `break` must reach the assertion after its loop, but that assertion is made from the states at all the loop's
//! ends, and so is known only later. So a pass leaves a [`Plan`], in which each end has a number. Whoever takes an end
//! up records the step from its assertion to the one that it must reach. Then `into_triple` applies the Hoare rules.

use rustc_hash::FxHashMap;
use scopecert_kernel::internals::{Op, Rule, Term};
use scopecert_logic::axiom;
use scopecert_logic::build::Build;
use scopecert_logic::proof::{Proof, Thm};

use super::state::State;
use crate::vcgen::transitions::{Remainder, Rest, Transition, followed_by, prepend};

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub struct EndId(pub usize);

/// A state in which some code ends or is left.
pub struct End<'t> {
    pub id: EndId,
    pub state: State<'t>,
}

/// For each end, `its assertion ⊢ the assertion that it must reach`.
pub type Arrivals = FxHashMap<EndId, Thm>;

/// A block that has been executed, and the states in which it ends without an exit.
pub struct Executed<'t> {
    pub plan: Plan,
    pub ends: Vec<End<'t>>,
}

pub struct Plan {
    pub transitions: Vec<Transition>,
    pub last: Last,
}

/// What follows the transitions of a plan.
pub enum Last {
    /// The block ends, with this assertion.
    End(EndId, Term),
    /// A statement ends the block.
    Tail(Box<Compound>),
    /// A statement leads to the disjunction `middle`, and the rest of the block goes on from each of its cases.
    Then { first: Box<Compound>, middle: Term, cases: Vec<Plan> },
}

/// A statement whose rule must be told the postcondition or the exits.
pub enum Compound {
    Block(Plan),
    Labelled(Plan),
    Exit {
        statement: Term,
        end: EndId,
        pre: Term,
    },
    /// `defined` is `pre ⊢ defined(test)`.
    If {
        pre: Term,
        test: Term,
        defined: Thm,
        then: Plan,
        otherwise: Plan,
    },
    /// `operands` are the terms that `rule` takes, and `round_end` is the postcondition that it wants of the body.
    While {
        rule: Rule,
        operands: Vec<Term>,
        defined: Thm,
        body: Plan,
        round_end: Term,
    },
}

/// What closing a plan needs, apart from its postcondition and its exits.
struct Closer<'a> {
    proof: &'a mut Proof,
    arrivals: &'a Arrivals,
}

impl Plan {
    /// The triple of the block, with this postcondition and this list of exits.
    pub fn into_triple(self, proof: &mut Proof, arrivals: &Arrivals, post: Term, exits: Term) -> Thm {
        Closer { proof, arrivals }.triple(self, post, exits)
    }
}

impl Closer<'_> {
    fn triple(&mut self, plan: Plan, post: Term, exits: Term) -> Thm {
        self.remainder(plan, post, exits).into_triple(self.proof, post)
    }

    fn remainder(&mut self, plan: Plan, post: Term, exits: Term) -> Remainder {
        let whole = match plan.last {
            Last::End(end, start) => {
                let last = Remainder { start, rest: Rest::Entailment(self.arrivals[&end]) };
                return prepend(self.proof, plan.transitions, last, post);
            }
            Last::Tail(statement) => self.compound(*statement, post, exits),
            Last::Then { first, middle, cases } => {
                let first = self.compound(*first, middle, exits);
                let rest = self.by_cases(cases, post, exits);
                followed_by(self.proof, first, rest, post)
            }
        };
        let last = Remainder { start: self.proof.triple(whole).pre, rest: Rest::Triple(whole) };
        prepend(self.proof, plan.transitions, last, post)
    }

    /// The way from the disjunction of the starts of `cases` to `post`. They all run the same code, or all run none.
    fn by_cases(&mut self, cases: Vec<Plan>, post: Term, exits: Term) -> Rest {
        let mut cases = cases.into_iter();
        let mut whole = self.remainder(cases.next().expect("there is a case"), post, exits);
        for case in cases {
            let next = self.remainder(case, post, exits);
            let start = self.proof.node(Op::Or, &[whole.start, next.start]);
            let rest = match (whole.rest, next.rest) {
                (Rest::Triple(one), Rest::Triple(other)) => {
                    Rest::Triple(self.proof.step(Rule::Cases, &[], &[], &[one, other]))
                }
                (Rest::Entailment(one), Rest::Entailment(other)) => {
                    let either = self.proof.axiom(axiom::or_e(whole.start, next.start));
                    Rest::Entailment(self.proof.derive(&[start], post, &[one, other, either]))
                }
                _ => unreachable!("the cases run the same code"),
            };
            whole = Remainder { start, rest };
        }
        whole.rest
    }

    fn compound(&mut self, statement: Compound, post: Term, exits: Term) -> Thm {
        match statement {
            Compound::Block(plan) => self.triple(plan, post, exits),
            Compound::Labelled(plan) => {
                let exits = self.proof.node(Op::Or, &[post, exits]);
                let inner = self.triple(plan, post, exits);
                self.proof.step(Rule::Block, &[], &[], &[inner])
            }
            Compound::Exit { statement, end, pre } => {
                let exit = self.proof.rule(Rule::Exit, &[statement, exits]);
                let never_ends = self.proof.axiom(axiom::false_axiom());
                self.proof.step(Rule::Conseq, &[], &[pre, post], &[self.arrivals[&end], exit, never_ends])
            }
            Compound::If { pre, test, defined, then, otherwise } => {
                let premises = [defined, self.triple(then, post, exits), self.triple(otherwise, post, exits)];
                self.proof.step(Rule::If, &[], &[pre, test], &premises)
            }
            Compound::While { rule, operands, defined, body, round_end } => {
                let body = self.triple(body, round_end, exits);
                self.proof.step(rule, &[], &operands, &[defined, body])
            }
        }
    }
}
