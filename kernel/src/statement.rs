//! What a theorem claims, and the sequent or triple that its proof must reach.

use crate::fault::{Result, require};
use crate::judgement::{Goal, Literal, Triple};
use crate::op::Op;
use crate::terms::{Term, Terms};

/// A claim as the certificate has it, before `old`, `scope` and `after` are expanded.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Statement {
    /// The types of the parameters or `given` constants. Parameter `i` is the logical variable numbered `i`.
    pub parameters: Vec<Term>,
    pub requires: Vec<Term>,
    pub ensures: Vec<Term>,
    /// A lemma has none.
    pub program: Option<Program>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Program {
    pub code: Term,
    /// Whether it is claimed to end.
    pub total: bool,
}

impl Statement {
    /// The types of the parameters, then the `requires`, the `ensures` and any program.
    pub fn roots(&self) -> Vec<Term> {
        let mut roots = [&self.parameters[..], &self.requires, &self.ensures].concat();
        roots.extend(self.program.map(|program| program.code));
        roots
    }

    /// Checks that the statement is well formed, and returns its goal. With `R̄` and `Ē` for the expanded formulas:
    ///
    /// ```text
    /// R₁, …, Rₖ ⊢ ⋏[Ē]                            for a lemma
    /// {(same now start) ⋏ ⋏[R̄]} program {⋏[Ē]}    for a program, where `old` reads the memory `start`
    /// ```
    pub fn goal(&self, terms: &mut Terms) -> Result<Goal> {
        for &ty in &self.parameters {
            require(terms.is_value(ty), "the type of a value", ty)?;
        }
        // No parameter is a memory, so the statement cannot contain this variable.
        let start = terms.leaf(Op::Variable, Term::MEMORY, 0)?;
        let mut expand = |&formula: &Term| {
            terms.require_over(formula, &self.parameters, Term::BOOL)?;
            terms.expand(formula, if self.program.is_some() { Some(start) } else { None })
        };
        let requires = self.requires.iter().map(&mut expand).collect::<Result<Vec<_>>>()?;
        let ensures = self.ensures.iter().map(&mut expand).collect::<Result<Vec<_>>>()?;
        let post = terms.all(&ensures)?;
        let Some(Program { code: program, total }) = self.program else {
            return Ok(Goal::Sequent(requires.into_iter().map(Literal::left).chain([Literal::right(post)]).collect()));
        };
        require(terms.is_program(program), "a program", program)?;
        let at_start = terms.make(Op::Same, &[Term::NOW, start])?;
        let required = terms.all(&requires)?;
        Ok(Goal::Triple(Triple { pre: terms.and(at_start, required)?, program, post, total }))
    }
}
