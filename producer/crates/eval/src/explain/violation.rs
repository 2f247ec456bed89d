//! Where an explanation starts, for each way in which a run can stop.

use scopecert_base::source::Span;
use scopecert_ir::{ExprId, Obligation};

use super::explainer::Explainer;
use crate::config::{EXPLAINING_FACTOR, EXPLAINING_FUEL};
use crate::counterexample::{Broken, CauseKind, Counterexample, Explanation, Frame, StackEntry};
use crate::describe::{self, Names};
use crate::execute::{Execution, Violation};
use crate::interpret::Env;
use crate::machine::Machine;

/// Why a formula of the claim is not true in the current memory.
pub fn explain_formula(execution: &mut Execution, names: &mut Names, formula: ExprId) -> Explanation {
    let mut explainer = Explainer::new(&mut execution.machine, names, &execution.sites);
    explainer.blame(formula, true, Env::CURRENT);
    explainer.finish()
}

/// The counterexample that a run is, which stopped at `violation`. `names` has the objects that its inputs named.
pub fn explain_violation(mut execution: Execution, mut names: Names, violation: Violation) -> Counterexample {
    // These are found once the callee's activation is made, but they are the fault of its caller.
    let is_at_a_call =
        matches!(violation, Violation::Precondition(_) | Violation::MeasureNotLower | Violation::NeverReturns(_));
    let callee = if is_at_a_call { execution.machine.leave_activation() } else { None };
    let mut trace = describe::trace(&execution, &mut names);
    let machine = &mut execution.machine;
    let stack = stack(machine, &mut names);
    if let Some(callee) = callee {
        machine.enter_activation(callee);
    }

    machine.fuel = machine.steps.saturating_mul(EXPLAINING_FACTOR).saturating_add(EXPLAINING_FUEL);
    let arguments = machine.activation.arguments();
    let mut explainer = Explainer::new(machine, &mut names, &execution.sites);
    let broken = explainer.violation(violation, Env::of_activation(arguments.as_deref()));
    let mut explanation = explainer.finish();
    move_out_of_built_ins(machine, &mut explanation);
    trace.failing = explanation.reads.clone();
    Counterexample { broken, explanation, branches: execution.branches, stack, trace, sequel: None }
}

/// A fault inside a built-in function of C is one of its call.
fn move_out_of_built_ins(machine: &Machine, explanation: &mut Explanation) {
    let is_built_in = |span| machine.module.is_built_in(span);
    let first = &mut explanation.frames[0];
    if is_built_in(first.span) && machine.site(first.span) != first.span {
        first.span = machine.site(first.span);
        first.verdict = match first.verdict.strip_prefix("is ") {
            Some(place) if place.contains(", but ") => format!("uses {place}"),
            _ if first.verdict.ends_with("NULL") => "goes through NULL".to_owned(),
            _ => "is undefined for these arguments".to_owned(),
        };
    }
    if let Some(inner) = explanation.frames.iter().skip(1).position(|frame| is_built_in(frame.span)) {
        explanation.frames.truncate(1 + inner);
    }
    explanation.cause.take_if(|cause| is_built_in(cause.span));
}

fn stack(machine: &Machine, names: &mut Names) -> Vec<StackEntry> {
    let activations = machine.callers.iter().chain([&machine.activation]);
    let calls = activations.filter_map(|activation| activation.call.as_ref());
    calls
        .filter(|call| !machine.module.is_built_in(machine.module[call.callee].span))
        .map(|call| StackEntry {
            span: call.span,
            callee: call.callee,
            call: names.call(machine, &machine.module[call.callee].name, &call.arguments),
        })
        .collect()
}

