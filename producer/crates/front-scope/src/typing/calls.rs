//! Applications of functions and predicates, the built-in ones included.

use std::rc::Rc;

use scopecert_base::diagnostic::{Diagnostic, counted};
use scopecert_base::source::Span;
use scopecert_kernel::internals::{Fault, Kind, Op, Term};
use scopecert_logic::model::Located;
use scopecert_syntax::ast::{Expr, ExprKind, Name};
use scopecert_syntax::words;

use super::draft::{Draft, Form, Sort, Wanted};
use super::names::{Local, Meaning, Role};
use super::{Checked, Checker, Context, atom};

impl<'a> Checker<'a> {
    /// No parameter or variable can be applied, so none of them hides a function.
    pub(super) fn call(&mut self, name: &'a Name, arguments: &'a [Expr], span: Span) -> Checked<Draft> {
        let text = name.text.as_str();
        let meaning = self.globals.get(text).map(|global| global.meaning);
        let is_defined = matches!(meaning, Some(Meaning::Declared(Kind::Function | Kind::Predicate, _)));
        match arguments {
            [argument] if words::FUNCTIONS.contains(&text) => self.built_in(text, argument, span),
            _ if words::FUNCTIONS.contains(&text) && !is_defined => {
                let help = matches!(text, "min" | "max").then(|| match self.context {
                    Context::Code => format!("in code, write `a {} b ? a : b`", if text == "min" { '<' } else { '>' }),
                    _ => format!("it takes a set: `{text}({{a, b}})`"),
                });
                self.fail(wrong_count(name, 1, arguments.len()).maybe_help(help))
            }
            [label, body] if text == "at" && (!is_defined || self.label(label).is_some()) => self.at(label, body, span),
            _ => self.application(name, arguments, span).map(|located| self.done(located)),
        }
    }

    fn application(&mut self, name: &'a Name, arguments: &'a [Expr], span: Span) -> Checked<Located> {
        let global = self.global(&name.text, name.span, Role::Function)?;
        let (op, index) = match global.meaning {
            Meaning::Declared(Kind::Function, index) => {
                self.not_in_code(&format!("the function `{}`", name.text), span)?;
                (Op::Function, index)
            }
            Meaning::Declared(Kind::Predicate, index) => {
                let help =
                    (self.context != Context::Code).then_some("define it as a `function` with the result `bool`");
                self.only_in_formulas(&format!("the predicate `{}`", name.text), span, help)?;
                (Op::Predicate, index)
            }
            _ => {
                let is_array = matches!(global.meaning, Meaning::Declared(Kind::Variable, index)
                    if self.terms[self.terms.declarations[index].result].op == Op::ArrayType);
                let help = is_array.then(|| format!("an array is indexed as `{}[i]`", name.text));
                return self.fail(self.misused(&name.text, name.span, global, "a function").maybe_help(help));
            }
        };
        let types = self.terms.declarations[index].types.clone();
        let parts = self.arguments(name, global.span, &types, arguments)?;
        let mut list = self.make(Op::NoArguments, &[], span)?;
        for argument in parts.iter().rev() {
            list = self.make(Op::Arguments, &[argument.term, list], span)?;
        }
        let symbol = self.leaf(op, Term::default(), index as u64, span)?;
        Ok(Located { term: self.make(Op::Call, &[symbol, Term::NOW, list], span)?, span, parts })
    }

    /// The arguments of `name`, which is defined at `definition` with parameters of `types`.
    pub(super) fn arguments(
        &mut self,
        name: &Name,
        definition: Span,
        types: &[Term],
        arguments: &'a [Expr],
    ) -> Checked<Vec<Located>> {
        if types.len() != arguments.len() {
            return self.fail(wrong_count(name, types.len(), arguments.len()).also(definition, "defined here"));
        }
        self.each(arguments.iter().zip(types), |checker, (argument, &ty)| checker.check(argument, ty))
    }

    fn built_in(&mut self, name: &str, argument: &'a Expr, span: Span) -> Checked<Draft> {
        let what = format!("`{name}`");
        if matches!(name, "defined" | "old" | "scope" | "Unique" | "PtrInit") {
            self.only_in_formulas(&what, span, None)?;
        }
        self.not_in_code(&what, span)?;
        let (op, operand) = match name {
            "old" => return self.old(argument, span),
            "dom" | "head" | "tail" | "elems" => return self.selection(name, argument, span),
            "defined" => (Op::Defined, self.infer(argument)?),
            "scope" => (Op::Scope, self.within(Context::Scoped, |checker| checker.infer(argument))?),
            "Block" => (Op::Block, self.check(argument, Term::ANY_POINTER)?),
            "InHeap" => (Op::InHeap, self.check(argument, Term::ANY_POINTER)?),
            "PtrInit" => (Op::PtrInit, self.check(argument, Term::ANY_POINTER)?),
            "Unique" => (Op::Unique, self.address_of_pointer(argument)?),
            "len" | "card" => {
                let (op, kind) = if name == "len" { (Op::Len, Op::SeqType) } else { (Op::Card, Op::SetType) };
                let mut collection = self.draft(argument)?;
                self.collection(&mut collection, kind, name)?;
                (op, self.finish_alone(collection)?)
            }
            _ => {
                let (mut set, integers) = (self.draft(argument)?, self.make(Op::SetType, &[Term::INT], span)?);
                self.collection(&mut set, Op::SetType, name)?;
                (if name == "min" { Op::Min } else { Op::Max }, self.finish(set, integers)?)
            }
        };
        let term = match op {
            Op::Unique | Op::PtrInit => self.make(op, &[Term::NOW, operand.term], span)?,
            _ => self.make(op, &[operand.term], span)?,
        };
        Ok(self.done(Located { term, span, parts: vec![operand] }))
    }

