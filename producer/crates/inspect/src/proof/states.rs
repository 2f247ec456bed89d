//! Takes the prover's assertions apart.
//!
//! An assertion is a *state*: `now ≡ M ∧ x ≡ v ∧ facts`, with a conjunct for each local `x`, and facts that speak only
//! of `M` and `v`. Where paths meet, as at the head of a loop, `exists` hides the names in which they differ.

use rustc_hash::FxHashSet;
use scopecert_kernel::internals::{Op, Term, Terms, has};

/// How many connectives and quantifiers are looked through at the top of an assertion.
const MAX_DEPTH: usize = 256;
/// No number in a certificate is this large, so a variable from here on is in no proof.
const FIRST_UNUSED_VARIABLE: u64 = 1 << 63;

/// The invariant of a procedure's loop, in terms of the present memory and the locals.
pub struct LoopState {
    pub facts: Vec<LoopFact>,
    /// What the variables of the rule's measure stand for.
    pub measure: Vec<Term>,
}

pub struct LoopFact {
    /// As the invariant has it.
    pub conjunct: Term,
    /// With `now` and the locals for their values.
    pub restated: Term,
}

impl LoopState {
    /// Turns `exists M, v :: now ≡ M and i ≡ v and P(M, v) and f(v) ≡ n` into the fact `P(now, i)` and, if `n` is among
    /// `measured`, the measure `f(i)`. A hidden name that is no such value, as that of a ghost, becomes a free
    /// variable.
    pub fn of(terms: &mut Terms, invariant: Term, measured: &[Term]) -> Self {
        let conjuncts = opened(terms, invariant);
        let mut names = names_of_locals(terms, &conjuncts);
        let memory = conjuncts.iter().find_map(|&conjunct| memory_equated_with_now(terms, conjunct));
        names.extend(memory.filter(|&memory| terms[memory].op == Op::Variable).map(|memory| (memory, Term::NOW)));

        let mut state = LoopState { facts: Vec::new(), measure: measured.to_vec() };
        for conjunct in conjuncts {
            let restated = with_names(terms, conjunct, &names);
            let [value, name, _] = terms[restated].slots;
            match state.measure.iter_mut().find(|item| terms[restated].op == Op::Same && **item == name) {
                Some(item) if measured.contains(&name) => *item = value,
                _ => state.facts.push(LoopFact { conjunct, restated }),
            }
        }
        state
    }
}

/// The conjuncts under the `exists` with which `formula` starts, with new variables for the bound ones.
fn opened(terms: &mut Terms, mut formula: Term) -> Vec<Term> {
    let mut depth = 0;
    while depth < MAX_DEPTH
        && let Some(for_none) = terms.inside(Op::Not, formula)
        && let Some(ty) = terms.inside(Op::Forall, for_none)
        && let Ok(variable) = terms.leaf(Op::Variable, ty, FIRST_UNUSED_VARIABLE + depth as u64)
        && let Ok(negated) = terms.open(for_none, variable)
        && let Some(body) = terms.inside(Op::Not, negated)
    {
        depth += 1;
        formula = body;
    }
    conjuncts(terms, formula)
}

/// The pair `(v, x)` for each conjunct `x ≡ v` in which `x` is a local and `v` a logical variable.
pub fn names_of_locals(terms: &Terms, conjuncts: &[Term]) -> Vec<(Term, Term)> {
    let pair = |&conjunct: &Term| match (terms[conjunct].op, terms[conjunct].slots) {
        (Op::Same, [local, value, _]) if terms[local].op == Op::Local && terms[value].op == Op::Variable => {
            Some((value, local))
        }
        _ => None,
    };
    conjuncts.iter().filter_map(pair).collect()
}

/// `fact` with the second of each pair for the first. An earlier memory stays as it is, since it has a name already.
pub fn with_names(terms: &mut Terms, fact: Term, names: &[(Term, Term)]) -> Term {
    let enter = |terms: &mut Terms, term: Term, _| {
        let named = names.iter().find(|&&(value, _)| value == term).map(|&(_, name)| name);
        Ok(if terms[term].ty == Term::MEMORY { named.or(Some(term)) } else { named })
    };
    terms.rewrite(fact, enter, |terms, term, slots| terms.intern(terms[term].op, slots)).unwrap_or(fact)
}

/// Whether `formula` is a state under `exists`, or one of several that `or` joins. Such an assertion only leads from
/// the state before it to the next, in which the names are known.
pub fn is_hidden_state(terms: &Terms, mut formula: Term) -> bool {
    let mut is_hidden = false;
    for _ in 0..MAX_DEPTH {
        let [first, second, _] = terms[formula].slots;
        is_hidden |= matches!(terms[formula].op, Op::Or | Op::Forall);
        formula = match terms[formula].op {
            Op::And | Op::Or | Op::Not => first,
            Op::Forall => second,
            op => return is_hidden && op == Op::Same && first == Term::NOW,
        };
    }
    false
}

/// The parts of a conjunction in order, each once, and without `true` and double negations.
pub fn conjuncts(terms: &Terms, formula: Term) -> Vec<Term> {
    let mut conjuncts = Vec::new();
    let mut seen = FxHashSet::default();
    let mut pending = vec![formula];
    while let Some(part) = pending.pop() {
        if !seen.insert(part) {
            continue;
        }
        if let Some(twice_negated) = terms.inside(Op::Not, part).and_then(|negated| terms.inside(Op::Not, negated)) {
            pending.push(twice_negated);
            continue;
        }
        match terms[part].op {
            Op::And => pending.extend(terms[part].operands().iter().rev()),
            Op::True => {}
            _ => conjuncts.push(part),
        }
    }
    conjuncts
}

/// `M`, if `formula` is `now ≡ M` and `M` does not mention `now`.
pub fn memory_equated_with_now(terms: &Terms, formula: Term) -> Option<Term> {
    match (terms[formula].op, terms[formula].slots) {
        (Op::Same, [Term::NOW, memory, _]) if !terms.has(memory, has::NOW) => Some(memory),
        _ => None,
    }
}
