//! Variables and their initialisers (C11 6.7). Memory is always written before it is read, since such a read is no
//! fault and yields any value.

use std::rc::Rc;

use super::effects;
use super::generator::{Expression, Generator, Variable};
use super::types::{Pointer, Reach, Type};

/// Whether an initialiser must be a constant expression.
#[derive(Clone, Copy, PartialEq)]
enum Storage {
    Static,
    Automatic,
}

impl Generator {
    fn add(&mut self, name: String, ty: Type) -> &mut Variable {
        let is_in_loop = self.context.is_in_loop;
        let variable = Variable {
            name,
            ty,
            is_const: false,
            is_static: false,
            is_in_loop,
            own_region: None,
            starts_unwritten: false,
        };
        self.variables.push(variable);
        self.variables.last_mut().expect("it was just added")
    }

    /// Brings a local into scope. Of half of the scalars, no address will be taken.
    pub fn add_local(&mut self, name: String, ty: Type) -> &mut Variable {
        let own_region = (ty.is_scalar() && self.one_in(2)).then(|| effects::of_local(self.variables.len()));
        let variable = self.add(name, ty);
        variable.own_region = own_region;
        variable
    }

    pub fn declaration(&mut self) -> String {
        let ty = match self.random.u32(..24) {
            0 | 1 => return self.unwritten_local(),
            2 if self.one_in(2) => return self.constant_variable(),
            2 if !self.is_pure() => {
                let (declaration, writes) = self.mutable_static();
                return format!("static {declaration}{writes}");
            }
            3 | 4 if self.context.callee.is_none() && !self.context.is_in_loop => return self.allocation(),
            5 if self.one_in(2) => return self.dangling_pointer(),
            5..=10 => Type::Pointer(self.pointer_type()),
            11..=16 => self.object_type(),
            _ => Type::Integer(self.integer_type()),
        };
        let name = self.name("v");
        self.local(name, ty)
    }

    /// A pointer to a local whose block has been left, in one way or another.
    fn dangling_pointer(&mut self) -> String {
        let to = Rc::new(Type::Integer(self.integer_type()));
        let name = self.name("v");
        let block = format!("{{ {} = 1; {name} = &gone;", to.declare("gone"));
        let block = match self.random.u32(..3) {
            0 => format!("{block} }}"),
            1 => format!("while (1) {block} break; }}"),
            _ => format!("{block} goto after_{name}; }} after_{name}:;"),
        };
        let ty = Type::Pointer(Pointer { to, is_to_const: false, reach: Reach::Whole });
        let text = format!("{}; {block}\n", ty.declare(&name));
        self.add_local(name, ty);
        text
    }

    pub fn local(&mut self, name: String, ty: Type) -> String {
        let is_const = !ty.holds_pointer() && self.one_in(8);
        let qualifier = if is_const { "const " } else { "" };
        let text = format!("{qualifier}{} = {};\n", ty.declare(&name), self.initialiser(&ty, Storage::Automatic));
        self.add_local(name, ty).is_const = is_const;
        text
    }

    /// An integer, or a struct of integers, with no initialiser.
    fn unwritten_local(&mut self) -> String {
        let mut ty = self.pick(&self.types.clone());
        if !ty.members().iter().all(|(_, field)| field.is_integer()) {
            ty = Type::Integer(self.integer_type());
        }
        let name = self.name("v");
        let text = format!("{};«{} = {{0}};»\n", ty.declare(&name), ty.declare(&format!("written_{name}")));
        let own_region = Some(effects::of_local(self.variables.len()));
        let variable = self.add(name, ty);
        variable.own_region = own_region;
        variable.starts_unwritten = true;
        text
    }

    /// An object type that can outlive every local.
    fn static_type(&mut self) -> Type {
        Some(self.object_type()).filter(|ty| !ty.holds_pointer()).unwrap_or_else(|| Type::Integer(self.integer_type()))
    }

    pub fn constant_variable(&mut self) -> String {
        let ty = self.static_type();
        let name = self.global_name("c");
        let text =
            format!("«CONSTANT »static const {} = {};\n", ty.declare(&name), self.initialiser(&ty, Storage::Static));
        let variable = self.add(name, ty);
        variable.is_const = true;
        variable.is_static = true;
        text
    }

    /// A declaration, and the statements that must write the variable first, since a run starts from any value of it.
    pub fn mutable_static(&mut self) -> (String, String) {
        let ty = self.static_type();
        let name = self.global_name("g");
        let texts = (format!("«VARIABLE »{};\n", ty.declare(&name)), self.writing(&name, &ty));
        self.add(name, ty).is_static = true;
        texts
    }

    /// Statements that write each scalar of an object, and cannot fault.
    pub fn writing(&mut self, object: &str, ty: &Type) -> String {
        let write = |(path, scalar): (String, Type)| format!("{object}{path} = {}; ", self.constant_of(&scalar));
        ty.scalars().into_iter().map(write).collect::<String>() + "\n"
    }

    fn constant_of(&mut self, scalar: &Type) -> String {
        match scalar {
            Type::Integer(_) if self.one_in(6) => self.small_constant(),
            Type::Integer(integer) => self.fitting(integer).text,
            _ => "NULL".to_owned(),
        }
    }

    /// A full expression for this type, with what stands for it if it is dropped.
    pub fn value_part(&mut self, ty: &Type, value: Option<Expression>) -> String {
        let fallback = match ty {
            Type::Struct(record) => &record.fallback,
            Type::Pointer(_) => "NULL",
            _ => "1",
        };
        value.map_or_else(|| fallback.to_owned(), |value| self.expression_part(&value, fallback))
    }

    fn initialiser(&mut self, ty: &Type, storage: Storage) -> String {
        if storage == Storage::Automatic && (ty.is_scalar() || !ty.is_array() && self.one_in(3)) {
            let value = self.value(ty, 1);
            return self.value_part(ty, value);
        }
        self.member_initialiser(ty, storage)
    }

    fn member_initialiser(&mut self, ty: &Type, storage: Storage) -> String {
        match ty {
            Type::Array(element, length)
                if matches!(&**element, Type::Integer(integer) if integer.is_character()) && self.one_in(2) =>
            {
                // A string that fills the array has no null character.
                let characters = self.random.usize(..=*length);
                self.string(characters)
            }
            Type::Struct(_) | Type::Array(..) => self.list(ty, storage),
            _ if storage == Storage::Static => self.constant_of(ty),
            _ => {
                // The expressions of a list are evaluated in any order.
                let value = self.value(ty, 1).filter(|value| value.effects.writes() == 0);
                self.value_part(ty, value)
            }
        }
    }

    /// A list in braces, of the members or, with the inner braces elided, of the scalars. It leaves some out, and
    /// names each that does not follow the one before.
    fn list(&mut self, ty: &Type, storage: Storage) -> String {
        let mut members =
            Vec::from_iter(if self.one_in(3) { ty.scalars() } else { ty.members() }.into_iter().enumerate());
        if self.one_in(5) {
            self.random.shuffle(&mut members);
        }
        let mut items = Vec::new();
        let mut next = 0;
        for (position, (designator, member)) in members {
            if !items.is_empty() && self.one_in(5) {
                continue;
            }
            let value = self.member_initialiser(&member, storage);
            items.push(if position != next || self.one_in(6) { format!("{designator} = {value}") } else { value });
            next = position + 1;
        }
        format!("{{{}{}}}", items.join(", "), self.pick(&["", "", ","]))
    }
}
