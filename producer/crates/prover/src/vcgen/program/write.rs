//! ASSIGN-ST and ALLOC-ST.

use scopecert_base::source::Span;
use scopecert_kernel::internals::{Conditions, Op, Rule, Term, Write, has};
use scopecert_logic::axiom;
use scopecert_logic::build::Build;
use scopecert_logic::model::Located;
use scopecert_logic::model::Obligation;
use scopecert_logic::place_kind::PlaceKind;
use scopecert_logic::proof::Thm;

use super::Walker;
use super::links::Link;
use super::state::State;
use super::target::{Part, Target};
use crate::tactics::strategy::{FIRST, QUICK};
use crate::vcgen::obligations::Mode;

const APPLIES: &str = "the rule applies to a typed write";

fn goals(conditions: &Conditions) -> Vec<Term> {
    conditions.premises.iter().map(|(_, sequent)| sequent[1].formula()).collect()
}

impl Walker<'_, '_> {
    /// The whole postcondition is computed through the write.
    pub(super) fn assign(
        &mut self,
        state: &mut State,
        links: &mut Vec<Link>,
        address: &Located,
        value: &Located,
        span: Span,
    ) {
        let (pre, statement) = (self.assertion(state), self.node(Op::Assign, &[address.term, value.term]));
        let (before, store) = (state.clone(), self.node(Op::Store, &[Term::NOW, address.term, value.term]));
        state.memory = self.at(store, before.memory);
        self.obligations.writes.insert(state.memory, span);
        let (variable, r) = (self.variable(self.ty(value.term), 0), self.assertion(state));
        let write = Write { pre, statement, variable, q: Term::TRUE, r };
        let needed = goals(&write.assign(self.terms_mut()).expect(APPLIES));
        let mut thms = self.and_rules(&[pre, needed[1]]);
        thms.push(self.proof().rule(Rule::Subst, &[Term::NOW, before.memory, store]));
        let premises =
            [self.safe(&before, needed[0], Some(address), Some(value)), self.proof().derive(&[pre], needed[1], &thms)];
        links.push(Link::Triple(self.proof().step(
            Rule::Assign,
            &[],
            &[pre, statement, variable, Term::TRUE, r],
            &premises,
        )));
    }

    /// The paper's own form of the rule, which keeps the whole of `target` by its scopes.
    pub(super) fn assign_by_scope(
        &mut self,
        state: &State,
        links: &mut Vec<Link>,
        address: &Located,
        value: &Located,
        target: &Target,
    ) -> Option<()> {
        let is_about_now = |walker: &Self, formula: Term| walker.terms().has(formula, has::NOW);
        let mut plain = |part: &Part| {
            if is_about_now(self, part.formula()) { self.without_predicates(part.formula()) } else { part.formula() }
        };
        let parts: Vec<Term> = target.parts.iter().map(&mut plain).collect();
        let post = self.conjunction(&parts);
        // Under a quantifier a scope is seldom defined at every value.
        let nodes = self.subterms_within(post, |term| is_about_now(self, term));
        let quantifies = nodes.into_iter().any(|term| self.op(term) == Op::Forall && is_about_now(self, term));
        // A write into a structure is outside its scopes only where the user has arranged the assertion so.
        let (place, calls) =
            (PlaceKind::of(self.terms(), address.term).0, self.obligations.prover.recursive_calls(&parts));
        let functions = &self.obligations.prover.theory.functions;
        let is_inside = calls.into_iter().any(|call| functions[self.callee(call)].may_read(place, self.terms()));
        let is_arranged =
            matches!(target.parts.last(), Some(Part::Written(_, origin)) if origin.obligation == Obligation::Assertion);
        (self.obligations.mode != Mode::Idle && !quantifies && (is_arranged || !is_inside)).then_some(())?;
        let (pre, statement) = (self.assertion(state), self.node(Op::Assign, &[address.term, value.term]));
        let (variable, written) = (self.name(self.ty(value.term)), self.node(Op::Load, &[Term::NOW, address.term]));
        let q = self.replaced(post, |terms, node| {
            if node == written { Some(variable) } else { (!terms.has(node, has::NOW)).then_some(node) }
        });
        let needed = goals(&Write { pre, statement, variable, q, r: Term::TRUE }.assign(self.terms_mut()).ok()?);
        let (context, mut premises) = (self.context(state), Vec::new());
        for (position, &goal) in needed.iter().enumerate().skip(1).rev() {
            let there = self.at(goal, state.memory);
            let thm = self.obligations.try_prove(
                &context,
                there,
                if position == 1 || is_arranged { FIRST } else { QUICK },
            )?;
            premises.insert(0, self.conclude_now(state, goal, &[thm]));
        }
        let reached = State { memory: Term::NOW, facts: post, ..state.clone() };
        let context = self.context(&reached);
        let folded = self.obligations.try_prove(&context, target.formula, QUICK)?;
        premises.insert(0, self.safe(state, needed[0], Some(address), Some(value)));
        links.push(Link::Triple(self.proof().step(
            Rule::Assign,
            &[],
            &[pre, statement, variable, q, Term::TRUE],
            &premises,
        )));
        links.push(Link::Entail { from: post, thm: self.conclude(&reached, target.formula, &[folded]) });
        Some(())
    }

    pub(super) fn allocate(&mut self, state: &mut State, links: &mut Vec<Link>, address: &Located, span: Span) {
        let (pre, statement, before) = (self.assertion(state), self.node(Op::Alloc, &[address.term]), state.clone());
        let [object, named] = [(); 2].map(|()| self.name(self.operand(self.ty(address.term), 0)));
        let [(store, untouched), (named_store, named_untouched)] = [object, named].map(|object| {
            let any = self.cast(object);
            (self.node(Op::Store, &[Term::NOW, address.term, object]), self.node(Op::Untouched, &[Term::NOW, any]))
        });
        let [memory, fact, untouched_here] =
            [named_store, named_untouched, untouched].map(|term| self.at(term, before.memory));
        (state.memory, state.facts) = (memory, self.conjunction(&[state.facts, fact]));
        self.obligations.writes.insert(state.memory, span);
        let body = self.assertion(state);
        let (r, written_body) = (self.there_is(named, body), self.at(body, store));
        let write = Write { pre, statement, variable: object, q: Term::TRUE, r };
        let needed = goals(&write.alloc(self.terms_mut(), false).expect(APPLIES));
        let (instance, facts) =
            (self.substituted(written_body, &[(named, object)]), self.conjunction(&[before.facts, untouched_here]));
        let mut thms: Vec<Thm> = self.and_rules(&[pre, instance, facts]);
        thms.extend([store, untouched].map(|term| self.proof().rule(Rule::Subst, &[Term::NOW, before.memory, term])));
        thms.push(self.proof().axiom(axiom::same_true_1(untouched, untouched_here)));
        thms.push(self.proof().exists_intro(named, written_body, object));
        let premises = [
            self.safe(&before, needed[0], Some(address), None),
            self.proof().derive(&[pre, untouched], needed[1], &thms),
        ];
        links.push(Link::Triple(self.proof().step(
            Rule::Alloc,
            &[0],
            &[pre, statement, object, Term::TRUE, r],
            &premises,
        )));
        links.push(Link::Name { variable: named, body });
    }
}
