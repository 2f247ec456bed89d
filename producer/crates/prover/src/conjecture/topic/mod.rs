//! What conjectures are sought about: the terms on which a search can get stuck.
//!
//! | Topic | Example | A law that it may give |
//! | --- | --- | --- |
//! | A call | `Onto(s, t)`, `Length(x)`, `Top(x)` | `Onto(s, t) == Rev(s) ^ t`, `Top(x) != nil` |
//! | Its length or its elements | `len(Insert(x, s))` | `len(Insert(x, s)) == len(s) + 1` |
//! | A call on a concatenation or a sum | `Rev(s ^ t)` | `Rev(s ^ t) == Rev(t) ^ Rev(s)` |
//! | A call that stops where two parts meet | `Drop(len(s), s ^ t)` | `Drop(len(s), s ^ t) == t` |
//! | A call on a call | `Sorted(Insert(x, s))` | `Sorted(s) ⊢ Sorted(Insert(x, s))` |
//! | Where a call is defined | `defined(Max(x))` | `defined(Keys(x)), x != nil ⊢ defined(Max(x))` |
//! | A member | `n in Nodes(x)` | `n in Nodes(x) ⊢ n->val in Keys(x)` |
//! | A call or a member, given a predicate | `Above(x, b)`, `k in Keys(x)` | `Above(x, b), k in Keys(x) ⊢ b < k` |
//! | A predicate at another bound | `Above(x, b)`, `Above(x, c)` | `Above(x, b), c <= b ⊢ Above(x, c)` |

mod structures;

use scopecert_kernel::internals::{Op, Term, Terms};
use scopecert_logic::build::Build;
use scopecert_logic::functions::Functions;
use scopecert_logic::normal_form::{calls_of, normal_body};
use scopecert_logic::view::View;

use super::vocabulary::{Nesting, Vocabulary};

#[derive(Clone, Default)]
pub struct Topic {
    /// Numbered from 0, as the parameters of a lemma are.
    pub variables: Vec<Term>,
    /// What is supposed in each of its laws.
    pub premises: Vec<Term>,
    /// The term of which the laws speak. Without one, they are consequences of the premises.
    pub subject: Option<Term>,
    /// The integer variables on which a function recurses. Many laws hold only where these are not negative.
    pub counters: Vec<Term>,
    /// Whether the subject has a compound argument, so that an unfolding says little about it.
    pub is_nested: bool,
    /// Whether it is a call on a call that neither the goal nor an unfolding of it has.
    pub is_remote: bool,
}

impl Topic {
    /// That of a call on variables.
    pub fn of_call(terms: &mut Terms, functions: &Functions, vocabulary: &Vocabulary, function: usize) -> Topic {
        let mut topic = Topic::default();
        let call = Topics { terms, functions, vocabulary, found: Vec::new() }.plain_call(&mut topic, function);
        Topic { subject: Some(call), ..topic }
    }
}

pub struct Topics<'a> {
    terms: &'a mut Terms,
    functions: &'a Functions,
    vocabulary: &'a Vocabulary,
    found: Vec<Topic>,
}

