//! The steps of one checked proof, and the words for their parts.
//!
//! A certificate does not state what its steps conclude. So the kernel checks the proof again, and its conclusions are
//! kept. Whatever is shown of a step is therefore what the kernel derived.

use std::cmp::Reverse;
use std::collections::BTreeMap;

use rustc_hash::{FxHashMap, FxHashSet};
use scopecert_kernel::internals::{Derivation, Literal, Rule, SCHEMAS, Step, Term, Terms, Theorem, Triple, Write};

use super::points::{ProgramPoint, program_points};
use crate::accepted::AcceptedCertificate;
use crate::contents::failure_text;
use crate::source_forms::control::Control;

const CONDITION_DEFINED: &str = "proof that the condition is defined";

pub struct ReplayedProof<'a> {
    pub theorem: &'a Theorem<'a>,
    pub steps: Vec<Step>,
    /// The annotated program. It is empty for a lemma.
    pub points: Vec<ProgramPoint>,
    /// The kernel's state after the last step, which has every conclusion.
    derivation: Derivation,
    /// The names of the lemmas that the proof cites, in the order in which LEMMA steps number them.
    lemma_names: Vec<&'a str>,
    /// For each ASSIGN-ST or ALLOC-ST step, what its premises prove.
    write_purposes: FxHashMap<usize, Vec<&'static str>>,
    /// The steps that are a premise of some Hoare step.
    hoare_premises: FxHashSet<usize>,
}

/// A remark on an operand of a step. Each `$` of the template stands for the next of the terms.
pub struct StepRemark {
    pub template: String,
    pub terms: Vec<Term>,
}

impl StepRemark {
    fn new(template: impl Into<String>, terms: &[Term]) -> Self {
        StepRemark { template: template.into(), terms: terms.to_vec() }
    }
}

impl<'a> ReplayedProof<'a> {
    /// Replays the proof of the theorem at position `index`. For a procedure, the kernel's `check` first enters it,
    /// which tells CALL-ST the caller's measure.
    pub fn new(accepted: &'a AcceptedCertificate<'a>, index: usize) -> Result<Self, String> {
        let contents = &accepted.contents;
        let mut derivation = Derivation::new(contents.terms.clone());
        let mut steps = Vec::new();
        let checked = contents.certificate.check(index, &mut derivation, |step| steps.push(step.clone()));
        checked.map_err(|failure| failure_text(&derivation.terms, &failure))?;
        // The check may have used up the fuel, and the terms that are built from here on are only for show.
        derivation.terms.fuel = usize::MAX;

        let mut write_purposes = FxHashMap::default();
        let mut hoare_premises = FxHashSet::default();
        for (number, step) in steps.iter().enumerate() {
            if let Some(purposes) = purposes_of_write(step, &mut derivation.terms) {
                write_purposes.insert(number, purposes);
            }
            let is_hoare_step = derivation.triple(number).is_ok();
            if is_hoare_step {
                hoare_premises.extend(&step.premises);
            }
        }
        let control = contents.procedure(index).map(|procedure| Control::new(&contents.terms, procedure));
        let points = program_points(&mut derivation, &steps, control);
        let theorem = &contents.theorems()[index];
        let lemma_names = theorem.uses.iter().map(|&lemma| contents.theorems()[lemma].name).collect();
        Ok(ReplayedProof { theorem, steps, points, derivation, lemma_names, write_purposes, hoare_premises })
    }

    /// The terms of the certificate's statements, followed by those of this proof.
    pub fn terms(&self) -> &Terms {
        &self.derivation.terms
    }

    /// The step that concludes the theorem. An axiom has none.
    pub fn last_step(&self) -> Option<usize> {
        self.steps.len().checked_sub(1)
    }

    /// The conclusion of a Hoare step. Any other step concludes a sequent.
    pub fn triple(&self, step: usize) -> Option<Triple> {
        self.derivation.triple(step).ok()
    }

    /// The formulas of the sequent that a step concludes. A Hoare step has none.
    pub fn sequent(&self, step: usize) -> &[Literal] {
        self.derivation.sequent(step).unwrap_or_default()
    }

    /// Whether `literal` of the sequent of `step` is what a side condition of some Hoare step has to show.
    pub fn is_goal_of_side_condition(&self, step: usize, literal: Literal) -> bool {
        literal.is_right() && self.hoare_premises.contains(&step)
    }

    /// The name of a step's rule, with the schema or the lemma that it cites.
    pub fn title(&self, step: usize) -> String {
        let Step { rule, numbers, .. } = &self.steps[step];
        let name = rule_name(*rule);
        match rule {
            Rule::Axiom => format!("{name} {}", SCHEMAS[numbers[0] as usize].name),
            Rule::Lemma => format!("{name} {}", self.lemma_names[numbers[0] as usize]),
            _ => name.to_owned(),
        }
    }

