//! Reads a program, and what is asserted at each of its points, off the Hoare steps of its proof.
//!
//! The steps form a tree that follows the program: SEQ-ST has a premise for each statement, IF-ST one for each branch,
//! and so on. Visiting that tree from left to right gives the points in the order of the program's text. The walk
//! keeps its own stack of tasks, since the tree is as deep as the program is long.

use scopecert_kernel::internals::{Derivation, Rule, Step, Term};

use super::assertion::{AbridgedAssertion, Abridger, PriorAssertion};
use super::states::{LoopState, is_hidden_state};
use crate::source_forms::control::{CONTINUE, Control, exit_from};

/// Steps may be shared, so a small proof can be of a vast program. The walk stops after this many.
const MAX_VISITS: usize = 1 << 16;

/// One CASES step lists at most this many cases of its premises with its own.
const MAX_CASES: usize = 16;

/// One piece of an annotated program.
#[derive(Clone, Debug)]
pub struct ProgramPoint {
    pub kind: PointKind,
    /// The step that it comes from.
    pub step: usize,
}

#[derive(Clone, Debug)]
pub enum PointKind {
    /// `skip`, an assignment, an allocation or a call.
    Statement(Term),
    /// `if (condition) {`
    If {
        condition: Term,
    },
    /// `} else {`
    Else,
    /// `while (condition) invariant …; decreases measure; {`
    While {
        condition: Term,
        invariant: AbridgedAssertion,
        measure: Vec<Term>,
    },
    /// `block label {`, for a block whose exits are none of `return`, `break` and `continue`.
    Block {
        label: String,
    },
    /// An exit, in words.
    Exit(String),
    /// The start of one of several proofs of the same code.
    Case {
        number: usize,
        count: usize,
    },
    /// The postcondition of a procedure, which the reader has seen in its contract.
    Postcondition,
    /// The `}` that ends an `if`, a loop or a block.
    End,
    Assertion(AbridgedAssertion),
    /// The rest of the program is too long to show.
    CutShort,
}

/// The points of the program that `steps` prove correct, in order. The proof of a lemma has none.
///
/// There is a `control` just if the program is the body of a procedure.
pub fn program_points(derivation: &mut Derivation, steps: &[Step], control: Option<Control>) -> Vec<ProgramPoint> {
    let Some(last) = steps.len().checked_sub(1) else { return Vec::new() };
    let Ok(whole) = derivation.triple(last) else { return Vec::new() };
    let mut collector = PointCollector {
        derivation,
        steps,
        points: Vec::new(),
        waiting: Vec::new(),
        abridger: Abridger::default(),
        before_branches: Vec::new(),
        invariants: Vec::new(),
        loop_count: 0,
        control,
        postcondition: whole.post,
        labels: Vec::new(),
        loop_bodies: Vec::new(),
        is_reached: true,
    };
    collector.walk_from(last);
    collector.points
}

/// A formula that holds at a point, and the step that says so.
#[derive(Clone, Copy)]
struct ProofAssertion {
    formula: Term,
    step: usize,
}

/// Something that the walk has yet to do.
enum PointTask {
    /// Replace this step by the tasks for its part of the program.
    Visit(usize),
    Assert(ProofAssertion),
    Emit(ProgramPoint),
    /// Note that a statement has changed the memory.
    PassWrite,
    /// Emit the head of the loop that this step proves.
    EnterLoop(usize),
    /// Go back to the invariant, which is what is known after the loop.
    LeaveLoop,
    /// Save what is known before an `if`, since both its branches start from that.
    EnterThen,
    /// Go back to what `EnterThen` saved.
    EnterElse,
    /// Start a block, with the word for its exits or with its label.
    EnterBlock(String),
    LeaveBlock,
    /// Note whether a run can get here, which none does just after an exit.
    SetReached(bool),
}

struct PointCollector<'a> {
    derivation: &'a mut Derivation,
    steps: &'a [Step],
    points: Vec<ProgramPoint>,
    /// The assertions since the last piece of code, each implying the next. They wait because a later step may make
    /// one of them redundant.
    waiting: Vec<ProofAssertion>,
    abridger: Abridger,
    /// What was known before each `if` whose first branch the walk is in, outermost first.
    before_branches: Vec<PriorAssertion>,
    /// The invariants of the enclosing loops, outermost first.
    invariants: Vec<PriorAssertion>,
    loop_count: usize,
    control: Option<Control<'a>>,
    postcondition: Term,
    /// For each enclosing block, outermost first, `return`, `break`, `continue` or its label.
    labels: Vec<String>,
    /// The code of the bodies of the enclosing loops, outermost first.
    loop_bodies: Vec<Term>,
    is_reached: bool,
}

