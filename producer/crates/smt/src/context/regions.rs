//! Says in plain terms when an address lies in a region of a frame.
//!
//! A frame speaks of units of every type, so it names `Nodes(x)->next` as
//! `exists q :: q in Nodes(x) and u == &q->next`. For the address `&p->next` that is just `p in Nodes(x)`, and for
//! `&p->val` it is false. A search that is given those needs no witness for the `exists`, and does not unfold the
//! functions at it.

use scopecert_kernel::internals::{Literal, Op, Term};
use scopecert_logic::build::Build;
use scopecert_logic::place_kind::PlaceKind;
use scopecert_logic::proof::Thm;
use scopecert_logic::variables::placeholder;
use scopecert_logic::view::View;
use tracing::subscriber::{NoSubscriber, with_default};

use super::Context;
use crate::config::regions;
use crate::problem::{Effort, Lemmas, Problem};

impl Context<'_> {
    /// `thm`, which is `frame` at `address`, with each region among its conclusions put plainly if it can be.
    pub(crate) fn with_plain_regions(&mut self, mut thm: Thm, frame: Term, address: Term) -> Thm {
        if self.op(frame) != Op::Forall {
            return thm;
        }
        let (kind, selectors) = PlaceKind::of(self.terms(), address);
        let general: Vec<Term> = selectors
            .iter()
            .zip(0..)
            .map(|(&one, i)| {
                let ty = self.ty(one);
                placeholder(self.terms_mut(), ty, i)
            })
            .collect();
        let any_address = kind.address(self.terms_mut(), &general);
        let unit = self.cast(any_address);
        let instance = self.opened(frame, unit);
        let View::Implies(_, cases) = self.view(instance) else { return thm };
        let pairs: Vec<(Term, Term)> = general.into_iter().zip(selectors).collect();
        for region in self.flattened(Op::Or, cases) {
            let own = self.substituted(region, &pairs);
            if self.proof.sequent(thm).contains(&Literal::right(own))
                && let Some(plain) = self.plain_region(region, any_address)
            {
                let plain = self.proof.instance(plain, &pairs);
                thm = self.proof.cut(&[thm, plain]);
            }
        }
        thm
    }

    /// `region ⊢ pointer in set`, or `region ⊢`, where `region` says that `address` is named by a member of a set.
    fn plain_region(&mut self, region: Term, address: Term) -> Option<Thm> {
        if let Some(&known) = self.plain_regions.get(&region) {
            return known;
        }
        let View::Not(never) = self.view(region) else { return None };
        let View::Forall { ty, body } = self.view(never) else { return None };
        let View::And(is_member, _) = self.view(self.operand(body, 0)) else { return None };
        let View::In { set, .. } = self.view(is_member) else { return None };

        // The guess is that it can only be the address itself, or the record that it is a field of. If it is wrong
        // there is no proof.
        let mut pointers = vec![address, self.cast(address)];
        pointers.extend(self.terms().inside(Op::Field, address));
        let member = pointers.into_iter().find(|&pointer| self.ty(pointer) == ty);
        let goals = [None].into_iter().chain(member.map(|member| Some(self.node(Op::In, &[member, set]))));

        // What the set is does not matter, and its functions would only be unfolded.
        let any_set = self.proof.variable_for(set, self.ty(set));
        let effort = Effort { depth: regions::DEPTH, work: regions::STEPS, lemmas: Lemmas::None };
        let mut proved = None;
        for goal in Vec::from_iter(goals) {
            let [region, goal] = [Some(region), goal]
                .map(|formula| Some(self.replaced(formula?, |_, node| (node == set).then_some(any_set))));
            let problem = Problem { hypotheses: Vec::from_iter(region), goal, ..Problem::default() };
            if let Ok(thm) = with_default(NoSubscriber::default(), || self.solve(&problem, effort)) {
                proved = Some(self.proof.instance(thm, &[(any_set, set)]));
                break;
            }
        }
        self.plain_regions.insert(region, proved);
        proved
    }
}
