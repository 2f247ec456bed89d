//! The contracts of one function, while they are being put together. A prototype and the definition may each have one.

use scopecert_base::source::Span;

use super::context::Context;
use super::region::Region;
use crate::symbols::{FunctionId, Interface};

pub struct Assembly {
    pub id: FunctionId,
    pub interface: Interface,
    /// What may be written, if a contract says so.
    pub assigns: Option<Assigns>,
    /// The contexts of the contract that is being read.
    pub on_entry: Context,
    pub on_return: Context,
}

/// What some `assigns` clauses name together.
#[derive(Clone)]
pub struct Assigns {
    pub regions: Vec<Region>,
    /// The first of the clauses.
    pub span: Span,
}