    /// What each premise of a step is for. A premise that needs no explanation has an empty text, or none at all.
    pub fn premise_purposes(&self, step: usize) -> &[&'static str] {
        match self.steps[step].rule {
            Rule::Conseq => &["proof of the precondition", "", "proof of the postcondition"],
            Rule::If => &[CONDITION_DEFINED, "first branch", "second branch"],
            Rule::Cases => &["first case", "second case"],
            Rule::While | Rule::Measured => &[CONDITION_DEFINED, "body"],
            Rule::WhileTotal => &[CONDITION_DEFINED, "proof that the variant is not negative", "body"],
            Rule::FuncInd => &["induction step"],
            _ => self.write_purposes.get(&step).map_or(&[], Vec::as_slice),
        }
    }

    /// Remarks on the operands of a step that its conclusion does not show.
    pub fn remarks(&self, step: usize) -> Vec<StepRemark> {
        let step = &self.steps[step];
        if let Some(write) = as_write(step) {
            return remarks_on_write(step.rule, write);
        }
        let remark = match (step.rule, &step.terms[..]) {
            (Rule::WhileTotal, &[_, _, variant, _]) => StepRemark::new("variant: $", &[variant]),
            (Rule::Measured, [_, _, measure @ ..]) => {
                StepRemark::new(format!("each round lowers: {}", vec!["$"; measure.len()].join(", ")), measure)
            }
            (Rule::Exists, &[variable]) => StepRemark::new("names the witness $", &[variable]),
            (Rule::FuncInd, &[_, measure, ..]) => StepRemark::new("measure: $", &[measure]),
            // The operands are variables and their values, by turns.
            (Rule::Inst, pairs) if !pairs.is_empty() => {
                StepRemark::new(vec!["$ := $"; pairs.len() / 2].join(", "), pairs)
            }
            (Rule::Arith, _) => {
                let coefficients: Vec<String> = step.numbers.iter().map(i64::to_string).collect();
                StepRemark::new(format!("coefficients: {}", coefficients.join(", ")), &[])
            }
            _ => return Vec::new(),
        };
        vec![remark]
    }
}

/// The name of each rule that the certificate applies, and how often. The commonest come first.
pub fn rule_counts(accepted: &AcceptedCertificate) -> Result<Vec<(&'static str, usize)>, String> {
    let contents = &accepted.contents;
    let mut derivation = Derivation::new(contents.terms.clone());
    let mut counts = BTreeMap::new();
    for theorem in 0..contents.theorems().len() {
        let checked = contents.certificate.check(theorem, &mut derivation, |step| {
            *counts.entry(rule_name(step.rule)).or_insert(0) += 1;
        });
        checked.map_err(|failure| failure_text(&derivation.terms, &failure))?;
    }
    let mut counts = Vec::from_iter(counts);
    counts.sort_by_key(|&(_, count)| Reverse(count));
    Ok(counts)
}

/// The specification's name for a rule, except for AXIOM. That applies a law of the logic, but a user would take an
/// "axiom" for an assumption.
fn rule_name(rule: Rule) -> &'static str {
    if rule == Rule::Axiom { "BUILT-IN" } else { rule.form().name }
}

/// The operands of an ASSIGN-ST or ALLOC-ST step.
fn as_write(step: &Step) -> Option<Write> {
    match (step.rule, &step.terms[..]) {
        (Rule::Assign | Rule::Alloc, &[pre, statement, variable, q, r]) => {
            Some(Write { pre, statement, variable, q, r })
        }
        _ => None,
    }
}

/// What each premise of a write proves. Which premises there are depends on the operands, so the kernel is asked.
fn purposes_of_write(step: &Step, terms: &mut Terms) -> Option<Vec<&'static str>> {
    let write = as_write(step)?;
    let conditions = if step.rule == Rule::Assign {
        write.assign(terms)
    } else {
        let concludes_layout_facts = step.numbers == [1];
        write.alloc(terms, concludes_layout_facts)
    };
    Some(conditions.ok()?.premises.into_iter().map(|premise| premise.name).collect())
}

/// The postcondition of a write has two parts. `q` is kept because the write is outside its scope, and `r` is computed
/// through the write.
fn remarks_on_write(rule: Rule, write: Write) -> Vec<StepRemark> {
    let mut remarks = Vec::new();
    if write.q != Term::TRUE {
        remarks.push(if rule == Rule::Assign {
            StepRemark::new("kept by scope, with $ for the value: $", &[write.variable, write.q])
        } else {
            StepRemark::new("kept by scope: $", &[write.q])
        });
    }
    remarks.push(if write.r == Term::TRUE {
        StepRemark::new("the paper's rule: nothing is computed through the write", &[])
    } else {
        StepRemark::new("computed through the write: $", &[write.r])
    });
    remarks
}
