//! What is watched at the heads of loops, and what a run has seen there.

use std::rc::Rc;

use scopecert_ir::ExprId;

use crate::value::Evaluated;

/// What to evaluate at the head of one loop.
#[derive(Clone)]
pub struct Watch {
    /// The condition of the loop, which tells it from the others.
    pub condition: ExprId,
    pub watched: Vec<Watched>,
}

#[derive(Clone, Copy)]
pub struct Watched {
    pub expr: ExprId,
    pub interest: Interest,
}

/// For how long an expression is evaluated. After that it counts as undefined.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Interest {
    Lasting,
    /// Until some run finds that it is not true. Most guesses are false, and so cost little.
    WhileTrue,
    Lost,
}

/// One arrival at the head of a loop.
#[derive(Clone)]
pub struct Visit {
    /// How many rounds the loop has made since it was entered.
    pub round: u64,
    /// One for each watched expression.
    pub values: Vec<Evaluated>,
}

#[derive(Clone, Default)]
pub struct Watcher {
    pub watches: Rc<Vec<Watch>>,
    /// Whether formulas are left out. A run in an open world reads only the terms, so that their inputs get chosen.
    pub skips_formulas: bool,
    /// Whether a quantifier of the precondition was judged by its samples.
    pub has_sampled_assumption: bool,
    /// Each with the position of its watch.
    pub visits: Vec<(usize, Visit)>,
    /// The steps that watching has taken. They are not charged to the run, which goes as far as it would unwatched.
    pub steps: u64,
}