impl Topics<'_> {
    /// All but those of [`Topic::of_call`].
    pub fn all(terms: &mut Terms, functions: &Functions, vocabulary: &Vocabulary) -> Vec<Topic> {
        let mut topics = Topics { terms, functions, vocabulary, found: Vec::new() };
        for &function in &vocabulary.recursive {
            topics.about_result(function);
            topics.about_members(function, None);
            topics.about_definedness(function);
            topics.about_arguments_in_step(function);
            for position in 0..topics.types(function).len() {
                topics.about_argument(function, position);
            }
        }
        for &predicate in &vocabulary.recursive {
            if topics.result(predicate) == Term::BOOL {
                topics.given_predicate(predicate);
            }
        }
        topics.found
    }

    fn types(&self, function: usize) -> Vec<Term> {
        self.terms.declarations[function].types.clone()
    }

    fn result(&self, function: usize) -> Term {
        self.terms.declarations[function].result
    }

    /// Whether a recursive call passes this parameter plus, minus or divided by something constant.
    fn is_counter(&mut self, function: usize, position: usize) -> bool {
        let body = normal_body(self.terms, function);
        calls_of(self.terms, function, body).into_iter().any(|call| {
            match self.terms.view(self.terms.arguments(call)[position]) {
                View::Add(from, by) | View::Subtract(from, by) | View::Divide(from, by) => {
                    self.terms.view(from) == View::Variable(position as u64) && self.terms.op(by) == Op::Number
                }
                _ => false,
            }
        })
    }

    /// The position of the sequence or the pointer along which a function goes.
    fn root_position(&self, function: usize) -> Option<usize> {
        let types = self.types(function);
        let mut moving = self.functions[function].moving.iter().copied();
        moving.find(|&position| matches!(self.terms.op(types[position]), Op::SeqType | Op::PointerType))
    }

    fn variable(&mut self, topic: &mut Topic, ty: Term) -> Term {
        let variable = self.terms.variable(ty, topic.variables.len() as u64);
        topic.variables.push(variable);
        variable
    }

    /// A call with the `given` argument at its position, and new variables for the others.
    fn call(&mut self, topic: &mut Topic, function: usize, given: Option<(usize, Term)>) -> Term {
        let mut arguments = Vec::new();
        for (position, ty) in self.types(function).into_iter().enumerate() {
            let argument = match given {
                Some((at, argument)) if at == position => argument,
                _ => self.variable(topic, ty),
            };
            if self.is_counter(function, position) {
                topic.counters.extend(self.terms.flattened(Op::Add, argument));
                topic.counters.retain(|&counter| self.terms.op(counter) == Op::Variable);
            }
            arguments.push(argument);
        }
        let symbol = self.terms.symbol(function);
        self.terms.call(symbol, Term::NOW, &arguments)
    }

    /// A call whose root is the topic's first variable, which is made if there is none.
    fn call_at_root(&mut self, topic: &mut Topic, function: usize) -> Option<Term> {
        let position = self.root_position(function)?;
        let ty = self.types(function)[position];
        let root = topic.variables.first().copied().unwrap_or_else(|| self.variable(topic, ty));
        (self.terms.ty(root) == ty).then(|| self.call(topic, function, Some((position, root))))
    }

    fn add(&mut self, topic: &Topic, subject: Term) {
        self.found.push(Topic { subject: Some(subject), ..topic.clone() });
    }

    fn plain_call(&mut self, topic: &mut Topic, function: usize) -> Term {
        self.call_at_root(topic, function).unwrap_or_else(|| self.call(topic, function, None))
    }

    /// The size and the elements of what a function returns.
    fn about_result(&mut self, function: usize) {
        let mut topic = Topic::default();
        let call = self.plain_call(&mut topic, function);
        let readers: &[Op] = match self.terms.op(self.result(function)) {
            Op::SeqType => &[Op::Len, Op::Elems],
            Op::SetType => &[Op::Card],
            _ => &[],
        };
        topic.is_nested = true;
        for &reader in readers.iter().filter(|&&reader| reader == Op::Len || self.vocabulary.has(reader)) {
            let read = self.terms.node(reader, &[call]);
            self.add(&topic, read);
        }
    }

    /// The calls of `outer` that have a compound argument at `position`.
    fn about_argument(&mut self, outer: usize, position: usize) {
        let ty = self.types(outer)[position];
        let is_moving = self.functions[outer].moving.contains(&position);
        let is_sequence = self.terms.op(ty) == Op::SeqType;
        let is_only_counter = ty == Term::INT && is_moving && self.root_position(outer).is_none();
        if is_sequence || is_only_counter {
            let mut topic = Topic { is_nested: true, ..Topic::default() };
            let parts = [self.variable(&mut topic, ty), self.variable(&mut topic, ty)];
            let joined = self.terms.node(if is_sequence { Op::Concat } else { Op::Add }, &parts);
            let call = self.call(&mut topic, outer, Some((position, joined)));
            self.add(&topic, call);
        }
        for &inner in &self.vocabulary.recursive {
            let is_written = self.vocabulary.nestings.contains(&Nesting { outer, position, inner });
            let is_likely = is_moving && ty != Term::INT && self.terms.declarations[inner].pure == is_sequence;
            if self.result(inner) == ty && (is_written || is_likely) {
                let leads_here = |written: &Nesting| {
                    (written.outer, written.position) == (outer, position)
                        && self.functions.reaches(written.inner).contains(&inner)
                };
                let is_remote = !self.vocabulary.nestings.iter().any(leads_here);
                let mut topic = Topic { is_nested: true, is_remote, ..Topic::default() };
                let argument = self.call(&mut topic, inner, None);
                let call = self.call(&mut topic, outer, Some((position, argument)));
                self.add(&topic, call);
            }
        }
    }

    /// For a function that goes along a sequence in step with a counter or with another sequence: the call in which
    /// that other argument is used up just where two parts of the sequence meet.
    fn about_arguments_in_step(&mut self, function: usize) {
        let types = self.types(function);
        let (&[a, b], Some(root)) = (&self.functions[function].moving[..], self.root_position(function)) else {
            return;
        };
        let other = if a == root { b } else { a };
        if types.len() != 2 || self.terms.op(types[root]) != Op::SeqType {
            return;
        }
        let mut topic = Topic { is_nested: true, ..Topic::default() };
        let parts = [self.variable(&mut topic, types[root]), self.variable(&mut topic, types[root])];
        let mut arguments = [self.terms.node(Op::Concat, &parts); 2];
        let length = self.terms.node(Op::Len, &parts[..1]);
        match self.terms.op(types[other]) {
            Op::IntType => arguments[other] = length,
            Op::SeqType => {
                let parts = [self.variable(&mut topic, types[other]), self.variable(&mut topic, types[other])];
                arguments[other] = self.terms.node(Op::Concat, &parts);
                let other_length = self.terms.node(Op::Len, &parts[..1]);
                topic.premises.push(self.terms.node(Op::Equal, &[length, other_length]));
            }
            _ => return,
        }
        let symbol = self.terms.symbol(function);
        let call = self.terms.call(symbol, Term::NOW, &arguments);
        self.add(&topic, call);
    }
}
