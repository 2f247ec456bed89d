//! Moves each read past the writes and the joins that made its memory.
//!
//! Where the forms of the addresses settle it, the context resolves the read in one step. Otherwise the read is taken
//! past the last statement alone, by clauses that leave the search to decide whether that statement concerns it. The
//! read of the earlier memory then becomes relevant, and is expanded in its turn.

use scopecert_kernel::internals::{Op, Term};
use scopecert_logic::axiom;
use scopecert_logic::build::Build;
use scopecert_logic::proof::Thm;
use scopecert_logic::view::View;

use super::frames::Frames;
use super::links;
use crate::config::history::LONG_RUN;
use crate::core::{Core, MemoryRole, Prefer};
use crate::literal::NodeId;
use crate::relevancy::When;
use crate::shapes::{Shapes, Store};

#[derive(Default)]
pub struct Memory {
    pub frames: Frames,
    /// The most joins in the history of any read of a join so far.
    most_joins: usize,
    /// Whether the search has gone back through a long run of `if`s.
    is_in_long_run: bool,
    /// The reads of joins that it met before that, which have no bounds yet.
    unbounded: Vec<NodeId>,
}

impl Memory {
    pub fn is_in_long_run(&self) -> bool {
        self.is_in_long_run
    }

    /// States the demands that a load, a recursive call or another read has because of its memory.
    pub fn expand_read(&mut self, core: &mut Core, node: NodeId) {
        let read = core.term(node);
        let memory = core.memory_read_by(read).expect("the node is a read");
        let outer_role = core.set_memory_role(MemoryRole::Intermediate);
        if let Some(resolved) = core.context.resolve(read) {
            core.demand(When::relevant(node), resolved.equal, Prefer::LastConclusion);
            if let Some(earlier) = resolved.earlier {
                core.know(earlier.defined);
            }
        } else if let View::If { condition, then, otherwise } = core.view(memory) {
            self.bound_at_join(core, node, memory);
            let cases = axiom::if_defined(condition, then, otherwise);
            core.demand_axiom(When::relevant(node), cases, Prefer::FirstConclusion);
            read_each_branch(core, node);
        } else if let Some(store) = core.as_store(memory) {
            reach_store(core, When::relevant(node), store);
            self.read_past_write(core, node, store);
        } else {
            links::expand_read(core, node, memory);
        }
        core.set_memory_role(outer_role);
    }

    /// Demands the bounds of a read of a join, once the search has gone back through a long run of them.
    ///
    /// Bounds bring in the whole run. So a goal that needs no look into it, as most do not, is left without them.
    fn bound_at_join(&mut self, core: &mut Core, read: NodeId, joined: Term) {
        let joins = core.context.past(joined).joins;
        self.most_joins = self.most_joins.max(joins);
        let joins_passed = self.most_joins - joins + 1;
        self.is_in_long_run |= joins > 0 && joins_passed >= LONG_RUN;
        self.unbounded.push(read);
        if !self.is_in_long_run {
            return;
        }
        while let Some(read) = self.unbounded.pop() {
            let term = core.term(read);
            let Some(known) = core.context.bounds_at_join(term) else { continue };
            core.know(known.defined_before);
            for bound in known.bounds {
                core.demand(When::relevant(read), bound, Prefer::LastConclusion);
            }
        }
    }

    fn read_past_write(&mut self, core: &mut Core, node: NodeId, store: Store) {
        let when = When::relevant(node);
        let Store { before, address: written, value, .. } = store;
        let writes_pointer = core.type_op(value) == Op::PointerType;
        match core.view_of(node) {
            View::Load { address, .. } => {
                core.demand_axioms(when, &[axiom::load_miss(before, written, value, address)]);
                let hit = core.same(written, address);
                let when_hit = core.when_true(node, hit);
                core.demand_axioms(when_hit, &[axiom::load_hit(before, written, value, address)]);
            }
            View::Call { .. } => {
                core.demand_term(when, value);
                self.frames.demand_derived_frame(core, node, store);
            }
            View::Content { unit, .. } => {
                core.demand_axioms(when, &[axiom::content_miss(before, written, value, unit)])
            }
            View::PtrInit { object, .. } if writes_pointer => {
                core.demand_axioms(when, &[axiom::ptr_init_keep(before, written, value, object)]);
            }
            View::PtrInit { object, .. } => {
                core.demand_axioms(when, &[axiom::ptr_init_data(before, written, value, object)]);
            }
            View::Unique { address, .. } if writes_pointer => {
                let made = axiom::unique_new(before, written, value);
                let kept = axiom::unique_keep(value, before, address, written);
                core.demand_axioms(when, &[made, kept]);
            }
            View::Unique { address, .. } => {
                core.demand_axioms(when, &[axiom::unique_data(before, written, value, address)]);
            }
            _ => unreachable!("the node is a read"),
        }
    }
}

/// Demands that a read of a join be the read of whichever branch is taken.
fn read_each_branch(core: &mut Core, node: NodeId) {
    let read = core.term(node);
    for taken in [true, false] {
        let moved = core.context.proof.read_in_branch(read, taken);
        let when_taken = core.when_true(node, moved.guard);
        core.demand(when_taken, moved.equal, Prefer::LastConclusion);
        core.know(moved.memory_is_defined);
    }
}

/// States what any read that reaches a store needs to know of it.
fn reach_store(core: &mut Core, when: When, store: Store) {
    let node = core.attach(store.after);
    if core.egraph().operands(node).is_empty() {
        // The parts of the store are as old as it is, however late the read that asks for them.
        let generation_of_read = core.set_generation(core.generation_of(node));
        core.open_store(node);
        for position in 0..Op::Store.shape().arity {
            let thm = core.context.proof.strict(store.after, position);
            core.know(thm);
        }
        core.set_generation(generation_of_read);
    }
    core.demand_term(when, store.address);
    if !core.is_address(store.address) {
        core.demand_axioms(when, &[axiom::store_nil(store.before, store.address, store.value)]);
    }
}

/// Resolves the reads in the hypotheses of a sequent, so that those can be seen to hold before they are relevant.
pub fn resolve_hypotheses(core: &mut Core, thm: Thm) {
    let hypotheses = core.context.proof.sequent(thm).iter().filter(|literal| !literal.is_right());
    let terms: Vec<Term> = hypotheses.flat_map(|literal| core.surface(literal.formula())).collect();
    for term in terms {
        if core.is_closed(term)
            && let Some(resolved) = core.context.resolve(term)
        {
            core.know(resolved.equal);
        }
    }
}
