//! The items of `modifies` and `frees`, and `changes_only`, whose items are those of `modifies`.

use scopecert_base::diagnostic::Diagnostic;
use scopecert_base::source::Span;
use scopecert_ir::{ExprId, ExprKind, Region, RegionKind, Type, TypeId};
use scopecert_syntax::ast::{self, Name};

use super::checker::{Checked, Checker};
use super::draft::Draft;
use super::partial_type::Collection;
use super::places::PlaceOrValue;
use super::pointers::SPAN_OF_SLICE;

impl<'a> Checker<'a> {
    /// `changes_only(memory, items…)`
    pub fn changes_only(&mut self, arguments: &'a [ast::Expr], span: Span) -> Checked<Draft> {
        self.only_in_formulas("`changes_only`", span, None)?;
        let Some((memory, items)) = arguments.split_first() else {
            let error = Diagnostic::error("`changes_only` needs the memory to compare with").at(span, "");
            return self.fail(error.help("write `changes_only(old, p->val)`, or a label in place of `old`"));
        };
        let since = self.memory(memory);
        let regions = self.each(items, |checker, item| checker.region(item, "changes_only"));
        let built = self.add(
            ExprKind::ChangesOnly { since: since?, regions: regions?, exempts_freeable: false },
            TypeId::BOOL,
            span,
        );
        Ok(self.done(built))
    }

    /// An item of the `modifies` or `changes_only` that is its `owner`: a place, a set of pointers, a field of each
    /// member of such a set, or a comprehension.
    pub fn region(&mut self, item: &'a ast::Expr, owner: &str) -> Checked<Region> {
        let kind = if let ast::ExprKind::Comprehension(bindings, parts) = &item.kind {
            RegionKind::Each(self.comprehension(bindings, parts, item.span)?)
        } else if let ast::ExprKind::Arrow(base, field) = &item.kind {
            match self.place_or_value(base)? {
                PlaceOrValue::Value(set) if !self.is_any_pointer(&set.ty) => self.field_of_each(set, field)?,
                pointer => RegionKind::Place(self.arrow_from(pointer, base, field, item.span)?),
            }
        } else {
            match self.place_or_value(item)? {
                PlaceOrValue::Place(address) => RegionKind::Place(address),
                PlaceOrValue::Value(value) => match self.set_of_pointers(&value) {
                    Some(ty) => RegionKind::Each(self.finish(value, ty)?),
                    None => return self.fail(self.no_region(item, &value, owner)),
                },
            }
        };
        Ok(Region { kind, span: item.span })
    }

    /// `{ place | bindings :: condition }`
    fn comprehension(
        &mut self,
        bindings: &'a [ast::Binding],
        [place, condition]: &'a [ast::Expr; 2],
        span: Span,
    ) -> Checked<ExprId> {
        self.scoped(|checker| {
            checker.room_for_binders(bindings)?;
            let variables = checker.bind(bindings);
            let address = checker.address(place, "cannot stand before the `|`");
            let condition = checker.formula(condition)?;
            let (variables, address) = (variables?, address?);
            let ty = checker.intern(Type::Set(checker.module[address].ty));
            Ok(checker.add(ExprKind::Comprehension { variables, address, condition }, ty, span))
        })
    }

    /// `set->name`
    fn field_of_each(&mut self, set: Draft, name: &'a Name) -> Checked<RegionKind> {
        let ty = self.set_of_pointers(&set);
        let record =
            ty.and_then(|ty| if let Type::Set(member) = self.module[ty] { self.record_behind(member) } else { None });
        let (Some(ty), Some(record)) = (ty, record) else {
            return self.fail(self.no_pointer("`->` needs a pointer to a record, or here a set of them", &set));
        };
        Ok(RegionKind::FieldOfEach { set: self.finish(set, ty)?, field: self.field_named(record, name)? })
    }

    /// The error for an `item` of `owner` that is some other `value`.
    fn no_region(&self, item: &ast::Expr, value: &Draft, owner: &str) -> Diagnostic {
        let written = self.quote(item.span);
        let is_name = matches!(item.kind, ast::ExprKind::Name(_));
        let help = match &item.kind {
            ast::ExprKind::Unary(ast::Unary::AddressOf, _) => Some("leave the `&` out".to_owned()),
            ast::ExprKind::Name(_) if self.changing(item).is_some() && !self.is_any_pointer(&value.ty) => {
                Some("leave it out: a local is not in memory".to_owned())
            }
            _ if is_name && self.is_any_pointer(&value.ty) => {
                Some(format!("for what it points to, write `*{written}`"))
            }
            _ if self.is_any_pointer(&value.ty) => Some(format!("for what it points to, write `*({written})`")),
            _ if value.ty.contents(Collection::Seq, &self.module.types).is_some() => Some(SPAN_OF_SLICE.to_owned()),
            _ if is_name && self.locals.get(written).is_some() => {
                Some("leave it out: a parameter is a copy, which the procedure may always assign".to_owned())
            }
            _ => None,
        };
        Diagnostic::error(format!("`{owner}` needs a place or a set of pointers"))
            .at(item.span, format!("this is {}, and no place", self.describe(&value.ty)))
            .maybe_help(help)
    }

    /// An item of `frees`: a pointer, which keeps its type, or a set of pointers.
    pub fn freed(&mut self, item: &'a ast::Expr) -> Checked<ExprId> {
        let draft = self.draft(item)?;
        if self.is_any_pointer(&draft.ty) {
            return self.finish_pointer(draft);
        }
        match self.set_of_pointers(&draft) {
            Some(ty) => self.finish(draft, ty),
            None => self.fail(self.no_pointers("`frees`", &draft)),
        }
    }
}
