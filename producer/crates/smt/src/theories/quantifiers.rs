//! Quantifiers and lemmas: offers an instance for each match of a trigger, and proves those that a round picks.

use std::rc::Rc;

use index_vec::IndexVec;
use rustc_hash::{FxHashMap, FxHashSet};
use scopecert_kernel::internals::{Op, Rule, Term};
use scopecert_logic::axiom;
use scopecert_logic::build::Build;
use scopecert_logic::proof::Thm;
use scopecert_logic::view::View;

use super::arithmetic::Arithmetic;
use super::guesses::Guesser;
use super::model::Model;
use super::ranges::{self, Point};
use super::rows::{self, Anchor};
use crate::config::cost;
use crate::context::{Context, LemmaId, Outline};
use crate::core::Core;
use crate::instance::{Candidate, Instance, Instances, Matched, QuantifierId, Source};
use crate::literal::{Lit, NodeId};
use crate::matching::{Graph, Match, Matcher};
use crate::problem::{Leaning, Lemmas, Problem};
use crate::shapes::Shapes;
use crate::triggers::{CallOfVariables, Head, Range, Triggers, can_trigger};

/// Patterns match the relevant part of the e-graph.
impl Graph for Core<'_, '_> {
    type Head = Head;
    type Ground = Term;
    type Sort = Term;

    fn root(&self, node: NodeId) -> NodeId {
        self.egraph().root(node)
    }

    fn head(&self, node: NodeId) -> Head {
        Head::of(self.terms(), self.term(node))
    }

    fn sort(&self, node: NodeId) -> Term {
        self.type_of(node)
    }

    fn operands(&self, node: NodeId) -> &[NodeId] {
        self.egraph().operands(node)
    }

    fn members(&self, node: NodeId) -> impl Iterator<Item = NodeId> {
        self.relevant_members(node)
    }

    fn node_of(&self, term: Term) -> Option<NodeId> {
        self.find(term)
    }

    /// The numbers and the problem's own terms of this type, one of each class.
    fn values_of_sort(&self, ty: Term) -> Vec<NodeId> {
        let mut classes = FxHashSet::default();
        let mut values = Vec::new();
        for &node in self.relevancy().relevant() {
            let is_plain = self.generation_of(node) == 0 || self.op_of(node) == Op::Number;
            if self.type_of(node) == ty && is_plain && classes.insert(self.egraph().root(node)) {
                values.push(node);
            }
        }
        values
    }
}

pub struct Quantifier {
    /// That a `forall` is true, or that an `exists` is not. Its instances hold only then.
    pub guard: Lit,
    pub triggers: Rc<Triggers>,
    /// In a search by ranges, this takes the place of the triggers.
    range: Option<Rc<Range>>,
}

pub struct Quantifiers {
    quantifiers: IndexVec<QuantifierId, Quantifier>,
    lemmas: Lemmas,
    /// See `Problem::guesses`.
    pub guesses: bool,
    /// Whether the search has a leaning, and so makes as few instances as it can.
    is_sparing: bool,
    /// See `Problem::by_ranges`.
    pub by_ranges: bool,
    /// In such a search, the atoms of the indices that the goal reads.
    goal_atoms: Vec<Term>,
    helpers: Vec<LemmaId>,
    pub anchors: Vec<Anchor>,
}

impl std::ops::Index<QuantifierId> for Quantifiers {
    type Output = Quantifier;

    fn index(&self, quantifier: QuantifierId) -> &Quantifier {
        &self.quantifiers[quantifier]
    }
}

impl Quantifiers {
    pub fn new(context: &mut Context, lemmas: Lemmas, problem: &Problem) -> Self {
        let helpers = problem.helpers.clone();
        let goal = problem.goal.filter(|_| problem.by_ranges);
        let goal_atoms = goal.map_or_else(Vec::new, |goal| ranges::atoms_of_indices(context, goal));
        Quantifiers {
            quantifiers: IndexVec::new(),
            lemmas,
            guesses: problem.guesses,
            is_sparing: problem.leaning != Leaning::None,
            by_ranges: problem.by_ranges,
            goal_atoms,
            helpers,
            anchors: Vec::new(),
        }
    }

