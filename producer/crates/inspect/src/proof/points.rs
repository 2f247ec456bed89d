//! Reads a program, and what is asserted at each of its points, off the Hoare steps of its proof.
//!
//! The steps form a tree that follows the program: SEQ-ST has a premise for each statement, IF-ST one for each branch,
//! and so on. Visiting that tree from left to right gives the points in the order of the program's text. The walk
//! keeps its own stack of tasks, since the tree is as deep as the program is long.

use scopecert_kernel::internals::{Derivation, Rule, Step, Term};

use super::assertion::{AbridgedAssertion, Abridger, PriorAssertion};

/// Steps may be shared, so a small proof can be of a vast program. The walk stops after this many.
const MAX_VISITS: usize = 1 << 16;

/// One piece of an annotated program.
#[derive(Clone, Debug)]
pub struct ProgramPoint {
    pub kind: PointKind,
    /// The step that it comes from.
    pub step: usize,
}

#[derive(Clone, Debug)]
pub enum PointKind {
    /// `skip`, an assignment or an allocation.
    Statement(Term),
    /// `if (condition) {`
    If {
        condition: Term,
    },
    /// `} else {`
    Else,
    /// `while (condition) invariant …; decreases variant; {`
    While {
        condition: Term,
        invariant: AbridgedAssertion,
        variant: Option<Term>,
    },
    /// The `}` that ends an `if` or a loop.
    End,
    Assertion(AbridgedAssertion),
    /// The rest of the program is too long to show.
    CutShort,
}

/// The points of the program that `steps` prove correct, in order. The proof of a lemma has none.
pub fn program_points(derivation: &mut Derivation, steps: &[Step]) -> Vec<ProgramPoint> {
    let Some(last) = steps.len().checked_sub(1) else { return Vec::new() };
    let mut collector = PointCollector {
        derivation,
        steps,
        points: Vec::new(),
        waiting: Vec::new(),
        abridger: Abridger::default(),
        before_branches: Vec::new(),
        invariants: Vec::new(),
        loop_count: 0,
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
                PointTask::Assert(assertion) => self.waiting.push(assertion),
                PointTask::Emit(point) => {
                    self.emit_waiting();
                    self.points.push(point);
                }
                PointTask::PassWrite => self.abridger.prior.forget_the_present(),
                PointTask::EnterLoop(step) => self.enter_loop(step),
                PointTask::LeaveLoop => self.abridger.prior = self.invariants.pop().unwrap_or_default(),
                PointTask::EnterThen => self.before_branches.push(self.abridger.prior.clone()),
                PointTask::EnterElse => self.abridger.prior = self.before_branches.pop().unwrap_or_default(),
            }
        }
        self.emit_waiting();
    }

    /// The tasks for the part of the program that `step` proves, in order.
    fn visit(&mut self, step: usize) -> Vec<PointTask> {
        use PointTask::{Assert, Emit, EnterElse, EnterLoop, EnterThen, LeaveLoop, PassWrite, Visit};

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
            (Rule::While | Rule::WhileTotal, _, &[.., body]) => {
                vec![EnterLoop(step), Visit(body), emit(PointKind::End), LeaveLoop, post]
            }
            (Rule::Skip, ..) => vec![pre, emit(PointKind::Statement(triple.program))],
            // Only an assignment and an allocation are left.
            _ => vec![pre, emit(PointKind::Statement(triple.program)), PassWrite, post],
        }
    }

    fn enter_loop(&mut self, step: usize) {
        // The operands of WHILE-ST are the invariant, the condition and, in its total form, the variant.
        let operands = &self.steps[step].terms;
        let formula = operands[0];
        let condition = operands[1];
        let variant = operands.get(2).copied();

        // The invariant is shown as a clause of the loop, and in full, so it needs no assertion before the loop.
        self.drop_waiting(formula);
        self.emit_waiting();
        self.abridger.prior.present_facts = None;
        let invariant = self.abridger.advance(&mut self.derivation.terms, formula, None);

        self.loop_count += 1;
        self.abridger.prior.invariant_of = Some(self.loop_count);
        self.invariants.push(self.abridger.prior.clone());
        self.points.push(ProgramPoint { kind: PointKind::While { condition, invariant, variant }, step });
    }

    fn drop_waiting(&mut self, formula: Term) {
        self.waiting.retain(|assertion| assertion.formula != formula);
    }

    /// Emits each waiting assertion that says something new.
    fn emit_waiting(&mut self) {
        for ProofAssertion { formula, step } in std::mem::take(&mut self.waiting) {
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
