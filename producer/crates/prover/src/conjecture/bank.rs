//! The small terms over the variables of a topic, of which its laws are made.
//!
//! Terms are built in layers from the cheapest up. One that has the same value as an earlier one in every sample is
//! left out, as in QuickSpec, and so is never a part of a larger one.

use std::rc::Rc;

use rustc_hash::FxHashSet;
use scopecert_kernel::internals::{Op, Term};
use scopecert_logic::build::Build;
use scopecert_logic::functions::Functions;

use super::table::{Column, Table};
use super::topic::Topic;
use super::value::Value;
use super::vocabulary::Vocabulary;

/// The most calls that a layer has of one function. The cheapest are taken.
const CALLS_PER_FUNCTION: usize = 48;
/// The most lists of arguments that are carried from one parameter to the next.
const ARGUMENT_LISTS: usize = 400;
/// The highest cost of all the arguments of a call.
const ARGUMENTS_COST: usize = 5;

pub struct Bank<'a, 't> {
    table: &'a mut Table<'t>,
    functions: &'a Functions,
    vocabulary: &'a Vocabulary,
    topic: &'a Topic,
    columns: Vec<Column>,
    seen: FxHashSet<(Term, Rc<[Option<Value>]>)>,
}

impl Bank<'_, '_> {
    /// The terms for a topic, the cheapest first. None holds its subject.
    pub fn columns(table: &mut Table, functions: &Functions, vocabulary: &Vocabulary, topic: &Topic) -> Vec<Column> {
        let mut bank = Bank { table, functions, vocabulary, topic, columns: Vec::new(), seen: FxHashSet::default() };
        for &variable in &topic.variables {
            bank.add_term(variable);
        }
        let variables = bank.columns.clone();
        bank.add_constants();
        for variable in &variables {
            bank.add_readers(variable);
            bank.add_parts(variable);
        }
        bank.add_differences();

        let first_call = bank.columns.len();
        bank.add_calls(&variables);
        let calls = bank.columns[first_call..].to_vec();
        let mut arguments = bank.columns.clone();
        for call in &calls {
            bank.add_readers(call);
        }
        // A call of a function of memory on a field is what an unfolding gives, and needs no lemma.
        arguments.retain(|column| !matches!(bank.table.terms.op(column.term), Op::Load | Op::Head));
        // An unfolded call is no simpler for being written as a call on a call, unless that leads from memory to values.
        if !topic.is_nested {
            let is_pure = |column: &Column| bank.table.terms.is_pure_call(column.term);
            arguments.retain(|column| !is_pure(column));
        }
        bank.add_calls(&arguments);
        bank.columns.sort_by_key(|column| column.cost);
        bank.columns
    }

    fn add_term(&mut self, term: Term) {
        let column = self.table.column(term);
        self.add(column);
    }

    fn add(&mut self, column: Column) {
        let terms = &*self.table.terms;
        let subject = self.topic.subject.map(|subject| terms.inside(Op::Defined, subject).unwrap_or(subject));
        let holds_subject = subject.is_some_and(|subject| terms.mentions(column.term, subject));
        let has_values = column.values.iter().any(Option::is_some);
        if has_values && !holds_subject && self.seen.insert((self.table.type_of(&column), column.values.clone())) {
            self.columns.push(column);
        }
    }

    fn add_constants(&mut self) {
        for number in [0, 1] {
            let number = self.table.terms.number(number);
            self.add_term(number);
        }
        for &term in self.topic.variables.iter().chain(&self.topic.subject) {
            let ty = self.table.terms.ty(term);
            let op = match self.table.terms.op(ty) {
                Op::SeqType | Op::SetType => Op::Empty,
                Op::PointerType => Op::Nil,
                _ => continue,
            };
            let constant = self.table.terms.node(op, &[ty]);
            self.add_term(constant);
        }
    }

    /// The size and the elements of a collection.
    fn add_readers(&mut self, collection: &Column) {
        let readers: &[Op] = match self.table.kind_of(collection) {
            Op::SeqType => &[Op::Len, Op::Elems],
            Op::SetType => &[Op::Card],
            _ => &[],
        };
        for &reader in readers {
            if self.vocabulary.has(reader) || self.is_bridge(reader, collection) {
                let read = self.table.unary(reader, collection);
                self.add(read);
            }
        }
    }

    /// Whether the subject may be expressed by this reader of a collection, though the goal has no such reader.
    fn is_bridge(&self, reader: Op, collection: &Column) -> bool {
        let terms = &*self.table.terms;
        let Some(subject) = self.topic.subject else { return false };
        match reader {
            _ if terms.op(subject) == reader => true,
            Op::Len => !self.topic.counters.is_empty() || terms.ty(subject) == Term::INT && !collection.calls,
            Op::Elems => terms.op(collection.term) == Op::Call && !collection.calls,
            _ => false,
        }
    }

    /// The head of a sequence or the data in a record, and the collections that hold just this variable.
    fn add_parts(&mut self, variable: &Column) {
        let terms = &mut *self.table.terms;
        let ty = terms.ty(variable.term);
        let mut parts = data_fields(terms, self.functions, self.vocabulary, variable.term);
        // What a predicate asks of its own first node, an unfolding shows.
        if let Some(subject) = self.topic.subject.filter(|&subject| terms.ty(subject) == Term::BOOL)
            && self.topic.premises.iter().all(|&premise| terms.operand(premise, 0) == terms.operand(subject, 0))
        {
            parts.clear();
        }
        let is_formula = self.topic.subject.is_some_and(|subject| terms.ty(subject) == Term::BOOL);
        if terms.op(ty) == Op::SeqType && (!self.topic.premises.is_empty() || is_formula && self.topic.is_nested) {
            parts.push(terms.node(Op::Head, &[variable.term]));
        }
        for &term in self.topic.variables.iter().chain(&self.topic.subject) {
            let collection = terms.ty(term);
            match terms.op(collection) {
                Op::SeqType if terms.operand(collection, 0) == ty => parts.push(terms.node(Op::Unit, &[variable.term])),
                Op::SetType if terms.operand(collection, 0) == ty => {
                    parts.push(terms.node(Op::Singleton, &[variable.term]));
                }
                _ => {}
            }
        }
        for part in parts {
            self.add_term(part);
        }
    }

