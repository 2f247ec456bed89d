//! `\valid`, `\freeable`, `\fresh` and `\separated`.

use scopecert_base::source::Span;
use scopecert_syntax_c::acsl::Term;

use super::context::Context;
use super::region::{Region, Shape};
use super::total::base_and_offset;
use crate::builtins::keep_sizes_of;
use crate::error::{Result, unsupported};
use crate::symbols::Fact;
use crate::target::expr::{Expr, Op};
use crate::target::memories::{NOW, OLD, at};
use crate::translator::Translator;
use crate::types::Type;

/// The pairs of parts that one `\separated` may have to tell apart.
const MOST_PAIRS: usize = 10_000;

impl Translator<'_> {
    /// `predicate` is `valid` or `freeable`.
    pub fn holds_of_each(&mut self, predicate: &str, pointers: &Term, context: &Context) -> Result<Expr> {
        let memory = self.memory(context, pointers.span)?;
        self.holds_of_each_in(predicate, &memory, pointers, context)
    }

    pub fn holds_of_each_in(
        &mut self,
        predicate: &str,
        memory: &str,
        pointers: &Term,
        context: &Context,
    ) -> Result<Expr> {
        let holds = |operand: Expr| at(memory, "bool", Expr::call(predicate, [operand]));
        let mut formulas = Vec::new();
        for region in self.pointees(pointers, context)? {
            // A field is valid just if its struct is.
            let mut shape = &region.shape;
            while let (Shape::Field(inner, _), "valid") = (shape, predicate) {
                shape = inner;
            }
            if predicate == "valid" && context.present == OLD {
                formulas.extend(self.leads_into_object(shape).map(|(applies, base)| applies.implies(holds(base))));
            }
            formulas.push(match shape {
                Shape::One(pointer) => {
                    let (base, offset) = base_and_offset(pointer);
                    let is_defined =
                        if offset.as_number() == Some(0) { Expr::truth(true) } else { self.test_not_nil(&base) };
                    is_defined.and(holds(base.shifted(offset)))
                }
                Shape::Row { start, count } => self.holds_of_row(start, count, holds),
                Shape::Each(set) => holds(set.clone()),
                _ => {
                    let address = self.place_address(&region.place, pointers.span)?.scalar();
                    region.condition.implies(holds(address)).quantified("forall", region.variables)
                }
            });
        }
        Ok(Expr::all(formulas))
    }

    /// If `p` is a parameter and a later element `p[i]` is valid, then so is `*p`. The target does not know that, and
    /// needs it to check `p + i`. So a precondition says it too. This gives the condition, and `p`.
    fn leads_into_object(&self, shape: &Shape) -> Option<(Expr, Expr)> {
        let (start, count) = match shape {
            Shape::One(pointer) => (pointer, Expr::number(1)),
            Shape::Row { start, count } => (start, count.clone()),
            _ => return None,
        };
        let (base, offset) = base_and_offset(start);
        let applies = offset.bounds.high > 0 && self.knows(Fact::Parameter(base.clone()));
        applies.then(|| (Expr::number(0).is("<", offset).and(Expr::number(0).is("<", count)), base))
    }

    /// An empty row is valid wherever it starts. From null, the target has no row of more than one place.
    fn holds_of_row(&self, start: &Expr, count: &Expr, holds: impl Fn(Expr) -> Expr) -> Expr {
        let (base, offset) = base_and_offset(start);
        let is_empty = count.clone().is("<=", Expr::number(0));
        let is_at_base = offset.as_number() == Some(0);
        let of_span = holds(Expr::call("span", [base.clone().shifted(offset), count.clone()]));
        match self.test_not_nil(&base) {
            is_not_nil if is_not_nil.op == Op::Bool(true) => of_span,
            is_not_nil if is_at_base => is_not_nil.or(is_empty).and(of_span),
            is_not_nil => is_empty.or(is_not_nil.and(of_span)),
        }
    }

    fn test_not_nil(&self, pointer: &Expr) -> Expr {
        if self.is_not_nil(pointer) { Expr::truth(true) } else { pointer.clone().differs_from_nil() }
    }

    /// The pointer starts a block that is new since the entry, and that has just as many objects as the bytes hold.
    pub fn fresh(&mut self, pointer: &Term, bytes: &Term, context: &Context, span: Span) -> Result<Expr> {
        let is_after_entry = context.labels.iter().any(|(name, _)| name == "Pre") && context.present == NOW;
        if !is_after_entry || self.memory(context, span)? != NOW {
            return Err(unsupported("`\\fresh` between other labels than the entry and the present", span));
        }
        let pointer = self.term(pointer, context)?;
        let target = self.target_of(&pointer, span)?;
        let stored = self.stored(&target);
        keep_sizes_of(&stored, &mut self.built_in);
        self.frame.has_fresh = true;
        let count = self.number(bytes, context)?.over(self.size_of(&target, span)?.scalar());
        let holds = |predicate: &str, operand: Expr| at(NOW, "bool", Expr::call(predicate, [operand]));
        let start = pointer.scalar();
        let mut formulas = vec![holds("fresh", start.clone())];
        formulas.extend(
            (count.as_number() != Some(1)).then(|| holds("valid", Expr::call("span", [start.clone(), count.clone()]))),
        );
        formulas.extend((count.bounds.low < 1).then(|| Expr::number(0).is("<", count.clone())));
        formulas.push(holds("valid", start.shifted(count)).inverted());
        Ok(Expr::all(formulas))
    }

    /// No place of one argument overlaps a place of another.
    pub fn separated(&mut self, arguments: &[Term], context: &Context, span: Span) -> Result<Expr> {
        let sets = arguments.iter().map(|argument| self.pointees(argument, context)).collect::<Result<Vec<_>>>()?;
        let mut formulas = Vec::new();
        for (position, lefts) in sets.iter().enumerate() {
            for (left, right) in
                lefts.iter().flat_map(|left| sets[position + 1..].iter().flatten().map(move |right| (left, right)))
            {
                self.apart_from(left, right, context, span, &mut formulas)?;
            }
        }
        Ok(Expr::all(formulas))
    }

    /// Places of different types overlap only if one is a part of the other.
    fn apart_from(
        &mut self,
        left: &Region,
        right: &Region,
        context: &Context,
        span: Span,
        formulas: &mut Vec<Expr>,
    ) -> Result<()> {
        if formulas.len() > MOST_PAIRS {
            return Err(unsupported(format!("a `\\separated` of more than {MOST_PAIRS} pairs of parts"), span));
        }
        if self.stored(&left.place.ty) == self.stored(&right.place.ty) {
            formulas.push(self.disjoint(left, right, span)?);
            return Ok(());
        }
        let is_left_outer = self.is_part_of(&right.place.ty, &left.place.ty, span)?;
        let (outer, inner) = if is_left_outer { (left, right) } else { (right, left) };
        for part in self.parts(outer, context, span)? {
            if self.is_part_of(&inner.place.ty, &part.place.ty, span)? {
                self.apart_from(&part, inner, context, span, formulas)?;
            }
        }
        Ok(())
    }

    /// Whether an object of the type `whole` is a `part` or has one.
    fn is_part_of(&mut self, part: &Type, whole: &Type, span: Span) -> Result<bool> {
        let wanted = self.stored(part);
        let mut types = vec![whole.clone()];
        let mut visited = 0;
        while let Some(ty) = types.get(visited).cloned() {
            if self.stored(&ty) == wanted {
                return Ok(true);
            }
            let members = match &ty {
                Type::Array(element, _) => vec![(**element).clone()],
                Type::Struct(id) => self.structs.fields(*id, span)?.list.iter().map(|(_, ty)| ty.clone()).collect(),
                _ => Vec::new(),
            };
            for member in members {
                if !types.contains(&member) {
                    types.push(member);
                }
            }
            visited += 1;
        }
        Ok(false)
    }

    /// The fields or the elements of each place.
    fn parts(&mut self, region: &Region, context: &Context, span: Span) -> Result<Vec<Region>> {
        match &region.place.ty {
            Type::Array(_, length) => {
                let last = Expr::number(i128::from(*length) - 1);
                Ok(vec![self.row(region.clone(), Expr::number(0), last, context, span)?])
            }
            Type::Struct(id) => self
                .structs
                .fields(*id, span)?
                .list
                .iter()
                .map(|(name, _)| self.field_of(region.clone(), name))
                .collect(),
            _ => Ok(Vec::new()),
        }
    }

    /// Two regions of one type have no place in common.
    fn disjoint(&mut self, left: &Region, right: &Region, span: Span) -> Result<Expr> {
        let only = |set: &Expr| (set.op == Op::Set && set.operands.len() == 1).then(|| set.operands[0].clone());
        let Some((lefts, rights)) = self.addresses(left).zip(self.addresses(right)) else {
            let [one, other] = [self.place_address(&left.place, span)?, self.place_address(&right.place, span)?];
            let differ =
                left.condition.clone().and(right.condition.clone()).implies(one.scalar().is("!=", other.scalar()));
            return Ok(differ.quantified("forall", [left.variables.clone(), right.variables.clone()].concat()));
        };
        Ok(match (only(&lefts), only(&rights)) {
            (Some(one), Some(other)) => one.is("!=", other),
            (Some(one), None) => one.is("in", rights).inverted(),
            (None, Some(other)) => other.is("in", lefts).inverted(),
            (None, None) => Expr::new(Op::Infix("inter"), [lefts, rights]).is("==", Expr::new(Op::Set, [])),
        })
    }
}
