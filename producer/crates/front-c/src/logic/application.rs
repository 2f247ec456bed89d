//! The use of a logic function or a predicate.

use scopecert_base::source::Span;
use scopecert_syntax_c::acsl::{Binder, DefinitionKind, Term};
use scopecert_syntax_c::code::Name;

use super::context::{Context, Form, Moment};
use super::definition::LONGEST_CHAIN;
use super::sorts::is_convertible;
use crate::error::{Result, invalid, unsupported};
use crate::symbols::{DefinitionId, Symbol};
use crate::target::expr::{Expr, Op};
use crate::target::item::Item;
use crate::target::memories::at;
use crate::translator::Translator;
use crate::types::Type;
use crate::value::Value;

/// The types of a definition. That of a predicate's result is `boolean`.
pub struct Signature<'a> {
    pub binders: &'a [Binder],
    pub parameters: Vec<Type>,
    pub result: Type,
}

impl<'a> Translator<'a> {
    pub fn signature(&mut self, id: DefinitionId) -> Result<Signature<'a>> {
        let DefinitionKind::Function { parameters: binders, result } = &self.definitions[id].syntax.kind else {
            return Ok(Signature { binders: &[], parameters: Vec::new(), result: Type::Boolean });
        };
        self.outside_function(|translator| {
            let parameters = binders.iter().map(|binder| translator.ty(&binder.ty)).collect::<Result<_>>()?;
            let result = result.as_ref().map_or(Ok(Type::Boolean), |result| translator.ty(result))?;
            Ok(Signature { binders, parameters, result })
        })
    }

    /// A definition sees none of the locals of the function that uses it.
    fn outside_function<T>(&mut self, work: impl FnOnce(&mut Self) -> T) -> T {
        let scopes = std::mem::take(&mut self.frame.scopes);
        let result = work(self);
        self.frame.scopes = scopes;
        result
    }

    pub fn apply(
        &mut self,
        name: &Name,
        labels: &[Name],
        arguments: &[Term],
        context: &Context,
        span: Span,
    ) -> Result<Value> {
        let Some(overloads) = self.units[self.unit].definitions.get(&name.text).cloned() else {
            return Err(match self.resolve(&name.text, name.span)? {
                Symbol::Function(_) => {
                    invalid(format!("`{}` is a C function, which an annotation cannot use", name.text), span)
                }
                _ => invalid(format!("`{}` is no logic function or predicate", name.text), name.span),
            });
        };
        let values = arguments.iter().map(|argument| self.term(argument, context)).collect::<Result<Vec<_>>>()?;
        let (id, signature) = self.choose_overload(name, &overloads, &values, span)?;
        self.definition(id)?;
        let mut converted = Vec::new();
        for ((value, ty), argument) in values.into_iter().zip(&signature.parameters).zip(arguments) {
            converted.push(self.coerce(value, ty, argument.span)?);
        }
        let moments = self.moments(id, labels, context, span)?;

        let is_expanded = match &self.definitions[id].item {
            Some(Ok(Some(Item::Definition { head, .. }))) => head.ty.is_empty() && context.form != Form::Formula,
            item => item.is_some(),
        };
        if is_expanded {
            return self.expand(id, &signature, converted, moments, context);
        }
        self.call_definition(id, &signature, converted, &moments, context, span)
    }

    /// Of those that take the arguments, the one that converts the fewest.
    fn choose_overload(
        &mut self,
        name: &Name,
        overloads: &[DefinitionId],
        values: &[Value],
        span: Span,
    ) -> Result<(DefinitionId, Signature<'a>)> {
        let mut candidates = Vec::new();
        for &id in overloads {
            let signature = self.signature(id)?;
            if signature.parameters.len() == values.len() {
                candidates.push((id, signature));
            }
        }
        if candidates.len() > 1 {
            let cost = |signature: &Signature| -> Option<usize> {
                let cost_of = |(value, ty): (&Value, &Type)| match ty {
                    _ if value.ty == *ty => Some(0),
                    Type::Boolean | Type::Set(_) => is_convertible(value, ty).then_some(3),
                    Type::Mathematical => is_convertible(value, ty).then_some(2),
                    _ => is_convertible(value, ty).then_some(1),
                };
                values.iter().zip(&signature.parameters).map(cost_of).sum()
            };
            let least = candidates.iter().filter_map(|(_, signature)| cost(signature)).min();
            candidates.retain(|(_, signature)| least.is_some() && cost(signature) == least);
        }
        let count = candidates.len();
        candidates.pop().filter(|_| count == 1).ok_or_else(|| {
            invalid(
                format!(
                    "{} definition of `{}` takes these arguments",
                    if count == 0 { "no" } else { "more than one" },
                    name.text
                ),
                span,
            )
        })
    }

    /// What the labels of a definition stand for. There are none if it is simply read where it stands.
    fn moments(&self, id: DefinitionId, labels: &[Name], context: &Context, span: Span) -> Result<Vec<Moment>> {
        let definition = self.definitions[id].syntax;
        if labels.len() != definition.labels.len() && (labels.len() > 1 || definition.labels.len() > 1) {
            return Err(invalid(format!("`{}` takes {} labels", definition.name.text, definition.labels.len()), span));
        }
        labels.iter().map(|label| self.moment(label, context)).collect()
    }

    /// The body of a definition, with the arguments for its parameters.
    fn expand(
        &mut self,
        id: DefinitionId,
        signature: &Signature,
        arguments: Vec<Value>,
        moments: Vec<Moment>,
        context: &Context,
    ) -> Result<Value> {
        let syntax = self.definitions[id].syntax;
        let default = moments.first().or(context.moment.as_ref()).cloned();
        let moments = if moments.is_empty() { Vec::from_iter(default.clone()) } else { moments };
        let labels = syntax.labels.iter().map(|label| label.text.clone()).zip(moments).collect();
        let mut inner = context.of_definition(labels, default);
        inner.bindings = signature.binders.iter().map(|binder| binder.name.text.clone()).zip(arguments).collect();
        if self.frame.expansions == LONGEST_CHAIN {
            return Err(unsupported(
                format!("a chain of more than {LONGEST_CHAIN} definitions that must be expanded"),
                syntax.name.span,
            ));
        }
        self.frame.expansions += 1;
        let value = self.outside_function(|translator| translator.term(&syntax.body, &inner))?;
        self.frame.expansions -= 1;
        self.coerce(value, &signature.result, syntax.body.span)
    }

    fn call_definition(
        &mut self,
        id: DefinitionId,
        signature: &Signature,
        arguments: Vec<Value>,
        moments: &[Moment],
        context: &Context,
        span: Span,
    ) -> Result<Value> {
        if let Type::Struct(_) = signature.result {
            return Err(unsupported("a recursive definition of a struct", span));
        }
        let traits = self.definitions[id].traits.clone();
        let mut operands = Vec::new();
        if moments.len() > 1 {
            operands.extend(moments.iter().map(|moment| Expr::new(Op::Memory(self.use_moment(moment)), [])));
        }
        for argument in arguments {
            for (scalar, ty) in argument.scalars.iter().zip(self.scalar_types(&argument.ty, span)?) {
                operands.push(match ty {
                    Type::Pointer(target) if traits.is_only_read_through[operands.len()] => {
                        self.readable(scalar, &target)
                    }
                    _ => scalar.clone(),
                });
            }
        }
        let call = Expr::call(&self.definitions[id].head.name, operands).within(signature.result.bounds());
        let memory = match moments {
            // The argument `now` must not come to stand inside an `old`.
            [_, _, ..] => context.present.to_owned(),
            _ if !traits.reads_memory => return Ok(Value::new(signature.result.clone(), call)),
            [only] => self.use_moment(only),
            [] => self.memory(context, span)?,
        };
        Ok(Value::new(signature.result.clone(), at(&memory, self.logical(&signature.result), call)))
    }
}
