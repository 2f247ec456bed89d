//! Looks for a state at which a sequent, a triple or a statement is false.

use fastrand::Rng;
use scopecert_kernel::internals::{Derivation, Literal, Op, Program, Statement, Term, Terms, Triple};

use super::eval::{Domains, Evaluator, State, TooHard};
use super::run::Stop;
use super::sample::{Universe, locals, variables_and_bound_types};
use super::value::Value;
use crate::notation::spell;

/// How often a failure that rests on a quantifier is tried again, over every value that it met.
const WIDENINGS: usize = 3;

/// Where all of `given` are true, and after `program` if there is one, all formulas of some outcome are true.
#[derive(Clone, Debug, Default)]
pub struct Claim {
    pub given: Vec<Term>,
    /// With whether it is claimed to end. A procedure gets the first logical variables, and its results are the next.
    pub program: Option<Program>,
    pub outcomes: Vec<Vec<Term>>,
    /// What is true instead if the program takes each exit. It takes no other.
    pub exits: Vec<Term>,
}

impl Claim {
    pub fn of_sequent(sequent: &[Literal]) -> Self {
        let side = |right| sequent.iter().filter(move |one| one.is_right() == right).map(|one| one.formula());
        Claim { given: side(false).collect(), outcomes: side(true).map(|one| vec![one]).collect(), ..Claim::default() }
    }

    /// What a step of `derivation` concludes.
    pub fn of_step(derivation: &Derivation, step: usize) -> Self {
        match derivation.triple(step) {
            Ok(Triple { pre, program, post, exits, total }) => {
                let (terms, program) = (&derivation.terms, Some(Program { code: program, total }));
                let lists = std::iter::successors(Some(exits), |&list| terms[list].operands().get(1).copied());
                let exits = lists.map_while(|list| terms.inside(Op::Or, list)).collect();
                Claim { given: vec![pre], program, outcomes: vec![vec![post]], exits }
            }
            Err(_) => Claim::of_sequent(derivation.sequent(step).expect("a sequent or a triple")),
        }
    }

    /// A statement in source form, so that the kernel's expansion of it is on trial too.
    pub fn of_statement(Statement { requires, ensures, program, .. }: &Statement) -> Self {
        Claim { given: requires.clone(), program: *program, outcomes: vec![ensures.clone()], exits: Vec::new() }
    }

    pub fn spelt(&self, terms: &Terms) -> String {
        let all = |list: &[Term]| list.iter().map(|&term| format!("\n    {}", spell(terms, term))).collect::<String>();
        let program = self.program.map(|Program { code, total }| format!("\n  runs, total {total}:{}", all(&[code])));
        let outcomes: Vec<String> = self.outcomes.iter().map(|outcome| all(outcome)).collect();
        let (given, program, exits) = (all(&self.given), program.unwrap_or_default(), all(&self.exits));
        format!("given{given}{program}\n  gives{}\n  exits{exits}", outcomes.join("\n  or"))
    }

    /// Whether the claim holds at `state`; `None` if what is given does not.
    pub fn at(&self, evaluator: &mut Evaluator, state: &State, rng: &mut Rng) -> Result<Option<bool>, TooHard> {
        // All of a contradiction is never true, so its last formula is what is on trial.
        if let (Some((&last, given)), []) = (self.given.split_last(), &self.outcomes[..]) {
            return all_true(evaluator, given, state)?.then(|| Ok(!evaluator.is_true(last, state)?)).transpose();
        }
        if !all_true(evaluator, &self.given, state)? {
            return Ok(None);
        }
        let mut state = state.clone();
        if let Some(Program { code, total }) = self.program {
            let is_procedure = evaluator.terms[code].op == Op::Procedure;
            match if is_procedure {
                call(evaluator, code, &mut state, rng)
            } else {
                evaluator.run(code, &mut state, rng)
            } {
                Ok(()) => {}
                Err(Stop::Exit(number)) => {
                    let Some(&exit) = self.exits.get(number as usize) else { return Ok(Some(false)) };
                    return evaluator.is_true(exit, &state).map(Some);
                }
                Err(Stop::Fault) => return Ok(Some(false)),
                Err(Stop::Forever) => return Ok(Some(!total)),
                Err(Stop::TooHard) => return Err(TooHard),
            }
        }
        for outcome in &self.outcomes {
            if all_true(evaluator, outcome, &state)? {
                return Ok(Some(true));
            }
        }
        Ok(Some(false))
    }

