//! The typed program. A front end makes a [`Module`], and the prover, the evaluator and the messages all work from it.
//!
//! Names are resolved, every expression has a type and a span, and what a source leaves implicit is written out: a read
//! of memory is a [`Load`](ExprKind::Load), and a conversion to `Ptr` is an operator. Nothing here depends on the
//! syntax of one language, or on the kernel's terms.
//!
//! Each kind of thing lives in one list of the module, and is named by a typed index into it: `module[id]`.

mod c_types;
mod calls;
mod claim;
mod expr;
mod module;
mod obligation;
mod procedure;
mod source_map;
mod statement;
mod types;
mod written;

pub use claim::{Claim, ClaimKind, Trigger};
pub use expr::{
    BinaryOp, Expr, ExprId, ExprKind, FieldId, FunctionId, GlobalId, LabelId, Quantifier, Region, RegionKind, UnaryOp,
    VariableId,
};
pub use index_vec::IndexVec;
pub use module::{Field, Function, Global, Label, Module, Record, Variable};
pub use obligation::{Branch, Obligation};
pub use procedure::{Modifies, Procedure};
pub use source_map::{Check, Origin, SourceMap};
pub use statement::{Block, BlockLevel, Callee, ClaimId, Hint, Loop, Statement, StatementKind, Variant};
pub use types::{MachineInt, RecordId, Type, TypeId, Types};
