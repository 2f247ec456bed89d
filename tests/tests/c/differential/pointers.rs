//! Expressions that give a pointer, and those that compare or subtract two.

use super::effects::Effects;
use super::generator::{Expression, Generator, level};
use super::places::Place;
use super::types::{Pointer, Reach, Type};

/// How often a pointer of some type is looked for, since the scope may have nothing to point to.
const TRIES: usize = 6;

impl Pointer {
    fn accepts(&self, ty: &Type) -> bool {
        let Type::Pointer(given) = ty else { return false };
        given.to == self.to && given.reach == self.reach && (self.is_to_const || !given.is_to_const)
    }

    fn may_point_at(&self, place: &Place) -> bool {
        place.has_address() && (self.is_to_const || !place.is_const)
    }
}

fn address_of(place: &Place) -> Expression {
    Expression { text: format!("&{}", place.lvalue.at(level::UNARY)), level: level::UNARY, ..place.lvalue }
}

impl Generator {
    /// A pointer or, rarely, a null pointer constant.
    pub fn pointer(&mut self, ty: &Pointer, depth: u32) -> Option<Expression> {
        if self.one_in(16) { Some(Expression::atom(self.pick(&["NULL", "0"]))) } else { self.typed_pointer(ty, depth) }
    }

    pub fn typed_pointer(&mut self, ty: &Pointer, depth: u32) -> Option<Expression> {
        (0..TRIES).find_map(|_| match self.random.u32(..10) {
            0 | 1 => Some(self.place(depth, &|found| ty.accepts(found))?.value()),
            2 if depth > 0 => self.call_giving(&|result| ty.accepts(result), depth - 1),
            3 if depth > 0 => {
                let yes = self.typed_pointer(ty, depth - 1)?;
                Some(self.condition(depth - 1).choosing(yes, self.pointer(ty, depth - 1)?))
            }
            4 | 5 if depth > 0 && ty.reach == Reach::Whole => self.moved(ty, depth - 1),
            6 if ty.reach == Reach::Whole => {
                let place = self.writable_place(depth, &|found| ty.accepts(found))?;
                Some(self.advance(&place, depth))
            }
            _ => self.address(ty, depth),
        })
    }

    fn address(&mut self, ty: &Pointer, depth: u32) -> Option<Expression> {
        let is_row = |found: &Type| matches!(found, Type::Array(element, _) if *element == ty.to);
        match ty.reach {
            Reach::One => {
                let place = self.place(depth, &|found| *found == *ty.to).filter(|place| ty.may_point_at(place))?;
                Some(address_of(&place).inside("USABLE("))
            }
            Reach::Row(length) => {
                let place = self.place(depth, &|found| *found == Type::Array(ty.to.clone(), length))?;
                ty.may_point_at(&place).then(|| place.lvalue.inside("USABLE("))
            }
            Reach::Whole if ty.is_to_const && ty.to.declare("") == "char " && self.one_in(2) => {
                // Equal strings may or may not be one object, so each ends in a name of its own.
                let length = self.random.usize(..4);
                Some(Expression::atom(format!("{} \"{}\"", self.string(length), self.name("#"))).inside("STRING("))
            }
            Reach::Whole => {
                let places = self.variables.iter().map(Place::of);
                let fitting =
                    places.filter(|place| ty.may_point_at(place) && (place.ty == *ty.to || is_row(&place.ty)));
                let place = self.random.choice(Vec::from_iter(fitting))?;
                Some(if is_row(&place.ty) { place.lvalue } else { address_of(&place) })
            }
        }
    }

    /// `p + i`, `i + p`, `p - i` or `&p[i]`.
    fn moved(&mut self, ty: &Pointer, depth: u32) -> Option<Expression> {
        let start = self.typed_pointer(ty, depth)?;
        let count = self.index(3, depth, start.effects);
        let effects = start.effects.and(count.effects);
        let start = start.at(level::POSTFIX);
        let count = count.at(level::ADDITIVE + 1);
        let text = match self.random.u32(..6) {
            0 => format!("«ADD_POINTER(»{count}«,»‹ +› {start}«)»"),
            1 => format!("«MOVE(»{start}«,» - «,»{count}«)»"),
            2 | 3 => format!("«MOVE(»‹&›{start}«, +, »‹[›{count}‹]›«)»"),
            _ => format!("«MOVE(»{start}«,» + «,»{count}«)»"),
        };
        Some(Expression { text, level: level::ADDITIVE, effects })
    }

    /// `p++`, `--p`, `p += i` and the like.
    pub fn advance(&mut self, place: &Place, depth: u32) -> Expression {
        let target = place.lvalue.at(level::POSTFIX);
        let mut effects = place.lvalue.effects.and(Effects::storing(place.region()));
        let sign = self.pick(&["+", "+", "-"]);
        let (text, level) = match self.random.u32(..4) {
            0 => (format!("«ADVANCE(»‹{sign}{sign}›{target}«, {sign}, 1)»"), level::UNARY),
            1 => {
                let count = self.index(3, depth, place.value().effects);
                effects = effects.and(count.effects);
                (format!("«ADVANCE(»{target}«,» {sign}‹=›«,» {}«)»", count.text), level::ASSIGNMENT)
            }
            _ => (format!("«POSTFIX_ADVANCE(»{target}‹{sign}{sign}›«, {sign})»"), level::POSTFIX),
        };
        place.read_by(Expression { text, level, effects })
    }

    pub fn pointer_relation(&mut self, depth: u32) -> Option<Expression> {
        let ty = self.pointer_type();
        let is_equality = ty.reach != Reach::Whole || self.one_in(3);
        let left = self.typed_pointer(&ty, depth + 1)?;
        let right = if is_equality { self.pointer(&ty, depth)? } else { self.typed_pointer(&ty, depth)? };
        if !left.effects.commutes(right.effects) {
            return None;
        }
        if !is_equality {
            return Some(
                left.inside("LIVE(").binary(self.pick(&["-", "-", "<", "<=", ">", ">="]), right.inside("LIVE(")),
            );
        }
        let operator = self.pick(&["==", "!="]);
        let operands = [&left, &right].map(|operand| operand.at(level::RELATIONAL));
        let text = format!("«EQUALITY(»{}«,» {operator} «,»{}«)»", operands[0], operands[1]);
        Some(Expression { text, level: level::EQUALITY, effects: left.effects.and(right.effects) })
    }
}
