//! The state of the translation of one function, or of one definition.

use std::rc::Rc;

use indexmap::IndexMap;
use rustc_hash::FxHashMap;

use crate::access::Access;
use crate::symbols::{Fact, FunctionId, Interface, Symbol};
use crate::target::expr::{Expr, Variable};
use crate::target::names::Names;
use crate::target::statement::Statement;
use crate::value::ObjectId;

#[derive(Default)]
pub struct Frame {
    pub function: Option<FunctionId>,
    pub interface: Rc<Interface>,
    pub names: Names,
    /// The open blocks, outermost first.
    pub scopes: Vec<Scope>,
    /// The parameters and locals so far. Those of a function have consecutive numbers.
    pub first_object: usize,
    /// The block that is being made.
    pub statements: Vec<Statement>,
    /// What the present full expression has read and written.
    pub accesses: Vec<Access>,
    /// Each assignment so far to a local that is not in memory.
    pub assignments: Vec<(ObjectId, Expr)>,
    /// Where a jump can go from here, outermost first.
    pub targets: Vec<Target>,
    /// In ghost code, how many of the targets lie outside it.
    pub ghost: Option<usize>,
    /// The labels that have been passed, by their names in the translation.
    pub labels: IndexMap<String, Label>,
    /// What each label of an annotation is called in the translation.
    pub label_names: FxHashMap<String, String>,
    pub facts: Vec<Fact>,
    pub is_in_static_initializer: bool,
    /// How many terms have been translated, and how many definitions are being expanded, one inside the other.
    pub terms: usize,
    pub expansions: usize,
    /// The locals so far that are not in memory.
    pub locals: Vec<Variable>,
    /// The blocks whose sizes are remembered here, the latest last.
    pub blocks: Vec<SizedBlock>,
    /// Whether a `\fresh` has been translated.
    pub has_fresh: bool,
}

/// The temporaries that hold the start of a block, and how many objects it has at least.
pub struct SizedBlock {
    pub start: Variable,
    pub count: Variable,
    /// Whether it comes from an allocation that may have been of no objects.
    pub may_be_empty: bool,
}

#[derive(Default)]
pub struct Scope {
    pub symbols: FxHashMap<String, Symbol>,
    /// The pointers to its locals that are in memory. They are freed when it is left.
    pub allocations: Vec<Expr>,
}

pub struct Target {
    pub kind: TargetKind,
    /// The block that a jump leaves. The `break` of a loop needs none.
    pub block: Option<String>,
    /// How many scopes stay open.
    pub depth: usize,
    pub is_used: bool,
}

#[derive(Clone, PartialEq, Eq)]
pub enum TargetKind {
    Break,
    Continue,
    Label(String),
    /// A `case` or the `default`, by its position in the body of its `switch`.
    Case(usize),
}

/// A point that an annotation may speak of.
#[derive(Default)]
pub struct Label {
    /// The objects with smaller numbers were declared before it.
    pub objects: usize,
    pub is_used: bool,
    /// For each local that is read at the label, the name of its value there.
    pub snapshots: IndexMap<String, String>,
}
