//! A memory, in the user's names.

use serde::Serialize;

/// The parameters, variables and heap objects that a run has read or written. All else is 0, `false` or `nil`.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Snapshot {
    pub objects: Vec<Object>,
}

/// A parameter, a variable or a heap object.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Object {
    pub name: String,
    pub in_heap: bool,
    pub cells: Vec<Cell>,
    /// How many more cells there are than it lists.
    pub omitted: usize,
    /// For a heap object, how many objects of its row are live. It is 0 if it is dead, and usually left out if it is 1.
    pub live: Option<i128>,
    /// Whether the cells are the first objects of a row, in order, and can be written as one list.
    pub is_list: bool,
}

/// A unit, or a whole array that holds a progression.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Cell {
    /// The way from the object to the cell: `.next`, `[3]`, or nothing.
    pub path: String,
    pub value: String,
    /// For a pointer, where it points.
    pub target: Option<PlaceName>,
}

/// A place, by the name of its variable or object and the path from there.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct PlaceName {
    pub object: String,
    pub in_heap: bool,
    pub path: String,
}

impl std::fmt::Display for PlaceName {
    fn fmt(&self, formatter: &mut std::fmt::Formatter) -> std::fmt::Result {
        write!(formatter, "{}{}", self.object, self.path)
    }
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

impl Snapshot {
    pub fn equations(&self) -> Vec<Equation> {
        self.objects.iter().flat_map(Object::equations).collect()
    }
}

impl Object {
    /// A parameter or a local.
    pub(crate) fn variable(name: String, cell: Cell) -> Object {
        Object { name, in_heap: false, cells: vec![cell], omitted: 0, live: None, is_list: false }
    }

    /// What it holds, and then how much of it is live.
    pub fn equations(&self) -> Vec<Equation> {
        let mut equations = self.contents();
        equations
            .extend(self.live.map(|live| Equation { place: format!("live({})", self.name), value: live.to_string() }));
        equations
    }

    /// One equation such as `Node#1 = {next: nil, val: 0}` or `int#1 = [5, 1]` if that says all, or else one for each
    /// cell.
    fn contents(&self) -> Vec<Equation> {
        if self.is_list {
            let values = Vec::from_iter(self.cells.iter().map(|cell| cell.value.as_str()));
            return vec![Equation { place: self.name.clone(), value: format!("[{}]", values.join(", ")) }];
        }
        let fields: Option<Vec<String>> = self.cells.iter().map(Cell::as_field).collect();
        if let Some(fields) = fields
            && !fields.is_empty()
        {
            return vec![Equation { place: self.name.clone(), value: format!("{{{}}}", fields.join(", ")) }];
        }
        let equation =
            |cell: &Cell| Equation { place: format!("{}{}", self.name, cell.path), value: cell.value.clone() };
        self.cells.iter().map(equation).collect()
    }
}

impl Cell {
    /// `name: value`, if the path is just one field.
    fn as_field(&self) -> Option<String> {
        let name = self.path.strip_prefix('.').filter(|name| !name.contains(['.', '[']))?;
        Some(format!("{name}: {}", self.value))
    }
}
