//! Proves sequents of LPF, and records each proof as steps that the kernel has checked.

pub mod build;
mod functions;
mod generalise;
mod history;
mod induction;
mod joins;
mod lemmas;
pub mod place;
pub mod proof;
mod reads;
pub mod routine;
pub mod solver;
pub mod strategy;
pub mod theory;
mod triggers;
mod walk;

use std::rc::Rc;

use rustc_hash::{FxHashMap, FxHashSet};
use scopecert_kernel::internals::{Term, Terms};

use build::Build;
use proof::{Proof, Thm};
use routine::Routine;
use theory::Theory;

/// The work on one theorem.
pub struct Prover<'b> {
    pub proof: Proof,
    pub theory: &'b Theory<'b>,
    /// The routine lemma that is being proved, which may rest only on simpler ones.
    routine: Option<Routine>,
    lemmas: Vec<lemmas::Lemma>,
    /// The functions whose scopes the claim or its lemmas speak of.
    mentioned_scopes: FxHashSet<usize>,
    resolved: FxHashMap<Term, Option<reads::Resolved>>,
    history: history::History,
    triggers: FxHashMap<Term, Rc<triggers::Triggers>>,
    /// The sequents that have been proved, by their conclusion.
    proved: FxHashMap<Term, Vec<Thm>>,
    failures: FxHashMap<(solver::Problem, solver::Effort), solver::Stuck>,
    witnesses: FxHashMap<Term, Term>,
    next_variable: u64,
    pub label: String,
}

/// Above the parameters of any claim, and the names that a program's proof gives.
const FIRST_SPARE_VARIABLE: u64 = 1 << 15;

impl Build for Prover<'_> {
    fn terms(&self) -> &Terms {
        self.proof.terms()
    }

    fn terms_mut(&mut self) -> &mut Terms {
        self.proof.terms_mut()
    }
}

impl<'b> Prover<'b> {
    pub fn new(theory: &'b Theory<'b>) -> Self {
        Prover {
            proof: Proof::new(theory.terms.clone()),
            theory,
            routine: None,
            lemmas: Vec::new(),
            mentioned_scopes: FxHashSet::default(),
            resolved: FxHashMap::default(),
            history: history::History::default(),
            triggers: FxHashMap::default(),
            proved: FxHashMap::default(),
            failures: FxHashMap::default(),
            witnesses: FxHashMap::default(),
            next_variable: FIRST_SPARE_VARIABLE,
            label: String::new(),
        }
    }

    pub fn fresh(&mut self, ty: Term) -> Term {
        self.next_variable += 1;
        self.variable(ty, self.next_variable)
    }

    pub fn show_term(&self, term: Term) -> String {
        use scopecert_kernel::internals::Op;
        let [a, b, c] = self.slots(term);
        let s = |t| self.show_term(t);
        let node = self.terms()[term];
        match node.op {
            Op::Variable => format!("{}{}", if node.ty == Term::MEMORY { "m" } else { "v" }, node.payload()),
            Op::Bound => format!("#{}", node.payload()),
            Op::Number => node.payload().to_string(),
            Op::Address => format!("&{}", self.terms().declaration(term).name),
            Op::Function | Op::Predicate => self.terms().declaration(term).name.clone(),
            Op::ScopeOf => format!("M{}", s(a)),
            Op::Field => format!(
                "&{}->{}",
                s(a),
                self.terms().declaration(self.operand(b, 0)).names[self.terms()[b].payload() as usize]
            ),
            Op::Load => format!("{}@{}", s(b).trim_start_matches('&'), s(a)),
            Op::Store => format!("S{}", term.0),
            Op::If if node.ty == Term::MEMORY => format!("J{}", term.0),
            Op::Choice => format!("ε{}", term.0),
            Op::Cast => format!("'{}", s(a)),
            Op::Nil => "nil".into(),
            Op::Now => "".into(),
            Op::Empty => "{}".into(),
            Op::Forall => format!("∀.{}", s(b)),
            Op::Call | Op::Height => format!(
                "{}{}@{}({})",
                if node.op == Op::Height { "H" } else { "" },
                s(a),
                s(b),
                self.terms().items(c).map(s).collect::<Vec<_>>().join(", ")
            ),
            Op::Arguments => format!("<{}>", self.terms().items(term).map(s).collect::<Vec<_>>().join(", ")),
            op if op.shape().arity == 2 => format!("({} {} {})", s(a), op.shape().name, s(b)),
            op => {
                format!("{}({})", op.shape().name, node.operands().iter().map(|&t| s(t)).collect::<Vec<_>>().join(", "))
            }
        }
    }

    pub fn show(&self, thm: Thm) -> String {
        let side = |right: bool| {
            self.proof
                .sequent(thm)
                .iter()
                .filter(|l| {
                    l.is_right() == right && (right || self.op(l.formula()) != scopecert_kernel::internals::Op::Defined)
                })
                .map(|l| format!("{:.250}", self.show_term(l.formula())))
                .collect::<Vec<_>>()
                .join(", ")
        };
        format!("{} |- {}", side(false), side(true))
    }
}