    /// The given equations between a logical variable and a term, which a random state would seldom meet.
    fn equations(&self, terms: &Terms) -> Vec<(Term, Term)> {
        let (mut equations, mut pending) = (Vec::new(), self.given.clone());
        for _ in 0..200 {
            let Some(formula) = pending.pop() else { break };
            match (terms[formula].op, terms[formula].slots) {
                (Op::And, [left, right, _]) => pending.extend([left, right]),
                (Op::Same | Op::Equal, [left, right, _]) => {
                    let sides = [(right, left), (left, right)].into_iter();
                    equations.extend(sides.filter(|sides| terms[sides.0].op == Op::Variable).take(1));
                }
                _ => {}
            }
        }
        equations.reverse();
        equations
    }
}

/// Calls `procedure` on the first logical variables of `state`, and gives its results to the next.
fn call(evaluator: &mut Evaluator, procedure: Term, state: &mut State, rng: &mut Rng) -> Result<(), Stop> {
    let (terms, declaration) = (evaluator.terms, evaluator.terms.declaration(procedure));
    let argument = |variable| state.variables[&variable].clone().expect("a logical variable has a value");
    let arguments: Vec<Value> = declaration.types.iter().copied().zip(0..).map(argument).collect();
    let variables = terms.items(declaration.result).zip(arguments.len() as u64..);
    let results = evaluator.invoke(procedure, arguments, state.memory(), rng)?;
    state.variables.extend(variables.zip(results.into_iter().map(Some)));
    Ok(())
}

fn all_true(evaluator: &mut Evaluator, formulas: &[Term], state: &State) -> Result<bool, TooHard> {
    formulas.iter().try_fold(true, |all, &formula| Ok(all && evaluator.is_true(formula, state)?))
}

#[derive(Debug)]
pub enum Judgement {
    /// At no sample was all that is given true.
    Vacuous,
    Held,
    /// It fails at this state if quantifiers range over a finite sample of their values, as they do not.
    Doubtful(State),
    False(State),
}

pub fn judge(terms: &Terms, universe: &Universe, claim: &Claim, samples: usize, rng: &mut Rng) -> Judgement {
    let roots = [claim.given.clone(), claim.outcomes.concat(), claim.exits.clone()].concat();
    let ((mut variables, bound_types), equations) = (variables_and_bound_types(terms, &roots), claim.equations(terms));
    let code = claim.program.map(|program| program.code);
    if let Some(procedure) = code.filter(|&code| terms[code].op == Op::Procedure) {
        // A parameter needs a value even if the contract does not mention it.
        variables.extend(terms.declaration(procedure).types.iter().copied().zip(0..));
    }
    let locals = locals(terms, &[roots, Vec::from_iter(code)].concat());
    let mut judgement = Judgement::Vacuous;
    for _ in 0..samples {
        let mut sampler = universe.sampler(terms, rng);
        let mut state = State { locals: sampler.locals(&locals), ..sampler.state(&variables, 0.0) };
        let mut domains = sampler.domains(&bound_types);
        for &(variable, term) in &equations {
            if let Ok(value @ Some(_)) = Evaluator::new(terms, &domains).value(term, &state) {
                state.variables.insert((terms[variable].ty, terms[variable].payload()), value);
            }
        }
        let allocations = rng.fork();
        for widening in 0..=WIDENINGS {
            let mut evaluator = Evaluator::new(terms, &domains);
            match (claim.at(&mut evaluator, &state, &mut allocations.clone()), evaluator.guessed) {
                (Ok(Some(false)), false) => return Judgement::False(state),
                (Ok(Some(false)), true) if widening < WIDENINGS => {
                    widen(terms, claim, &state, &mut domains, allocations.clone());
                    continue;
                }
                (Ok(Some(false)), true) => judgement = Judgement::Doubtful(state.clone()),
                (Ok(Some(true)), _) if matches!(judgement, Judgement::Vacuous) => judgement = Judgement::Held,
                _ => {}
            }
            break;
        }
    }
    judgement
}

fn widen(terms: &Terms, claim: &Claim, state: &State, domains: &mut Domains, mut rng: Rng) {
    let mut evaluator = Evaluator::new(terms, domains);
    evaluator.seen = Some(Domains::new());
    let _ = claim.at(&mut evaluator, state, &mut rng);
    for (ty, values) in evaluator.seen.unwrap_or_default() {
        domains.entry(ty).and_modify(|domain| domain.extend(values));
    }
}
