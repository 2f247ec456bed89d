//! Records, program variables, functions and predicates, and what makes them well formed.

use crate::fault::{Fault, Result, fail, require, same};
use crate::op::Op;
use crate::terms::{Term, Terms, has};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Kind {
    Record,
    Variable,
    Function,
    Predicate,
}

/// A kind's code is its position here.
pub const KINDS: [Kind; 4] = [Kind::Record, Kind::Variable, Kind::Function, Kind::Predicate];

#[derive(Clone, Debug)]
pub struct Declaration {
    pub kind: Kind,
    pub name: String,
    /// A record's fields. Otherwise the parameters and then the bound variables, for printing only.
    pub names: Vec<String>,
    /// The types of the fields or of the parameters.
    pub types: Vec<Term>,
    /// The type of a variable or of a function's value; `bool` for a predicate or a record.
    pub result: Term,
    /// The body in source form. Parameter `i` is the logical variable numbered `i`.
    pub source: Term,
    pub body: Term,
    /// A function's 𝔐(body).
    pub scope: Term,
    /// Whether no load is reached from the body, through any calls.
    pub pure: bool,
}

impl Declaration {
    /// A declaration with no signature and no body yet.
    pub fn new(kind: Kind, name: &str) -> Self {
        let (name, names, types, none) = (name.to_owned(), Vec::new(), Vec::new(), Term::NONE);
        Declaration { kind, name, names, types, result: Term::BOOL, source: none, body: none, scope: none, pure: false }
    }
}

impl Terms {
    /// Gives a declaration its signature. All must have one before any term mentions them.
    pub fn sign(&mut self, index: usize, types: Vec<Term>, result: Term) -> Result<()> {
        let kind = self.declarations[index].kind;
        let fits = |ty: Term| match kind {
            Kind::Record | Kind::Variable => require(self.is_place(ty), "a program type", ty),
            Kind::Function | Kind::Predicate => require(self.is_value(ty), "the type of a value", ty),
        };
        types.iter().chain([&result]).try_for_each(|&ty| fits(ty))?;
        require(kind != Kind::Record || !types.is_empty(), "a record with a field", result)?;
        require(kind != Kind::Variable || types.is_empty(), "a variable without parameters", result)?;
        if matches!(kind, Kind::Record | Kind::Predicate) {
            same("result type", Term::BOOL, result)?;
        }
        (self.declarations[index].types, self.declarations[index].result) = (types, result);
        Ok(())
    }

    /// Gives a function or a predicate its body.
    pub fn define(&mut self, index: usize, source: Term) -> Result<()> {
        let Declaration { kind, types, result, .. } = self.declarations[index].clone();
        self.closed(source, &types, result)?;
        if kind == Kind::Function {
            // Anything else could be non-monotone, or read a memory that the scope does not cover.
            require(!self.has(source, has::FORMULA), "a term as a function's body", source)?;
            self.declarations[index].scope = self.scope(source)?;
        }
        self.declarations[index].body = self.expand(source, None)?;
        self.declarations[index].source = source;
        Ok(())
    }

    /// Requires a term of type `ty` whose only free variables are the parameters and `now`.
    pub(crate) fn closed(&mut self, term: Term, parameters: &[Term], ty: Term) -> Result<()> {
        require(self[term].ty == ty && self[term].open == 0, "a closed term of the declared type", term)?;
        self.only_variables(term, "no variable but the parameters", |terms, variable| {
            usize::try_from(terms[variable].payload()).is_ok_and(|i| parameters.get(i) == Some(&terms[variable].ty))
        })
    }

    /// The declarations that `roots` name.
    pub fn named(&mut self, roots: &[Term]) -> Result<Vec<usize>> {
        let mut named = Vec::new();
        for &root in roots.iter().filter(|&&root| root != Term::NONE) {
            let leave = |terms: &mut Terms, node: Term, _| {
                if matches!(terms[node].op, Op::RecordType | Op::Address | Op::Function | Op::Predicate) {
                    named.push(terms[node].payload() as usize);
                }
                Ok(node)
            };
            self.rewrite(root, |_, _, _| Ok(None), leave)?;
        }
        named.sort_unstable();
        named.dedup();
        Ok(named)
    }

    /// Once all are defined: rejects what contains itself, and finds the pure functions.
    /// Returns the declarations that each one names.
    pub fn seal(&mut self) -> Result<Vec<Vec<usize>>> {
        let (mut names, mut contains) = (Vec::new(), Vec::new());
        for declaration in self.declarations.clone() {
            let named = self.named(&[&declaration.types[..], &[declaration.result, declaration.source]].concat())?;
            let is_predicate = |&other: &usize| self.declarations[other].kind == Kind::Predicate;
            contains.push(match declaration.kind {
                Kind::Record => declaration.types.iter().filter_map(|&ty| self.record_within(ty)).collect(),
                _ => named.iter().copied().filter(is_predicate).collect::<Vec<_>>(),
            });
            names.push(named);
        }
        if let Some(cyclic) = first_cyclic(&contains) {
            let found = self.declarations[cyclic].name.clone();
            return fail(Fault::Name { expected: "a record or predicate that does not contain itself", found });
        }
        let loads = |index: &usize| {
            self.declarations[*index].scope != Term::NONE && self.has(self.declarations[*index].source, has::LOAD)
        };
        let impure = reached(&reversed(&names), (0..names.len()).filter(loads).collect());
        for (index, declaration) in self.declarations.iter_mut().enumerate() {
            declaration.pure = declaration.kind == Kind::Function && !impure.contains(&index);
        }
        Ok(names)
    }

    /// The record that a place of type `ty` is, or is an array of.
    fn record_within(&self, ty: Term) -> Option<usize> {
        let element = std::iter::successors(Some(ty), |&ty| self.inside(Op::ArrayType, ty)).last()?;
        (self[element].op == Op::RecordType).then(|| self[element].payload() as usize)
    }
}

pub fn reached(edges: &[Vec<usize>], mut pending: Vec<usize>) -> std::collections::BTreeSet<usize> {
    let mut reached = std::collections::BTreeSet::new();
    while let Some(next) = pending.pop() {
        if reached.insert(next) {
            pending.extend(&edges[next]);
        }
    }
    reached
}

fn reversed(edges: &[Vec<usize>]) -> Vec<Vec<usize>> {
    let mut reversed = vec![Vec::new(); edges.len()];
    for (from, targets) in edges.iter().enumerate() {
        targets.iter().for_each(|&to| reversed[to].push(from));
    }
    reversed
}

/// A vertex from which a cycle is reached: one that is left when sinks are removed again and again.
#[expect(clippy::arithmetic_side_effects, reason = "each edge was counted, and is taken off once")]
fn first_cyclic(edges: &[Vec<usize>]) -> Option<usize> {
    let (sources, mut left): (_, Vec<usize>) = (reversed(edges), edges.iter().map(Vec::len).collect());
    let mut sinks: Vec<usize> = (0..edges.len()).filter(|&vertex| left[vertex] == 0).collect();
    while let Some(sink) = sinks.pop() {
        for &source in &sources[sink] {
            left[source] -= 1;
            sinks.extend((left[source] == 0).then_some(source));
        }
    }
    left.iter().position(|&count| count > 0)
}
