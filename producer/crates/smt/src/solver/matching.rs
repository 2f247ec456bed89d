//! Finds the instances of quantifiers and lemmas whose triggers match active terms.

use std::rc::Rc;

use rustc_hash::{FxHashMap, FxHashSet};
use scopecert_base::meter;
use scopecert_kernel::internals::{Op, Rule, Term};
use scopecert_logic::build::Build;
use scopecert_logic::proof::Thm;

use super::relevance::When;
use super::rounds::{Candidate, Instance};
use super::{Id, Lit, Solver};
use crate::triggers::{Head, Pattern, Triggers};

#[derive(Clone, Copy, PartialEq, Eq, Hash, Debug)]
pub enum Source {
    Quantifier(usize),
    /// A position in `Context::lemmas`.
    Lemma(usize),
}

/// A `∀` that is true, or an `∃` that is not.
pub struct Quantifier {
    pub guard: Lit,
    pub triggers: Rc<Triggers>,
}

/// The nodes of the variables so far. The last is for the memory, where a pattern names it.
type Binding = Vec<Option<Id>>;

/// The active nodes by their head, no two of them congruent.
type Index = FxHashMap<Head, Vec<Id>>;

const MAX_MATCHES: usize = 2000;

impl Solver<'_, '_> {
    pub(super) fn note_quantifier(&mut self, when: When) {
        let triggers = self.context.quantifier_triggers(self.term(when.owner));
        self.instances.quantifiers.push(Quantifier { guard: when.guard, triggers });
    }

    fn head(&self, id: Id) -> Head {
        Head::of(self.terms(), self.term(id))
    }

    pub(super) fn match_candidates(&mut self, active: &[Id], found: &mut Vec<Candidate>) {
        let in_force = |quantifier: &Quantifier| {
            self.is_active(quantifier.guard.atom()) && self.search.holds(quantifier.guard) == Some(true)
        };
        let quantifiers = self.instances.quantifiers.iter().enumerate().filter(|(_, quantifier)| in_force(quantifier));
        let mut sources: Vec<_> =
            quantifiers.map(|(index, q)| (Source::Quantifier(index), q.triggers.clone())).collect();
        let lemmas = self.context.lemmas.iter().enumerate().filter(|(_, lemma)| lemma.kind() <= self.effort.lemmas);
        sources.extend(lemmas.map(|(index, lemma)| (Source::Lemma(index), lemma.triggers.clone())));
        if sources.is_empty() {
            return;
        }
        let mut index = Index::default();
        for id in self.distinct(active.iter().copied().filter(|&id| Head::is_indexed(self.nodes[id].op))) {
            index.entry(self.head(id)).or_default().push(id);
        }
        // An instance that is already there serves for all that are equal to it.
        let mut made: FxHashMap<(Source, Vec<Id>), Vec<Id>> = FxHashMap::default();
        for (source, values) in &self.instances.matched {
            let key = (*source, values.iter().map(|&value| self.root(value)).collect());
            if !made.contains_key(&key) || self.is_pending(&Instance::Match(*source, values.clone())) {
                made.insert(key, values.clone());
            }
        }
        for (source, triggers) in sources {
            let mut seen = FxHashSet::default();
            for (binding, owner) in self.matches(&triggers, &index, active) {
                let Some(values) = binding[..triggers.types.len()].iter().copied().collect::<Option<Vec<Id>>>() else {
                    continue;
                };
                let roots: Vec<Id> = binding.iter().flatten().map(|&value| self.root(value)).collect();
                if !seen.insert(roots) {
                    continue;
                }
                let age = values.iter().map(|&value| self.age(value)).max().unwrap_or(0);
                for (weight, values) in self.placed(source, &triggers, values, binding[triggers.types.len()], &index) {
                    let key = (source, values.iter().map(|&value| self.root(value)).collect());
                    let values = made.get(&key).cloned().unwrap_or(values);
                    found.push(Candidate { cost: age + weight, owner, instance: Instance::Match(source, values) });
                }
            }
        }
    }

    /// The instances to offer for one match, each with its weight. A lemma needs a memory too.
    fn placed(
        &mut self,
        source: Source,
        triggers: &Triggers,
        values: Vec<Id>,
        memory: Option<Id>,
        index: &Index,
    ) -> Vec<(u32, Vec<Id>)> {
        let lemma = match source {
            Source::Lemma(lemma) => lemma,
            Source::Quantifier(_) => return vec![(triggers.weight, values)],
        };
        let (mut memories, mut weight) = (Vec::from_iter(memory), 1 + triggers.weight);
        for (symbol, variables) in &triggers.applications {
            let fits = |&&call: &&Id| {
                self.argument_nodes(call)
                    .iter()
                    .zip(variables)
                    .all(|(&given, &v)| self.root(given) == self.root(values[v]))
            };
            let calls = index.get(&Head::Call(*symbol)).into_iter().flatten().filter(fits);
            let present: Vec<Id> = calls.map(|&call| self.nodes[call].operands[1]).collect();
            if present.is_empty() && !self.context.lemmas[lemma].has_written_triggers {
                weight = 2 + triggers.weight;
            }
            if memory.is_none() {
                memories.extend(present);
            }
        }
        if !self.context.lemmas[lemma].reads_memory() {
            memories = vec![self.attach(Term::NOW)];
        } else if memories.is_empty() {
            memories.extend(self.relevance.active.iter().filter(|id| self.instances.anchors.contains(id)));
        }
        memories.sort_unstable();
        memories.dedup();
        let mut placed: Vec<(u32, Vec<Id>)> = Vec::new();
        for candidate in memories {
            let is_passing =
                memory.is_none() && self.nodes[candidate].op != Op::Now && !self.instances.anchors.contains(&candidate);
            let mut term = self.term(candidate);
            while memory.is_none()
                && self.op(term) == Op::Store
                && self.context.lemmas[lemma].ignores(self.terms(), self.operand(term, 1))
            {
                term = self.operand(term, 0);
            }
            let values = [&values[..], &[self.attach(term)]].concat();
            placed.push((weight + if is_passing { 3 } else { 0 }, values));
        }
        placed
    }

