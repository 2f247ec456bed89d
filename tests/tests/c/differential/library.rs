//! Calls of the functions of `stdlib.h` and `string.h`.

use std::rc::Rc;

use super::expressions::applied;
use super::generator::{Expression, Generator};
use super::types::{Integer, Pointer, Reach, Type};

fn row_of(element: Type, is_to_const: bool) -> Pointer {
    Pointer { to: Rc::new(element), is_to_const, reach: Reach::Whole }
}

impl Generator {
    /// Declares a pointer to a new block, all of which has been written.
    pub fn allocation(&mut self) -> String {
        let element = self.pick(&self.types.clone());
        let name = self.name("v");
        let size = self.pick(&[format!("sizeof *{name}"), format!("sizeof({})", element.declare(""))]);
        let ty = Type::Pointer(row_of(element.clone(), false));
        let cast = self.pick(&[String::new(), format!("({})", ty.declare(""))]);
        let count = self.random.usize(1..=3);
        let mut text = format!("{} = {cast}", ty.declare(&name));
        let check = format!("if (!{name}) abort();\n");
        if self.one_in(2) {
            text += &format!("calloc({count}, {size});\n{check}");
        } else {
            // Bytes that are too few for one more object.
            let spare = self.pick(&[String::new(), format!(" + {size} / 2")]);
            text += &format!("malloc({count} * {size}{spare});\n{check}");
            text += &self.filling(&name, &element, 0..count);
        }
        if self.one_in(4) {
            let new_count = self.random.usize(1..=4);
            text += &format!("{name} = realloc({name}, {size} * {new_count});\n{check}");
            text += &self.filling(&name, &element, count..new_count);
        }
        self.add_local(name, ty);
        text
    }

    fn filling(&mut self, row: &str, element: &Type, indices: std::ops::Range<usize>) -> String {
        indices.map(|index| self.writing(&format!("{row}[{index}]"), element)).collect()
    }

    /// `free` of a pointer that may be anything.
    pub fn release(&mut self) -> Option<Expression> {
        let is_movable =
            |ty: &Type| matches!(ty, Type::Pointer(Pointer { reach: Reach::Whole, is_to_const: false, .. }));
        applied("free", &[self.place(1, &is_movable)?.value()])
    }

    /// `memcpy`, `memmove`, or a `memset` of bytes or to zero.
    pub fn block_write(&mut self) -> Option<Expression> {
        let element = self.pick(&self.types.clone());
        if element.holds_pointer() || self.is_pure() {
            return None;
        }
        let target = self.typed_pointer(&row_of(element.clone(), false), 1)?;
        let size = Expression::atom(format!("{} * sizeof({})", self.random.usize(1..=3), element.declare("")));
        if self.one_in(3) {
            let has_bytes = matches!(&element, Type::Integer(integer) if integer.is_character());
            let byte = if has_bytes { self.pick(&["0", "'a'", "255", "-2", "0x180"]) } else { "0" };
            return applied("memset", &[target, Expression::atom(byte), size]);
        }
        let source = self.typed_pointer(&row_of(element, true), 1)?;
        applied(self.pick(&["‹memcpy›«copy_apart»", "memmove"]), &[target, source, size])
    }

    /// `strlen`, or the sign of `strcmp` or `memcmp`.
    pub fn string_query(&mut self, depth: u32) -> Option<Expression> {
        let ty = row_of(Type::Integer(Integer::new(("char", 1, true))), true);
        let first = self.typed_pointer(&ty, depth)?;
        let second = self.typed_pointer(&ty, depth)?;
        let order = match self.random.u32(..3) {
            0 => return applied("strlen", &[first]),
            1 => applied("strcmp", &[first, second])?,
            _ => applied("memcmp", &[first, second, Expression::atom(self.pick(&["1", "2", "4"]))])?,
        };
        Some(order.binary(self.pick(&["<", "==", ">"]), Expression::atom("0")))
    }
}
