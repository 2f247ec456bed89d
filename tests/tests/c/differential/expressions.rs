//! Integer expressions, assignments and calls (C11 6.5). Nothing here tries to keep an operator from faulting.

use std::collections::BTreeSet;

use super::effects::{Effects, MEMORY};
use super::generator::{Expression, Function, Generator, level};
use super::places::Place;
use super::text;
use super::types::Type;

/// The binary operators, from the loosest to the tightest.
const BINARY: [&[&str]; 10] = [
    &["||"],
    &["&&"],
    &["|"],
    &["^"],
    &["&"],
    &["==", "!="],
    &["<", ">", "<=", ">="],
    &["<<", ">>"],
    &["+", "-"],
    &["*", "/", "%"],
];
const ARITHMETIC: [&str; 12] = ["+", "+", "-", "-", "*", "/", "%", "<<", ">>", "&", "|", "^"];
const COMPARISONS: [&str; 6] = ["==", "!=", "<", ">", "<=", ">="];

/// The macro around a left operand. The sanitizer reports a left shift of a negative number, but not a right one.
fn left_check(operator: &str) -> &'static str {
    if operator == ">>" { "NATURAL" } else { "V" }
}

impl Expression {
    pub fn binary(self, operator: &str, right: Expression) -> Expression {
        let row = BINARY.iter().position(|row| row.contains(&operator)).expect("a binary operator");
        let level = level::CONDITIONAL + 1 + row as u8;
        let left = self.inside(&format!("{}(", left_check(operator)));
        let right = right.inside("V(");
        let text = format!("{} {operator} {}", left.at(level), right.at(level + 1));
        Expression { text, level, effects: left.effects.and(right.effects) }.inside("V(")
    }

    pub fn choosing(self, yes: Expression, no: Expression) -> Expression {
        let text = format!("{} ? {} : {}", self.at(level::CONDITIONAL + 1), yes.text, no.at(level::CONDITIONAL));
        Expression { text, level: level::CONDITIONAL, effects: self.effects.and(yes.effects).and(no.effects) }
    }
}

impl Generator {
    pub fn integer(&mut self, depth: u32) -> Expression {
        loop {
            let expression = if depth == 0 { self.operand(0) } else { self.operation(depth - 1) };
            if let Some(expression) = expression {
                return expression;
            }
        }
    }

    /// An integer that may be evaluated before or after `others`.
    pub fn integer_beside(&mut self, depth: u32, others: Effects) -> Expression {
        loop {
            let expression = self.integer(depth);
            if expression.effects.commutes(others) {
                return expression;
            }
        }
    }

    /// A value as an assignment to this type converts it. There is none for an array.
    pub fn value(&mut self, ty: &Type, depth: u32) -> Option<Expression> {
        match ty {
            Type::Integer(integer) if self.one_in(3) => Some(self.fitting(integer)),
            Type::Integer(integer) => Some(self.integer(depth).converted(integer)),
            Type::Pointer(pointer) => self.pointer(pointer, depth),
            Type::Struct(_) if depth > 0 && self.one_in(3) => self.call_giving(&|result| result == ty, depth - 1),
            Type::Struct(_) if depth > 0 && self.one_in(6) => {
                Some(self.integer(depth - 1).choosing(self.value(ty, depth - 1)?, self.value(ty, depth - 1)?))
            }
            Type::Struct(_) => Some(self.place(depth, &|found| found == ty)?.value()),
            Type::Array(..) => None,
        }
    }

    fn operand(&mut self, depth: u32) -> Option<Expression> {
        if self.one_in(4) { Some(self.literal()) } else { Some(self.place(depth, &Type::is_integer)?.value()) }
    }

    /// An operator whose operands have this depth.
    fn operation(&mut self, depth: u32) -> Option<Expression> {
        match self.random.u32(..32) {
            0..=9 => {
                let operator = self.pick(&ARITHMETIC);
                let left = self.integer(depth);
                let right = self.right_operand(operator, depth, left.effects);
                Some(left.binary(operator, right))
            }
            10..=13 => {
                let left = self.integer(depth);
                let right = self.integer_beside(depth, left.effects);
                Some(left.binary(self.pick(&COMPARISONS), right))
            }
            14 | 15 => Some(self.condition(depth).binary(self.pick(&["&&", "||"]), self.integer(depth + 1))),
            16 | 17 => {
                let operand = self.integer(depth).inside("V(");
                let text = format!("{}{}", self.pick(&["-", "-", "~", "~", "+", "!"]), operand.at(level::POSTFIX));
                Some(Expression { text, level: level::UNARY, ..operand }.inside("V("))
            }
            18 | 19 => {
                let ty = self.integer_type();
                let operand = self.integer(depth).converted(&ty);
                let text = format!("({}){}", ty.name, operand.at(level::UNARY));
                Some(Expression { text, level: level::UNARY, ..operand })
            }
            20 | 21 => Some(self.condition(depth).choosing(self.integer(depth), self.integer(depth)).inside("V(")),
            22 => {
                let first = self.assignment(depth)?;
                let second = self.integer(depth);
                let text = format!("({}{}, {})", self.pick(&["", "(void)"]), first.at(level::UNARY), second.text);
                Some(Expression { text, level: level::POSTFIX, effects: first.effects.and(second.effects) })
            }
            23 | 24 => self.assignment(depth),
            25 | 26 => self.call_giving(&Type::is_integer, depth),
            27 => self.size(depth),
            28 => self.pointer_relation(depth),
            29 if self.one_in(2) => self.string_query(depth),
            29 => self.field_of_value(depth),
            _ => self.operand(depth + 1),
        }
    }

