//! Lvalues: finding the place, reading it, and taking its address.

use scopecert_base::source::Span;
use scopecert_syntax_c::code::{self, BinaryOp, ExprKind};

use crate::error::{Result, invalid, unsupported};
use crate::survey::Local;
use crate::symbols::Symbol;
use crate::target::bounds::Bounds;
use crate::target::expr::Expr;
use crate::translator::Translator;
use crate::types::{INT, Type};
use crate::value::{ObjectId, Place, Value};

impl Translator<'_> {
    /// An expression that is no lvalue gives a place that only holds its value.
    pub fn place(&mut self, expr: &code::Expr) -> Result<Place> {
        let span = expr.span;
        let mut place = match &expr.kind {
            ExprKind::Name(name) => self.named(name, span)?,
            ExprKind::String(bytes) => self.string_literal(bytes, span)?,
            ExprKind::Index(left, right) => self.subscript(left, right, span)?,
            ExprKind::Member(record, name) => {
                let record = self.place(record)?;
                self.member(&record, name)?
            }
            ExprKind::Dereference(pointer) => {
                let pointer = self.value(pointer)?;
                self.pointed_to(&pointer, Expr::number(0), span)?
            }
            _ => Place::holding(self.value(expr)?),
        };
        place.memory = place.memory.map(|memory| memory.from(span));
        Ok(place)
    }

    fn named(&mut self, name: &str, span: Span) -> Result<Place> {
        match self.resolve(name, span)? {
            Symbol::Object(id) if self.objects[id].is_ghost && self.frame.ghost.is_none() => {
                Err(invalid(format!("`{name}` is a ghost, which only annotations may use"), span))
            }
            Symbol::Object(id) => Ok(self.objects[id].place.clone()),
            Symbol::Constant(value) => Ok(Place::holding(Value::new(Type::Integer(INT), Expr::number(value)))),
            Symbol::Function(_) => Err(unsupported("a function pointer", span)),
            _ => Err(invalid(format!("`{name}` is a type, and has no value"), span)),
        }
    }

    /// `pointer[offset]`. Using it faults unless it is valid, so the arithmetic needs no check of its own.
    fn pointed_to(&mut self, pointer: &Value, offset: Expr, span: Span) -> Result<Place> {
        let target = self.target_of(pointer, span)?;
        Ok(Place::in_memory(target, pointer.scalar().shifted(offset).dereferenced()))
    }

    /// The type of the objects that a pointer leads to.
    pub fn target_of(&self, pointer: &Value, span: Span) -> Result<Type> {
        let Type::Pointer(target) = &pointer.ty else {
            return Err(self.mismatch(&pointer.ty, "a pointer to an object", span));
        };
        self.structs.layout(target, span)?;
        Ok((**target).clone())
    }

    /// `a[i]`, which may also be written `i[a]` (C11 6.5.2.1).
    fn subscript(&mut self, left: &code::Expr, right: &code::Expr, span: Span) -> Result<Place> {
        let start = self.mark();
        let base = self.place(left)?;
        let base = if let Type::Array(..) = base.ty { base } else { Place::holding(self.read(&base, left.span)?) };
        let middle = self.mark();
        let index = self.value(right)?;
        self.unsequenced(start, middle, span)?;

        if let Type::Array(element, length) = &base.ty {
            let (mut index, _) = self.integer(&index, right.span)?;
            // No run gets here to find the fault.
            if self.frame.is_in_static_initializer && !index.bounds.lies_in(Bounds::between(0, i128::from(*length) - 1))
            {
                return Err(invalid("this index is outside the array, or not constant", right.span));
            }
            if base.scalars.is_some() && !index.operands.is_empty() {
                index = self.kept(index, "int", span);
            }
            return self.element(&base, element, &index, &[], span);
        }
        let scalars = base.scalars.into_iter().flatten().map(|scalar| scalar.from(left.span));
        let base = Value { ty: base.ty, scalars: scalars.collect() };
        let (pointer, index) = if index.ty.is_pointer() { (index, base) } else { (base, index) };
        let (offset, _) = self.integer(&index, right.span)?;
        self.pointed_to(&pointer, offset, span)
    }

    /// The value in a place. That of an array is the address of its first element (C11 6.3.2.1).
    pub fn read(&mut self, place: &Place, span: Span) -> Result<Value> {
        if let Type::Array(element, _) = &place.ty {
            let array = self.address(place, span)?.scalar().dereferenced();
            return Ok(Value::new(Type::Pointer(element.clone()), array.element(Expr::number(0)).address()));
        }
        self.note_place(place, false, span)?;
        let scalars = match &place.scalars {
            Some(scalars) => scalars.clone(),
            None => {
                let places = self.scalars(place, span)?.into_iter().map(|scalar| scalar.place);
                places.filter_map(|place| Some(place.memory?.within(place.ty.bounds()))).collect()
            }
        };
        Ok(Value { ty: place.ty.clone(), scalars })
    }

    /// `&operand` (C11 6.5.3.2)
    pub fn address_of(&mut self, operand: &code::Expr, span: Span) -> Result<Value> {
        match &operand.kind {
            ExprKind::Dereference(pointer) => {
                let pointer = self.value(pointer)?;
                self.target_of(&pointer, span)?;
                Ok(pointer)
            }
            ExprKind::Index(left, right) => {
                let (left, right) = self.operands(left, right, span)?;
                let sum = self.binary(BinaryOp::Add, left, right, span)?;
                self.target_of(&sum, span)?;
                Ok(sum)
            }
            _ => {
                let place = self.place(operand)?;
                self.address(&place, span)
            }
        }
    }

    fn address(&mut self, place: &Place, span: Span) -> Result<Value> {
        let Some(memory) = &place.memory else {
            return Err(unsupported("the address of a value that is no variable", span));
        };
        match place.root {
            Some(root) if self.objects[root].is_ghost => return Err(unsupported("the address of a ghost", span)),
            Some(root) => self.note_addressed(root),
            None => self.check_is_live(place, span)?,
        }
        Ok(Value::new(place.ty.clone().pointer(), memory.clone().address()))
    }

    pub fn note_addressed(&mut self, object: ObjectId) {
        self.found.addressed.extend(self.local(object));
    }

    /// What the survey calls an object, if it is a local of the present function.
    pub fn local(&self, object: ObjectId) -> Option<Local> {
        let earlier = self.objects.raw.get(self.frame.first_object..object.index())?;
        let position = earlier.iter().filter(|object| !object.is_static).count();
        let is_static = self.objects.get(object).is_some_and(|object| object.is_static);
        self.frame.function.filter(|_| !is_static).map(|function| (function, position))
    }
}
