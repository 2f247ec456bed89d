//! Expressions whose type depends on where they stand.
//!
//! `nil`, `{}`, `[]` and `undefined` have many types, and `{p}` may be a set of `ptr<t>` or of `Ptr`. So an
//! expression is first read bottom-up into a `Draft`, whose `Sort` is all that it says about its own type. Once
//! its surroundings have had their say, `finish` goes top-down and builds the term. Each node is visited twice.

use std::rc::Rc;

use scopecert_base::diagnostic::Diagnostic;
use scopecert_base::source::Span;
use scopecert_kernel::internals::{Op, Term};
use scopecert_logic::model::Located;

use super::mismatch::noun;
use super::{Checked, Checker, atom};

#[derive(Clone)]
pub enum Sort {
    /// This type; or `Ptr` instead, if this is a `ptr<t>`.
    Known(Term),
    Anything,
    Pointer,
    SetOrMap,
    Set(Rc<Sort>),
    Seq(Rc<Sort>),
    Map(Rc<Sort>, Rc<Sort>),
}

pub struct Draft {
    pub sort: Sort,
    pub span: Span,
    pub form: Form,
}

pub enum Form {
    Done(Located),
    /// `Nil`, `Undefined` or `Empty`, whose operand is its type.
    Constant(Op),
    /// The elements of a set or a sequence, or a map's keys and values in turn. There is at least one.
    Literal(Vec<Draft>),
    Node(Op, Vec<(Draft, Wanted)>),
    /// `*e`, where `e` is a pointer of no type in particular.
    Load(Box<Draft>),
}

/// The type of an operand, given the type `t` of its node.
#[derive(Clone, Copy)]
pub enum Wanted {
    Same,
    Exactly(Term),
    /// `seq<t>`
    SeqOf,
    /// `seq<s>`, where `t` is `set<s>`.
    SeqOfElements,
    /// `map<key, t>`
    MapFrom(Term),
    /// `map<s, value>`, where `t` is `set<s>`.
    MapOfElementsTo(Term),
}