    /// Notes a literal that says something of all values.
    pub fn expand_literal(&mut self, core: &mut Core, lit: Lit) {
        let formula = core.term(lit.atom());
        let is_universal = match core.view(formula) {
            View::Forall { .. } => lit.value(),
            View::Not(negated) => !lit.value() && core.op(negated) == Op::Forall,
            _ => false,
        };
        if is_universal && !core.context.is_linking_frame(formula) {
            let range = if self.by_ranges { core.context.range_of(formula) } else { None };
            let by_predicates = if self.by_ranges { core.context.triggers_by_predicates(formula) } else { None };
            if range.is_none() && by_predicates.is_none() {
                rows::note_anchors(core, lit, &mut self.anchors);
            }
            let triggers = by_predicates.unwrap_or_else(|| core.context.quantifier_triggers(formula));
            self.quantifiers.push(Quantifier { guard: lit, triggers, range });
        }
    }

    /// The quantifiers that hold at present, and the lemmas.
    fn sources(&self, core: &Core) -> Vec<(Source, Rc<Triggers>)> {
        let mut sources = Vec::new();
        for (id, Quantifier { guard, triggers, .. }) in self.quantifiers.iter_enumerated() {
            if core.is_relevant(guard.atom()) && core.sat().holds(*guard) == Some(true) {
                sources.push((Source::Quantifier(id), triggers.clone()));
            }
        }
        for (id, lemma) in core.context.lemmas(self.lemmas) {
            sources.push((Source::Lemma(id), lemma.triggers.clone()));
        }
        for &id in &self.helpers {
            sources.push((Source::Lemma(id), core.context.lemma(id).triggers.clone()));
        }
        sources
    }

    /// Whether some lemma is tested in a model. A search that takes even the routine lemmas makes every match.
    pub fn needs_model(&self, core: &Core) -> bool {
        self.lemmas == Lemmas::OfFunctions && core.context.lemmas(self.lemmas).any(|(_, lemma)| lemma.outline.is_some())
    }

    pub fn offer_matches(
        &self,
        core: &mut Core,
        model: Option<&Model>,
        arithmetic: &mut Arithmetic,
        made: &Instances,
        found: &mut Vec<Candidate>,
    ) {
        let sources = self.sources(core);
        if sources.is_empty() {
            return;
        }
        let is_top = |op: Op| can_trigger(op) || (op == Op::Cast && core.context.relates_memories());
        let tops = core.relevancy().relevant().iter().copied().filter(|&node| is_top(core.op_of(node)));
        let matcher = Matcher::new(core, core.up_to_congruence(tops));
        let mut offers = Offers { matcher, made: made_by_classes(core, made), is_sparing: self.is_sparing, found };
        let reads = if self.by_ranges { ranges::relevant_reads(core, &self.goal_atoms) } else { Vec::new() };
        for (source, triggers) in sources {
            if let (Source::Lemma(id), Some(model)) = (source, model)
                && let Some(outline) = core.context.lemma(id).outline.clone()
            {
                offers.offer_unsatisfied(core, id, &outline, model);
                continue;
            }
            if let Source::Quantifier(id) = source
                && let Some(range) = &self[id].range
            {
                for Point { values, cost, owner } in ranges::points(core, arithmetic, range, &reads) {
                    offers.offer(core, cost, owner, Matched { source, values });
                }
                continue;
            }
            let first = offers.found.len();
            offers.offer_all(core, source, &triggers);
            if self.by_ranges && matches!(source, Source::Quantifier(_)) && triggers.guesses.is_some() {
                ranges::delay_off_goal(core, &mut offers.found[first..], &self.goal_atoms);
            }
            if let Source::Quantifier(id) = source {
                let formula = self[id].guard.atom();
                if self.guesses || core.op_of(formula) == Op::Not {
                    offers.offer_guesses(core, source, formula, &triggers);
                }
            }
        }
        core.charged.matching += offers.matcher.steps();
    }

    pub fn instantiate(&self, core: &mut Core, matched: &Matched) -> Thm {
        let values: Vec<Term> = matched.values.iter().map(|&value| core.term(value)).collect();
        match matched.source {
            Source::Lemma(lemma) => {
                let (&memory, values) = values.split_last().expect("a match of a lemma has a memory");
                core.context.lemma_instance(lemma, memory, values)
            }
            Source::Quantifier(quantifier) => eliminate(core, core.term(self[quantifier].guard.atom()), &values),
        }
    }
}

