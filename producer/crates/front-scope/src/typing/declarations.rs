//! The declarations of one file: names first, then signatures, then bodies, so that their order does not matter.

use scopecert_base::diagnostic::Diagnostic;
use scopecert_kernel::internals::{self as kernel, Kind, Op, Term};
use scopecert_syntax::ast::{Binding, Declaration, Name};
use scopecert_syntax::words;

use super::cycles::{cycle_error, in_dependency_order};
use super::names::{Global, Locals, Meaning, defined_twice};
use super::{Checked, Checker, Context};

/// A name that has a kernel declaration, with that declaration's index.
type Declared<'a> = (usize, &'a Name, &'a Declaration);

impl<'a> Checker<'a> {
    /// Fails only if the names or the signatures are faulty; a faulty body is reported and spoils nothing else.
    pub(super) fn declarations(&mut self, declarations: &'a [Declaration]) -> Checked<()> {
        (self.locals, self.context) = (Locals::default(), Context::default());
        let (mut declared, mut constants) = (Vec::new(), Vec::new());
        self.each(declarations, |checker, declaration| {
            let (kind, names) = match declaration {
                Declaration::Constant { name, value } => {
                    constants.push((name, value));
                    return checker.introduce(name, Meaning::Constant(None));
                }
                Declaration::Variables(binding) => (Kind::Variable, &binding.names[..]),
                Declaration::Record { name, .. } => (Kind::Record, std::slice::from_ref(name)),
                Declaration::Function { name, .. } => (Kind::Function, std::slice::from_ref(name)),
                Declaration::Predicate { name, .. } => (Kind::Predicate, std::slice::from_ref(name)),
            };
            checker.refuse_built_in(declaration)?;
            names.iter().try_for_each(|name| {
                let index = checker.terms.declarations.len();
                checker.terms.declarations.push(kernel::Declaration::new(kind, &name.text));
                checker.bodies.push(None);
                declared.push((index, name, declaration));
                checker.introduce(name, Meaning::Declared(kind, index))
            })
        })?;
        self.constants(&constants)?;
        // The variables of one `var` share a type, which is resolved, and refused, once.
        self.each(declared.chunk_by(|left, right| std::ptr::eq(left.2, right.2)), Self::sign)?;
        self.refuse_endless_records(&declared)?;
        if self.each(&declared, |checker, &declared| checker.define(declared)).is_ok() {
            let _reported = self.refuse_recursive_predicates(&declared);
        }
        Ok(())
    }

    fn introduce(&mut self, name: &'a Name, meaning: Meaning) -> Checked<()> {
        match self.globals.insert(&name.text, Global { meaning, span: name.span }) {
            Some(first) => self.fail(defined_twice(name, first.span)),
            None => Ok(()),
        }
    }

    /// A built-in name may be reused wherever the two could not be confused.
    fn refuse_built_in(&mut self, declaration: &Declaration) -> Checked<()> {
        let (name, what) = match declaration {
            Declaration::Record { name, .. } if words::TYPES.contains(&name.text.as_str()) => (name, "type"),
            Declaration::Function { name, parameters, .. } | Declaration::Predicate { name, parameters, .. }
                if words::FUNCTIONS.contains(&name.text.as_str()) && count(parameters) == 1 =>
            {
                (name, "function")
            }
            _ => return Ok(()),
        };
        let error = Diagnostic::error(format!("`{}` is a built-in {what}", name.text));
        self.fail(error.at(name.span, "").help("choose another name"))
    }

