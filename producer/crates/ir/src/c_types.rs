//! The types of a module that was translated from C, as C writes them.

use crate::expr::{FieldId, VariableId};
use crate::module::Module;
use crate::types::{MachineInt, Type, TypeId};

/// How the name of a box starts: a record of one field, in which the translation keeps a local that has an address.
const BOX_PREFIX: &str = "_Box_";

impl Module {
    /// The word for the pointer that points nowhere.
    pub fn null_word(&self) -> &'static str {
        if self.is_c() { "NULL" } else { "nil" }
    }

    /// The one field of `ty`, if that is a box.
    pub fn content_of_box(&self, ty: TypeId) -> Option<FieldId> {
        let Type::Record(record) = self[ty] else { return None };
        let is_box =
            self[record].name.starts_with(BOX_PREFIX) && self.is_made_up(&self[record].name, self[record].span);
        is_box.then_some(FieldId { record, position: 0 })
    }

    /// Whether the variable points to the box that holds the C local of its name.
    pub fn is_boxed(&self, variable: VariableId) -> bool {
        self[self[variable].ty].target().is_some_and(|target| self.content_of_box(target).is_some())
    }

    /// A type in the user's language, such as `unsigned *` for `ptr<u32>` in C.
    pub fn written_type_name(&self, ty: TypeId) -> String {
        if let Some(content) = self.content_of_box(ty) {
            return self.written_type_name(self[content].ty);
        }
        match self[ty] {
            _ if !self.is_c() => self.type_name(ty),
            Type::Int => "integer".to_owned(),
            Type::Machine(machine) => c_name(machine),
            Type::Pointer(target) => format!("{} *", self.written_type_name(target)).replace("* *", "**"),
            Type::Array { element, length } => format!("{}[{length}]", self.written_type_name(element)),
            _ => self.type_name(ty),
        }
    }
}

/// A name of one word. The translation does not keep typedefs, so a `size_t` is a `uint64_t` here.
fn c_name(machine: MachineInt) -> String {
    match (machine.signed, machine.bits) {
        (true, 8) => "char".to_owned(),
        (true, 16) => "short".to_owned(),
        (true, 32) => "int".to_owned(),
        (true, _) => "long".to_owned(),
        (false, 32) => "unsigned".to_owned(),
        (false, bits) => format!("uint{bits}_t"),
    }
}
