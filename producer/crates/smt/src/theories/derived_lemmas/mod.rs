//! The instances of derived lemmas that the relevant calls ask for.
//!
//! Many of these lemmas speak of a function's *traversal*: the function that gives the set of the records that it
//! visits. To keep them apart from the nodes of the e-graph, this file calls the elements of that set *records*. An
//! instance about one record is offered only if the search already holds that the record is in some such set.

mod deep;
mod queries;
mod records;
mod scopes;
mod slices;

use scopecert_kernel::internals::Term;
use scopecert_logic::build::Build;
use scopecert_logic::derived_lemma::{DerivedLemma, Property};

use self::queries::{cheap_cost, traversal_calls};
use crate::config::cost;
use crate::core::Core;
use crate::instance::{Candidate, Instance};
use crate::literal::NodeId;
use crate::theories::calls::Calls;

/// Offers the derived lemmas about `call`, which is one of the relevant recursive calls `all_calls`.
pub fn offer(core: &mut Core, call: NodeId, all_calls: &[NodeId], calls: &Calls, found: &mut Vec<Candidate>) {
    let term = core.term(call);
    let mut offers = Offers {
        call,
        function: core.callee(term),
        memory: core.term(core.memory_of_call(call)),
        arguments: core.arguments(term),
        found,
    };
    if core.is_scope_call(term) {
        return offers.about_scope(core);
    }
    // A call that resolves to an earlier one leaves the lemmas to that one.
    if core.context.resolve(term).is_some() {
        return;
    }
    if core.ty(term) == Term::INT {
        offers.offer_cheaply(core, call, Property::NotNegative, &[]);
    }
    if !core.is_defined(call) {
        offers.offer_cheaply(core, call, Property::Defined, &[]);
        if core.is_pure_call(term) {
            // It is of use only if the function is not defined everywhere, so it waits for that lemma.
            let cost = cheap_cost(core, call) + cost::DERIVED_ON_NATURALS;
            offers.offer_in(core, offers.memory, call, cost, Property::DefinedOnNaturals, &[]);
        }
    }
    if core.context.functions[offers.function].is_slice {
        return offers.about_slice(core);
    }
    let Some(traversal) = &core.context.functions[offers.function].traversal else { return };
    if core.is_deep {
        offers.about_other_traversals(core, traversal);
    }
    if traversal.function == offers.function {
        offers.about_records_of_traversal(core, traversal);
        offers.about_cycle(core, traversal, all_calls);
    } else {
        let traversals = traversal_calls(core, call, traversal, all_calls);
        offers.about_value(core, traversal, &traversals);
        offers.about_each_record(core, traversal, &traversals, calls);
        if core.is_deep {
            offers.about_single_records(core, traversal, &traversals, all_calls);
        }
    }
}

/// One call, and where the instances about it go.
struct Offers<'a> {
    call: NodeId,
    function: usize,
    memory: Term,
    arguments: Vec<Term>,
    found: &'a mut Vec<Candidate>,
}

impl Offers<'_> {
    /// Offers a lemma, if this proof may use it, at the call's arguments and then the values `more`.
    fn offer_in(&mut self, core: &Core, memory: Term, owner: NodeId, cost: u32, property: Property, more: &[Term]) {
        let lemma = DerivedLemma { function: self.function, property };
        if core.context.derived_lemmas().may_use(lemma) {
            let values = [&self.arguments[..], more].concat();
            self.found.push(Candidate { cost, owner, instance: Instance::Derived { lemma, memory, values } });
        }
    }

    /// Offers a lemma in the call's memory that brings in no call at a new record.
    fn offer_cheaply(&mut self, core: &Core, owner: NodeId, property: Property, more: &[Term]) {
        self.offer_in(core, self.memory, owner, cheap_cost(core, owner), property, more);
    }
}
