//! The table of rules, and `Derivation::apply`, which checks a step by its rule. Nothing else records a conclusion.
//!
//! Each rule is one function, and its comment states the rule of `format-spec/rules.md` in this notation:
//!
//! | Here | The node | Meaning |
//! | --- | --- | --- |
//! | `a ≡ b` | `(same a b)` | True if both sides have the same value or both have none, and false otherwise |
//! | `defined(a)` | `(def a)` | True if `a` has a value, and false otherwise |
//! | `¬a`, `a ∧ b`, `a ⇒ b` | `not`, `and`, `implies` | The connectives of strong Kleene logic |
//! | `a ⋏ b` | `(and a b)`, `a` or `b` | The conjunction, without a side that is the node `true` |
//! | `t[v/x]` | | `t` with `v` for the variable `x` |
//!
//! A premise that is shown as a sequent may have fewer formulas, except in CUT and INST, which compute from it. One
//! that is shown as a triple must be exactly that triple.

mod arithmetic;
pub mod axioms;
mod clause;
mod derivation;
mod functions;
mod hoare;
mod lpf;
mod procedures;
pub mod writes;

use crate::fault::{Fault, Result, fail, require};
use crate::judgement::Triple;
use crate::terms::Term;
pub use derivation::Derivation;
use hoare::Loop;
use writes::Write;

/// One row of the table. In the lists of operands, `n` is a number, `t` a term and `p` a premise.
pub struct Form {
    pub rule: Rule,
    pub name: &'static str,
    /// The operands that every step of this rule starts with.
    pub once: &'static [u8],
    /// The operands that follow those any number of times.
    pub repeated: &'static [u8],
}

/// Defines the enum `Rule` and the table `RULES` from one list of rows, so that the two have the same order.
macro_rules! rules {
    ($($rule:ident $name:literal $once:literal $repeated:literal,)*) => {
        #[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
        pub enum Rule { $($rule,)* }

        /// A rule's code is its position here.
        pub const RULES: &[Form] = &[$(Form { rule: Rule::$rule, name: $name, once: $once, repeated: $repeated },)*];
    };
}

rules! {
    // The columns are the fields of `Form`, in order.
    Axiom       "AXIOM"        b"n"       b"t",
    Cut         "CUT"          b"p"       b"p",
    Lemma       "LEMMA"        b"n"       b"",
    Inst        "INST"         b"p"       b"tt",
    Trans       "TRANS"        b"t"       b"t",
    Cong        "CONG"         b"t"       b"t",
    Subst       "SUBST"        b"ttt"     b"",
    Strict      "STRICT"       b"tn"      b"",
    Total       "TOTAL"        b"t"       b"",
    ForallE     "FORALL-E"     b"tt"      b"",
    ForallI     "FORALL-I"     b"t"       b"",
    Arith       "ARITH"        b""        b"nt",
    Unfold      "UNFOLD"       b"t"       b"",
    ScopeFunc   "SCOPE-FUNC"   b"tt"      b"",
    FuncCall    "FUNC-CALL"    b"t"       b"n",
    FuncInd     "FUNC-IND"     b"ptt"     b"t",
    RecordBlock "RECORD-BLOCK" b"t"       b"",
    Skip        "SKIP-ST"      b"t"       b"",
    Assign      "ASSIGN-ST"    b"ttttt"   b"p",
    Alloc       "ALLOC-ST"     b"tttttn"  b"p",
    Conseq      "CONSEQ"       b"ttppp"   b"",
    Seq         "SEQ-ST"       b"pp"      b"",
    If          "IF-ST"        b"ttppp"   b"",
    While       "WHILE-ST"     b"ttpp"    b"",
    WhileTotal  "WHILE-ST"     b"ttttppp" b"",
    Exists      "EXISTS"       b"tp"      b"",

    // Version 2.
    Cases       "CASES"        b"pp"      b"",
    Local       "LOCAL-ST"     b"tt"      b"",
    Exit        "EXIT-ST"      b"tt"      b"",
    Block       "BLOCK-ST"     b"p"       b"",
    Call        "CALL-ST"      b"tt"      b"",
    Measured    "WHILE-ST"     b"ttpp"    b"t",
}

impl Rule {
    pub fn form(self) -> &'static Form {
        &RULES[self as usize]
    }

    /// The first version of the format that has it.
    pub fn version(self) -> usize {
        if self > Rule::Exists { 2 } else { 1 }
    }
}

/// A rule and its operands, sorted by kind. A step does not state its conclusion: the rule computes it.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Step {
    pub rule: Rule,
    pub numbers: Vec<i64>,
    pub terms: Vec<Term>,
    /// The positions of earlier steps.
    pub premises: Vec<usize>,
}

