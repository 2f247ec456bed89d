//! The tables that say what names stand for.

use rustc_hash::FxHashMap;
use scopecert_base::source::Span;
use scopecert_ir::{ClaimId, FunctionId, GlobalId, LabelId, RecordId, TypeId, VariableId};

/// A name that is declared outside any claim.
#[derive(Clone, Copy)]
pub struct Symbol {
    pub meaning: Meaning,
    /// Where it is declared.
    pub span: Span,
}

/// A use of a name, and the declaration that it refers to.
#[derive(Clone, Copy)]
pub struct Reference {
    pub used: Span,
    pub declared: Span,
}

/// What a declared name stands for. A `None` is filled in when the declaration is checked, and stays if that fails.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Meaning {
    Constant(Option<i128>),
    Record(RecordId),
    Global(Option<GlobalId>),
    Function(Option<FunctionId>),
    Predicate(Option<FunctionId>),
    /// Nobody can tell, as when the name is declared twice. That has been reported, so its uses are not.
    Faulty,
}

/// What a name is used as.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Usage {
    Value,
    Function,
    Type,
}

impl Meaning {
    pub fn noun(self) -> &'static str {
        match self {
            Meaning::Constant(_) => "a constant",
            Meaning::Record(_) => "a record",
            Meaning::Global(_) => "a program variable",
            Meaning::Function(_) => "a function",
            Meaning::Predicate(_) => "a predicate",
            Meaning::Faulty => "a name",
        }
    }

    /// How a name with this meaning can be used.
    pub fn usage(self) -> Option<Usage> {
        match self {
            Meaning::Constant(_) | Meaning::Global(_) => Some(Usage::Value),
            Meaning::Function(_) | Meaning::Predicate(_) => Some(Usage::Function),
            Meaning::Record(_) => Some(Usage::Type),
            Meaning::Faulty => None,
        }
    }
}

/// The name of a claim. Claims have names of their own: one may be called like a function.
#[derive(Clone, Copy)]
pub struct ClaimSymbol {
    /// Where the name is declared.
    pub span: Span,
    pub sort: ClaimSort,
    /// Filled in when the claim has been checked, unless it has an error or shares its name with another.
    pub id: Option<ClaimId>,
    pub is_declared_twice: bool,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum ClaimSort {
    /// A lemma or an axiom.
    Fact,
    Program,
    Procedure,
}

impl ClaimSort {
    pub fn noun(self) -> &'static str {
        match self {
            ClaimSort::Fact => "a lemma",
            ClaimSort::Program => "a program",
            ClaimSort::Procedure => "a procedure",
        }
    }
}

/// What a call needs to know of a procedure.
#[derive(Clone)]
pub struct ProcedureSignature {
    pub parameters: Vec<VariableId>,
    pub result: Option<TypeId>,
}

/// What a name that holds a changing value is in the body of a procedure.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Role {
    Parameter,
    Local,
    /// The `i` of `for i in 0..n`.
    Counter,
    Ghost,
}

/// A name that is declared inside a definition or a claim.
#[derive(Clone, Copy)]
pub enum Local {
    /// A parameter, a `given` constant, a bound variable or a `let`.
    Variable(VariableId),
    /// A parameter, a local or a ghost in the body of a procedure. In the contract, a parameter is a `Variable`.
    Changing(VariableId, Role),
    Label(LabelId),
    /// Its definition has an error, so its uses are not looked at.
    Faulty,
}

/// The local names of one definition or claim. An inner one hides an outer one.
#[derive(Default)]
pub struct Locals<'a> {
    /// For each name, what it stands for in each scope that has it, innermost last.
    meanings: FxHashMap<&'a str, Vec<Local>>,
    /// The names in scope, in the order in which they came.
    in_scope: Vec<&'a str>,
    /// How many bound variables are in scope.
    pub binders: usize,
    /// Every name that a quantifier has bound so far, in scope or not.
    pub ever_bound: Vec<&'a str>,
}

/// A point to which `Locals` can go back.
#[derive(Clone, Copy)]
pub struct ScopeStart {
    names: usize,
    binders: usize,
}

impl<'a> Locals<'a> {
    pub fn get(&self, name: &str) -> Option<Local> {
        self.meanings.get(name)?.last().copied()
    }

    pub fn names(&self) -> &[&'a str] {
        &self.in_scope
    }

    pub fn push(&mut self, name: &'a str, local: Local) {
        self.meanings.entry(name).or_default().push(local);
        self.in_scope.push(name);
    }

    pub fn start_scope(&self) -> ScopeStart {
        ScopeStart { names: self.in_scope.len(), binders: self.binders }
    }

    /// Forgets the names that came after `start`.
    pub fn end_scope(&mut self, start: ScopeStart) {
        for name in self.in_scope.drain(start.names..) {
            if let Some(meanings) = self.meanings.get_mut(name) {
                meanings.pop();
            }
        }
        self.binders = start.binders;
    }
}
