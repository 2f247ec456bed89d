//! The steps of one checked proof, and the words for their parts.

use rustc_hash::{FxHashMap, FxHashSet};
use scopecert_kernel::internals::{Derivation, Literal, Rule, SCHEMAS, Step, Term, Terms, Theorem, Triple, Write};

use super::contents::{Archive, describe};
use super::points::{Point, points};

pub struct Proof<'a> {
    pub theorem: &'a Theorem<'a>,
    derivation: Derivation,
    pub steps: Vec<Step>,
    /// The points of the program, each with its step.
    pub points: Vec<(Point, usize)>,
    lemmas: Vec<&'a str>,
    /// What each premise of a write proves.
    conditions: FxHashMap<usize, Vec<&'static str>>,
    hoare_premises: FxHashSet<usize>,
}

const CONDITION_DEFINED: &str = "proof that the condition is defined";

impl<'a> Proof<'a> {
    /// Has the kernel replay the proof, since a certificate does not state what its steps conclude.
    pub fn replay(archive: &'a Archive<'a>, index: usize) -> Result<Self, String> {
        let (contents, mut steps) = (&archive.contents, Vec::new());
        let mut derivation = Derivation::new(contents.terms.clone());
        let checked = contents.certificate.check(index, &mut derivation, |step| steps.push(step.clone()));
        checked.map_err(|failure| describe(&derivation.terms, &failure))?;
        derivation.terms.fuel = usize::MAX;
        let conditions = (steps.iter().enumerate())
            .filter_map(|(number, step)| Some((number, write_conditions(step, &mut derivation.terms)?)))
            .collect();
        let hoare_steps = steps.iter().filter(|step| step.rule >= Rule::Skip);
        let hoare_premises = hoare_steps.flat_map(|step| &step.premises).copied().collect();
        let points = points(&mut derivation, &steps);
        let theorem = &contents.theorems()[index];
        let lemmas = theorem.uses.iter().map(|&used| contents.theorems()[used].name).collect();
        Ok(Proof { theorem, derivation, steps, points, lemmas, conditions, hoare_premises })
    }

    pub fn terms(&self) -> &Terms {
        &self.derivation.terms
    }

    /// The step that concludes the theorem. An axiom has none.
    pub fn last(&self) -> Option<usize> {
        self.steps.len().checked_sub(1)
    }

    pub fn triple(&self, step: usize) -> Option<Triple> {
        self.derivation.triple(step).ok()
    }

    /// A step that concludes a triple has no formulas.
    pub fn sequent(&self, step: usize) -> &[Literal] {
        self.derivation.sequent(step).unwrap_or_default()
    }

    /// Whether a Hoare step rests on this one directly.
    pub fn is_condition(&self, step: usize) -> bool {
        self.hoare_premises.contains(&step)
    }

    /// The rule's name, with the schema or the lemma that it cites.
    pub fn title(&self, step: usize) -> String {
        let Step { rule, numbers, .. } = &self.steps[step];
        match rule {
            Rule::Axiom => format!("{} {}", rule_name(*rule), SCHEMAS[numbers[0] as usize].name),
            Rule::Lemma => format!("LEMMA {}", self.lemmas[numbers[0] as usize]),
            _ => rule.form().name.to_owned(),
        }
    }

    /// What the first premises of a step are for; an empty word says nothing.
    pub fn purposes(&self, step: usize) -> &[&'static str] {
        match self.steps[step].rule {
            Rule::Conseq => &["proof of the precondition", "", "proof of the postcondition"],
            Rule::If => &[CONDITION_DEFINED, "first branch", "second branch"],
            Rule::While => &[CONDITION_DEFINED, "body"],
            Rule::WhileTotal => &[CONDITION_DEFINED, "proof that the variant is not negative", "body"],
            Rule::FuncInd => &["induction step"],
            _ => self.conditions.get(&step).map_or(&[], Vec::as_slice),
        }
    }

    /// The operands of a step that its conclusion does not show, as a template for the printer and its parts.
    pub fn remarks(&self, step: usize) -> Vec<(String, Vec<Term>)> {
        let Step { rule, numbers, terms, .. } = &self.steps[step];
        let remark = |template: &str, parts: &[Term]| (template.to_owned(), parts.to_vec());
        match (rule, &terms[..]) {
            (Rule::Assign | Rule::Alloc, &[_, _, variable, q, r]) => {
                let kept = match rule {
                    Rule::Assign => remark("kept by scope, with $ for the value: $", &[variable, q]),
                    _ => remark("kept by scope: $", &[q]),
                };
                let computed = match r {
                    Term::TRUE => remark("the paper's rule: nothing is computed through the write", &[]),
                    _ => remark("computed through the write: $", &[r]),
                };
                (q != Term::TRUE).then_some(kept).into_iter().chain([computed]).collect()
            }
            (Rule::WhileTotal, &[_, _, variant, _]) => vec![remark("variant: $", &[variant])],
            (Rule::Exists, &[variable]) => vec![remark("names the witness $", &[variable])],
            (Rule::FuncInd, &[_, measure, ..]) => vec![remark("measure: $", &[measure])],
            (Rule::Inst, [_, ..]) => vec![remark(&vec!["$ := $"; terms.len() / 2].join(", "), terms)],
            (Rule::Arith, _) => {
                let coefficients: Vec<_> = numbers.iter().map(i64::to_string).collect();
                vec![remark(&format!("coefficients: {}", coefficients.join(", ")), &[])]
            }
            _ => Vec::new(),
        }
    }
}

/// The specification's rule AXIOM applies a law of the logic. To a user an axiom is an assumption, which that is not.
pub fn rule_name(rule: Rule) -> &'static str {
    if rule == Rule::Axiom { "BUILT-IN" } else { rule.form().name }
}

fn write_conditions(step: &Step, terms: &mut Terms) -> Option<Vec<&'static str>> {
    let &[pre, statement, variable, q, r] = &step.terms[..] else { return None };
    let write = Write { pre, statement, variable, q, r };
    let conditions = match step.rule {
        Rule::Assign => write.assign(terms),
        Rule::Alloc => write.alloc(terms, step.numbers == [1]),
        _ => return None,
    };
    Some(conditions.ok()?.premises.into_iter().map(|(what, _)| what).collect())
}
