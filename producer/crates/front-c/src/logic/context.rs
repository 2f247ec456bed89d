//! What the names and the labels of a term stand for.

use crate::target::memories::{NOW, OLD};
use crate::value::{Place, Value};

pub const LOOP_ENTRY: &str = "LoopEntry";
pub const LOOP_CURRENT: &str = "LoopCurrent";

#[derive(Clone)]
pub struct Context {
    /// The label at which a term is read. A definition with several labels has none, until an `\at` chooses one.
    pub moment: Option<Moment>,
    pub labels: Vec<(String, Moment)>,
    /// Whether the labels of the function's body are in scope too.
    pub is_in_body: bool,
    /// The memory that the target calls `now` where the formula will stand.
    pub present: &'static str,
    /// The bound variables and the parameters. A later one hides an earlier one.
    pub bindings: Vec<(String, Value)>,
    pub result: Option<Place>,
    pub form: Form,
}

/// What the target allows where the term will stand.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Form {
    Formula,
    /// The body of a function, which cannot apply a predicate.
    Term,
    /// The body of a recursive function. It cannot be expanded where it is used, so it must do without `defined`.
    Recursion,
}

/// What a label stands for.
#[derive(Clone, PartialEq, Eq)]
pub struct Moment {
    /// `now`, `old`, a label of the body, or a parameter.
    pub memory: String,
}

impl Moment {
    pub fn new(memory: &str) -> Self {
        Moment { memory: memory.to_owned() }
    }
}

impl Context {
    fn with_labels(present: &'static str, labels: &[(&str, &str)]) -> Self {
        Context {
            moment: Some(Moment::new(present)),
            labels: labels.iter().map(|&(name, memory)| (name.to_owned(), Moment::new(memory))).collect(),
            is_in_body: false,
            present,
            bindings: Vec::new(),
            result: None,
            form: Form::Formula,
        }
    }

    /// Of a `requires` or an `assigns`. Its memory is called `old`, so that what it says still holds in an `ensures`.
    pub fn on_entry() -> Self {
        Context::with_labels(OLD, &[("Here", OLD), ("Pre", OLD), ("Old", OLD)])
    }

    pub fn on_return() -> Self {
        Context::with_labels(NOW, &[("Here", NOW), ("Post", NOW), ("Pre", OLD), ("Old", OLD)])
    }

    pub fn in_body() -> Self {
        Context { is_in_body: true, ..Context::with_labels(NOW, &[("Here", NOW), ("Pre", OLD)]) }
    }

    /// Of the body of a definition, whose labels stand for these moments. With no label it is read at `default`.
    pub fn of_definition(&self, labels: Vec<(String, Moment)>, default: Option<Moment>) -> Self {
        let moment = match &labels[..] {
            [] => default,
            [(_, only)] => Some(only.clone()),
            _ => None,
        };
        let here = moment.clone().map(|moment| ("Here".to_owned(), moment));
        let labels = labels.into_iter().chain(here).collect();
        Context { moment, labels, is_in_body: false, bindings: Vec::new(), result: None, ..*self }
    }

    pub fn at(&self, moment: Moment) -> Self {
        Context { moment: Some(moment), ..self.clone() }
    }

    pub fn binding(&self, name: &str) -> Option<&Value> {
        self.bindings.iter().rev().find_map(|(bound, value)| (bound == name).then_some(value))
    }
}
