//! What the names of a program stand for.

use std::rc::Rc;

use rustc_hash::FxHashMap;
use scopecert_base::source::Span;
use scopecert_syntax_c::acsl::{self, Contract};
use scopecert_syntax_c::ast;
use scopecert_syntax_c::code::{Name, Parameter};

use crate::access::Location;
use crate::error::{Error, Result};
use crate::target::expr::{Expr, Variable};
use crate::target::item::{self, Item};
use crate::target::names::Names;
use crate::types::{Integer, StructId, Type};
use crate::value::{ObjectId, Place, Value};

index_vec::define_index_type! { pub struct FunctionId = u32; }
index_vec::define_index_type! { pub struct DefinitionId = u32; }

#[derive(Clone)]
pub enum Symbol {
    Typedef {
        ty: Type,
        is_const: bool,
    },
    /// A constant of an `enum`.
    Constant(i128),
    Object(ObjectId),
    Function(FunctionId),
    /// Its declaration has this error, and so has whatever uses it.
    Spoilt(Error),
}

/// The names of one translation unit.
#[derive(Default)]
pub struct Unit {
    pub symbols: FxHashMap<String, Symbol>,
    /// By the number of the tag.
    pub structs: FxHashMap<usize, StructId>,
    pub enums: FxHashMap<usize, Result<Integer>>,
    /// The overloads of each logic function and predicate.
    pub definitions: FxHashMap<String, Vec<DefinitionId>>,
}

/// A variable.
pub struct Object {
    pub place: Place,
    pub is_const: bool,
    pub is_ghost: bool,
    /// Whether it lasts for the whole run.
    pub is_static: bool,
    /// The value of a parameter on entry.
    pub entry: Option<Value>,
}

pub struct Function<'a> {
    /// Its name in the translation, and in the C.
    pub head: Variable,
    pub result: Type,
    pub parameters: Vec<Type>,
    /// Those that have a contract or a body.
    pub declarations: Vec<FunctionDeclaration<'a>>,
    pub interface: Option<Result<Rc<Interface>>>,
}

#[derive(Clone, Copy)]
pub struct FunctionDeclaration<'a> {
    pub unit: usize,
    pub parameters: &'a [Parameter],
    pub contract: Option<&'a Contract>,
    pub definition: Option<&'a ast::Function>,
}

/// A translated contract, with what the body and the callers need of it.
#[derive(Default)]
pub struct Interface {
    pub variables: Vec<Variable>,
    /// The value of each parameter of the C function.
    pub arguments: Vec<Value>,
    pub contract: item::Contract,
    /// The names that it has used up.
    pub names: Names,
    /// What its `requires` say of the memory on entry.
    pub facts: Vec<Fact>,
    /// The `assumes` of each behavior.
    pub behaviors: FxHashMap<String, Expr>,
    /// What is to be proved on entry, whether or not the function returns.
    pub on_entry: Vec<Expr>,
    pub writes: Vec<Location>,
    /// The conditions of its `terminates` clauses.
    pub terminates: Vec<Expr>,
    pub may_exit: bool,
}

/// What is known where a part of a formula is evaluated. It lets the translation leave out a guard.
#[derive(Clone, Debug, PartialEq)]
pub enum Fact {
    NotNil(Expr),
    NotZero(Expr),
    /// This `span` or difference of pointers has a value.
    Defined(Expr),
    /// This is a parameter of the function. Unlike a pointer of the logic, it cannot lie before its object.
    Parameter(Expr),
}

/// A logic function, a predicate, a lemma or an axiom.
pub struct Definition<'a> {
    pub unit: usize,
    pub syntax: &'a acsl::Definition,
    pub head: Variable,
    /// The same text in an earlier translation unit.
    pub twin: Option<DefinitionId>,
    pub traits: Traits,
    /// There is none until it is translated. One that is expanded at each use has no item.
    pub item: Option<Result<Option<Item>>>,
}

/// What the uses of a definition must know of its body.
#[derive(Clone, Default, PartialEq)]
pub struct Traits {
    /// For each parameter, whether it is a pointer that is only ever read through.
    pub is_only_read_through: Vec<bool>,
    /// For each parameter, whether the predicate says that it is not null.
    pub is_not_null: Vec<bool>,
    pub reads_memory: bool,
    pub is_recursive: bool,
}

impl<'a> Function<'a> {
    pub fn definition(&self) -> Option<(FunctionDeclaration<'a>, &'a ast::Function)> {
        self.declarations.iter().find_map(|declaration| Some((*declaration, declaration.definition?)))
    }

    /// Each contract once, though several translation units include its header. The definition's own reading counts.
    pub fn contracts(&self) -> Vec<(FunctionDeclaration<'a>, &'a Contract)> {
        let home = self.definition().map(|(declaration, _)| declaration.unit);
        let mut declarations = self.declarations.clone();
        declarations.sort_by_key(|declaration| Some(declaration.unit) != home);
        let mut seen: Vec<Span> = Vec::new();
        let mut contracts = Vec::new();
        for declaration in declarations {
            if let Some(contract) = declaration.contract.filter(|contract| !seen.contains(&contract.span)) {
                seen.push(contract.span);
                contracts.push((declaration, contract));
            }
        }
        contracts
    }
}

/// The variable `name` of the translation, for what the C calls `written`.
pub fn variable(name: String, ty: String, written: &Name) -> Variable {
    Variable { name, ty, written: written.text.clone(), span: written.span }
}