    /// Every binding that some trigger gives, with the newest node that it matched.
    fn matches(&mut self, triggers: &Triggers, index: &Index, active: &[Id]) -> Vec<(Binding, Id)> {
        let mut all = Vec::new();
        for trigger in &triggers.alternatives {
            let mut partial: Vec<(Binding, Id)> = vec![(vec![None; triggers.types.len() + 1], 0)];
            for pattern in trigger {
                let any;
                let nodes: &[Id] = match pattern {
                    Pattern::Node { head, .. } => index.get(head).map_or(&[], |nodes| nodes),
                    Pattern::Variable(variable) => {
                        any = self.plain_terms(active, triggers.types[*variable]);
                        &any
                    }
                    _ => &[],
                };
                let mut extended = Vec::new();
                for ((binding, owner), &node) in
                    partial.iter().flat_map(|known| nodes.iter().map(move |node| (known, node)))
                {
                    self.work += 1;
                    let found = self.match_node(pattern, node, binding.clone(), &triggers.types);
                    extended.extend(found.into_iter().map(|binding| (binding, node.max(*owner))));
                    if extended.len() > MAX_MATCHES {
                        break;
                    }
                }
                partial = extended;
            }
            all.append(&mut partial);
        }
        all
    }

    /// For a variable that no trigger holds: the numbers and the problem's own terms of its type, one of each class.
    fn plain_terms(&self, active: &[Id], ty: Term) -> Vec<Id> {
        let mut seen = FxHashSet::default();
        let fits = |&&id: &&Id| {
            self.ty(self.term(id)) == ty && (self.nodes[id].generation == 0 || self.nodes[id].op == Op::Number)
        };
        active.iter().filter(fits).filter(|&&id| seen.insert(self.root(id))).copied().collect()
    }

    fn match_class(&self, pattern: &Pattern, id: Id, binding: Binding, types: &[Term]) -> Vec<Binding> {
        let Pattern::Node { head, exact, .. } = pattern else { return self.match_node(pattern, id, binding, types) };
        if exact.and_then(|term| self.ids.get(&term)).is_some_and(|&other| self.root(other) == self.root(id)) {
            return vec![binding];
        }
        let members = self.active_members(id).filter(|&member| self.head(member) == *head);
        let mut found: Vec<Binding> = Vec::new();
        for candidate in members.flat_map(|member| self.match_node(pattern, member, binding.clone(), types)) {
            let roots = |binding: &Binding| binding.iter().map(|value| value.map(|v| self.root(v))).collect::<Vec<_>>();
            if !found.iter().any(|earlier| roots(earlier) == roots(&candidate)) {
                found.push(candidate);
            }
        }
        found
    }

    fn match_node(&self, pattern: &Pattern, id: Id, mut binding: Binding, types: &[Term]) -> Vec<Binding> {
        meter::spend(4 + binding.len() / 4);
        match pattern {
            Pattern::Any => vec![binding],
            Pattern::Variable(variable) => {
                let fits = self.ty(self.term(id)) == types.get(*variable).copied().unwrap_or(Term::MEMORY);
                let agrees = self.root(*binding[*variable].get_or_insert(id)) == self.root(id);
                if fits && agrees { vec![binding] } else { Vec::new() }
            }
            Pattern::Node { operands, .. } if operands.len() > self.nodes[id].arity => Vec::new(),
            Pattern::Node { operands, .. } => {
                operands.iter().zip(self.nodes[id].operands).fold(vec![binding], |partial, (part, operand)| {
                    partial.into_iter().flat_map(|binding| self.match_class(part, operand, binding, types)).collect()
                })
            }
        }
    }

    pub(super) fn matched_instance(&mut self, source: Source, values: &[Id]) -> Thm {
        let values: Vec<Term> = values.iter().map(|&value| self.term(value)).collect();
        match source {
            Source::Lemma(lemma) => {
                let (memory, values) = values.split_last().unzip();
                self.context.lemma_instance(lemma, *memory.unwrap_or(&Term::NOW), values.unwrap_or_default())
            }
            Source::Quantifier(index) => {
                self.eliminate(self.term(self.instances.quantifiers[index].guard.atom()), &values)
            }
        }
    }

    /// FORALL-E for each of a run of quantifiers. An `∃` is `¬∀¬`, so a run has double negations in it.
    fn eliminate(&mut self, mut formula: Term, values: &[Term]) -> Thm {
        let (negated, mut chain) = (self.op(formula) == Op::Not, Vec::new());
        for (position, &value) in values.iter().enumerate() {
            chain.push(self.context.proof.rule(Rule::ForallE, &[formula, value]));
            let mut body = self.opened(if negated { self.operand(formula, 0) } else { formula }, value);
            while position + 1 < values.len() && self.op(body) == Op::Not {
                let (once, twice) = (self.operand(body, 0), self.operand(self.operand(body, 0), 0));
                chain.push(if negated {
                    self.axiom_by_name("NOT-NOT-I", "a", &[once])
                } else {
                    self.axiom_by_name("NOT-NOT-E", "a", &[twice])
                });
                body = twice;
            }
            formula = if negated { self.negation(body) } else { body };
        }
        self.context.proof.cut(&chain)
    }
}
