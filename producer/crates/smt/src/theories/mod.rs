//! The theories: which sequents each operator needs, and when.
//!
//! A theory acts in three ways, from the most eager to the least:
//!
//! 1. It *expands* a node the first time that the node is relevant, and the first time that it has each value. That
//!    states the node's demands, which are finitely many.
//! 2. It looks again at a class that has changed.
//! 3. When all required clauses are satisfied, it offers candidates to a round: instances that could go on for ever, or
//!    that are seldom needed.
//!
//! This file passes each event to the theories that it concerns. A theory with no state is a module of functions.

mod arithmetic;
mod calls;
mod classes;
mod collections;
mod constructors;
mod definedness;
mod derived_lemmas;
mod folds;
mod frames;
mod guesses;
mod layout;
mod links;
mod lpf;
mod machine;
mod memory;
mod model;
mod powers;
mod quantifiers;
mod ranges;
mod rows;
mod splits;
mod validity;

use scopecert_kernel::internals::{Op, Term};
use scopecert_logic::axiom;
use scopecert_logic::build::Build;
use scopecert_logic::proof::Thm;
use scopecert_logic::view::View;

use self::arithmetic::{Arithmetic, Relink};
use self::calls::Calls;

pub use self::frames::unframed_calls;
pub use self::lpf::know_constants;
use self::memory::Memory;
use self::model::Model;
use self::quantifiers::Quantifiers;
use crate::context::Context;
use crate::core::Core;
use crate::instance::{Candidate, Instance, Instances, Source};
use crate::literal::{Lit, NodeId};
use crate::problem::{Lemmas, Problem};
use crate::relevancy::{Event, Occasion, When};

pub struct Theories {
    pub arithmetic: Arithmetic,
    pub calls: Calls,
    pub quantifiers: Quantifiers,
    memory: Memory,
    horizon: Option<folds::Horizon>,
}

impl Theories {
    pub fn new(context: &mut Context, problem: &Problem, lemmas: Lemmas) -> Self {
        Theories {
            arithmetic: Arithmetic::new(),
            calls: Calls::new(context, problem),
            quantifiers: Quantifiers::new(context, lemmas, problem),
            memory: Memory::default(),
            horizon: folds::Horizon::of(context, problem),
        }
    }

    /// States what holds of a new `≡` or `defined` by its form alone.
    pub fn on_new_atom(&mut self, core: &mut Core, atom: NodeId) {
        core.inherit_generation(&[atom]);
        match core.view_of(atom) {
            View::Same(left, right) => layout::know_if_apart(core, left, right),
            View::Defined(term) => definedness::know_if_always_defined(core, term),
            _ => {}
        }
    }

    pub fn on_event(&mut self, core: &mut Core, event: Event) {
        match event {
            Event::Assigned(atom) => self.on_value(core, atom),
            Event::BecameRelevant(node) => self.on_relevant(core, node),
            Event::Definedness(term) => {
                // The axioms that would make a term defined are those that its being undefined calls for.
                if let Some(defined) = core.definedness(term)
                    && core.value(defined).is_none()
                {
                    self.expand_literal_once(core, Lit::new(defined, false));
                }
            }
        }
    }

    fn on_relevant(&mut self, core: &mut Core, node: NodeId) {
        if core.relevancy_mut().begin_expansion(node, Occasion::Relevant) && core.type_of(node) != Term::NONE {
            core.inherit_generation(&[node]);
            self.expand_term(core, node);
        }
        lpf::make_operands_relevant(core, node);
        definedness::make_relevant(core, node);
        classes::on_relevant(core, node);
        self.on_value(core, node);
    }

    /// Reacts to the value of a relevant formula, if it has one.
    fn on_value(&mut self, core: &mut Core, atom: NodeId) {
        let Some(value) = core.value(atom) else { return };
        // A formula that has only just become relevant gets here again when its turn comes.
        if !core.relevancy().is_expanded(atom) {
            return;
        }
        let lit = Lit::new(atom, value);
        self.expand_literal_once(core, lit);
        classes::on_value(core, lit);
        self.arithmetic.on_value(core, lit);
    }

    /// States the demands that a term has whenever it is relevant.
    fn expand_term(&mut self, core: &mut Core, node: NodeId) {
        definedness::track(core, node);
        match core.view_of(node) {
            View::Call { .. } if !core.context.is_recursive_call(core.term(node)) => {
                self.calls.unfold_at_once(core, node)
            }
            View::Call { .. } if self.calls.is_opaque(core, node) => {}
            View::Call { .. } | View::Load { .. } | View::Unique { .. } | View::PtrInit { .. } => {
                self.memory.expand_read(core, node);
            }
            View::Valid { .. } | View::Freeable { .. } | View::Content { .. } => {
                self.memory.expand_read(core, node);
                validity::expand_term(core, node);
            }
            View::Height { symbol, memory, arguments } => {
                core.demand_axioms(When::relevant(node), &[axiom::height(symbol, memory, arguments)]);
            }
            // Each of these looks only at its own operators.
            _ => {
                lpf::expand_term(core, node);
                self.arithmetic.expand_term(core, node);
                collections::expand_term(core, node);
                layout::expand_term(core, node);
                machine::expand_term(core, node);
                rows::expand_term(core, node);
                if self.quantifiers.by_ranges {
                    ranges::expand_term(core, node);
                }
                validity::expand_term(core, node);
            }
        }
    }

