//! Blocks, `if`, and the exits.

use scopecert_ir::{Branch, ExprId, Statement, StatementKind};
use scopecert_kernel::internals::{Op, Rule, Term};
use scopecert_logic::axiom;
use scopecert_logic::build::Build;
use scopecert_logic::code::Exit;
use scopecert_logic::proof::Thm;

use super::calls::Call;
use super::evaluate::Evaluated;
use super::executor::Executor;
use super::plan::{Compound, Executed, Last, Plan};
use super::state::{Path, State};
use crate::vcgen::transitions::Transition;

/// The path into one branch of a test.
pub struct Tested<'t> {
    /// What the rule knows there: the test, or its negation.
    pub guard: Term,
    pub state: State<'t>,
    /// `the assertion before, guard ⊢ the assertion of the state`
    pub entailment: Thm,
}

impl<'t> Executor<'_, 't> {
    pub fn block(&mut self, block: &[Statement], mut path: Path<'t>) -> Executed<'t> {
        for (position, statement) in block.iter().enumerate() {
            if self.go_straight(&mut path, statement) {
                continue;
            }
            let rest = &block[position + 1..];
            if rest.is_empty() {
                return self.compound(path, statement);
            }
            return self.sequence(
                path,
                |executor, path| executor.compound(path, statement),
                |executor, path| executor.block(rest, path),
            );
        }
        self.end(path)
    }

    /// A block that ends where `path` does.
    pub fn end(&mut self, Path { state, transitions }: Path<'t>) -> Executed<'t> {
        let assertion = self.assertion(&state);
        let end = self.new_end(state);
        Executed { plan: Plan { transitions, last: Last::End(end.id, assertion) }, ends: vec![end] }
    }

    /// Executes a statement that leads to just one state. Returns whether it is one.
    fn go_straight(&mut self, path: &mut Path<'t>, statement: &Statement) -> bool {
        let span = statement.span;
        match statement.kind {
            StatementKind::Skip => {
                let assertion = self.assertion(&path.state);
                path.transitions.push(Transition::Triple(self.proof().rule(Rule::Skip, &[assertion])));
            }
            StatementKind::Assign { address, place, value } => self.assign(path, address, place, value, span),
            StatementKind::Declare(variable) => self.declare(path, self.lowered().local(variable)),
            StatementKind::SetLocal { variable, value } => self.set_local(path, self.lowered().local(variable), value),
            StatementKind::Call { callee, ref arguments, result } => {
                self.call(path, Call { callee, arguments, result, span })
            }
            StatementKind::Require { condition, obligation } => self.require(path, condition, obligation),
            StatementKind::Hint(ref hint) => self.hint(path, hint),
            // The frames need all that is known of the memory, so here nothing is forgotten.
            StatementKind::AssertOnly(formula) => self.assert(path, formula, None),
            StatementKind::Label(label) => {
                path.state.bindings.bind_label(label, path.state.memory);
                self.keep_memory(path);
            }
            _ => return false,
        }
        true
    }

    /// Executes any other statement, as the last of a block.
    fn compound(&mut self, path: Path<'t>, statement: &Statement) -> Executed<'t> {
        match statement.kind {
            StatementKind::If { condition, ref then, ref otherwise } => self.branch(path, condition, [then, otherwise]),
            StatementKind::While(ref repeated) => {
                self.leavable(repeated.has_break(), Exit::Break, path, |executor, path| executor.repeat(path, repeated))
            }
            StatementKind::Return(Some(value)) => self.nested(path, Compound::Block, |executor, mut path| {
                let result = executor.procedure.result.expect("the procedure has a result");
                executor.set_local(&mut path, executor.lowered().local(result), value);
                executor.leave(path, Exit::Return)
            }),
            StatementKind::Return(None) => self.leave(path, Exit::Return),
            StatementKind::Break => self.leave(path, Exit::Break),
            StatementKind::Continue => self.leave(path, Exit::Continue),
            StatementKind::Block(ref block) => {
                self.leavable(block.is_left(), Exit::Block(block.level), path, |executor, path| {
                    executor.block(&block.body, path)
                })
            }
            StatementKind::Leave(level) => self.leave(path, Exit::Block(level)),
            _ => unreachable!("a procedure has no other statement"),
        }
    }

    /// Executes code that is one statement to the kernel, however many it is made of. `wrap` says which.
    pub fn nested(
        &mut self,
        path: Path<'t>,
        wrap: fn(Plan) -> Compound,
        execute: impl FnOnce(&mut Self, Path<'t>) -> Executed<'t>,
    ) -> Executed<'t> {
        let Executed { plan, ends } = execute(self, Path::starting_at(path.state));
        Executed { plan: Plan { transitions: path.transitions, last: Last::Tail(Box::new(wrap(plan))) }, ends }
    }

    /// The same for code that this kind of exit leaves, if it `is_left` at all. The states that take the exit become
    /// ends of it.
    pub fn leavable(
        &mut self,
        is_left: bool,
        exit: Exit,
        path: Path<'t>,
        execute: impl FnOnce(&mut Self, Path<'t>) -> Executed<'t>,
    ) -> Executed<'t> {
        if !is_left {
            return self.nested(path, Compound::Block, execute);
        }
        let earlier = self.leaving.len();
        self.blocks.push(exit);
        let mut executed = self.nested(path, Compound::Labelled, execute);
        self.blocks.pop();
        let (own, outer): (Vec<_>, Vec<_>) = self.leaving.drain(earlier..).partition(|&(kind, _)| kind == exit);
        self.leaving.extend(outer);
        executed.ends.splice(..0, own.into_iter().map(|(_, end)| end));
        executed
    }

    fn leave(&mut self, Path { state, transitions }: Path<'t>, exit: Exit) -> Executed<'t> {
        let blocks = self.blocks.clone();
        let statement = exit.statement(self.terms_mut(), &blocks).expect("an exit is well formed");
        let pre = self.assertion(&state);
        let end = self.new_end(state);
        let last = Last::Tail(Box::new(Compound::Exit { statement, end: end.id, pre }));
        self.leaving.push((exit, end));
        Executed { plan: Plan { transitions, last }, ends: Vec::new() }
    }

    /// IF-ST
    fn branch(&mut self, mut path: Path<'t>, condition: ExprId, blocks: [&[Statement]; 2]) -> Executed<'t> {
        let test = self.evaluate(&mut path, condition);
        let pre = self.assertion(&path.state);
        let is_defined = self.def(test.code);
        let defined = self.conclude(&path.state, is_defined, &test.steps);

        let mut ends = Vec::new();
        let [then, otherwise] = [(true, blocks[0]), (false, blocks[1])].map(|(holds, block)| {
            let Tested { guard, state, entailment } = self.tested(&path.state, &test, condition, holds);
            let from = self.node(Op::And, &[pre, guard]);
            let to = self.assertion(&state);
            let steps = [&self.proof().and_rules(from)[..], &[entailment]].concat();
            let thm = self.proof().derive(&[from], to, &steps);
            let executed = self.block(block, Path { state, transitions: vec![Transition::Entailment { from, thm }] });
            ends.extend(executed.ends);
            executed.plan
        });
        let last = Last::Tail(Box::new(Compound::If { pre, test: test.code, defined, then, otherwise }));
        Executed { plan: Plan { transitions: path.transitions, last }, ends }
    }

    /// The state in which `test`, which is the condition `written`, was found to have the value `holds`.
    pub fn tested(&mut self, state: &State<'t>, test: &Evaluated, written: ExprId, holds: bool) -> Tested<'t> {
        let mut steps = [self.unpacked(state), test.steps.clone()].concat();
        let (mut guard, mut fact) = (test.code, test.value);
        if !holds {
            (guard, fact) = (self.negation(guard), self.negation(fact));
            steps.push(self.proof().congruence(guard, fact));
        }
        let mut after = self.with_facts(state, &[fact]);
        after.branches.push(Branch { condition: self.module()[written].span, holds });
        let (from, to) = (self.assertion(state), self.assertion(&after));
        steps.push(self.proof().axiom(axiom::same_true_1(guard, fact)));
        steps.extend(self.proof().conjoin(to, &[state.facts, fact]));
        Tested { guard, state: after, entailment: self.proof().derive(&[from, guard], to, &steps) }
    }
}