    /// The sums and differences of a counter with another, or with a length.
    fn add_differences(&mut self) {
        let is_counter = |column: &Column| self.topic.counters.contains(&column.term);
        let is_amount = |column: &&Column| is_counter(column) || self.table.terms.op(column.term) == Op::Len;
        let amounts: Vec<Column> = self.columns.iter().filter(is_amount).cloned().collect();
        let counters: Vec<Column> = amounts.iter().filter(|&amount| is_counter(amount)).cloned().collect();
        for counter in &counters {
            for other in amounts.iter().filter(|other| other.term != counter.term) {
                for (op, a, b) in
                    [(Op::Subtract, counter, other), (Op::Subtract, other, counter), (Op::Add, counter, other)]
                {
                    let column = self.table.binary(op, a, b);
                    self.add(column);
                }
            }
        }
    }

    /// The cheapest calls of each function on some of `arguments`.
    fn add_calls(&mut self, arguments: &[Column]) {
        let mut calls = Vec::new();
        for &function in self.vocabulary.recursive.iter().chain(&self.vocabulary.plain) {
            for list in self.argument_lists(function, arguments).iter().take(CALLS_PER_FUNCTION) {
                calls.push(self.table.call(function, list));
            }
        }
        calls.sort_by_key(|call| call.cost);
        for call in calls {
            self.add(call);
        }
    }

    fn argument_lists<'c>(&self, function: usize, arguments: &'c [Column]) -> Vec<Vec<&'c Column>> {
        let terms = &*self.table.terms;
        let cost = |list: &[&Column]| list.iter().map(|argument| argument.cost).sum::<usize>();
        let analysis = &self.functions[function];
        // A call with an accumulator is simpler with a constant there. No other call is simpler than that.
        let is_subject = |subject: Term| terms.op(subject) == Op::Call && terms.callee(subject) == function;
        let takes_constants = !analysis.recursive
            || terms.ty(self.topic.subject.unwrap_or(Term::TRUE)) != Term::BOOL
                && !self.topic.is_nested
                && self.topic.subject.is_some_and(is_subject);
        let mut lists: Vec<Vec<&Column>> = vec![Vec::new()];
        for (position, &ty) in terms.declarations[function].types.iter().enumerate() {
            let is_free = !analysis.recursive || analysis.moving.contains(&position) || ty != Term::INT;
            let is_worth_it = |one: &Column| match terms.op(one.term) {
                Op::Variable => true,
                _ if one.variables == 0 => takes_constants && is_free,
                _ => is_free,
            };
            let fits = |one: &&Column| terms.ty(one.term) == ty && is_worth_it(one);
            let mut longer = Vec::new();
            for list in &lists {
                let unused = arguments.iter().filter(fits).filter(|one| list.iter().all(|used| used.term != one.term));
                longer.extend(unused.map(|argument| [&list[..], &[argument]].concat()));
            }
            longer.retain(|list| cost(list) <= ARGUMENTS_COST);
            longer.sort_by_key(|list| cost(list));
            longer.truncate(ARGUMENT_LISTS);
            lists = longer;
        }
        if takes_constants && analysis.recursive && terms.declarations[function].pure {
            lists.retain(|list| list.iter().any(|argument| argument.variables == 0));
        }
        // A call that recurses only on constants is worked out by unfolding.
        let varies = |list: &Vec<&Column>| analysis.moving.iter().any(|&position| list[position].variables != 0);
        lists.retain(|list| !analysis.recursive || varies(list));
        lists
    }
}

/// The integers and truth values that the functions of the vocabulary read in the record that `pointer` points to.
pub fn data_fields(terms: &mut impl Build, functions: &Functions, vocabulary: &Vocabulary, pointer: Term) -> Vec<Term> {
    let mut fields = all_fields(terms, functions, vocabulary, pointer);
    fields.retain(|&field| matches!(terms.ty(field), Term::INT | Term::BOOL));
    fields
}

/// All that they read there.
pub fn all_fields(terms: &mut impl Build, functions: &Functions, vocabulary: &Vocabulary, pointer: Term) -> Vec<Term> {
    let mut found = Vec::new();
    for &function in vocabulary.recursive.iter().flat_map(|&function| functions.reaches(function)) {
        for address in terms.subterms(terms.terms().declarations[function].body) {
            if terms.op(address) != Op::Field || terms.ty(terms.operand(address, 0)) != terms.ty(pointer) {
                continue;
            }
            let address = terms.with_operand(address, 0, pointer);
            let target = terms.operand(terms.ty(address), 0);
            let read = match terms.op(target) {
                Op::IntType | Op::BoolType | Op::PointerType => terms.node(Op::Load, &[Term::NOW, address]),
                Op::SignedType | Op::UnsignedType => {
                    let machine_integer = terms.node(Op::Load, &[Term::NOW, address]);
                    terms.node(Op::Widen, &[machine_integer])
                }
                _ => continue,
            };
            if !found.contains(&read) {
                found.push(read);
            }
        }
    }
    found
}
