//! What a theorem claims, and the sequent or triple that its proof must reach.

use crate::declarations::{Contract, Declaration};
use crate::fault::{Result, require};
use crate::judgement::{Goal, Literal, Triple};
use crate::op::Op;
use crate::terms::{Term, Terms, has};

/// A claim as the certificate has it, before `old`, `scope` and `after` are expanded.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Statement {
    /// The types of the parameters or `given` constants. Parameter `i` is the logical variable numbered `i`. The
    /// results of a procedure follow its parameters.
    pub parameters: Vec<Term>,
    pub requires: Vec<Term>,
    pub ensures: Vec<Term>,
    /// A lemma has none.
    pub program: Option<Program>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Program {
    /// The program, or the symbol of a procedure.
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

    /// The symbol of the procedure that it is the contract of, if it is one.
    pub fn procedure(&self, terms: &Terms) -> Option<Term> {
        self.program.map(|program| program.code).filter(|&code| terms[code].op == Op::Procedure)
    }

    /// Checks that the statement is well formed, and returns its goal. With `R̄` and `Ē` for the expanded formulas:
    ///
    /// ```text
    /// R₁, …, Rₖ ⊢ ⋏[Ē]                                               for a lemma
    /// {(same now start) ⋏ ⋏[R̄]} program {⋏[Ē]}                       for a program, where `old` reads `start`
    /// {⋏[(same now start), (same l̄ x̄), ⋏[R̄]]} body {⋏[Ē][l̄′/r̄]}      for a procedure
    /// ```
    ///
    /// `x̄` and `r̄` are the variables of a procedure's parameters and results, and `l̄` and `l̄′` the locals that have
    /// their types and numbers.
    pub fn goal(&self, terms: &mut Terms) -> Result<Goal> {
        // Only a lemma's parameter may be a memory, so no other statement can contain `start`.
        for &ty in &self.parameters {
            let fits = if self.program.is_some() { terms.is_value(ty) } else { terms.is_argument(ty) };
            require(fits, "the type of a value", ty)?;
        }
        let Some(Program { mut code, total }) = self.program else {
            let requires = expanded(terms, &self.requires, &self.parameters, None)?;
            let ensures = expanded(terms, &self.ensures, &self.parameters, None)?;
            let conclusion = Literal::right(terms.all(&ensures)?);
            return Ok(Goal::Sequent(requires.into_iter().map(Literal::left).chain([conclusion]).collect()));
        };
        let Contract { requires, mut ensures, .. } = self.contract(terms, code)?;
        let start = terms.start()?;
        let mut on_entry = terms.make(Op::Same, &[Term::NOW, start])?;
        if terms[code].op == Op::Procedure {
            let variables = terms.numbered(Op::Variable, &self.parameters)?;
            let pairs = Vec::from_iter(variables.into_iter().zip(terms.numbered(Op::Local, &self.parameters)?));
            let (parameters, results) = pairs.split_at(terms.declaration(code).types.len());
            for &(variable, local) in parameters {
                let is_passed = terms.make(Op::Same, &[local, variable])?;
                on_entry = terms.and(on_entry, is_passed)?;
            }
            ensures = terms.substitute(ensures, results)?;
            code = terms.declaration(code).body;
        }
        Ok(Goal::Triple(Triple { total, ..Triple::total(terms.and(on_entry, requires)?, code, ensures) }))
    }

    /// Checks the statement of the program or the procedure `code`, and returns its contract, with no measure and no
    /// cycle yet.
    pub fn contract(&self, terms: &mut Terms, code: Term) -> Result<Contract> {
        let start = terms.start()?;
        let requires = if terms[code].op == Op::Procedure {
            let Declaration { types, result, .. } = terms.declaration(code).clone();
            let fits = self.parameters.iter().copied().eq(types.iter().copied().chain(terms.items(result)));
            require(fits, "the types of the procedure's parameters and results", code)?;
            // Its precondition has no `old`, and cannot speak of the results.
            expanded(terms, &self.requires, &types, None)?
        } else {
            require(terms.is_program(code) && !terms.has(code, has::PROCEDURE), "a program", code)?;
            expanded(terms, &self.requires, &self.parameters, Some(start))?
        };
        let ensures = expanded(terms, &self.ensures, &self.parameters, Some(start))?;
        let total = self.program.is_some_and(|program| program.total);
        Ok(Contract { requires: terms.all(&requires)?, ensures: terms.all(&ensures)?, total, ..Contract::default() })
    }
}

/// Requires that `formulas` are over `parameters`, and expands them. `start` is the memory that `old` reads, if any.
fn expanded(terms: &mut Terms, formulas: &[Term], parameters: &[Term], start: Option<Term>) -> Result<Vec<Term>> {
    let expand = |&formula: &Term| {
        terms.require_over(formula, parameters, Term::BOOL)?;
        terms.expand(formula, start)
    };
    formulas.iter().map(expand).collect()
}
