//! Finds the rows that a translated formula says are valid, in terms that code can evaluate.

use crate::target::expr::{Expr, Op, Variable};
use crate::target::item::Item;
use crate::translator::Translator;

/// How many parts of the formulas are looked at, since predicates within predicates can make them very many.
const MOST_PARTS: usize = 1000;
/// A larger argument is not put into the body of a predicate.
const LARGEST_ARGUMENT: usize = 200;

/// If the `condition` holds, `count` objects from `start` on are valid.
#[derive(PartialEq)]
pub struct ValidRow {
    pub condition: Expr,
    pub start: Expr,
    pub count: Expr,
    /// The type of `start`.
    pub ty: String,
}

impl Translator<'_> {
    pub fn valid_rows(&mut self, formulas: &[Expr]) -> Vec<ValidRow> {
        let mut rows = Vec::new();
        let mut pending = Vec::from_iter(formulas.iter().rev().map(|formula| (Expr::truth(true), formula.clone())));
        for _ in 0..MOST_PARTS {
            let Some((condition, formula)) = pending.pop() else { break };
            if let Some(row) = self.valid_row(&condition, &formula).filter(|row| !rows.contains(row)) {
                rows.push(row);
            }
            for (guard, part) in self.consequences(&formula).into_iter().rev().filter(|(guard, _)| is_code(guard)) {
                pending.push((condition.clone().and(guard), part));
            }
        }
        rows
    }

    fn valid_row(&mut self, condition: &Expr, formula: &Expr) -> Option<ValidRow> {
        let [start, count] = arguments_of(arguments_of(formula, "valid")?.first()?, "span")? else { return None };
        let ty = self.type_of(start).filter(|_| is_code(start) && is_code(count))?;
        Some(ValidRow { condition: condition.clone(), start: start.clone(), count: count.clone(), ty })
    }

    /// The parts of a true formula, each with the condition on which it is true too.
    fn consequences(&self, formula: &Expr) -> Vec<(Expr, Expr)> {
        let always = Expr::truth(true);
        match (&formula.op, &formula.operands[..]) {
            (Op::And, [left, right]) => vec![(always.clone(), left.clone()), (always, right.clone())],
            (Op::Or, [left, right]) => {
                vec![(right.clone().inverted(), left.clone()), (left.clone().inverted(), right.clone())]
            }
            (Op::Implies, [premise, conclusion]) => vec![(premise.clone(), conclusion.clone())],
            (Op::If, [test, then, otherwise]) => {
                vec![(test.clone(), then.clone()), (test.clone().inverted(), otherwise.clone())]
            }
            (Op::Call(name), arguments) if formula.size <= LARGEST_ARGUMENT => {
                let bodies = self.definitions.iter().filter_map(|definition| match &definition.item {
                    Some(Ok(Some(Item::Definition { head, parameters, body })))
                        if head.name == *name && !definition.traits.is_recursive =>
                    {
                        Some((always.clone(), substituted(body, parameters, arguments)))
                    }
                    _ => None,
                });
                bodies.collect()
            }
            _ => Vec::new(),
        }
    }

    /// The type of a variable, or of what is reached from one.
    fn type_of(&mut self, expr: &Expr) -> Option<String> {
        match (&expr.op, &expr.operands[..]) {
            (Op::Name(name), _) => {
                let globals = self.globals.iter().filter_map(|item| match item {
                    Item::Global(variable) => Some(variable),
                    _ => None,
                });
                let mut variables = self.frame.interface.variables.iter().chain(&self.frame.locals).chain(globals);
                variables.find(|variable| variable.name == *name).map(|variable| variable.ty.clone())
            }
            (Op::If, [.., last]) | (Op::Shift, [last, _]) => self.type_of(last),
            (Op::AddressOf, [place]) => Some(format!("ptr<{}>", self.type_of(place)?)),
            (Op::Dereference, [pointer]) => {
                Some(self.type_of(pointer)?.strip_prefix("ptr<")?.strip_suffix('>')?.to_owned())
            }
            (Op::Field(name), [place]) => {
                let record = self.type_of(place)?;
                let fields = self.structs.0.iter().find(|one| one.name == record)?.definition.clone()?.ok()?;
                let (_, ty) = fields.list.iter().find(|(field, _)| field.text == *name)?;
                Some(self.stored(ty))
            }
            _ => None,
        }
    }
}

fn arguments_of<'e>(expr: &'e Expr, function: &str) -> Option<&'e [Expr]> {
    matches!(&expr.op, Op::Call(name) if name == function).then_some(&expr.operands)
}

/// Whether it has nothing that only a specification may have. The values that hints name start with `_`.
fn is_code(expr: &Expr) -> bool {
    !expr.has(&|part| match &part.op {
        Op::Name(name) => name.starts_with('_') && !name.starts_with("_null_"),
        Op::Call(_) | Op::Set | Op::Seq | Op::Quantifier(..) | Op::At { .. } | Op::Memory(_) => true,
        _ => false,
    })
}

/// `body` with the arguments for the parameters. Quantifiers are left as they are, since no row is taken from one.
fn substituted(body: &Expr, parameters: &[Variable], arguments: &[Expr]) -> Expr {
    match parameters.iter().zip(arguments).find(|(parameter, _)| body.as_name() == Some(&parameter.name)) {
        Some((_, argument)) => argument.clone(),
        None if matches!(body.op, Op::Quantifier(..)) => body.clone(),
        None => Expr::new(body.op.clone(), body.operands.iter().map(|part| substituted(part, parameters, arguments))),
    }
}
