//! Blocks, and the statements that have no file of their own.

use scopecert_ir::{ExprId, Hint, Obligation, Statement, StatementKind};
use scopecert_kernel::internals::{Rule, Term};

use super::cut_point::{CutPoint, Part, PartKind};
use super::executor::Executor;
use super::path::Path;
use super::write::Assignment;
use crate::vcgen::transitions::Transition;

impl<'t> Executor<'_, 't> {
    /// Executes a block. With an `exit`, the path ends at that cut point, and its state is of no more use.
    pub fn block(&mut self, block: &[Statement], path: &mut Path<'t>, exit: Option<&CutPoint>) {
        // An assignment just before a cut point is proved together with it: see `reach`.
        let mut waiting: Option<Assignment> = None;
        for (position, statement) in block.iter().enumerate() {
            let next = block.get(position + 1);
            match statement.kind {
                StatementKind::Assign { address, value, .. } => {
                    let assignment = Assignment { address, value, span: statement.span };
                    if next.map_or(exit.is_some(), |next| self.is_cut_point_for(address, next)) {
                        waiting = Some(assignment);
                    } else {
                        self.assign(path, assignment);
                    }
                }
                StatementKind::Alloc { address, .. } => self.allocate(path, address, statement.span),
                StatementKind::If { condition, ref then, ref otherwise } => match exit {
                    Some(exit) if next.is_none() => return self.branch_to(path, condition, then, otherwise, exit),
                    _ => self.branch_and_join(path, condition, then, otherwise),
                },
                StatementKind::While(ref repeated) => self.repeat(path, waiting.take(), repeated),
                StatementKind::AssertOnly(formula) => self.assert_only(path, waiting.take(), formula),
                StatementKind::Hint(ref hint) => self.hint(path, hint),
                StatementKind::Label(label) => {
                    path.state.bindings.bind_label(label, path.state.memory);
                    self.keep_memory(path);
                }
                StatementKind::Skip => {
                    let assertion = self.assertion(&path.state);
                    path.transitions.push(Transition::Triple(self.proof().rule(Rule::Skip, &[assertion])));
                }
                _ => unreachable!("only a procedure has any other statement"),
            }
        }
        if let Some(exit) = exit {
            self.reach(path, waiting, exit);
        }
    }

    /// Whether `next` starts with a cut point that an assignment to `address` can lead to directly.
    ///
    /// A loop's invariant says that what it does not write is as it was after the assignment. So the assignment can
    /// wait only if the loop writes that variable too, as it does the `i` of `i := 0; while ...`.
    fn is_cut_point_for(&self, address: ExprId, next: &Statement) -> bool {
        match &next.kind {
            StatementKind::AssertOnly(_) => true,
            StatementKind::While(repeated) => self.assigns_variable(repeated, self.code(address)),
            _ => false,
        }
    }

    /// Ends the path at a cut point, through the assignment that is `waiting`, if one is. That is first tried by the
    /// paper's own rule, which often gives the shorter proof.
    pub fn reach(&mut self, path: &mut Path, waiting: Option<Assignment>, target: &CutPoint) {
        if let Some(assignment) = waiting {
            if let Some(transitions) = self.assign_by_scope(&path.state, assignment, target) {
                return path.transitions.extend(transitions);
            }
            self.assign(path, assignment);
        }
        self.arrive(path, target);
    }

    fn hint(&mut self, path: &mut Path, hint: &Hint) {
        let state = &mut path.state;
        match *hint {
            Hint::Let { variable, value } => {
                let value = self.in_memory(state, value);
                state.bindings.bind_variable(variable, value);
                self.keep_memory(path);
            }
            Hint::SetGhost { .. } => unreachable!("only a procedure has ghosts"),
            Hint::Use { lemma, ref arguments, span } => {
                let arguments: Vec<Term> = arguments.iter().map(|&argument| self.in_memory(state, argument)).collect();
                state.instances.extend(self.discharger.instance(lemma, state.memory, &arguments, span));
            }
            Hint::Assert { formula, induction } => {
                let asserted = self.in_memory(state, formula);
                let context = self.context(state);
                let measure = induction.map(|measure| self.in_memory(state, measure));
                let thm = self.discharger.assertion(&context, asserted, measure, formula);
                self.add_fact(path, asserted, &[thm]);
                let said = self.about_now(&path.state, formula);
                path.state.said.push(said);
            }
        }
    }

    /// `assert only formula;` The facts stay, but nothing links them to the present memory any more.
    fn assert_only(&mut self, path: &mut Path, waiting: Option<Assignment>, formula: ExprId) {
        let asserted = self.written(&path.state, Obligation::Assertion, formula);
        let target = self.cut_point(vec![Part { formula: path.state.facts, kind: PartKind::Known }, asserted]);
        self.reach(path, waiting, &target);
        path.state.said = vec![asserted.formula];
        self.restart_from(path, target.formula);
    }
}
