//! Steps and what they conclude. Only `Derivation::apply` adds a conclusion.

mod arithmetic;
pub mod axioms;
mod functions;
pub mod hoare;
mod lpf;

use crate::fault::{Fault, Result, fail, require, same};
use crate::judgement::{Goal, Literal, Triple};
use crate::terms::{Term, Terms};

/// How a rule's operands are encoded: `n` a number, `t` a term, `p` a premise.
pub struct Form {
    pub rule: Rule,
    pub name: &'static str,
    pub once: &'static [u8],
    /// Follows any number of times.
    pub repeated: &'static [u8],
}

macro_rules! rules {
    ($($rule:ident $name:literal $once:literal $repeated:literal,)*) => {
        #[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
        pub enum Rule { $($rule,)* }

        /// A rule's code is its position here.
        pub const RULES: &[Form] = &[$(Form { rule: Rule::$rule, name: $name, once: $once, repeated: $repeated },)*];
    };
}

rules! {
    Axiom       "AXIOM"        b"n"      b"t",
    Cut         "CUT"          b"p"      b"p",
    Lemma       "LEMMA"        b"n"      b"",
    Inst        "INST"         b"p"      b"tt",
    Trans       "TRANS"        b"t"      b"t",
    Cong        "CONG"         b"t"      b"t",
    Subst       "SUBST"        b"ttt"    b"",
    Strict      "STRICT"       b"tn"     b"",
    Total       "TOTAL"        b"t"      b"",
    ForallE     "FORALL-E"     b"tt"     b"",
    ForallI     "FORALL-I"     b"t"      b"",
    Arith       "ARITH"        b""       b"nt",
    Unfold      "UNFOLD"       b"t"      b"",
    ScopeFunc   "SCOPE-FUNC"   b"tt"     b"",
    FuncCall    "FUNC-CALL"    b"t"      b"n",
    FuncInd     "FUNC-IND"     b"ptt"    b"t",
    RecordBlock "RECORD-BLOCK" b"t"      b"",
    Skip        "SKIP-ST"      b"t"      b"",
    Assign      "ASSIGN-ST"    b"ttttt"  b"p",
    Alloc       "ALLOC-ST"     b"tttttn" b"p",
    Conseq      "CONSEQ"       b"ttppp"  b"",
    Seq         "SEQ-ST"       b"pp"     b"",
    If          "IF-ST"        b"ttppp"  b"",
    While       "WHILE-ST"     b"ttpp"   b"",
    WhileTotal  "WHILE-ST"     b"ttttppp" b"",
    Exists      "EXISTS"       b"tp"     b"",
}

impl Rule {
    pub fn form(self) -> &'static Form {
        &RULES[self as usize]
    }
}

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Step {
    pub rule: Rule,
    pub numbers: Vec<i64>,
    pub terms: Vec<Term>,
    pub premises: Vec<usize>,
}

/// The conclusions of one proof so far.
#[derive(Clone, Default)]
pub struct Derivation {
    pub terms: Terms,
    /// What LEMMA may cite.
    pub lemmas: Vec<Goal>,
    /// The literals of every sequent, end to end; a rule pushes its conclusion's here.
    literals: Vec<Literal>,
    /// Where each step's literals end. A step that concludes a triple has none.
    ends: Vec<u32>,
    /// The steps that conclude a triple, in order.
    triples: Vec<(usize, Triple)>,
    /// For each literal, whether it is in the clause at hand. All false between steps.
    marked: Vec<bool>,
    monomials: Vec<(Term, i128)>,
}

impl Derivation {
    pub fn new(terms: Terms) -> Self {
        Derivation { terms, ..Derivation::default() }
    }

    pub(crate) fn restart(&mut self, shared_nodes: usize, fuel: usize) {
        self.terms.truncate(shared_nodes);
        self.terms.fuel = fuel;
        self.lemmas.clear();
        self.literals.clear();
        self.ends.clear();
        self.triples.clear();
    }

    pub fn steps(&self) -> usize {
        self.ends.len()
    }

    #[inline(always)]
    fn span(&self, step: usize) -> Result<std::ops::Range<usize>> {
        let span = step.checked_sub(1).map_or(0, |before| self.ends[before] as usize)..self.ends[step] as usize;
        if span.is_empty() && self.triple(step).is_ok() {
            return fail(Fault::Operands { expected: "a sequent, not a triple" });
        }
        Ok(span)
    }

    pub fn sequent(&self, step: usize) -> Result<&[Literal]> {
        Ok(&self.literals[self.span(step)?])
    }

    pub fn triple(&self, step: usize) -> Result<Triple> {
        match self.triples.binary_search_by_key(&step, |entry| entry.0) {
            Ok(found) => Ok(self.triples[found].1),
            Err(_) => fail(Fault::Operands { expected: "a triple, not a sequent" }),
        }
    }

