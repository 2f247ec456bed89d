//! ASSIGN-ST and ALLOC-ST.
//!
//! The kernel's rule for `*a := e` has a postcondition in two parts, `q[load(now, a)/x] ∧ r`. The part `q` is the
//! paper's: it is kept because `a` is outside its scopes. The part `r` is computed through the write, as
//! `r[store(now, a, e)/now]`. `assign` uses only `r`, and always applies. `assign_by_scope` uses only `q`.
//! `format-spec/rules.md` has the premises.

use scopecert_base::source::Span;
use scopecert_ir::{ExprId, Obligation};
use scopecert_kernel::internals::{Conditions, Op, Rule, Term, Write, has};
use scopecert_logic::axiom;
use scopecert_logic::build::Build;
use scopecert_logic::place_kind::PlaceKind;
use scopecert_logic::proof::Thm;

use super::cut_point::{CutPoint, Part, PartKind};
use super::executor::Executor;
use super::path::{Path, State};
use crate::tactics::strategy::{FIRST, QUICK};
use crate::vcgen::discharge::Mode;
use crate::vcgen::origin::heading;
use crate::vcgen::transitions::Transition;

const APPLIES: &str = "the rule applies to a typed write";

/// `*address := value;`
#[derive(Clone, Copy)]
pub struct Assignment {
    pub address: ExprId,
    pub value: ExprId,
    pub span: Span,
}

/// What the premises of a rule conclude, from the precondition. A condition that is `true` needs no premise.
struct Premises {
    /// That the write does not fault.
    safety: Term,
    /// That the postcondition holds after it.
    post: Term,
    /// That the write is outside the scopes of `q` and of the address.
    scopes: Vec<Term>,
}

impl Premises {
    fn of(conditions: &Conditions) -> Self {
        let mut goals = conditions.premises.iter().map(|premise| premise.sequent[1].formula());
        let safety = goals.next().unwrap_or(Term::TRUE);
        let post = goals.next().unwrap_or(Term::TRUE);
        Premises { safety, post, scopes: goals.collect() }
    }
}

/// The operands of a step, in the order of the format.
fn operands(write: &Write) -> [Term; 5] {
    [write.pre, write.statement, write.variable, write.q, write.r]
}

impl Executor<'_, '_> {
    /// `{now ≡ m ∧ facts} *a := e {now ≡ store(m, a, e) ∧ facts}`, with `a` and `e` read in `m`.
    pub fn assign(&mut self, path: &mut Path, assignment: Assignment) {
        let address = self.code(assignment.address);
        let value = self.code(assignment.value);
        let before = path.state.clone();
        let pre = self.assertion(&before);
        let statement = self.node(Op::Assign, &[address, value]);
        let store = self.node(Op::Store, &[Term::NOW, address, value]);
        path.state.memory = self.at(store, before.memory);
        self.discharger.writes.insert(path.state.memory, assignment.span);

        // `q` does not mention the rule's variable, so any of the right type will do.
        let variable = self.variable(self.ty(value), 0);
        let write = Write { pre, statement, variable, q: Term::TRUE, r: self.assertion(&path.state) };
        let premises = Premises::of(&write.assign(self.terms_mut()).expect(APPLIES));
        let mut thms = self.and_rules(&[pre, premises.post]);
        thms.push(self.proof().rule(Rule::Subst, &[Term::NOW, before.memory, store]));
        let safety = self.write_is_safe(&before, premises.safety, assignment.address, Some(assignment.value));
        let post = self.proof().derive(&[pre], premises.post, &thms);
        path.transitions.push(Transition::Triple(self.proof().step(
            Rule::Assign,
            &[],
            &operands(&write),
            &[safety, post],
        )));
    }

    /// The paper's own form of the rule, which keeps the whole of `target` by its scopes. The transitions lead from
    /// `state` through the assignment to `target`. There are none if that is not easy.
    pub fn assign_by_scope(
        &mut self,
        state: &State,
        assignment: Assignment,
        target: &CutPoint,
    ) -> Option<[Transition; 2]> {
        let address = self.code(assignment.address);
        let value = self.code(assignment.value);
        // A predicate has no scope, so it gives way to its body.
        let parts: Vec<Term> = target.parts.iter().map(|part| self.unfolded_if_about_now(part.formula)).collect();
        let post = self.conjunction(&parts);

        // An `assert only` is how a user arranges an assertion so that a write into a structure is outside its scopes.
        let is_arranged = matches!(
            target.parts.last(),
            Some(Part { kind: PartKind::Written(origin), .. }) if origin.obligation == Obligation::Assertion
        );
        let is_promising = !self.quantifies_over_now(post) && (is_arranged || !self.may_read(&parts, address));
        if self.discharger.mode == Mode::Skip || !is_promising {
            return None;
        }

        let what = "what follows is kept by its scopes";
        let _span = tracing::debug_span!("scopes", message = %heading(self.module(), assignment.span, what)).entered();

        // `q` is the postcondition with a variable in place of each read of the written unit.
        let pre = self.assertion(state);
        let statement = self.node(Op::Assign, &[address, value]);
        let variable = self.new_name(self.ty(value));
        let read = self.node(Op::Load, &[Term::NOW, address]);
        let q = self.replaced(post, |terms, node| {
            if node == read { Some(variable) } else { (!terms.has(node, has::NOW)).then_some(node) }
        });
        let write = Write { pre, statement, variable, q, r: Term::TRUE };
        let premises = Premises::of(&write.assign(self.terms_mut()).ok()?);

        // The premises are proved from the last, since those about scopes are the likeliest to fail.
        let context = self.context(state);
        let for_scopes = if is_arranged { FIRST } else { QUICK };
        let goals = premises.scopes.iter().rev().map(|&goal| (goal, for_scopes)).chain([(premises.post, FIRST)]);
        let mut proved: Vec<Thm> = Vec::new();
        for (goal, strategy) in goals.filter(|&(goal, _)| goal != Term::TRUE) {
            let there = self.at(goal, state.memory);
            let thm = self.discharger.try_prove(&context, there, strategy)?;
            proved.push(self.conclude_about_now(state, goal, &[thm]));
        }
        let reached = State { memory: Term::NOW, facts: post, ..state.clone() };
        let context = self.context(&reached);
        let refolded = self.discharger.try_prove(&context, target.formula, QUICK)?;
        proved.push(self.write_is_safe(state, premises.safety, assignment.address, Some(assignment.value)));
        proved.reverse();

        let triple = self.proof().step(Rule::Assign, &[], &operands(&write), &proved);
        let thm = self.conclude(&reached, target.formula, &[refolded]);
        Some([Transition::Triple(triple), Transition::Entailment { from: post, thm }])
    }