impl Derivation {
    /// Checks a step whose premises are earlier steps, records its conclusion, and returns its position.
    pub fn apply(&mut self, step: &Step) -> Result<usize> {
        self.begin_step();
        if step.rule.version() > self.terms.version {
            return fail(Fault::Operands { expected: "a rule that the file's version has" });
        }
        for &term in &step.terms {
            require(self.terms[term].open == 0, "a closed term", term)?;
        }
        self.conclude_step(step)?;
        self.end_step()
    }

    /// Applies the rule of `step`. A rule that concludes a sequent appends the sequent's literals itself.
    fn conclude_step(&mut self, step: &Step) -> Result<()> {
        match (step.rule, &step.numbers[..], &step.terms[..], &step.premises[..]) {
            (Rule::Axiom, &[schema], formulas, []) => self.axiom(schema, formulas),
            (Rule::Cut, [], [], &[first, ref others @ ..]) => self.cut(first, others),
            (Rule::Lemma, &[lemma], [], []) => self.lemma(lemma),
            (Rule::Inst, [], pairs, &[premise]) => self.inst(premise, pairs),
            (Rule::Trans, [], &[conclusion, ref chain @ ..], []) => self.trans(conclusion, chain),
            (Rule::Cong, [], &[conclusion, ref operands @ ..], []) => self.cong(conclusion, operands),
            (Rule::Subst, [], &[variable, value, term], []) => self.subst(variable, value, term),
            (Rule::Strict, &[operand], &[term], []) => self.strict(term, operand),
            (Rule::Total, [], &[term], []) => self.total(term),
            (Rule::ForallE, [], &[formula, value], []) => self.forall_e(formula, value),
            (Rule::ForallI, [], &[formula], []) => self.forall_i(formula),
            (Rule::Arith, multipliers, comparisons, []) => self.arith(multipliers, comparisons),
            (Rule::Unfold, [], &[call], []) => self.unfold(call),
            (Rule::ScopeFunc, [], &[call, definition], []) => self.scope_func(call, definition),
            (Rule::FuncCall, path, &[call], []) => self.func_call(call, path),
            (Rule::FuncInd, [], &[goal, measure, ref variables @ ..], &[premise]) => {
                self.func_ind(premise, goal, measure, variables)
            }
            (Rule::RecordBlock, [], &[pointer], []) => self.record_block(pointer),
            _ => self.conclude_triple(step).and_then(|triple| self.record_triple(triple)),
        }
    }

    /// Applies a rule that concludes a triple, and returns the triple.
    fn conclude_triple(&mut self, step: &Step) -> Result<Triple> {
        match (step.rule, &step.numbers[..], &step.terms[..], &step.premises[..]) {
            (Rule::Skip, [], &[pre], []) => self.skip_st(pre),
            (Rule::Assign, [], &[pre, statement, variable, q, r], premises) => {
                self.assign_st(Write { pre, statement, variable, q, r }, premises)
            }
            (Rule::Alloc, &[facts @ (0 | 1)], &[pre, statement, variable, q, r], premises) => {
                self.alloc_st(Write { pre, statement, variable, q, r }, facts == 1, premises)
            }
            (Rule::Conseq, [], &[pre, post], &[before, triple, after]) => self.conseq(pre, post, before, triple, after),
            (Rule::Seq, [], [], &[first, second]) => self.seq_st(first, second),
            (Rule::If, [], &[pre, test], &[defined, then, otherwise]) => {
                self.if_st(pre, test, defined, then, otherwise)
            }
            (Rule::While, [], &[invariant, test], &[defined, body]) => {
                self.while_st(Loop { invariant, test, defined, body })
            }
            (Rule::WhileTotal, [], &[invariant, test, variant, initial], &[defined, natural, body]) => {
                self.while_st_total(Loop { invariant, test, defined, body }, variant, initial, natural)
            }
            (Rule::Exists, [], &[variable], &[premise]) => self.exists(variable, premise),
            (Rule::Cases, [], [], &[first, second]) => self.by_cases(first, second),
            (Rule::Local, [], &[statement, post], []) => self.local_st(statement, post),
            (Rule::Exit, [], &[statement, exits], []) => self.exit_st(statement, exits),
            (Rule::Block, [], [], &[premise]) => self.block_st(premise),
            (Rule::Call, [], &[statement, post], []) => self.call_st(statement, post),
            (Rule::Measured, [], &[invariant, test, ref measure @ ..], &[defined, body]) => {
                self.while_st_measured(Loop { invariant, test, defined, body }, measure)
            }
            _ => fail(Fault::Operands { expected: "the operands that the rule takes" }),
        }
    }
}
