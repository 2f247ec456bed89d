//! What a theorem claims, and the sequent or triple that its proof must reach.

use crate::declarations::{Contract, Declaration};
use crate::fault::{Result, require};
use crate::judgement::{Goal, Literal, Triple};
use crate::op::Op;
use crate::terms::{Term, Terms, has};

/// A claim as the certificate has it, before `old`, `scope` and `after` are expanded.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Statement {
    /// The types of the parameters or `given` constants. Parameter `i` is the logical variable numbered `i`. The results
    /// of a procedure follow its parameters.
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
    /// R₁, …, Rₖ ⊢ ⋏[Ē]                            for a lemma
    /// {(same now start) ⋏ ⋏[R̄]} program {⋏[Ē]}    for a program, where `old` reads the memory `start`
    /// ```
    pub fn goal(&self, terms: &mut Terms) -> Result<Goal> {
        let Some(Program { code, total }) = self.program else {
            for &ty in &self.parameters {
                require(terms.is_argument(ty), "the type of a value", ty)?;
            }
            let requires = expanded(terms, &self.requires, &self.parameters, None)?;
            let ensures = expanded(terms, &self.ensures, &self.parameters, None)?;
            let conclusion = Literal::right(terms.all(&ensures)?);
            return Ok(Goal::Sequent(requires.into_iter().map(Literal::left).chain([conclusion]).collect()));
        };
        if let Some(procedure) = self.procedure(terms) {
            return self.goal_of_procedure(terms, procedure);
        }
        // No parameter is a memory, so the statement cannot contain `start`.
        for &ty in &self.parameters {
            require(terms.is_value(ty), "the type of a value", ty)?;
        }
        require(terms.is_program(code) && !terms.has(code, has::PROCEDURE), "a program", code)?;
        let start = terms.start()?;
        let requires = expanded(terms, &self.requires, &self.parameters, Some(start))?;
        let ensures = expanded(terms, &self.ensures, &self.parameters, Some(start))?;
        let post = terms.all(&ensures)?;
        let at_start = terms.make(Op::Same, &[Term::NOW, start])?;
        let required = terms.all(&requires)?;
        Ok(Goal::Triple(Triple { total, ..Triple::total(terms.and(at_start, required)?, code, post) }))
    }

    /// Checks the statement of a procedure, and returns its contract, with no measure and no cycle yet.
    pub fn contract(&self, terms: &mut Terms, procedure: Term) -> Result<Contract> {
        let Declaration { types, result, .. } = terms.declaration(procedure).clone();
        let fits = self.parameters.iter().copied().eq(types.iter().copied().chain(terms.items(result)));
        require(fits, "the types of the procedure's parameters and results", procedure)?;
        let start = terms.start()?;
        // A precondition has no `old`, and cannot speak of the results.
        let requires = expanded(terms, &self.requires, &types, None)?;
        let ensures = expanded(terms, &self.ensures, &self.parameters, Some(start))?;
        let total = self.program.is_some_and(|program| program.total);
        Ok(Contract { requires: terms.all(&requires)?, ensures: terms.all(&ensures)?, total, ..Contract::default() })
    }

    /// With `x̄` and `r̄` for the variables of the parameters and the results, and `local(a)` for the local
    /// with the type and the number of `a`:
    ///
    /// ```text
    /// {⋏[(same now start), (same local(x₁) x₁), …, (same local(xₖ) xₖ), requires]} body {ensures[local(r̄)/r̄]}
    /// ```
    fn goal_of_procedure(&self, terms: &mut Terms, procedure: Term) -> Result<Goal> {
        let Contract { requires, ensures, total, .. } = self.contract(terms, procedure)?;
        let variables = terms.numbered(Op::Variable, &self.parameters)?;
        let locals = terms.numbered(Op::Local, &self.parameters)?;
        let pairs: Vec<(Term, Term)> = variables.into_iter().zip(locals).collect();
        let (parameters, results) = pairs.split_at(terms.declaration(procedure).types.len());
        let start = terms.start()?;
        let mut on_entry = vec![terms.make(Op::Same, &[Term::NOW, start])?];
        for &(variable, local) in parameters {
            on_entry.push(terms.make(Op::Same, &[local, variable])?);
        }
        on_entry.push(requires);
        let body = terms.declaration(procedure).body;
        let triple = Triple::total(terms.all(&on_entry)?, body, terms.substitute(ensures, results)?);
        Ok(Goal::Triple(Triple { total, ..triple }))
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