/// The same match, with the root of each value in its place.
fn by_classes(core: &Core, matched: &Matched) -> Matched {
    Matched { source: matched.source, values: matched.values.iter().map(|&value| core.root(value)).collect() }
}

/// For the classes of each match that has been made, one such match: if it can, one that is in force.
fn made_by_classes(core: &Core, made: &Instances) -> FxHashMap<Matched, Matched> {
    let mut chosen = FxHashMap::default();
    for matched in made.matches() {
        let key = by_classes(core, matched);
        if !chosen.contains_key(&key) || made.is_in_force(core, &Instance::Match(matched.clone())) {
            chosen.insert(key, matched.clone());
        }
    }
    chosen
}

/// A memory in which to instantiate a lemma, and what that costs beyond the generation of the values.
struct Placement {
    memory: NodeId,
    weight: u32,
}

/// The matching of one round.
struct Offers<'a> {
    matcher: Matcher<Head>,
    /// See `made_by_classes`.
    made: FxHashMap<Matched, Matched>,
    is_sparing: bool,
    found: &'a mut Vec<Candidate>,
}

impl Offers<'_> {
    fn offer_all(&mut self, core: &mut Core, source: Source, triggers: &Triggers) {
        let mut matches = Vec::new();
        for trigger in &triggers.alternatives {
            matches.append(&mut self.matcher.matches(core, trigger, &triggers.sorts));
        }
        let count = triggers.variable_count();
        let mut seen = FxHashSet::default();
        for Match { binding, newest } in matches {
            let Some(values) = binding[..count].iter().copied().collect::<Option<Vec<NodeId>>>() else { continue };
            let classes: Vec<NodeId> = binding.iter().flatten().map(|&value| core.root(value)).collect();
            if !seen.insert(classes) {
                continue;
            }
            let generation = values.iter().map(|&value| core.class_generation(value)).max().unwrap_or(0);
            let cost = generation + triggers.weight;
            match source {
                Source::Quantifier(_) => self.offer(core, cost, newest, Matched { source, values }),
                Source::Lemma(lemma) => {
                    for Placement { memory, weight } in self.placements(core, lemma, &values, binding[count]) {
                        let values = [&values[..], &[memory]].concat();
                        self.offer(core, cost + weight, newest, Matched { source, values });
                    }
                }
            }
        }
    }

    /// Offers the matches of a lemma's outline that the model does not satisfy.
    fn offer_unsatisfied(&mut self, core: &mut Core, lemma: LemmaId, outline: &Outline, model: &Model) {
        let triggers = &outline.triggers;
        let count = triggers.variable_count();
        let mut seen = FxHashSet::default();
        for trigger in &triggers.alternatives {
            for Match { binding, newest } in self.matcher.matches(core, trigger, &triggers.sorts) {
                let Some(values) = binding[..count].iter().copied().collect::<Option<Vec<NodeId>>>() else { continue };
                for Placement { memory, .. } in self.placements(core, lemma, &values, binding[count]) {
                    let matched = Matched { source: Source::Lemma(lemma), values: [&values[..], &[memory]].concat() };
                    if !seen.insert(by_classes(core, &matched)) {
                        continue;
                    }
                    core.charged.matching += 1;
                    let Some(weight) = model.weigh(core, outline, &matched.values) else { continue };
                    // Were it as old as its values, a few integers would give a call for each pair of them at once.
                    self.offer(core, core.generation_of(newest) + weight, newest, matched);
                }
            }
        }
    }

    /// Offers the guessed instances of the quantifier `formula`, and the terms under it that may suggest more.
    fn offer_guesses(&mut self, core: &mut Core, source: Source, formula: NodeId, triggers: &Triggers) {
        let Some(guesses) = &triggers.guesses else { return };
        let age = core.generation_of(formula);
        for &term in &guesses.ground {
            // It is as old as the quantifier, however late it is brought in.
            core.set_generation(age);
            let node = core.attach(term);
            if !core.is_relevant(node) {
                self.found.push(Candidate {
                    cost: age + cost::GROUND_TERM,
                    owner: formula,
                    instance: Instance::Term(term),
                });
            }
        }
        let mut guesser = Guesser {
            matcher: &mut self.matcher,
            is_existential: core.op_of(formula) == Op::Not,
            is_sparing: self.is_sparing,
        };
        for guess in guesser.guess(core, guesses, &triggers.sorts) {
            // An instance may hold another quantifier, whose bounds must not be guessed at no further cost.
            let cost = guess.cost().max(age + cost::GUESS);
            self.offer(core, cost, formula, Matched { source, values: guess.values });
        }
    }

    fn offer(&mut self, core: &Core, cost: u32, owner: NodeId, matched: Matched) {
        // An instance that has been made serves for all that are equal to it.
        let matched = self.made.get(&by_classes(core, &matched)).cloned().unwrap_or(matched);
        self.found.push(Candidate { cost, owner, instance: Instance::Match(matched) });
    }

    /// The memories in which to instantiate a lemma at `values`.
    ///
    /// That is the one that the trigger has `bound`, if it has. Otherwise it is each in which a call of the lemma is
    /// relevant at those values or, failing that, each that the problem speaks of.
    fn placements(&self, core: &mut Core, id: LemmaId, values: &[NodeId], bound: Option<NodeId>) -> Vec<Placement> {
        let lemma = core.context.lemma(id);
        let mut weight = cost::LEMMA;
        let mut memories = Vec::from_iter(bound);
        for call in &lemma.triggers.calls {
            let present = self.memories_of_call(core, call, values);
            if present.is_empty() && !lemma.has_written_triggers {
                weight = cost::LEMMA_WITH_NEW_CALL;
            }
            if bound.is_none() {
                memories.extend(present);
            }
        }
        if !lemma.reads_memory() {
            memories = vec![core.attach(Term::NOW)];
        } else if memories.is_empty() {
            memories.extend(core.relevancy().relevant().iter().filter(|&&node| core.is_stated_memory(node)));
        }
        if bound.is_some() {
            return memories.into_iter().map(|memory| Placement { memory, weight }).collect();
        }
        memories.sort_unstable();
        memories.dedup();
        let mut placements = Vec::new();
        for memory in memories {
            let is_intermediate = core.op_of(memory) != Op::Now && !core.is_stated_memory(memory);
            let weight = if is_intermediate { weight + cost::INTERMEDIATE_MEMORY } else { weight };
            let earliest = before_ignored_writes(core, id, core.term(memory));
            placements.push(Placement { memory: core.attach(earliest), weight });
        }
        placements
    }

    /// The memories in which `call` is relevant, with `values` for its variables.
    fn memories_of_call(&self, core: &Core, call: &CallOfVariables, values: &[NodeId]) -> Vec<NodeId> {
        let has_those_values = |&&node: &&NodeId| {
            let arguments = core.arguments_of_call(node);
            arguments.iter().zip(&call.variables).all(|(&given, &variable)| core.are_equal(given, values[variable]))
        };
        let calls = self.matcher.nodes_with(Head::Call(call.symbol)).iter().filter(has_those_values);
        calls.map(|&node| core.memory_of_call(node)).collect()
    }
}