impl PointCollector<'_> {
    fn walk_from(&mut self, root: usize) {
        let mut visits = 0;
        let mut tasks = vec![PointTask::Visit(root)];
        while let Some(task) = tasks.pop() {
            match task {
                PointTask::Visit(step) if visits == MAX_VISITS => {
                    tasks = vec![PointTask::Emit(ProgramPoint { kind: PointKind::CutShort, step })];
                }
                PointTask::Visit(step) => {
                    visits += 1;
                    tasks.extend(self.visit(step).into_iter().rev());
                }
                PointTask::Assert(assertion) if self.is_reached => self.waiting.push(assertion),
                PointTask::Assert(_) => {}
                PointTask::Emit(point) => {
                    self.emit_waiting();
                    self.points.push(point);
                    self.is_reached = true;
                }
                PointTask::PassWrite => self.abridger.prior.forget_the_present(),
                PointTask::EnterLoop(step) => self.enter_loop(step),
                PointTask::LeaveLoop => {
                    self.loop_bodies.pop();
                    self.abridger.prior = self.invariants.pop().unwrap_or_default();
                }
                PointTask::EnterBlock(label) => self.labels.push(label),
                PointTask::LeaveBlock => _ = self.labels.pop(),
                PointTask::SetReached(is_reached) => self.is_reached = is_reached,
                PointTask::EnterThen => self.before_branches.push(self.abridger.prior.clone()),
                PointTask::EnterElse => self.abridger.prior = self.before_branches.pop().unwrap_or_default(),
            }
        }
        self.emit_waiting();
    }

    /// The tasks for the part of the program that `step` proves, in order.
    fn visit(&mut self, step: usize) -> Vec<PointTask> {
        use PointTask::{Assert, Emit, EnterElse, EnterLoop, EnterThen, LeaveLoop, PassWrite, SetReached, Visit};

        let Ok(triple) = self.derivation.triple(step) else { return Vec::new() };
        let pre = Assert(ProofAssertion { formula: triple.pre, step });
        let post = Assert(ProofAssertion { formula: triple.post, step });
        let emit = |kind| Emit(ProgramPoint { kind, step });
        let Step { rule, terms: operands, premises, .. } = &self.steps[step];
        match (rule, &operands[..], &premises[..]) {
            (Rule::Conseq, _, &[_, inner, _]) => vec![pre, Visit(inner), post],
            (Rule::Seq, _, &[first, second]) => vec![Visit(first), Visit(second)],
            (Rule::Exists, _, &[inner]) => {
                // The premise names the witness, and so says the same as `exists x :: …` more plainly.
                self.drop_waiting(triple.pre);
                vec![Visit(inner)]
            }
            (Rule::If, &[_, condition], &[_, then, otherwise]) => vec![
                pre,
                emit(PointKind::If { condition }),
                EnterThen,
                Visit(then),
                emit(PointKind::Else),
                EnterElse,
                Visit(otherwise),
                emit(PointKind::End),
                post,
            ],
            (Rule::While | Rule::WhileTotal | Rule::Measured, _, &[.., body]) => {
                vec![EnterLoop(step), Visit(body), emit(PointKind::End), LeaveLoop, post]
            }
            (Rule::Skip, ..) => vec![pre, emit(PointKind::Statement(triple.program))],
            (Rule::Cases, ..) => self.visit_cases(step),
            (Rule::Block, _, &[inner]) => self.visit_block(step, inner, triple.program),
            (Rule::Exit, ..) => vec![pre, emit(PointKind::Exit(self.exit_text(triple.program))), SetReached(false)],
            (Rule::Local | Rule::Call, ..) => {
                // The rule computes its precondition from what follows, so that says nothing new.
                self.drop_waiting(triple.pre);
                let statement = emit(PointKind::Statement(triple.program));
                if *rule == Rule::Call { vec![statement, PassWrite, post] } else { vec![statement, post] }
            }
            // Only an assignment and an allocation are left.
            _ => vec![pre, emit(PointKind::Statement(triple.program)), PassWrite, post],
        }
    }

    /// Each case in turn, from what all have in common. A case of a case is listed with the others.
    fn visit_cases(&mut self, step: usize) -> Vec<PointTask> {
        let mut cases = Vec::new();
        let mut earlier = step;
        while self.steps[earlier].rule == Rule::Cases && cases.len() < MAX_CASES {
            cases.push(self.steps[earlier].premises[1]);
            earlier = self.steps[earlier].premises[0];
        }
        cases.push(earlier);
        // What was shown last is of only one of the paths that meet here.
        self.emit_waiting();
        for triple in cases.iter().filter_map(|&case| self.derivation.triple(case).ok()) {
            self.abridger.prior.keep_only_parts_of(&self.derivation.terms, triple.pre);
        }
        let count = cases.len();
        let mut tasks = Vec::new();
        for (case, number) in cases.into_iter().rev().zip(1..) {
            tasks.push(PointTask::Emit(ProgramPoint { kind: PointKind::Case { number, count }, step }));
            if number > 1 {
                tasks.push(PointTask::EnterElse);
            }
            if number < count {
                tasks.push(PointTask::EnterThen);
            }
            tasks.push(PointTask::Visit(case));
        }
        tasks
    }

    /// A block whose exits have a word in the source is not shown itself.
    fn visit_block(&mut self, step: usize, inner: usize, block: Term) -> Vec<PointTask> {
        use PointTask::{Emit, EnterBlock, LeaveBlock, SetReached, Visit};

        let is_loop_body = self.loop_bodies.last() == Some(&block);
        let word = self.control.as_ref().and_then(|control| {
            if is_loop_body && control.is_continued(block) { Some(CONTINUE) } else { control.word_for(block) }
        });
        if let Some(word) = word {
            return vec![EnterBlock(word.to_owned()), Visit(inner), LeaveBlock, SetReached(true)];
        }
        let label = format!("L{}", self.labels.len() + 1);
        let start = Emit(ProgramPoint { kind: PointKind::Block { label: label.clone() }, step });
        vec![start, EnterBlock(label), Visit(inner), LeaveBlock, Emit(ProgramPoint { kind: PointKind::End, step })]
    }

    fn exit_text(&self, exit: Term) -> String {
        let depth = self.derivation.terms[exit].payload() as usize;
        match self.labels.iter().rev().nth(depth) {
            Some(block) => exit_from(block),
            None => format!("#exit {};", depth - self.labels.len()),
        }
    }

    fn enter_loop(&mut self, step: usize) {
        // The operands of WHILE-ST are the invariant, the condition and then, if the loop ends, what shows that.
        let Step { rule, terms: operands, premises, .. } = &self.steps[step];
        let formula = operands[0];
        let condition = operands[1];
        let mut measure = operands[2..].to_vec();
        if *rule == Rule::WhileTotal {
            measure.truncate(1);
        }
        let body = premises.last().and_then(|&body| self.derivation.triple(body).ok());
        self.loop_bodies.push(body.map_or(Term::NONE, |body| body.program));

        // The invariant is shown as a clause of the loop, and in full, so it needs no assertion before the loop.
        self.drop_waiting(formula);
        self.emit_waiting();
        self.abridger.prior.present_facts = None;
        let terms = &mut self.derivation.terms;
        let invariant = if self.control.is_some() {
            let state = LoopState::of(terms, formula, &measure);
            measure = state.measure;
            self.abridger.advance_to_loop(terms, state.facts)
        } else {
            self.abridger.advance(terms, formula, None)
        };

        self.loop_count += 1;
        self.abridger.prior.invariant_of = Some(self.loop_count);
        self.invariants.push(self.abridger.prior.clone());
        self.points.push(ProgramPoint { kind: PointKind::While { condition, invariant, measure }, step });
    }

    fn drop_waiting(&mut self, formula: Term) {
        self.waiting.retain(|assertion| assertion.formula != formula);
    }

    fn emit_in_procedure(&mut self, formula: Term, step: usize) {
        let terms = &mut self.derivation.terms;
        if formula == self.postcondition {
            let is_repeated = matches!(self.points.last(), Some(ProgramPoint { kind: PointKind::Postcondition, .. }));
            if !is_repeated {
                self.points.push(ProgramPoint { kind: PointKind::Postcondition, step });
            }
        } else if !is_hidden_state(terms, formula) {
            let assertion = self.abridger.advance_in_procedure(terms, formula);
            if assertion.new_memory.is_some() || !assertion.facts.is_empty() || !assertion.unchanged.is_empty() {
                self.points.push(ProgramPoint { kind: PointKind::Assertion(assertion), step });
            }
        }
    }

    /// Emits each waiting assertion that says something new.
    fn emit_waiting(&mut self) {
        for ProofAssertion { formula, step } in std::mem::take(&mut self.waiting) {
            if self.control.is_some() {
                self.emit_in_procedure(formula, step);
                continue;
            }
            let before = self.abridger.prior.clone();
            let assertion = self.abridger.advance(&mut self.derivation.terms, formula, self.invariants.last());
            let has_same_facts =
                assertion.facts.is_empty() && before.present_facts == self.abridger.prior.present_facts;
            if has_same_facts {
                // If the one before was a loop's invariant, then so is this one.
                self.abridger.prior.invariant_of = before.invariant_of;
                if assertion.new_memory.is_none() {
                    continue;
                }
                // All that it adds is a name for the memory, which the assertion before it can carry.
                if let Some(ProgramPoint { kind: PointKind::Assertion(last), .. }) = self.points.last_mut()
                    && last.new_memory.is_none()
                {
                    last.new_memory = assertion.new_memory;
                    continue;
                }
            }
            self.points.push(ProgramPoint { kind: PointKind::Assertion(assertion), step });
        }
    }
}
