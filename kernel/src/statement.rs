//! What a theorem claims, and the sequent or triple that its proof must reach.

use crate::fault::{Result, require};
use crate::op::Op;
use crate::rules::{Literal, Triple};
use crate::terms::{Term, Terms};

/// A claim in source form.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Statement {
    /// The types of the parameters or `given` constants; number `i` is the logical variable numbered `i`.
    pub parameters: Vec<Term>,
    pub requires: Vec<Term>,
    pub ensures: Vec<Term>,
    /// For a program, its statements and whether they are claimed to end.
    pub program: Option<(Term, bool)>,
}

#[derive(Clone, Debug)]
pub enum Goal {
    Sequent(Vec<Literal>),
    Triple(Triple),
}

impl Statement {
    /// Checks that the statement is well formed, and expands it.
    pub fn goal(&self, terms: &mut Terms) -> Result<Goal> {
        self.parameters.iter().try_for_each(|&ty| require(terms.is_value(ty), "the type of a value", ty))?;
        // No parameter is a memory, so this variable is new.
        let start = terms.leaf(Op::Variable, Term::MEMORY, 0)?;
        let mut expand = |formula: &Term| {
            terms.closed(*formula, &self.parameters, Term::BOOL)?;
            terms.expand(*formula, self.program.map(|_| start))
        };
        let requires = self.requires.iter().map(&mut expand).collect::<Result<Vec<_>>>()?;
        let ensures = self.ensures.iter().map(&mut expand).collect::<Result<Vec<_>>>()?;
        let post = terms.all(&ensures)?;
        let Some((program, total)) = self.program else {
            return Ok(Goal::Sequent(requires.into_iter().map(Literal::left).chain([Literal::right(post)]).collect()));
        };
        require(terms.is_program(program), "a program", program)?;
        let (started, requires) = (terms.make(Op::Same, &[Term::NOW, start])?, terms.all(&requires)?);
        Ok(Goal::Triple(Triple { pre: terms.and(started, requires)?, program, post, total }))
    }
}