    fn unfolded_if_about_now(&mut self, formula: Term) -> Term {
        if self.terms().has(formula, has::NOW) { self.without_predicates(formula) } else { formula }
    }

    /// Whether a quantifier in `formula` reads `now`. Under a quantifier a scope is seldom defined at every value.
    fn quantifies_over_now(&self, formula: Term) -> bool {
        let is_about_now = |term: Term| self.terms().has(term, has::NOW);
        self.subterms_within(formula, is_about_now)
            .into_iter()
            .any(|term| self.op(term) == Op::Forall && is_about_now(term))
    }

    /// Whether some recursive function in `formulas` reads places of the kind of `address`.
    fn may_read(&self, formulas: &[Term], address: Term) -> bool {
        let prover = &self.discharger.prover;
        let (place, _) = PlaceKind::of(self.terms(), address);
        let reads_place = |call: Term| prover.theory.functions[self.callee(call)].may_read(place, self.terms());
        prover.recursive_calls(formulas).into_iter().any(reads_place)
    }

    /// `{now ≡ m ∧ facts} *a := alloc(t) {∃n. now ≡ store(m, a, n) ∧ facts ∧ untouched(m, n)}`, and then a name for
    /// `n`.
    pub fn allocate(&mut self, path: &mut Path, written: ExprId, span: Span) {
        let address = self.code(written);
        let before = path.state.clone();
        let pre = self.assertion(&before);
        let statement = self.node(Op::Alloc, &[address]);

        // The rule's own variable for the new object may not be free in the postcondition, so that has a second.
        let pointer_type = self.operand(self.ty(address), 0);
        let object = self.new_name(pointer_type);
        let named = self.new_name(pointer_type);
        let (store, untouched) = self.allocation(address, object);
        let (named_store, named_untouched) = self.allocation(address, named);

        path.state.memory = self.at(named_store, before.memory);
        let fact = self.at(named_untouched, before.memory);
        let untouched_before = self.at(untouched, before.memory);
        path.state.facts = self.conjunction(&[before.facts, fact]);
        self.discharger.writes.insert(path.state.memory, span);

        let body = self.assertion(&path.state);
        let write = Write { pre, statement, variable: object, q: Term::TRUE, r: self.there_is(named, body) };
        let body_after_write = self.at(body, store);
        let premises = Premises::of(&write.alloc(self.terms_mut(), false).expect(APPLIES));

        // The witness for `n` is the rule's object.
        let witnessed = self.substituted(body_after_write, &[(named, object)]);
        let facts = self.conjunction(&[before.facts, untouched_before]);
        let mut thms = self.and_rules(&[pre, witnessed, facts]);
        for term in [store, untouched] {
            thms.push(self.proof().rule(Rule::Subst, &[Term::NOW, before.memory, term]));
        }
        thms.push(self.proof().axiom(axiom::same_true_1(untouched, untouched_before)));
        thms.push(self.proof().exists_intro(named, body_after_write, object));

        let safety = self.write_is_safe(&before, premises.safety, written, None);
        let post = self.proof().derive(&[pre, untouched], premises.post, &thms);
        // The number 0 says that the postcondition leaves out the paper's `Unique`, `PtrInit` and `InHeap`.
        let triple = self.proof().step(Rule::Alloc, &[0], &operands(&write), &[safety, post]);
        path.transitions.push(Transition::Triple(triple));
        path.transitions.push(Transition::Naming { variable: named, body });
    }

    /// `store(now, address, object)` and `untouched(now, object)`.
    fn allocation(&mut self, address: Term, object: Term) -> (Term, Term) {
        let any = self.cast(object);
        (self.node(Op::Store, &[Term::NOW, address, object]), self.node(Op::Untouched, &[Term::NOW, any]))
    }
}
