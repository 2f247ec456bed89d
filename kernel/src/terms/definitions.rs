//! The checks that make declarations well formed. They come in three rounds: `sign`, `define` and `seal`.

use super::store::Terms;
use crate::declarations::{Declaration, Kind};
use crate::fault::{Fault, Result, fail, require, same};
use crate::graph::{first_cyclic, reached, reversed};
use crate::node::{Term, has};
use crate::op::Op;

impl Terms {
    /// Gives a declaration its signature. Every declaration must have one before any term mentions it.
    pub fn sign(&mut self, index: usize, types: Vec<Term>, result: Term) -> Result<()> {
        let kind = self.declarations[index].kind;
        for &ty in types.iter().chain([&result]) {
            match kind {
                Kind::Record | Kind::Variable => require(self.is_place(ty), "a program type", ty)?,
                Kind::Function | Kind::Predicate => require(self.is_value(ty), "the type of a value", ty)?,
            }
        }
        require(kind != Kind::Record || !types.is_empty(), "a record with a field", result)?;
        require(kind != Kind::Variable || types.is_empty(), "a variable without parameters", result)?;
        if matches!(kind, Kind::Record | Kind::Predicate) {
            same("result type", Term::BOOL, result)?;
        }
        self.declarations[index].types = types;
        self.declarations[index].result = result;
        Ok(())
    }

    /// Gives a function or a predicate its body.
    pub fn define(&mut self, index: usize, source: Term) -> Result<()> {
        let Declaration { kind, types, result, .. } = self.declarations[index].clone();
        self.require_over(source, &types, result)?;
        if kind == Kind::Function {
            // A body that is not plain might have no least fixed point, or read memory that its scope does not cover.
            require(!self.has(source, has::FORMULA), "a term as a function's body", source)?;
            self.declarations[index].scope = self.scope(source)?;
        }
        self.declarations[index].body = self.expand(source, None)?;
        self.declarations[index].source = source;
        Ok(())
    }

    /// Requires a closed term of type `ty` over `parameters`: each logical variable in it must be `(variable T i)`,
    /// where `T` is `parameters[i]`. It may contain `now`.
    pub(crate) fn require_over(&mut self, term: Term, parameters: &[Term], ty: Term) -> Result<()> {
        require(self[term].ty == ty && self[term].open == 0, "a closed term of the declared type", term)?;
        self.only_variables(term, "no variable but the parameters", |terms, variable| {
            usize::try_from(terms[variable].payload()).is_ok_and(|i| parameters.get(i) == Some(&terms[variable].ty))
        })
    }

    /// The positions of the declarations that `roots` name, in order. A root that is `Term::NONE` names nothing.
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

    /// Once all declarations are defined, this rejects a record or a predicate that contains itself, and marks the
    /// pure functions. It returns, for each declaration, those that it names.
    pub fn seal(&mut self) -> Result<Vec<Vec<usize>>> {
        let mut names = Vec::new();
        // A record contains the records that it holds. Any other declaration contains the predicates that it names.
        let mut contains: Vec<Vec<usize>> = Vec::new();
        for Declaration { kind, types, result, source, .. } in self.declarations.clone() {
            let named = self.named(&[&types[..], &[result, source]].concat())?;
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
        // A function is impure if it has a `load`, or names an impure one. Only a function with a body has a `scope`.
        let has_load = |one: &Declaration| one.scope != Term::NONE && self.has(one.source, has::LOAD);
        let with_load = (0..names.len()).filter(|&index| has_load(&self.declarations[index])).collect();
        let impure = reached(&reversed(&names), with_load);
        for (index, declaration) in self.declarations.iter_mut().enumerate() {
            declaration.pure = declaration.kind == Kind::Function && !impure.contains(&index);
        }
        Ok(names)
    }

    /// The record `r`, if `ty` is `(record r)` under any number of `array`s.
    fn record_held_by(&self, mut ty: Term) -> Option<usize> {
        while let Some(element) = self.inside(Op::ArrayType, ty) {
            ty = element;
        }
        if self[ty].op == Op::RecordType { Some(self[ty].payload() as usize) } else { None }
    }
}
