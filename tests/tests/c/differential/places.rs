//! Lvalues: variables, and what `.`, `->`, `[]` and `*` reach from them.

use super::effects::{self, Effects, Regions};
use super::generator::{Expression, Generator, Variable, level};
use super::types::{Pointer, Reach, Type};

#[derive(Clone)]
pub struct Place {
    /// Its effects are those of finding the address.
    pub lvalue: Expression,
    pub ty: Type,
    pub is_const: bool,
    /// Whether it is certainly part of a local of this call.
    pub is_local: bool,
    own_region: Option<Regions>,
    /// Where the checked copy notes that it has been written.
    pub twin: Option<String>,
}

impl Place {
    pub fn of(variable: &Variable) -> Place {
        Place {
            lvalue: Expression::atom(&variable.name),
            ty: variable.ty.clone(),
            is_const: variable.is_const,
            is_local: !variable.is_static,
            own_region: variable.own_region,
            twin: variable.starts_unwritten.then(|| format!("written_{}", variable.name)),
        }
    }

    pub fn region(&self) -> Regions {
        self.own_region.unwrap_or_else(|| effects::in_memory(&self.ty))
    }

    pub fn has_address(&self) -> bool {
        self.own_region.is_none()
    }

    /// Adds the check that it has been written to an expression that reads it.
    pub fn read_by(&self, reader: Expression) -> Expression {
        let reader = Expression { effects: reader.effects.and(Effects::reading(self.region())), ..reader };
        match &self.twin {
            Some(twin) => reader.inside(&format!("READ({twin}, ")),
            None => reader,
        }
    }

    pub fn value(&self) -> Expression {
        self.read_by(self.lvalue.clone()).inside("V(")
    }

    /// What a pointer here points to.
    pub fn target(&self) -> Option<Place> {
        let Type::Pointer(pointer) = &self.ty else { return None };
        Some(Place::behind(pointer, self.value().inside(access_check(pointer)).dereferenced()))
    }

    fn behind(pointer: &Pointer, lvalue: Expression) -> Place {
        let ty = Type::clone(&pointer.to);
        Place { lvalue, ty, is_const: pointer.is_to_const, is_local: false, own_region: None, twin: None }
    }

    pub fn member(&self, designator: &str, ty: Type) -> Place {
        let text = format!("{}{designator}", self.lvalue.at(level::POSTFIX));
        let twin = self.twin.as_ref().map(|twin| format!("{twin}{designator}"));
        Place { lvalue: Expression { text, level: level::POSTFIX, ..self.lvalue }, ty, twin, ..self.clone() }
    }
}

impl Generator {
    /// A place whose type is wanted, if one is found at the first try.
    pub fn place(&mut self, depth: u32, is_wanted: &dyn Fn(&Type) -> bool) -> Option<Place> {
        let roots = self.variables.iter().filter(|variable| variable.ty.leads_to(is_wanted));
        let mut place = Place::of(self.random.choice(Vec::from_iter(roots))?);
        while !is_wanted(&place.ty) {
            place = match place.ty.clone() {
                Type::Array(element, length) => {
                    let lvalue = self.element(&place.lvalue, length, depth);
                    Place { lvalue, ty: Type::clone(&element), ..place }
                }
                Type::Pointer(pointer) => self.through(&place, &pointer, depth, is_wanted),
                _ => {
                    let (designator, ty) = self.field(&place.ty, is_wanted);
                    place.member(&designator, ty)
                }
            };
        }
        // Whether a copy of a struct reads its unwritten fields is left open.
        let is_whole_unwritten_struct = place.twin.is_some() && !place.ty.is_scalar();
        (!is_whole_unwritten_struct).then_some(place)
    }

    pub fn writable_place(&mut self, depth: u32, is_wanted: &dyn Fn(&Type) -> bool) -> Option<Place> {
        self.place(depth, is_wanted).filter(|place| self.may_write(place))
    }

    pub fn may_write(&self, place: &Place) -> bool {
        !place.is_const && (place.is_local || !self.is_pure()) && place.lvalue.effects.stores & place.region() == 0
    }

    fn field(&mut self, record: &Type, is_wanted: &dyn Fn(&Type) -> bool) -> (String, Type) {
        let mut fields = record.members();
        fields.retain(|(_, field)| field.leads_to(is_wanted));
        self.pick(&fields)
    }

    /// An index that is usually below `length`, and that commutes with `others`.
    pub fn index(&mut self, length: usize, depth: u32, others: Effects) -> Expression {
        if depth == 0 || self.one_in(2) {
            let beyond = usize::from(self.one_in(8));
            return self.literal_below(length + beyond);
        }
        let any = self.integer_beside(depth - 1, others);
        let divisor = self.spelt(length as u64);
        if self.one_in(5) { any } else { any.binary("%", Expression::atom(divisor)) }
    }

    /// `a[i]`, `i[a]` or `*(a + i)`, for a row whose length is known here.
    fn element(&mut self, row: &Expression, length: usize, depth: u32) -> Expression {
        let index = self.index(length, depth, row.effects);
        let effects = row.effects.and(index.effects);
        let row = row.at(level::POSTFIX);
        let index = format!("«below(»{}«, {length})»", index.at(level::POSTFIX));
        match self.random.u32(..8) {
            0 => Expression { text: format!("{index}[{row}]"), level: level::POSTFIX, effects },
            1 => Expression { text: format!("*({row} + {index})"), level: level::UNARY, effects },
            _ => Expression { text: format!("{row}[{index}]"), level: level::POSTFIX, effects },
        }
    }

    /// What the pointer in `holder` points to, or one of its neighbours or fields.
    fn through(&mut self, holder: &Place, pointer: &Pointer, depth: u32, is_wanted: &dyn Fn(&Type) -> bool) -> Place {
        let check = access_check(pointer);
        let address = match (pointer.reach, self.random.u32(..6)) {
            (Reach::Row(length), _) => {
                return Place::behind(pointer, self.element(&holder.value().inside("LIVE("), length, depth));
            }
            (Reach::Whole, 0 | 1) => {
                let start = holder.value();
                let index = self.index(2, depth, start.effects);
                let text = format!("«(*{check}MOVE(»{}«, +, »‹[›{}‹]›«)))»", start.at(level::POSTFIX), index.text);
                let effects = start.effects.and(index.effects);
                return Place::behind(pointer, Expression { text, level: level::POSTFIX, effects });
            }
            (Reach::Whole, 2) if self.may_write(holder) => self.advance(holder, depth),
            _ => holder.value(),
        };
        let address = address.inside(check);
        if matches!(*pointer.to, Type::Struct(_)) && !is_wanted(&pointer.to) && !self.one_in(4) {
            let (designator, ty) = self.field(&pointer.to, is_wanted);
            let text = format!("{}->{}", address.at(level::POSTFIX), &designator[1..]);
            return Place { ty, ..Place::behind(pointer, Expression { text, level: level::POSTFIX, ..address }) };
        }
        Place::behind(pointer, address.dereferenced())
    }
}

impl Expression {
    fn dereferenced(self) -> Expression {
        Expression { text: format!("*{}", self.at(level::UNARY)), level: level::UNARY, ..self }
    }
}

/// The macro around a pointer that is dereferenced. The access to a scalar is left to the sanitizers.
fn access_check(pointer: &Pointer) -> &'static str {
    if pointer.to.is_scalar() { "V(" } else { "ACCESSIBLE(" }
}