impl Checker<'_> {
    pub(super) fn done(&self, located: Located) -> Draft {
        Draft { sort: Sort::Known(self.type_of(&located)), span: located.span, form: Form::Done(located) }
    }

    /// An operand that is finished already.
    pub(super) fn fixed(&self, located: Located) -> (Draft, Wanted) {
        let ty = self.type_of(&located);
        (self.done(located), Wanted::Exactly(ty))
    }

    /// What two expressions of one type say about it together. If they disagree, `finish` finds out where.
    pub(super) fn join(&self, left: &Sort, right: &Sort) -> Sort {
        let join = |left: &Sort, right: &Sort| Rc::new(self.join(left, right));
        match (left, right) {
            (&Sort::Known(a), &Sort::Known(b)) if a != b && self.is_pointer(a) && self.is_pointer(b) => {
                Sort::Known(Term::ANY_POINTER)
            }
            (Sort::Known(_), _) => left.clone(),
            (_, Sort::Known(_)) | (Sort::Anything, _) | (Sort::SetOrMap, Sort::Set(_) | Sort::Map(..)) => right.clone(),
            (Sort::Set(a), Sort::Set(b)) => Sort::Set(join(a, b)),
            (Sort::Seq(a), Sort::Seq(b)) => Sort::Seq(join(a, b)),
            (Sort::Map(a, c), Sort::Map(b, d)) => Sort::Map(join(a, b), join(c, d)),
            _ => left.clone(),
        }
    }

    /// The type of an expression about which nothing more will be said.
    pub(super) fn settle(&mut self, sort: &Sort, span: Span) -> Checked<Term> {
        let (op, operands) = match sort {
            Sort::Known(ty) => return Ok(*ty),
            Sort::Anything => return Ok(Term::BOOL),
            Sort::Pointer => return Ok(Term::ANY_POINTER),
            Sort::SetOrMap => (Op::SetType, vec![Term::BOOL]),
            Sort::Set(element) => (Op::SetType, vec![self.settle(element, span)?]),
            Sort::Seq(element) => (Op::SeqType, vec![self.settle(element, span)?]),
            Sort::Map(key, value) => (Op::MapType, vec![self.settle(key, span)?, self.settle(value, span)?]),
        };
        self.make(op, &operands, span)
    }

    pub(super) fn finish_alone(&mut self, draft: Draft) -> Checked<Located> {
        let ty = self.settle(&draft.sort, draft.span)?;
        self.finish(draft, ty)
    }

    /// The sorts inside `sort`, if it can be a collection that the type operator `op` builds.
    pub(super) fn contents(&self, sort: &Sort, op: Op) -> Option<(Sort, Sort)> {
        match (sort, op) {
            (&Sort::Known(ty), _) if self.terms[ty].op == op => {
                let [first, second, _] = self.terms[ty].slots;
                Some((Sort::Known(first), Sort::Known(second)))
            }
            (Sort::Anything, _) | (Sort::SetOrMap, Op::SetType | Op::MapType) => Some((Sort::Anything, Sort::Anything)),
            (Sort::Set(element), Op::SetType) | (Sort::Seq(element), Op::SeqType) => {
                Some((Sort::clone(element), Sort::Anything))
            }
            (Sort::Map(key, value), Op::MapType) => Some((Sort::clone(key), Sort::clone(value))),
            _ => None,
        }
    }

    /// Requires a set, a map or a sequence, as the type operator `op` says, and gives the sorts inside it.
    pub(super) fn collection(&mut self, draft: &mut Draft, op: Op, user: &str) -> Checked<(Sort, Sort)> {
        let Some((first, second)) = self.contents(&draft.sort, op) else {
            let error = Diagnostic::error(format!("`{user}` needs {}", noun(op)))
                .at(draft.span, format!("this is {}", self.describe(&draft.sort)))
                .maybe_help(self.other_collection(user, &draft.sort));
            return self.fail(error);
        };
        if matches!(draft.sort, Sort::Anything | Sort::SetOrMap) {
            let anything = Rc::new(Sort::Anything);
            draft.sort = match op {
                Op::SetType => Sort::Set(anything),
                Op::SeqType => Sort::Seq(anything),
                _ => Sort::Map(anything.clone(), anything),
            };
        }
        Ok((first, second))
    }

    pub(super) fn fits(&self, sort: &Sort, ty: Term) -> bool {
        match (sort, self.terms[ty].op) {
            (&Sort::Known(known), _) => known == ty,
            (Sort::Anything, _) => true,
            (Sort::Pointer, _) => self.is_pointer(ty),
            (_, op) => self.contents(sort, op).is_some(),
        }
    }

    /// Builds the term, at the type `ty`.
    pub(super) fn finish(&mut self, draft: Draft, ty: Term) -> Checked<Located> {
        let span = draft.span;
        if let Sort::Known(own) = draft.sort
            && ty == Term::ANY_POINTER
            && self.is_typed_pointer(own)
        {
            let pointer = self.finish(draft, own)?;
            return self.apply(Op::Cast, vec![pointer], span);
        }
        if !self.fits(&draft.sort, ty) {
            return self.fail(self.mismatch(&draft.sort, ty, span));
        }
        match draft.form {
            Form::Done(located) => Ok(located),
            Form::Constant(op) => Ok(atom(self.make(op, &[ty], span)?, span)),
            Form::Literal(items) => self.finish_literal(items, ty, span),
            Form::Node(op, operands) => {
                let mut parts = Vec::with_capacity(operands.len());
                for (operand, wanted) in operands {
                    let ty = self.wanted(wanted, ty, span)?;
                    parts.push(self.finish(operand, ty)?);
                }
                self.apply(op, parts, span)
            }
            Form::Load(_) if !self.terms.is_unit(ty) => {
                self.fail(Diagnostic::error(format!("memory cannot hold {}", self.with_article(ty))).at(span, ""))
            }
            Form::Load(pointer) => {
                let ty = self.make(Op::PointerType, &[ty], span)?;
                let pointer = self.finish(*pointer, ty)?;
                self.load(pointer, span)
            }
        }
    }

    fn wanted(&mut self, wanted: Wanted, ty: Term, span: Span) -> Checked<Term> {
        let element = self.terms[ty].slots[0];
        match wanted {
            Wanted::Same => Ok(ty),
            Wanted::Exactly(ty) => Ok(ty),
            Wanted::SeqOf => self.make(Op::SeqType, &[ty], span),
            Wanted::SeqOfElements => self.make(Op::SeqType, &[element], span),
            Wanted::MapFrom(key) => self.make(Op::MapType, &[key, ty], span),
            Wanted::MapOfElementsTo(value) => self.make(Op::MapType, &[element, value], span),
        }
    }

    fn finish_literal(&mut self, items: Vec<Draft>, ty: Term, span: Span) -> Checked<Located> {
        let types = self.terms[ty].operands().to_vec();
        let (single, joined) = match self.terms[ty].op {
            Op::SetType => (Op::Singleton, Op::Union),
            Op::SeqType => (Op::Unit, Op::Concat),
            _ => (Op::Maplet, Op::Override),
        };
        let parts = items.into_iter().zip(types.iter().cycle()).map(|(item, &ty)| self.finish(item, ty));
        let parts = parts.collect::<Checked<Vec<_>>>()?;
        let mut term = Term::NONE;
        for item in parts.chunks(types.len()) {
            let next = self.make(single, &item.iter().map(|part| part.term).collect::<Vec<_>>(), span)?;
            term = if term == Term::NONE { next } else { self.make(joined, &[term, next], span)? };
        }
        Ok(Located { term, span, parts })
    }
}
