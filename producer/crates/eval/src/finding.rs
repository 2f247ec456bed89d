//! What a run showed, as text and spans, for the reports.

use scopecert_base::source::Span;
use scopecert_logic::model::Obligation;
use serde::Serialize;

/// A run that certainly breaks a claim or one of its hints.
#[derive(Clone, Debug)]
pub struct Finding {
    pub broken: Broken,
    pub explanation: Explanation,
    /// The conditions of the enclosing `if`s and loops, outermost first, and whether each held.
    pub branches: Vec<(Span, bool)>,
    pub story: Story,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Broken {
    Obligation(Obligation),
    /// A loop of a program that is claimed to end never does.
    Termination,
}

impl Finding {
    /// Whether the claim itself is false, and not only the hints for its proof.
    pub fn refutes_claim(&self) -> bool {
        use Obligation::*;
        let is_stated = matches!(
            self.broken,
            Broken::Termination | Broken::Obligation(Postcondition | NotNil | InBounds | NotZero)
        );
        is_stated && self.story.midway.is_none()
    }
}

/// A run from its start to where it stopped.
#[derive(Clone, Debug)]
pub struct Story {
    pub start: Snapshot,
    /// For a run that did not execute a loop, or that forgot all at an `assert only`: the loop's condition or the
    /// assertion, and the state from which it went on. The program need never reach that state.
    pub midway: Option<(Span, Snapshot)>,
    /// Whether the formulas look back at the start.
    pub uses_old: bool,
    /// What was executed, from `midway` if there is one.
    pub path: Vec<Move>,
    pub end: Snapshot,
    /// The cells of `end` that the smallest failing part reads: those in the heap, or if there is none, the variables.
    pub failing: Vec<Target>,
    /// What makes `scopecert run` begin as this run did.
    pub inputs: Vec<Equation>,
}

#[derive(Clone, Debug)]
pub enum Move {
    /// A condition or an assignment, and what came of it.
    At(Span, String),
    Skipped(usize),
}

/// Why a formula is not true, or an expression has no value.
#[derive(Clone, Debug, Default)]
pub struct Explanation {
    /// The first is in the claim. Each of the others is in the body of what the one before it applies.
    pub frames: Vec<Frame>,
    /// Why something in the last frame is undefined.
    pub cause: Option<Cause>,
    /// See `Story::failing`.
    pub reads: Vec<Target>,
}

#[derive(Clone, Debug, Default)]
pub struct Frame {
    /// The application whose body this is in, with the values of its arguments.
    pub call: Option<String>,
    /// The smallest part that fails, and how: "is false".
    pub span: Span,
    pub verdict: String,
    /// The values of the bound variables, and of some parts.
    pub bindings: Vec<(Span, String)>,
    pub values: Vec<(Span, String)>,
}

impl Frame {
    /// The verdict on a part that has no value.
    pub const UNDEFINED: &str = "is undefined";

    pub fn is_undefined(&self) -> bool {
        self.verdict == Self::UNDEFINED
    }
}

#[derive(Clone, Debug)]
pub struct Cause {
    pub kind: CauseKind,
    /// The culprit, and what is wrong with it: "is nil".
    pub span: Span,
    pub text: String,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum CauseKind {
    Nil,
    Index,
    Divisor,
    /// A missing key, an empty collection, or `undefined` itself.
    Other,
    Recursion,
}

/// The parameters, variables and heap objects that a run read. All else is 0, `false` or `nil`.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Snapshot {
    pub objects: Vec<Object>,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Object {
    pub name: String,
    pub in_heap: bool,
    pub cells: Vec<Cell>,
    /// How many more cells there are than it lists.
    pub omitted: usize,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Cell {
    /// From the object to the cell: `.next`, `[3]`, or nothing.
    pub path: String,
    pub value: String,
    /// For a pointer, where it points.
    pub target: Option<Target>,
}

/// A place, by the name of its variable or object and the path from there.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Target {
    pub object: String,
    pub path: String,
}

/// `place = value`, which `scopecert run` reads as an input.
#[derive(Clone, Debug, PartialEq, Eq, Serialize)]
pub struct Equation {
    pub place: String,
    pub value: String,
}

impl std::fmt::Display for Equation {
    fn fmt(&self, formatter: &mut std::fmt::Formatter) -> std::fmt::Result {
        write!(formatter, "{} = {}", self.place, self.value)
    }
}

impl Story {
    /// Each state that is worth showing, with a word for it.
    pub fn states(&self) -> Vec<(&'static str, &Snapshot)> {
        let from = self.midway.as_ref().map_or(&self.start, |midway| &midway.1);
        let start = (self.midway.is_none() || self.uses_old).then_some(("start", &self.start));
        let midway = self.midway.as_ref().map(|midway| ("state", &midway.1));
        [start, midway, (self.end != *from).then_some(("end", &self.end))].into_iter().flatten().collect()
    }
}

impl Object {
    pub fn equations(&self) -> Vec<Equation> {
        let field = |cell: &Cell| {
            let name = cell.path.strip_prefix('.').filter(|name| !name.contains(['.', '[']))?;
            Some(format!("{name}: {}", cell.value))
        };
        match self.cells.iter().map(field).collect::<Option<Vec<_>>>() {
            Some(fields) if !fields.is_empty() => {
                vec![Equation { place: self.name.clone(), value: format!("{{{}}}", fields.join(", ")) }]
            }
            _ => {
                let equation =
                    |cell: &Cell| Equation { place: format!("{}{}", self.name, cell.path), value: cell.value.clone() };
                self.cells.iter().map(equation).collect()
            }
        }
    }
}

impl Snapshot {
    pub fn equations(&self) -> Vec<Equation> {
        self.objects.iter().flat_map(Object::equations).collect()
    }
}