    /// States the demands that a formula has whenever it is relevant and has this value, unless that has been done.
    fn expand_literal_once(&mut self, core: &mut Core, lit: Lit) {
        let atom = lit.atom();
        if !core.relevancy_mut().begin_expansion(atom, Occasion::Value(lit.value())) {
            return;
        }
        core.inherit_generation(&[atom]);
        definedness::expand_literal(core, lit);
        lpf::expand_literal(core, lit);
        self.quantifiers.expand_literal(core, lit);
        collections::expand_literal(core, lit);
        layout::expand_literal(core, lit);
        validity::expand_literal(core, lit);
        links::expand_literal(core, lit);
    }

    /// Looks again at the class whose root is `class`.
    pub fn on_changed_class(&mut self, core: &mut Core, class: NodeId) {
        core.charged.other += core.egraph().class_size(class);
        match core.op(core.type_of(class)) {
            Op::IntType => self.arithmetic.link_class(core, class),
            Op::PointerType | Op::AnyPointerType => classes::revisit_pointers(core, class),
            Op::SetType | Op::MapType | Op::SeqType => classes::revisit_collections(core, class),
            Op::MemoryType => classes::revisit_memories(core, class),
            _ => {}
        }
    }

    /// Requires the sequents that cost nothing, but are needed only where the finished assignment goes against them.
    pub fn repair_assignment(&mut self, core: &mut Core, relevant: &[NodeId]) {
        collections::lift_members(core, relevant);
        layout::isolate_fresh_objects(core, relevant);
        self.arithmetic.order_unequal_integers(core, relevant);
        validity::apply_sets(core, relevant);
    }

    /// The same for sequents that bring in arithmetic, and so wait until the others are in force.
    pub fn repair_allocations(&mut self, core: &mut Core, relevant: &[NodeId]) {
        validity::place_in_allocations(core, relevant);
        links::compare_contents(core, relevant);
    }

    /// The instances that the relevant terms call for. Some may be in force already.
    pub fn candidates(&mut self, core: &mut Core, relevant: &[NodeId], made: &Instances) -> Vec<Candidate> {
        let mut found = Vec::new();
        let is_recursive_call = |&node: &NodeId| core.context.is_recursive_call(core.term(node));
        let mut calls: Vec<NodeId> = relevant.iter().copied().filter(is_recursive_call).collect();
        calls.retain(|&call| !self.calls.is_opaque(core, call));
        self.calls.offer_unfoldings(core, &mut self.arithmetic, &calls, made, &mut found);
        for &call in &calls {
            self.memory.frames.offer(core, call, &mut found);
            links::offer(core, call, &calls, &mut found);
            powers::offer(core, call, &calls, &mut found);
            folds::offer(core, call, &calls, self.calls.leaning, made, &mut found);
            derived_lemmas::offer(core, call, &calls, &self.calls, &mut found);
        }
        if let Some(horizon) = &self.horizon {
            found.retain(|candidate| !horizon.hides(core, candidate));
        }
        if core.is_deep {
            // The list that an induction goes down is taken apart by the induction.
            calls.retain(|&call| !self.calls.is_at_subject(core, call));
            splits::offer(core, &calls, relevant, &mut found);
        }
        collections::offer(core, relevant, &mut found);
        if self.quantifiers.guesses {
            collections::offer_indices(core, relevant, &mut found);
        }
        layout::offer(core, relevant, &mut found);
        rows::offer(core, &self.quantifiers.anchors, relevant, &mut found);
        self.arithmetic.offer_other_divisors(core, relevant, &mut found);
        self.arithmetic.offer_values_of_counters(core, &calls, &mut found);
        let model = self.quantifiers.needs_model(core).then(|| Model::new(core, &mut self.arithmetic, relevant));
        self.quantifiers.offer_matches(core, model.as_ref(), &mut self.arithmetic, made, &mut found);
        found
    }

    /// The sequents of an instance.
    pub fn prove(&mut self, core: &mut Core, instance: &Instance) -> Vec<Thm> {
        match instance {
            Instance::Unfold(call) => self.calls.unfold_in_round(core, *call),
            Instance::Term(term) => vec![core.context.proof.reflexive(*term)],
            Instance::Frame(call, scope_at) => vec![frames::frame_by_scope(core, *call, *scope_at)],
            Instance::Agreement(call, before) => Vec::from_iter(links::agreement(core, *call, *before)),
            Instance::Axiom(axiom) | Instance::AxiomFor(axiom, _) => vec![core.context.proof.axiom(*axiom)],
            Instance::Derived { lemma, memory, values } => {
                Vec::from_iter(core.context.derived_instance(*lemma, *memory, values))
            }
            Instance::Match(matched) => {
                let thm = self.quantifiers.instantiate(core, matched);
                if let Source::Lemma(_) = matched.source {
                    memory::resolve_hypotheses(core, thm);
                }
                vec![thm]
            }
        }
    }

    pub fn push_level(&mut self) {
        self.arithmetic.push_level();
    }

    pub fn backtrack(&mut self, level: usize) {
        // A round comes only after every decision. In a long run of `if`s that is after a whole path has been chosen,
        // which the bounds at its joins are there to avoid.
        let relink = if self.memory.is_in_long_run() { Relink::AtOnce } else { Relink::InNextRound };
        self.arithmetic.backtrack(level, relink);
    }
}
