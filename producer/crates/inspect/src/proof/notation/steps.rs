//! Prints what a step concludes, a sequent or a Hoare triple, and the remarks on its operands.
//!
//! An assertion is a long conjunction, most of which is about earlier memories. In a triple that history may stand
//! behind a name, but what the assertion says of the present is always printed.

use scopecert_kernel::internals::{CUT_SHORT, Literal, Op, Term, Triple, has};

use super::{FormulaDetail, MAX_TERM_BYTES, Notation};
use crate::proof::replay::ReplayedProof;

/// A triple shows only this many bytes of a compound program. The premises of its step show the rest.
const MAX_PROGRAM_BYTES: usize = 120;
/// A conjunction with more parts is not spelled out.
const MAX_CONJUNCTS: usize = 100;

impl Notation<'_> {
    pub fn formula(&mut self, formula: Term, detail: FormulaDetail) -> String {
        match detail {
            FormulaDetail::Abbreviated => self.term(formula),
            FormulaDetail::SpelledOut => self.spelled_out(formula),
        }
    }

    /// `A, B ⊢ C, D`
    pub fn sequent(&mut self, proof: &ReplayedProof, step: usize) -> String {
        let (right, left): (Vec<Literal>, Vec<Literal>) = proof.sequent(step).iter().partition(|one| one.is_right());
        let left = self.side_of_sequent(proof, step, &left);
        let right = self.side_of_sequent(proof, step, &right);
        format!("{left} ⊢ {right}").trim().to_owned()
    }

    fn side_of_sequent(&mut self, proof: &ReplayedProof, step: usize, literals: &[Literal]) -> String {
        let mut texts = Vec::new();
        for &literal in literals {
            texts.push(self.formula(literal.formula(), FormulaDetail::in_sequent(proof, step, literal)));
        }
        texts.join(", ")
    }

    /// Three lines: the precondition, the program and the postcondition. A total triple has square brackets.
    pub fn triple(&mut self, triple: Triple) -> [String; 3] {
        let pre = self.spelled_out(triple.pre);
        let post = self.spelled_out(triple.post) + &self.exits(triple.exits);
        let program = self.program_on_one_line(triple.program);
        if triple.total {
            [format!("[ {pre} ]"), program, format!("[ {post} ]")]
        } else {
            [format!("{{ {pre} }}"), program, format!("{{ {post} }}")]
        }
    }

    /// ` | exit 0: A | exit 1: B` for the list `A or (B or false)`, and nothing for the empty list.
    fn exits(&mut self, mut list: Term) -> String {
        let mut text = String::new();
        for number in 0..MAX_CONJUNCTS {
            if self.terms[list].op != Op::Or {
                break;
            }
            let [assertion, rest, _] = self.terms[list].slots;
            text += &format!(" | exit {number}: {}", self.term(assertion));
            list = rest;
        }
        if list == Term::FALSE { text } else { format!("{text} | further exits: {}", self.term(list)) }
    }

    fn program_on_one_line(&mut self, program: Term) -> String {
        if matches!(self.terms[program].op, Op::Sequence | Op::Branch | Op::While | Op::Labelled) {
            self.printer.limit = MAX_PROGRAM_BYTES;
        }
        let text = self.printer.term(program).replace(CUT_SHORT, " …");
        self.printer.limit = MAX_TERM_BYTES;
        text.split_whitespace().collect::<Vec<_>>().join(" ")
    }

    /// One line for each of the remarks on a step.
    pub fn remarks(&mut self, proof: &ReplayedProof, step: usize) -> Vec<String> {
        let is_hoare_step = proof.triple(step).is_some();
        let detail = if is_hoare_step { FormulaDetail::SpelledOut } else { FormulaDetail::Abbreviated };
        let mut lines = Vec::new();
        for remark in proof.remarks(step) {
            let mut line = String::new();
            for (position, piece) in remark.template.split('$').enumerate() {
                line += piece;
                if let Some(&term) = remark.terms.get(position) {
                    line += &self.formula(term, detail);
                }
            }
            lines.push(line);
        }
        lines
    }

    /// The text of `formula`, in which no conjunct about the present stands behind a name.
    fn spelled_out(&mut self, formula: Term) -> String {
        let Some(conjuncts) = self.conjuncts_to_spell(formula) else { return self.term(formula) };
        if let [only] = conjuncts[..] {
            return self.spelled_conjunct(only);
        }
        let mut texts = Vec::new();
        for conjunct in conjuncts {
            let text = self.spelled_conjunct(conjunct);
            texts.push(self.as_conjunct(conjunct, text));
        }
        texts.join(" and ")
    }

    /// A conjunct is printed even if it is long, unless it is a witness or a conjunction that was left whole.
    fn spelled_conjunct(&mut self, conjunct: Term) -> String {
        if !self.long_terms.contains(&conjunct) || matches!(self.terms[conjunct].op, Op::Choice | Op::And) {
            return self.term(conjunct);
        }
        self.name_subterms(self.terms[conjunct].operands());
        self.behind_name(conjunct)
    }

    /// Splits `formula` at each `and` that joins something about the present, and leaves other conjunctions whole.
    /// The result is `None` if there are too many parts.
    fn conjuncts_to_spell(&self, formula: Term) -> Option<Vec<Term>> {
        let mut conjuncts = Vec::new();
        // After a conjunct `now ≡ M`, a fact about `M` is about the present.
        let mut present = Term::NOW;
        let mut pending = vec![formula];
        while let Some(part) = pending.pop() {
            if conjuncts.len() + pending.len() >= MAX_CONJUNCTS {
                return None;
            }
            let node = &self.terms[part];
            let [left, right, _] = node.slots;
            let is_about_the_present =
                || self.terms.has(part, has::NOW) || self.memory_of_last_conjunct(right) == Some(present);
            if node.op == Op::And && (part == formula || is_about_the_present()) {
                pending.extend([right, left]);
                continue;
            }
            if node.op == Op::Same && left == Term::NOW {
                present = right;
            }
            conjuncts.push(part);
        }
        Some(conjuncts)
    }

    /// The memory that the last conjunct of `formula` reads. Its operands are tried first, as it may have a name
    /// itself.
    fn memory_of_last_conjunct(&self, formula: Term) -> Option<Term> {
        let mut last = formula;
        for _ in 1..MAX_CONJUNCTS {
            match (self.terms[last].op, self.terms[last].slots) {
                (Op::And, [_, right, _]) => last = right,
                _ => break,
            }
        }
        let mut parts = self.terms[last].operands().iter().copied().chain([last]);
        parts.find_map(|part| self.sole_memory(part)).map(|sole| sole.memory)
    }
}