    fn sign(&mut self, group: &[Declared<'a>]) -> Checked<()> {
        let (first, name, declaration) = group[0];
        let (types, result) = match declaration {
            Declaration::Constant { .. } => return Ok(()),
            Declaration::Variables(binding) => (Vec::new(), self.place_type(&binding.ty)?),
            Declaration::Record { fields, .. } => (self.fields(first, name, fields)?, Term::BOOL),
            Declaration::Predicate { parameters, .. } => (self.parameter_types(parameters)?, Term::BOOL),
            Declaration::Function { parameters, result, .. } => {
                let (types, result) = (self.parameter_types(parameters), self.value_type(result));
                (types?, result?)
            }
        };
        group.iter().try_for_each(|&(index, name, _)| {
            let signed = self.terms.sign(index, types.clone(), result);
            self.accepted(signed, name.span)
        })
    }

    fn parameter_types(&mut self, parameters: &'a [Binding]) -> Checked<Vec<Term>> {
        Ok(self.typed_names(parameters, Self::value_type)?.into_iter().map(|(_, ty)| ty).collect())
    }

    fn fields(&mut self, record: usize, name: &Name, fields: &'a [Binding]) -> Checked<Vec<Term>> {
        if fields.is_empty() {
            return self.fail(Diagnostic::error("a record has at least one field").at(name.span, "this has none"));
        }
        let fields = self.typed_names(fields, Self::place_type)?;
        for (position, (field, _)) in fields.iter().enumerate() {
            self.fields.insert((record, &field.text), position);
            self.terms.declarations[record].names.push(field.text.clone());
        }
        Ok(fields.into_iter().map(|(_, ty)| ty).collect())
    }

    fn define(&mut self, (index, _, declaration): Declared<'a>) -> Checked<()> {
        let (context, parameters, body) = match declaration {
            Declaration::Function { parameters, body, .. } => (Context::FunctionBody, parameters, body),
            Declaration::Predicate { parameters, body, .. } => (Context::Formula, parameters, body),
            _ => return Ok(()),
        };
        self.enter(parameters)?;
        let result = self.terms.declarations[index].result;
        let body = self.within(context, |checker| checker.check(body, result))?;
        self.expanded(&body)?;
        let defined = self.terms.define(index, body.term);
        self.accepted(defined, body.span)?;
        self.terms.declarations[index].names = std::mem::take(&mut self.locals.written);
        self.bodies[index] = Some(body);
        Ok(())
    }

    fn refuse_endless_records(&mut self, declared: &[Declared<'a>]) -> Checked<()> {
        let contained = declared.iter().map(|&(index, ..)| {
            let types = self.terms.declarations[index].types.iter();
            let innermost =
                |&ty: &Term| std::iter::successors(Some(ty), |&ty| self.terms.inside(Op::ArrayType, ty)).last();
            let records = types.filter_map(innermost).filter(|&ty| self.terms[ty].op == Op::RecordType);
            records.map(|record| self.terms[record].payload() as usize).collect()
        });
        let Some(names) = cycle(declared, contained.collect()) else { return Ok(()) };
        let help = format!("point to it instead: `ptr<{}>`", names[0].text);
        self.fail(cycle_error("contains itself, so it would have no end", "contains", &names).help(help))
    }

    fn refuse_recursive_predicates(&mut self, declared: &[Declared<'a>]) -> Checked<()> {
        let mentioned = self.each(declared, |checker, &(index, name, _)| {
            let named = checker.terms.named(&[checker.terms.declarations[index].source]);
            let mut named = checker.accepted(named, name.span)?;
            named.retain(|&other| checker.terms.declarations[other].kind == Kind::Predicate);
            Ok(named)
        })?;
        let Some(names) = cycle(declared, mentioned) else { return Ok(()) };
        let error = cycle_error("is a predicate, and cannot be recursive", "mentions", &names);
        self.fail(error.help("make it a `function` with the result `bool`, and join its parts with `&&` and `||`"))
    }
}

pub fn count(bindings: &[Binding]) -> usize {
    bindings.iter().map(|binding| binding.names.len()).sum()
}

/// The names on a cycle, where `edges` leads from each of `declared` to indices of declarations.
fn cycle<'a>(declared: &[Declared<'a>], edges: Vec<Vec<usize>>) -> Option<Vec<&'a Name>> {
    // Imports have no cycles, so no cycle leaves the file.
    let first = declared.first()?.0;
    let own = |targets: Vec<usize>| targets.into_iter().filter_map(|target| target.checked_sub(first)).collect();
    let cycle = in_dependency_order(&edges.into_iter().map(own).collect::<Vec<_>>()).err()?;
    Some(cycle.into_iter().map(|position| declared[position].1).collect())
}
