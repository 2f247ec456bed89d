//! The names that start with a backslash, and the operations on sets and lists.

use std::rc::Rc;

use scopecert_base::source::Span;
use scopecert_syntax_c::acsl::{Term, TermKind};
use scopecert_syntax_c::code::{Name, Relation};

use super::context::Context;
use super::term::{integer, truth};
use crate::error::{Result, invalid, unsupported};
use crate::target::expr::{Expr, Op};
use crate::target::names::spelt;
use crate::translator::Translator;
use crate::types::Type;
use crate::value::Value;

impl Translator<'_> {
    pub fn built_in_term(
        &mut self,
        name: &Name,
        labels: &[Name],
        arguments: &[Term],
        context: &Context,
        span: Span,
    ) -> Result<Value> {
        let word = &name.text[1..];
        match (word, labels) {
            (_, []) => {}
            ("valid" | "valid_read" | "freeable", [label]) => {
                return self.predicate_at(word, label, arguments, context, span);
            }
            ("fresh", [before, after])
                if ["Old", "Pre"].contains(&before.text.as_str())
                    && ["Here", "Post"].contains(&after.text.as_str()) => {}
            _ => return Err(unsupported(format!("`{}` with these labels", name.text), span)),
        }
        match (word, arguments) {
            ("true" | "false", []) => Ok(truth(Expr::truth(word == "true"))),
            ("null", []) => Ok(Value::null()),
            ("old", [operand]) => {
                let moment = self.moment(&Name { text: "Old".into(), span: name.span }, context)?;
                self.term_at(operand, &context.at(moment))
            }
            ("valid" | "valid_read", [pointers]) => self.holds_of_each("valid", pointers, context).map(truth),
            ("freeable", [pointers]) => self.holds_of_each("freeable", pointers, context).map(truth),
            ("fresh", [pointer, bytes]) => self.fresh(pointer, bytes, context, span).map(truth),
            ("separated", [_, _, ..]) => self.separated(arguments, context, span).map(truth),
            ("min" | "max", [left, right]) => {
                let (left, right) = (self.number(left, context)?, self.number(right, context)?);
                Ok(integer(left.clone().is(if word == "min" { "<=" } else { ">=" }, right.clone()).select(left, right)))
            }
            ("abs", [operand]) => {
                let number = self.number(operand, context)?;
                Ok(integer(number.clone().is("<", Expr::number(0)).select(number.clone().negated(), number)))
            }
            _ => {
                let operation = COLLECTION_OPERATIONS.iter().find(|&&operation| operation == word);
                let operation = operation
                    .ok_or_else(|| unsupported(format!("`{}` with {} arguments", name.text, arguments.len()), span))?;
                let values =
                    arguments.iter().map(|argument| self.term(argument, context)).collect::<Result<Vec<_>>>()?;
                self.collection_operation(operation, values, context, span)
            }
        }
    }

    /// In `\valid{L}(p)` only the validity is that at `L`. The pointer is read where the formula stands.
    fn predicate_at(
        &mut self,
        word: &str,
        label: &Name,
        arguments: &[Term],
        context: &Context,
        span: Span,
    ) -> Result<Value> {
        let [pointers] = arguments else { return Err(invalid(format!("`\\{word}` takes one argument"), span)) };
        let moment = self.moment(label, context)?;
        let memory = self.use_moment(&moment);
        self.holds_of_each_in(if word == "freeable" { word } else { "valid" }, &memory, pointers, context).map(truth)
    }

    fn collection_operation(&mut self, word: &str, values: Vec<Value>, context: &Context, span: Span) -> Result<Value> {
        let are_lists = |values: &[Value]| values.iter().all(|value| matches!(value.ty, Type::List(_)));
        match (word, &values[..]) {
            ("empty", []) | ("union", []) => self.collection(Op::Set, Vec::new(), span),
            ("union" | "inter", [first, rest @ ..]) => {
                let symbol = if word == "union" { "union" } else { "inter" };
                let first = self.as_set(first.clone(), span)?;
                rest.iter().try_fold(first, |whole, next| self.combine(symbol, whole, next.clone(), span))
            }
            ("subset", [left, right]) => {
                let left = self.as_set(left.clone(), span)?;
                let (left, right) = self.unify(left, right.clone(), span)?;
                Ok(truth(left.scalar().is("subset", right.scalar())))
            }
            ("Nil", []) => self.collection(Op::Seq, Vec::new(), span),
            ("Cons", [head, tail]) if are_lists(&values[1..]) => {
                let head = self.collection(Op::Seq, vec![head.clone()], span)?;
                self.combine("^", head, tail.clone(), span)
            }
            ("concat", [first, rest @ ..]) if are_lists(&values) => {
                rest.iter().try_fold(first.clone(), |whole, next| self.combine("^", whole, next.clone(), span))
            }
            ("length", [list]) if are_lists(&values) => Ok(integer(Expr::call("len", [list.scalar()]))),
            ("nth", [list @ Value { ty: Type::List(element), .. }, index])
                if !matches!(**element, Type::Set(_) | Type::List(_) | Type::Void) =>
            {
                let index = self.coerce(index.clone(), &Type::Mathematical, span)?.scalar();
                let is_inside = Expr::number(0)
                    .is("<=", index.clone())
                    .and(index.clone().is("<", Expr::call("len", [list.scalar()])));
                let outside = self.unspecified(element, index.clone(), context);
                Ok(Value::new((**element).clone(), is_inside.select(list.scalar().element(index), outside)))
            }
            ("repeat", [list, count]) if are_lists(&values[..1]) => {
                let ty = self.logical(&list.ty);
                let function = self.define(format!("_Repeat_{}", spelt(&ty)), |name| {
                    format!("function {name}(s: {ty}, n: int): {ty} = n <= 0 ? [] : s ^ {name}(s, n - 1);")
                });
                let count = self.coerce(count.clone(), &Type::Mathematical, span)?.scalar();
                Ok(Value::new(list.ty.clone(), Expr::call(function, [list.scalar(), count])))
            }
            _ => Err(invalid(format!("`\\{word}` does not take these arguments"), span)),
        }
    }

    /// `low .. high` as a value.
    pub fn integers(&mut self, low: &Term, high: &Term, context: &Context) -> Result<Value> {
        let ends = [self.number(low, context)?, self.number(high, context)?];
        let function = self.define("_Range".into(), |name| {
            format!("function {name}(low: int, high: int): set<int> = high < low ? {{}} : {{high}} union {name}(low, high - 1);")
        });
        Ok(Value::new(Type::Set(Rc::new(Type::Mathematical)), Expr::call(function, ends)))
    }

    /// `p + (low .. high)` as a value.
    pub fn set_of_pointers(&mut self, term: &Term, context: &Context) -> Result<Value> {
        let mut whole = self.collection(Op::Set, Vec::new(), term.span)?;
        for (position, region) in self.pointees(term, context)?.into_iter().enumerate() {
            let set =
                self.addresses(&region).ok_or_else(|| unsupported("the value of such a set of pointers", term.span))?;
            let set = Value::new(Type::Set(Rc::new(region.place.ty.pointer())), set);
            whole = if position == 0 { set } else { self.combine("union", whole, set, term.span)? };
        }
        Ok(whole)
    }

    /// `element \in set`, which may also be a list.
    pub fn membership(&mut self, element: Value, set: &Term, context: &Context) -> Result<Expr> {
        let span = set.span;
        match &set.kind {
            TermKind::Range(low, high) => {
                let mut formula = Expr::truth(true);
                for (end, relation) in [(low, Relation::AtLeast), (high, Relation::AtMost)] {
                    let Some(end) = end else { continue };
                    let end = self.term(end, context)?;
                    formula = formula.and(self.relation(relation, element.clone(), end, context, span)?);
                }
                Ok(formula)
            }
            TermKind::Comprehension { element: member, binders, condition } => {
                let bound = self.bind_all(binders, context)?;
                let condition =
                    condition.as_ref().map(|condition| self.formula(condition, &bound.context)).transpose()?;
                let is_member = self.membership(element, member, &bound.context)?;
                Ok(Expr::all(bound.ranges.into_iter().chain(condition))
                    .and(is_member)
                    .quantified("exists", bound.variables))
            }
            _ => {
                let set = match self.term(set, context)? {
                    Value { ty: Type::List(element), scalars } => {
                        Value::new(Type::Set(element), Expr::call("elems", scalars))
                    }
                    set @ Value { ty: Type::Set(_), .. } => set,
                    one => return self.relation(Relation::Equal, element, one, context, span),
                };
                let singleton = self.collection(Op::Set, vec![element], span)?;
                let (singleton, set) = self.unify(singleton, set, span)?;
                Ok(singleton.scalar().operands[0].clone().is("in", set.scalar()))
            }
        }
    }
}

const COLLECTION_OPERATIONS: &[&str] =
    &["empty", "union", "inter", "subset", "Nil", "Cons", "concat", "length", "nth", "repeat"];