/// Goes back from `memory` past the writes that a lemma does not speak of. One instance there serves for all of them.
fn before_ignored_writes(core: &Core, lemma: LemmaId, mut memory: Term) -> Term {
    while let Some(store) = core.as_store(memory)
        && core.context.lemma(lemma).ignores(core.terms(), store.address)
    {
        memory = store.before;
    }
    memory
}

/// FORALL-E for each of a run of quantifiers: of `forall`s that are true, or of `exists`s that are not.
fn eliminate(core: &mut Core, mut formula: Term, values: &[Term]) -> Thm {
    let is_exists = core.op(formula) == Op::Not;
    let mut chain = Vec::new();
    for (position, &value) in values.iter().enumerate() {
        chain.push(core.context.proof.rule(Rule::ForallE, &[formula, value]));
        let quantifier = core.terms().inside(Op::Not, formula).unwrap_or(formula);
        let mut body = core.opened(quantifier, value);
        // An `exists` is `not forall not`, so double negations may stand before the next quantifier.
        let is_last = position + 1 == values.len();
        while !is_last
            && let View::Not(once) = core.view(body)
            && let View::Not(twice) = core.view(once)
        {
            chain.push(core.context.proof.axiom(if is_exists {
                axiom::not_not_i(once)
            } else {
                axiom::not_not_e(twice)
            }));
            body = twice;
        }
        formula = if is_exists { core.negation(body) } else { body };
    }
    core.context.proof.cut(&chain)
}