impl Explainer<'_, '_> {
    /// Explains a violation, and says what it breaks.
    fn violation(&mut self, violation: Violation, env: Env) -> Broken {
        let obligation = match violation {
            Violation::NotTrue(obligation, formula) => {
                self.blame(formula, true, env);
                obligation
            }
            Violation::Undefined { obligation, expr, span } => {
                self.point_at(span, Frame::UNDEFINED);
                self.find_cause(expr, env);
                obligation
            }
            Violation::Fault(expr) => self.fault(expr, env),
            Violation::WriteThroughNil(address) => {
                self.point_at(self.span(address), &format!("is {}", self.machine.module.null_word()));
                self.note_reads(address, env);
                Obligation::NotNil
            }
            Violation::WriteToInvalid { span, unit } => {
                let verdict = self.invalid_place(unit);
                self.point_at(span, &verdict);
                Obligation::Valid
            }
            Violation::NotFreeable { pointer, place } => {
                let verdict = self.unfreeable_pointer(place);
                self.point_at(self.span(pointer), &verdict);
                Obligation::Freeable
            }
            Violation::EmptyAllocation { count, value } => {
                self.point_at(self.span(count), &format!("is {value}, but must be at least 1"));
                Obligation::PositiveCount
            }
            Violation::Required(obligation, condition) => self.required(obligation, condition, env),
            Violation::Precondition(formula) => {
                let callee = self.machine.activation.claim;
                let verdict = if self.machine.module.is_built_in(callee.span) {
                    "is given arguments that the C standard does not allow".to_owned()
                } else {
                    format!("breaks a `requires` of `{}`", callee.name)
                };
                self.point_at(self.call_span(), &verdict);
                let call = self.activation_text();
                self.open_frame(call);
                self.blame(formula, true, env);
                Obligation::Precondition
            }
            Violation::MeasureNotLower => self.measure_not_lower(),
            Violation::Modified(unit) => self.wrongly_modified(unit),
            Violation::Freed(root) => self.wrongly_freed(root),
            Violation::VariantNegative { variant, value } => {
                self.point_at(self.span(variant), &format!("is {value} on entering the body"));
                Obligation::VariantNotNegative
            }
            Violation::VariantNotLower { variant, before, after } => {
                self.point_at(self.span(variant), &format!("is {before} before the body and {after} after it"));
                Obligation::VariantDecreases
            }
            Violation::NeverEnds(condition) => {
                self.point_at(condition, "is true for ever");
                return Broken::Termination;
            }
            Violation::NeverReturns(call) => {
                let verdict = format!("is {} again, and nothing has changed", self.activation_text());
                self.point_at(call, &verdict);
                return Broken::EndlessRecursion;
            }
        };
        Broken::Obligation(obligation)
    }

    /// To a programmer, code is not undefined: it faults. So this points straight at the pointer, index or divisor.
    fn fault(&mut self, expr: ExprId, env: Env) -> Obligation {
        self.point_at(self.span(expr), Frame::UNDEFINED);
        self.find_cause(expr, env.checking_reads(self.machine.subject.claim.procedure().is_some()));
        let Some(cause) = self.cause.take() else { return Obligation::NotNil };
        self.point_at(cause.span, &cause.text);
        // A check reads what the C does not, so the values of its operands say more than the cause.
        if self.machine.module.origins(cause.span).next().is_some_and(|origin| origin.check.is_some()) {
            self.show_atoms(expr, env);
        }
        match cause.kind {
            CauseKind::Index => Obligation::InBounds,
            CauseKind::Divisor => Obligation::NotZero,
            CauseKind::Invalid => Obligation::Valid,
            CauseKind::Range => Obligation::Fits,
            CauseKind::Rows => Obligation::SameRow,
            CauseKind::Nil | CauseKind::Recursion | CauseKind::Other => Obligation::NotNil,
        }
    }

    /// The condition of a `check`, or one that the source implies and so does not write out.
    fn required(&mut self, obligation: Obligation, condition: ExprId, env: Env) -> Obligation {
        if self.machine.module.is_c() && obligation == Obligation::Check {
            self.blame(condition, true, env);
            return obligation;
        }
        let bounds = Vec::from_iter(self.kind(condition).operands().into_iter().map(|bound| self.text_of(bound, env)));
        let verdict = match (obligation, &bounds[..]) {
            (Obligation::Range, [low, high]) => format!("runs from {low} to {high}"),
            (Obligation::Result, _) if self.machine.module.is_c() => "reaches its end without a `return`".to_owned(),
            (Obligation::Result, _) => "the run ends here, without a `return`".to_owned(),
            _ => "is false".to_owned(),
        };
        self.point_at(self.span(condition), &verdict);
        obligation
    }

    fn measure_not_lower(&mut self) -> Obligation {
        let text = |measure: &Option<Vec<i128>>| {
            let items = Vec::from_iter(measure.iter().flatten().map(i128::to_string));
            if items.len() == 1 { items.join("") } else { format!("({})", items.join(", ")) }
        };
        let before = self.machine.callers.last().map_or_else(String::new, |caller| text(&caller.measure));
        let after = text(&self.machine.activation.measure);
        let verdict = format!("{} has the measure {after}, and its caller {before}", self.activation_text());
        self.point_at(self.call_span(), &verdict);
        let stated = self.machine.subject.claim.procedure().and_then(|procedure| procedure.variant.stated().first());
        if let Some(&item) = stated {
            self.remark(self.span(item), "the first item that changes must fall, from at least 0".to_owned());
        }
        Obligation::MeasureDecreases
    }

    /// The statement that made the innermost call.
    fn call_span(&self) -> Span {
        self.machine.activation.call.as_ref().expect("the run stopped at a call").span
    }
}
