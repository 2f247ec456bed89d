//! WHILE-ST, with a variant or without.

use scopecert_kernel::internals::{Op, Rule, Term};
use scopecert_logic::build::Build;
use scopecert_logic::model::Obligation;
use scopecert_logic::model::{Command, Located, Loop};
use scopecert_logic::proof::Thm;

use super::Walker;
use super::links::Link;
use super::state::State;
use super::target::{Part, Target};
use crate::vcgen::obligations::{Mode, Origin};

impl Walker<'_, '_> {
    /// `before` is an assignment that comes first, to a variable that the loop writes too.
    pub(super) fn repeat(
        &mut self,
        state: &mut State,
        links: &mut Vec<Link>,
        before: Option<&Command>,
        repeated: &Loop,
    ) {
        let written: Vec<Term> = repeated.invariants.iter().map(|invariant| self.expanded(state, invariant)).collect();
        self.keep_memory(state, links);
        let kept = [vec![Part::Kept(state.facts)], self.kept_by(state, repeated, &written)].concat();
        let parts = |obligation| {
            let own = written
                .iter()
                .zip(&repeated.invariants)
                .map(|(&formula, at)| Part::Written(formula, Origin::new(obligation, at)));
            kept.iter().copied().chain(own).collect()
        };
        let (entry, again) =
            (self.target(parts(Obligation::InvariantOnEntry)), self.target(parts(Obligation::InvariantKept)));
        self.reach(state, links, before, &entry);
        state.said.extend(written);
        let (test, goal) = (repeated.condition.term, self.def(repeated.condition.term));
        let at_head = State { memory: Term::NOW, facts: entry.formula, instances: Vec::new(), ..state.clone() };
        let defined = self.safe(&at_head, goal, None, Some(&repeated.condition));
        let inside = State { facts: self.node(Op::And, &[entry.formula, test]), ..at_head };
        self.obligations.branches.push((repeated.condition.span, true));
        let triple = match self.variant(repeated) {
            Some(variant) => self.totally(inside, repeated, variant, again, defined),
            None => {
                let body = self.body(inside.facts, inside, &repeated.body, &again);
                self.proof().step(Rule::While, &[], &[entry.formula, test], &[defined, body])
            }
        };
        self.obligations.branches.pop();
        links.push(Link::Triple(triple));
        let post = self.proof().triple(triple).post;
        self.enter(state, links, post);
    }

    /// The rule for a variant needs a body that ends.
    fn variant<'a>(&mut self, repeated: &'a Loop) -> Option<&'a Located> {
        let is_total = self.claim.total() == Some(true);
        if is_total && repeated.variant.is_none() && self.obligations.mode != Mode::Idle {
            self.obligations.give_up(
                Origin::at(Obligation::VariantDecreases, repeated.condition.span),
                None,
                false,
                Vec::new(),
            );
        }
        let mut inner_loops = Command::nested(&repeated.body).filter_map(Command::as_loop);
        repeated.variant.as_ref().filter(|_| inner_loops.all(|inner| inner.variant.is_some()))
    }

    fn totally(&mut self, inside: State, repeated: &Loop, written: &Located, mut again: Target, defined: Thm) -> Thm {
        let (invariant, variant, before, zero) =
            (again.formula, self.expanded(&inside, written), self.name(Term::INT), self.number(0));
        let (bounded, context) = (self.node(Op::AtMost, &[zero, variant]), self.context(&inside));
        let natural =
            self.obligations.prove(&context, bounded, Origin::at(Obligation::VariantNotNegative, written.span));
        let natural = self.conclude(&inside, bounded, &[natural]);
        let (named, smaller) = (self.same(variant, before), self.node(Op::Less, &[variant, before]));
        again.parts.push(Part::Written(smaller, Origin::at(Obligation::VariantDecreases, written.span)));
        again.formula = self.node(Op::And, &[invariant, smaller]);
        let pre = self.node(Op::And, &[inside.facts, named]);
        let body = self.body(pre, inside, &repeated.body, &again);
        self.proof().step(
            Rule::WhileTotal,
            &[],
            &[invariant, repeated.condition.term, variant, before],
            &[defined, natural, body],
        )
    }

    fn body(&mut self, pre: Term, mut state: State, commands: &[Command], exit: &Target) -> Thm {
        let mut links = Vec::new();
        self.enter(&mut state, &mut links, pre);
        self.block(commands, &mut state, &mut links, Some(exit));
        self.close(links, exit.formula)
    }
}