    /// Checks a step whose premises are earlier steps, and returns its number.
    #[expect(clippy::arithmetic_side_effects, reason = "positions in lists that have just grown")]
    pub fn apply(&mut self, step: &Step) -> Result<usize> {
        let start = self.ends.last().map_or(0, |&end| end as usize);
        self.literals.truncate(start);
        for &term in &step.terms {
            require(self.terms[term].open == 0, "a closed term", term)?;
        }
        if step.rule < Rule::Skip {
            self.conclude_sequent(step)?;
        } else {
            let triple = self.conclude_triple(step)?;
            [triple.pre, triple.post].into_iter().try_for_each(|formula| self.formula(formula))?;
            self.triples.push((self.ends.len(), triple));
        }
        self.terms.spend(self.literals.len() - start)?;
        let Ok(end) = u32::try_from(self.literals.len()) else {
            return fail(Fault::Limit { of: "the size of a proof" });
        };
        self.ends.push(end);
        Ok(self.ends.len() - 1)
    }

    fn conclude_sequent(&mut self, step: &Step) -> Result<()> {
        match (step.rule, &step.numbers[..], &step.terms[..], &step.premises[..]) {
            (Rule::Axiom, &[schema], formulas, []) => self.axiom(schema, formulas),
            (Rule::Cut, [], [], premises @ [_, ..]) => self.cut(premises),
            (Rule::Lemma, &[lemma], [], []) => self.lemma(lemma),
            (Rule::Inst, [], pairs, &[premise]) => self.inst(premise, pairs),
            (Rule::Trans, [], &[conclusion, ref chain @ ..], []) => self.trans(conclusion, chain),
            (Rule::Cong, [], &[conclusion, ref operands @ ..], []) => self.cong(conclusion, operands),
            (Rule::Subst, [], &[variable, value, term], []) => self.subst(variable, value, term),
            (Rule::Strict, &[operand], &[term], []) => self.strict(term, operand),
            (Rule::Total, [], &[term], []) => self.total(term),
            (Rule::ForallE, [], &[formula, value], []) => self.forall_e(formula, value),
            (Rule::ForallI, [], &[formula], []) => self.forall_i(formula),
            (Rule::Arith, coefficients, comparisons, []) => self.arith(coefficients, comparisons),
            (Rule::Unfold, [], &[call], []) => self.unfold(call),
            (Rule::ScopeFunc, [], &[call, definition], []) => self.scope_func(call, definition),
            (Rule::FuncCall, path, &[call], []) => self.func_call(call, path),
            (Rule::FuncInd, [], &[goal, measure, ref variables @ ..], &[premise]) => {
                self.func_ind(premise, goal, measure, variables)
            }
            (Rule::RecordBlock, [], &[pointer], []) => self.record_block(pointer),
            _ => fail(Fault::Operands { expected: "the operands that the rule takes" }),
        }
    }

    fn formula(&self, term: Term) -> Result<()> {
        require(self.terms[term].ty == Term::BOOL, "a formula", term)
    }

    /// Adds `formula` to the left of the conclusion.
    fn assume(&mut self, formula: Term) {
        self.literals.push(Literal::left(formula));
    }

    fn assume_defined(&mut self, term: Term) -> Result<()> {
        self.terms.defined(term).map(|defined| self.assume(defined))
    }

    /// Adds `formula` to the right of the conclusion.
    fn conclude(&mut self, formula: Term) -> Result<()> {
        self.literals.push(Literal::right(formula));
        Ok(())
    }

    /// Requires that the sequent of `premise` is `expected`, or a stronger one with fewer formulas.
    fn proves(&mut self, what: &'static str, premise: usize, expected: &[Literal]) -> Result<()> {
        self.terms.spend(self.span(premise)?.len().saturating_mul(expected.len()))?;
        let found = self.sequent(premise)?;
        if found.iter().all(|literal| expected.contains(literal)) {
            return Ok(());
        }
        fail(Fault::Premise { what, expected: expected.to_vec(), found: found.to_vec() })
    }

    fn entails(&mut self, what: &'static str, premise: usize, from: Term, to: Term) -> Result<()> {
        self.proves(what, premise, &[Literal::left(from), Literal::right(to)])
    }

    /// Requires that the last step is the statement.
    pub fn reaches(&mut self, goal: &Goal) -> Result<()> {
        let Some(last) = self.steps().checked_sub(1) else {
            return fail(Fault::Operands { expected: "a step" });
        };
        let claimed = match goal {
            Goal::Sequent(sequent) => return self.proves("last step", last, sequent),
            Goal::Triple(claimed) => claimed,
        };
        let proved = self.triple(last)?;
        same("precondition of the last step", claimed.pre, proved.pre)?;
        same("program of the last step", claimed.program, proved.program)?;
        same("postcondition of the last step", claimed.post, proved.post)?;
        require(proved.total || !claimed.total, "a proof that the program ends", proved.program)
    }
}
