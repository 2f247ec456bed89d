//! Expressions whose type depends on where they stand.
//!
//! `nil`, `{}`, `[]` and `undefined` have many types, and `{p}` may be a set of `ptr<t>` or of `Ptr`. So an expression
//! is first read from the leaves up into a `Draft`, which knows what the expression says about its own type. Once its
//! surroundings have had their say, `finish` goes from the root down and builds it. In `s == {nil}`, the right side is
//! drafted as a set of pointers, and then finished at the type of `s`.

use scopecert_base::diagnostic::Diagnostic;
use scopecert_base::source::Span;
use scopecert_ir::{BinaryOp, ExprId, ExprKind, Type, TypeId, UnaryOp};

use super::checker::{Checked, Checker};
use super::partial_type::{Collection, Contents, PartialType};

pub struct Draft {
    pub ty: PartialType,
    pub span: Span,
    pub form: Form,
}

/// An operand is a `Draft` where its type follows from that of the whole, and an `ExprId` where it does not.
pub enum Form {
    /// Its surroundings have no say in it.
    Done(ExprId),
    Nil,
    Undefined,
    /// The elements of a set or a sequence, or a map's keys and values in turn.
    Literal(Vec<Draft>),
    /// `*e`, where `e` is a pointer of no type in particular.
    Load(Box<Draft>),
    If {
        condition: ExprId,
        then: Box<Draft>,
        otherwise: Box<Draft>,
    },
    /// An operator, such as `union`, whose operands have the type of its result.
    Combination {
        op: BinaryOp,
        left: Box<Draft>,
        right: Box<Draft>,
    },
    Head(Box<Draft>),
    Tail(Box<Draft>),
    Elems(Box<Draft>),
    /// `value` is the type of the map's values, of which its domain says nothing.
    Dom {
        map: Box<Draft>,
        value: TypeId,
    },
    Index {
        sequence: Box<Draft>,
        index: ExprId,
    },
    Lookup {
        map: Box<Draft>,
        key: ExprId,
    },
    Old(Box<Draft>),
    After {
        address: ExprId,
        value: ExprId,
        body: Box<Draft>,
    },
}

impl Checker<'_> {
    /// The draft of an expression that is built already.
    pub fn done(&self, expr: ExprId) -> Draft {
        Draft { ty: PartialType::Known(self.module[expr].ty), span: self.module[expr].span, form: Form::Done(expr) }
    }

    pub fn fits(&self, draft: &Draft, ty: TypeId) -> bool {
        draft.ty.fits(ty, &self.module.types)
    }

    /// Requires a collection of this kind for the operator or function `operator`, and gives the types inside it.
    pub fn collection(&mut self, draft: &mut Draft, kind: Collection, operator: &str) -> Checked<Contents> {
        let Some(contents) = draft.ty.contents(kind, &self.module.types) else {
            let error = Diagnostic::error(format!("`{operator}` needs {}", kind.noun()))
                .at(draft.span, format!("this is {}", self.describe(&draft.ty)))
                .maybe_help(self.collection_advice(operator, &draft.ty));
            return self.fail(error);
        };
        if matches!(draft.ty, PartialType::Unknown | PartialType::SetOrMap) {
            draft.ty = kind.of_anything();
        }
        Ok(contents)
    }

    /// Builds an expression about whose type its surroundings say nothing.
    pub fn finish_alone(&mut self, draft: Draft) -> Checked<ExprId> {
        let ty = draft.ty.settle(&mut self.module.types);
        self.finish(draft, ty)
    }

    /// Builds the expression at the type `ty`, or reports that it cannot have that type.
    pub fn finish(&mut self, draft: Draft, ty: TypeId) -> Checked<ExprId> {
        if let Type::Machine(_) = self.module[ty] {
            return self.narrow(draft, ty);
        }
        let span = draft.span;
        if let Some(own) = draft.ty.known()
            && ty == TypeId::ANY_POINTER
            && matches!(self.module[own], Type::Pointer(_))
        {
            let pointer = self.finish(draft, own)?;
            return Ok(self.add(ExprKind::Unary(UnaryOp::ToAnyPointer, pointer), ty, span));
        }
        if !self.fits(&draft, ty) {
            return self.fail(self.mismatch(&draft.ty, ty, span));
        }
        let kind = match draft.form {
            Form::Done(expr) => return Ok(expr),
            Form::Nil => ExprKind::Nil,
            Form::Undefined => ExprKind::Undefined,
            Form::Literal(items) => self.finish_literal(items, ty)?,
            Form::Load(_) if !self.module[ty].is_unit() => {
                return self
                    .fail(Diagnostic::error(format!("memory cannot hold {}", self.with_article(ty))).at(span, ""));
            }
            Form::Load(pointer) => ExprKind::Load(self.finish_as(*pointer, Type::Pointer(ty))?),
            Form::If { condition, then, otherwise } => {
                ExprKind::If { condition, then: self.finish(*then, ty)?, otherwise: self.finish(*otherwise, ty)? }
            }
            Form::Combination { op, left, right } => {
                ExprKind::Binary(op, self.finish(*left, ty)?, self.finish(*right, ty)?)
            }
            Form::Head(sequence) => ExprKind::Unary(UnaryOp::Head, self.finish_as(*sequence, Type::Seq(ty))?),
            Form::Tail(sequence) => ExprKind::Unary(UnaryOp::Tail, self.finish(*sequence, ty)?),
            Form::Elems(sequence) => {
                let element = self.element_of_set(ty);
                ExprKind::Unary(UnaryOp::Elems, self.finish_as(*sequence, Type::Seq(element))?)
            }
            Form::Dom { map, value } => {
                let key = self.element_of_set(ty);
                ExprKind::Unary(UnaryOp::Dom, self.finish_as(*map, Type::Map { key, value })?)
            }
            Form::Index { sequence, index } => {
                ExprKind::Binary(BinaryOp::Index, self.finish_as(*sequence, Type::Seq(ty))?, index)
            }
            Form::Lookup { map, key } => {
                let map_type = Type::Map { key: self.module[key].ty, value: ty };
                ExprKind::Binary(BinaryOp::Lookup, self.finish_as(*map, map_type)?, key)
            }
            Form::Old(operand) => ExprKind::Old(self.finish(*operand, ty)?),
            Form::After { address, value, body } => ExprKind::After { address, value, body: self.finish(*body, ty)? },
        };
        Ok(self.add(kind, ty, span))
    }

    /// As `finish`, at a type that the module may not have yet.
    pub fn finish_as(&mut self, draft: Draft, ty: Type) -> Checked<ExprId> {
        let ty = self.intern(ty);
        self.finish(draft, ty)
    }

    fn element_of_set(&self, set: TypeId) -> TypeId {
        let Type::Set(element) = self.module[set] else { unreachable!("`dom` and `elems` fit only the type of a set") };
        element
    }

    fn finish_literal(&mut self, items: Vec<Draft>, ty: TypeId) -> Checked<ExprKind> {
        match self.module[ty] {
            Type::Set(element) => self.each(items, |checker, item| checker.finish(item, element)).map(ExprKind::Set),
            Type::Seq(element) => self.each(items, |checker, item| checker.finish(item, element)).map(ExprKind::Seq),
            Type::Map { key, value } => {
                let typed = items.into_iter().zip([key, value].into_iter().cycle());
                let finished = self.each(typed, |checker, (item, ty)| checker.finish(item, ty))?;
                Ok(ExprKind::Map(finished.chunks(2).map(|entry| (entry[0], entry[1])).collect()))
            }
            _ => unreachable!("a literal fits only the type of a collection"),
        }
    }
}
