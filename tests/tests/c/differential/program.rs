//! A whole program: types, globals, a few functions, and the one without parameters that a run starts in.

use std::rc::Rc;

use super::generator::{Context, Function, Generator};
use super::types::{INTEGERS, Integer, Struct, Type};

pub struct Program {
    /// See `text`.
    pub marked: String,
    /// The function to run. It returns an `unsigned long long`.
    pub entry: String,
}

const SUM: &str = "unsigned long long sum = 1;\n";

pub fn generate(seed: u64, number: usize) -> Program {
    let mut generator = Generator {
        random: fastrand::Rng::with_seed(seed),
        program: number,
        names: 0,
        parts: 0,
        types: Vec::new(),
        enumerators: Vec::new(),
        functions: Vec::new(),
        variables: Vec::new(),
        context: Context::default(),
    };
    generator.program()
}

impl Generator {
    fn program(&mut self) -> Program {
        let mut marked = self.integer_types();
        marked += &self.constant_variable();
        for _ in 0..self.random.usize(..=2) {
            marked += &self.struct_type();
        }
        let mut first_writes = String::new();
        for _ in 0..self.random.usize(..=2) {
            let (declaration, writes) = self.mutable_static();
            marked += &format!("{}{declaration}", self.pick(&["", "static "]));
            first_writes += &writes;
        }
        for _ in 0..self.random.usize(..=2) {
            marked += &self.callee();
        }
        self.context = Context::default();
        let entry = self.global_name("run");
        let locals: String = (0..5).map(|_| self.declaration()).collect();
        let body = self.items(14, 2) + &self.observations(0);
        marked += &format!("unsigned long long {entry}(void) {{\n{SUM}{first_writes}{locals}{body}return sum;\n}}\n");
        Program { marked, entry }
    }

    /// Chooses the usual integer types, and defines an enum and a typedef.
    fn integer_types(&mut self) -> String {
        for _ in 0..2 {
            let integer = Integer::new(self.pick(&INTEGERS));
            self.types.push(Type::Integer(integer));
        }
        let renamed = Integer::new(self.pick(&INTEGERS));
        let alias = self.global_name("t");
        let typedef = format!("typedef {} {alias};\n", renamed.name);
        // An enum is an `int` if it has a negative constant, and otherwise an `unsigned`.
        let is_signed = self.one_in(2);
        let mut enumerators = Vec::new();
        for value in [if is_signed { " = -2" } else { "" }, "", &format!(" = {}", self.small_constant()), ""] {
            let name = self.global_name("E");
            enumerators.push(format!("{name}{value}"));
            self.enumerators.push(name);
        }
        let name = format!("enum {}", self.global_name("e"));
        let text = format!("{typedef}{name} {{ {} }};\n", enumerators.join(", "));
        let others = [
            Integer { name: alias, ..renamed },
            Integer { name, bytes: 4, is_signed },
            Integer::new(("char", 1, true)),
        ];
        let other = self.pick(&others);
        self.types.push(Type::Integer(other));
        text
    }

    fn struct_type(&mut self) -> String {
        let mut fields = Vec::new();
        for _ in 0..self.random.usize(1..=3) {
            fields.push(match self.random.u32(..6) {
                0 => Type::Pointer(self.pointer_type()),
                1 | 2 => self.object_type(),
                _ => Type::Integer(self.integer_type()),
            });
        }
        let declare = |(index, field): (usize, &Type)| format!("{}; ", field.declare(&format!("m{index}")));
        let body: String = fields.iter().enumerate().map(declare).collect();
        let tag = self.global_name("s");
        let (name, definition) = if self.one_in(3) {
            (tag.clone(), format!("typedef struct {{ {body}}} {tag};"))
        } else {
            (format!("struct {tag}"), format!("struct {tag} {{ {body}}};"))
        };
        let fallback = self.global_name("zero");
        let text = format!("{definition}\n«CONSTANT »const {name} {fallback} = {{0}};\n");
        self.types.push(Type::Struct(Rc::new(Struct { name, fields, fallback })));
        text
    }

    fn passed_type(&mut self) -> Type {
        match self.random.u32(..4) {
            0 => Type::Pointer(self.pointer_type()),
            1 => self.pick(&self.types.clone()),
            _ => Type::Integer(self.integer_type()),
        }
    }

    fn callee(&mut self) -> String {
        let is_pure = self.one_in(2);
        let result = (is_pure || !self.one_in(3)).then(|| self.passed_type());
        let parameters = Vec::from_iter((0..self.random.usize(1..=3)).map(|_| self.passed_type()));
        let function = Function { name: self.global_name("f"), result, parameters, is_pure };
        self.context = Context { callee: Some(function.clone()), ..Context::default() };
        let globals = self.variables.len();
        let mut declared = Vec::new();
        for parameter in &function.parameters {
            let name = self.name("p");
            declared.push(parameter.declare(&name));
            self.add_local(name, parameter.clone());
        }
        let declarator = format!("{}({})", function.name, declared.join(", "));
        let head = function.result.as_ref().map_or(format!("void {declarator}"), |result| result.declare(&declarator));
        let contract = if is_pure { "/*@ assigns \\nothing; */\n" } else { "" };
        let storage = self.pick(&["", "static ", "static inline "]);
        let body = self.items(4, 1) + &self.observations(globals) + &self.returning();
        self.variables.truncate(globals);
        self.functions.push(function);
        format!("{contract}{storage}{head} {{\n{SUM}{body}\n}}\n")
    }
}
