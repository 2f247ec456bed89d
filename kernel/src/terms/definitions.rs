//! The checks that make declarations well formed. They come in three rounds: `sign`, `define` and `seal`.

use std::collections::BTreeSet;

use super::store::Terms;
use crate::declarations::{Declaration, Kind};
use crate::fault::{Fault, Result, fail, require, same};
use crate::graph::{first_cyclic, reached, reversed};
use crate::node::{Term, has};
use crate::op::{Op, Payload};

impl Terms {
    /// Gives a declaration its signature. Every declaration must have one before any term mentions it.
    pub fn sign(&mut self, index: usize, types: Vec<Term>, result: Term) -> Result<()> {
        let kind = self.declarations[index].kind;
        let is_list = self.is(result, &[Op::Types, Op::NoTypes]);
        require(is_list == (kind == Kind::Procedure), "a list of result types just for a procedure", result)?;
        let results = if is_list { self.items(result).collect() } else { vec![result] };
        self.spend(results.len().saturating_sub(1))?;
        for &ty in types.iter().chain(&results) {
            match kind {
                Kind::Record | Kind::Variable => require(self.is_place(ty), "a program type", ty)?,
                Kind::Function => require(self.is_value(ty), "the type of a value", ty)?,
                Kind::Predicate => require(self.is_argument(ty), "the type of a value", ty)?,
                Kind::Procedure => require(self.is_unit(ty), "the type of a unit", ty)?,
            }
        }
        require(kind != Kind::Record || !types.is_empty(), "a record with a field", result)?;
        require(kind != Kind::Variable || types.is_empty(), "a variable without parameters", result)?;
        if matches!(kind, Kind::Record | Kind::Predicate) {
            same("result type", Term::BOOL, result)?;
        }
        self.declarations[index].version = self.version_of(&[&types[..], &results].concat());
        self.declarations[index].types = types;
        self.declarations[index].result = result;
        Ok(())
    }

    /// Gives a function, a predicate or a procedure its body.
    pub fn define(&mut self, index: usize, source: Term) -> Result<()> {
        let Declaration { kind, types, result, .. } = self.declarations[index].clone();
        self.declarations[index].source = source;
        self.declarations[index].version = self.declarations[index].version.max(self.version_of(&[source]));
        if kind == Kind::Procedure {
            require(self.is_program(source), "a program", source)?;
            self.declarations[index].body = self.with_checks(source)?;
            return Ok(());
        }
        self.require_over(source, &types, result)?;
        if kind == Kind::Function {
            // A body that is not plain might have no least fixed point, or read memory that its scope does not cover.
            require(!self.has(source, has::FORMULA), "a term as a function's body", source)?;
            self.declarations[index].scope = self.scope(source)?;
        }
        self.declarations[index].body = self.expand(source, None)?;
        Ok(())
    }

    /// The code of a procedure, with `(checked now p)` for the pointer `p` of each read and write. So an access to a
    /// place that is not valid is undefined, and the rules for programs then ask to prove that there is none.
    pub fn with_checks(&mut self, code: Term) -> Result<Term> {
        let leave = |terms: &mut Terms, node: Term, mut slots: [Term; 3]| {
            require(terms[node].op != Op::Alloc, "no `alloc` statement in a procedure", node)?;
            match terms[node].op {
                Op::Assign => slots[0] = terms.make(Op::Checked, &[Term::NOW, slots[0]])?,
                Op::Load => slots[1] = terms.make(Op::Checked, &[Term::NOW, slots[1]])?,
                _ => {}
            }
            terms.rebuild(node, slots)
        };
        self.rewrite(code, |_, _, _| Ok(None), leave)
    }

    /// Requires a closed term of type `ty` over `parameters`: each logical variable in it must be `(variable T i)`,
    /// where `T` is `parameters[i]`. It may contain `now`, but no local.
    pub(crate) fn require_over(&mut self, term: Term, parameters: &[Term], ty: Term) -> Result<()> {
        require(self[term].ty == ty && self[term].open == 0, "a closed term of the declared type", term)?;
        require(!self.has(term, has::PROCEDURE), "a term with no local and no check", term)?;
        self.only_variables(term, "no variable but the parameters", |terms, variable| {
            usize::try_from(terms[variable].payload()).is_ok_and(|i| parameters.get(i) == Some(&terms[variable].ty))
        })
    }

    /// The positions of the declarations that `roots` name, in order. A root that is `Term::NONE` names nothing.
    pub fn named(&mut self, roots: &[Term]) -> Result<Vec<usize>> {
        let mut named = Vec::new();
        for &root in roots.iter().filter(|&&root| root != Term::NONE) {
            let leave = |terms: &mut Terms, node: Term, _| {
                if terms[node].op.shape().payload == Payload::Name {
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

    /// Once all declarations are defined, this rejects a record or a predicate that contains itself, and marks the
    /// pure functions. It returns, for each declaration, those that it names. Of a procedure only the signature counts.
    pub fn seal(&mut self) -> Result<Vec<Vec<usize>>> {
        let mut names = Vec::new();
        // A record contains the records that it holds. Any other declaration contains the predicates that it names.
        let mut contains: Vec<Vec<usize>> = Vec::new();
        for Declaration { kind, types, result, source, .. } in self.declarations.clone() {
            let body = if kind == Kind::Procedure { Term::NONE } else { source };
            let named = self.named(&[&types[..], &[result, body]].concat())?;
            contains.push(match kind {
                Kind::Record => types.iter().filter_map(|&ty| self.record_held_by(ty)).collect(),
                _ => named.iter().copied().filter(|&other| self.declarations[other].kind == Kind::Predicate).collect(),
            });
            names.push(named);
        }
        if let Some(cyclic) = first_cyclic(&contains) {
            let found = self.declarations[cyclic].name.clone();
            return fail(Fault::Name { expected: "a record or predicate that does not contain itself", found });
        }
        // A function is impure if it reads memory, or names an impure one. Only a function with a body has a `scope`.
        let has_load = |one: &Declaration| one.scope != Term::NONE && self.has(one.source, has::LOAD);
        let with_load = (0..names.len()).filter(|&index| has_load(&self.declarations[index])).collect();
        let impure = reached(&reversed(&names), with_load);
        for (index, declaration) in self.declarations.iter_mut().enumerate() {
            declaration.pure = declaration.kind == Kind::Function && !impure.contains(&index);
        }
        Ok(names)
    }

    /// Whether a place of type `outer` is of type `inner`, or has a part of that type at any depth.
    pub fn holds(&mut self, outer: Term, inner: Term) -> Result<bool> {
        let mut seen = BTreeSet::new();
        let mut pending = vec![outer];
        while let Some(ty) = pending.pop() {
            self.spend(1)?;
            if seen.insert(ty) && self[ty].op == Op::RecordType {
                pending.extend(&self.declaration(ty).types);
            }
            pending.extend(self.inside(Op::ArrayType, ty));
        }
        Ok(seen.contains(&inner))
    }

    /// The record `r`, if `ty` is `(record r)` under any number of `array`s.
    fn record_held_by(&self, mut ty: Term) -> Option<usize> {
        while let Some(element) = self.inside(Op::ArrayType, ty) {
            ty = element;
        }
        if self[ty].op == Op::RecordType { Some(self[ty].payload() as usize) } else { None }
    }
}