    /// `dom`, `head`, `tail` and `elems`, whose type follows their argument's.
    fn selection(&mut self, name: &str, argument: &'a Expr, span: Span) -> Checked<Draft> {
        let mut operand = self.draft(argument)?;
        let (first, second) =
            self.collection(&mut operand, if name == "dom" { Op::MapType } else { Op::SeqType }, name)?;
        let (op, mut sort, wanted) = match name {
            "dom" => (Op::Dom, Sort::Set(Rc::new(first)), Wanted::MapOfElementsTo(self.settle(&second, span)?)),
            "elems" => (Op::Elems, Sort::Set(Rc::new(first)), Wanted::SeqOfElements),
            "head" => (Op::Head, first, Wanted::SeqOf),
            _ => (Op::Tail, operand.sort.clone(), Wanted::Same),
        };
        if matches!(operand.sort, Sort::Known(_)) {
            sort = Sort::Known(self.settle(&sort, span)?);
        }
        Ok(Draft { sort, span, form: Form::Node(op, vec![(operand, wanted)]) })
    }

    fn address_of_pointer(&mut self, argument: &'a Expr) -> Checked<Located> {
        let draft = self.draft(argument)?;
        let target = |ty: Term| self.terms.inside(Op::PointerType, ty);
        let ty = match draft.sort {
            Sort::Known(ty) if target(ty).and_then(target).is_some() => ty,
            Sort::Pointer | Sort::Anything => {
                let pointer = self.make(Op::PointerType, &[Term::INT], argument.span)?;
                self.make(Op::PointerType, &[pointer], argument.span)?
            }
            _ => {
                let error = Diagnostic::error("`Unique` needs the address of a place that holds a pointer")
                    .at(argument.span, format!("this is {}", self.describe(&draft.sort)))
                    .help("`Unique(&p)` says that nothing but `p` points into the object at `p`");
                return self.fail(error);
            }
        };
        self.finish(draft, ty)
    }

    fn old(&mut self, argument: &'a Expr, span: Span) -> Checked<Draft> {
        if self.context != Context::Assertion {
            let error = Diagnostic::error("`old` stands only in a program's contract and hints")
                .at(span, "")
                .note("a lemma or a predicate speaks of one memory")
                .help("pass the earlier value as a parameter, or relate two memories with `after(place := v, e)`");
            return self.fail(error);
        }
        let operand = self.draft(argument)?;
        Ok(Draft { sort: operand.sort.clone(), span, form: Form::Node(Op::Old, vec![(operand, Wanted::Same)]) })
    }

    pub(super) fn after(&mut self, [place, value, body]: &'a [Expr; 3], span: Span) -> Checked<Draft> {
        self.only_in_formulas("`after`", span, None)?;
        let (address, ty) = self.target(place)?;
        let (value, body) = (self.check(value, ty)?, self.draft(body)?);
        let sort = body.sort.clone();
        Ok(Draft {
            sort,
            span,
            form: Form::Node(Op::After, vec![self.fixed(address), self.fixed(value), (body, Wanted::Same)]),
        })
    }

    fn label(&self, expr: &Expr) -> Option<Term> {
        let ExprKind::Name(name) = &expr.kind else { return None };
        if let (Local::Label(memory), _) = self.locals.get(name)? { Some(memory) } else { None }
    }

    fn at(&mut self, label: &'a Expr, body: &'a Expr, span: Span) -> Checked<Draft> {
        self.only_in_formulas("`at`", span, None)?;
        let Some(memory) = self.label(label) else {
            let error = Diagnostic::error("expected a label")
                .at(label.span, "")
                .help("`at(name, e)` follows a `label name;` in its block or in one around it");
            return self.fail(error);
        };
        let body = self.infer(body)?;
        let expanded = self.expanded(&body)?;
        let moved = self.terms.substitute(expanded, &[(Term::NOW, memory)]);
        self.accepted(moved, span).map(|term| self.done(atom(term, span)))
    }

    /// `located` without `old`, `scope` and `after`.
    pub(super) fn expanded(&mut self, located: &Located) -> Checked<Term> {
        let start = self.leaf(Op::Variable, Term::MEMORY, 0, located.span)?;
        match self.terms.expand(located.term, Some(start)) {
            Err(fault) if matches!(*fault, Fault::Condition { found, .. } if self.terms[found].op == Op::Store) => {
                let error = Diagnostic::error("a write that depends on a bound variable has a quantifier after it")
                    .at(located.span, "")
                    .help("move the quantifier out of `after(...)`, or into a predicate");
                self.fail(error)
            }
            result => self.accepted(result, located.span),
        }
    }
}

fn wrong_count(name: &Name, expected: usize, found: usize) -> Diagnostic {
    Diagnostic::error(format!("`{}` takes {}, not {found}", name.text, counted(expected, "argument"))).at(name.span, "")
}
