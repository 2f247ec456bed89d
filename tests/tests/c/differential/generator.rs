//! The state that all parts of the generator share, and the expressions that they pass to each other.

use std::rc::Rc;

use super::effects::{Effects, Regions};
use super::text::{self, Part};
use super::types::{INTEGERS, Integer, Pointer, Reach, Type};

/// An array has at most so many scalars, since each must be initialised.
const MOST_SCALARS: usize = 9;

pub struct Generator {
    pub random: fastrand::Rng,
    /// Ends each name at file scope, so that many programs can be compiled as one file.
    pub program: usize,
    pub names: usize,
    pub parts: Part,
    /// The few integer and struct types that most variables have, so that pointers find something to point to.
    pub types: Vec<Type>,
    pub enumerators: Vec<String>,
    pub functions: Vec<Function>,
    /// Those in scope, the innermost last.
    pub variables: Vec<Variable>,
    pub context: Context,
}

/// Where in a function the next statement stands.
#[derive(Clone, Default)]
pub struct Context {
    /// The function, unless it is the one that a run starts in.
    pub callee: Option<Function>,
    pub is_in_loop: bool,
    pub may_break: bool,
    /// The labels that follow the blocks around it.
    pub labels: Vec<String>,
}

#[derive(Clone)]
pub struct Function {
    pub name: String,
    pub result: Option<Type>,
    pub parameters: Vec<Type>,
    /// Whether its contract is `assigns \nothing`. Otherwise it has none.
    pub is_pure: bool,
}

#[derive(Clone)]
pub struct Variable {
    pub name: String,
    pub ty: Type,
    pub is_const: bool,
    pub is_static: bool,
    pub is_in_loop: bool,
    /// The region of a local whose address is never taken.
    pub own_region: Option<Regions>,
    pub starts_unwritten: bool,
}

/// How tightly an expression binds, after C11 6.5. The levels of the binary operators lie between these.
pub mod level {
    pub const ASSIGNMENT: u8 = 1;
    pub const CONDITIONAL: u8 = 2;
    pub const EQUALITY: u8 = 8;
    pub const RELATIONAL: u8 = 9;
    pub const ADDITIVE: u8 = 11;
    pub const UNARY: u8 = 13;
    pub const POSTFIX: u8 = 14;
}

#[derive(Clone)]
pub struct Expression {
    pub text: String,
    pub level: u8,
    pub effects: Effects,
}

impl Expression {
    pub fn atom(text: impl Into<String>) -> Expression {
        Expression { text: text.into(), level: level::POSTFIX, effects: Effects::default() }
    }

    /// The text as an operand, with parentheses only if it needs them.
    pub fn at(&self, level: u8) -> String {
        if self.level < level { format!("({})", self.text) } else { self.text.clone() }
    }

    /// Passes it to a macro of the checked copy, whose call starts with `opening`.
    pub fn inside(self, opening: &str) -> Expression {
        Expression { text: format!("«{opening}»{}«)»", self.text), ..self }
    }

    pub fn converted(self, to: &Integer) -> Expression {
        self.inside(&format!("CONVERT({}, ", to.name))
    }
}

impl Generator {
    pub fn one_in(&mut self, count: u32) -> bool {
        self.random.u32(..count) == 0
    }

    pub fn pick<T: Clone>(&mut self, options: &[T]) -> T {
        options[self.random.usize(..options.len())].clone()
    }

    pub fn name(&mut self, prefix: &str) -> String {
        self.names += 1;
        format!("{prefix}{}", self.names)
    }

    pub fn global_name(&mut self, prefix: &str) -> String {
        format!("{}_{}", self.name(prefix), self.program)
    }

    pub fn statement_part(&mut self, statement: &str) -> String {
        self.parts += 1;
        text::statement_part(self.parts, statement)
    }

    pub fn expression_part(&mut self, expression: &Expression, fallback: &str) -> String {
        self.parts += 1;
        text::expression_part(self.parts, &expression.at(level::ASSIGNMENT), fallback)
    }

    pub fn is_pure(&self) -> bool {
        self.context.callee.as_ref().is_some_and(|callee| callee.is_pure)
    }

    pub fn integer_type(&mut self) -> Integer {
        match self.pick(&self.types.clone()) {
            Type::Integer(integer) if !self.one_in(3) => integer,
            _ => Integer::new(self.pick(&INTEGERS)),
        }
    }

    /// An integer, a struct, or an array of those with one or two dimensions.
    pub fn object_type(&mut self) -> Type {
        let mut ty = self.pick(&self.types.clone());
        for _ in 0..self.pick(&[0, 0, 0, 1, 1, 2]) {
            let length = self.random.usize(1..=4);
            if ty.scalars().len() * length <= MOST_SCALARS {
                ty = Type::Array(Rc::new(ty), length);
            }
        }
        ty
    }

    /// A pointer to a variable in scope, to its elements, or to one of the usual types.
    pub fn pointer_type(&mut self) -> Pointer {
        let in_memory = self.variables.iter().filter(|variable| variable.own_region.is_none());
        let targets = Vec::from_iter(in_memory.map(|variable| &variable.ty).chain(&self.types).cloned());
        let (to, reach) = match self.pick(&targets) {
            Type::Array(element, length) if !self.one_in(6) => {
                (element, self.pick(&[Reach::Whole, Reach::Whole, Reach::Row(length), Reach::One]))
            }
            target => (Rc::new(target), self.pick(&[Reach::Whole, Reach::One])),
        };
        let is_to_const = !to.is_array() && self.one_in(4);
        Pointer { to, is_to_const, reach }
    }
}