    fn right_operand(&mut self, operator: &str, depth: u32, others: Effects) -> Expression {
        if matches!(operator, "<<" | ">>") && !self.one_in(4) {
            let limit = self.pick(&[4, 9, 33, 65]);
            return self.index(limit, depth, others);
        }
        self.integer_beside(depth, others)
    }

    /// An integer or a pointer, to be compared with zero.
    pub fn condition(&mut self, depth: u32) -> Expression {
        if self.one_in(8)
            && let Some(place) = self.place(depth, &|ty| matches!(ty, Type::Pointer(_)))
        {
            return place.value();
        }
        self.integer(depth)
    }

    /// `sizeof` of a type, or of an expression, which must not be evaluated.
    fn size(&mut self, depth: u32) -> Option<Expression> {
        let operand = match self.random.u32(..5) {
            0 => self.object_type().declare(""),
            1 => self.place(depth, &|ty| !ty.is_integer())?.lvalue.text,
            2 => self.string(3),
            _ => self.integer(depth + 1).text,
        };
        let text = format!("sizeof({})", text::plain(&operand, &BTreeSet::new()).text);
        Some(Expression { level: level::UNARY, ..Expression::atom(text) })
    }

    /// `f(x).m0`, `(c ? s : t).m0` and the like.
    fn field_of_value(&mut self, depth: u32) -> Option<Expression> {
        let ty = self.pick(&self.types.clone());
        let (designator, _) = self.random.choice(ty.members()).filter(|(_, field)| field.is_integer())?;
        let record = self.value(&ty, depth + 1)?;
        let text = format!("{}{designator}", record.at(level::POSTFIX));
        Some(Expression { text, level: level::POSTFIX, ..record })
    }

    /// `=`, `+=` and its kin, `++` or `--`, on an integer.
    pub fn assignment(&mut self, depth: u32) -> Option<Expression> {
        let place = self.writable_place(depth, &Type::is_integer)?;
        let Type::Integer(integer) = &place.ty else { return None };
        let ty = &integer.name;
        let target = place.lvalue.at(level::POSTFIX);
        let mut effects = place.lvalue.effects.and(Effects::storing(place.region()));
        let sign = self.pick(&["+", "-"]);
        let (text, level) = match self.random.u32(..8) {
            0 => (format!("«POSTFIX({ty}, »{target}‹{sign}{sign}›«, {sign})»"), level::POSTFIX),
            1 => (format!("«UPDATE({ty}, V, »‹{sign}{sign}›{target}«, {sign}, 1)»"), level::UNARY),
            2..=4 => {
                let operator = self.pick(&ARITHMETIC);
                let right = self.right_operand(operator, depth, place.value().effects);
                effects = effects.and(right.effects);
                let check = left_check(operator);
                (format!("«UPDATE({ty}, {check}, »{target}«,» {operator}‹=›«,» {}«)»", right.text), level::ASSIGNMENT)
            }
            _ => return self.store(&place, depth),
        };
        Some(place.read_by(Expression { text, level, effects }))
    }

    pub fn store(&mut self, place: &Place, depth: u32) -> Option<Expression> {
        let value = self.value(&place.ty, depth)?;
        if !value.effects.commutes(place.lvalue.effects) || value.effects.stores & place.region() != 0 {
            return None;
        }
        let effects = place.lvalue.effects.and(value.effects).and(Effects::storing(place.region()));
        let text = format!("{} = {}", place.lvalue.text, value.text);
        let assignment = Expression { text, level: level::ASSIGNMENT, effects };
        Some(match &place.twin {
            Some(twin) => assignment.inside(&format!("WRITE({twin}, ")),
            None => assignment,
        })
    }

    pub fn call_giving(&mut self, is_wanted: &dyn Fn(&Type) -> bool, depth: u32) -> Option<Expression> {
        let fitting = self.functions.iter().filter(|function| function.result.as_ref().is_some_and(is_wanted));
        let function = self.random.choice(Vec::from_iter(fitting.cloned()))?;
        Some(self.call(&function, depth)?.inside("CALL("))
    }

    pub fn call(&mut self, function: &Function, depth: u32) -> Option<Expression> {
        if self.is_pure() && !function.is_pure {
            return None;
        }
        let arguments = function.parameters.iter().map(|parameter| self.value(parameter, depth));
        let mut call = applied(&function.name, &arguments.collect::<Option<Vec<_>>>()?)?;
        call.effects.calls |= if function.is_pure { 0 } else { MEMORY };
        Some(call)
    }
}

/// A call of a function that may read any memory. There is none if the order of its arguments would matter.
pub fn applied(function: &str, arguments: &[Expression]) -> Option<Expression> {
    let mut effects = Effects::default();
    for argument in arguments {
        if !argument.effects.commutes(effects) {
            return None;
        }
        effects = effects.and(argument.effects);
    }
    let texts = Vec::from_iter(arguments.iter().map(|argument| argument.text.as_str()));
    let text = format!("{function}({})", texts.join(", "));
    Some(Expression { text, level: level::POSTFIX, effects: effects.and(Effects::reading(MEMORY)) })
}
