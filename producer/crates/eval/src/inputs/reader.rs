//! The state of reading: the text that is left, and the world that the inputs have described so far.

use rustc_hash::FxHashMap;
use scopecert_base::limits::DEPTH;
use scopecert_ir::{Claim, Module};

use super::cursor::{Cursor, Parsed};
use crate::describe::Names;
use crate::places::PlaceId;
use crate::subject::Subject;
use crate::world::{StateId, World};

#[derive(Clone)]
pub struct Reader<'a, 't> {
    pub module: &'a Module,
    pub claim: &'a Claim,
    pub world: World<'a>,
    pub names: Names,
    pub cursor: Cursor<'t>,
    /// Whether the claim can tell one place of a row from another. If not, `a[-1]` is only a mistake.
    pub has_rows: bool,
    /// The state that the equation is about.
    pub state: StateId,
    /// How long the rows are that were written as lists.
    pub listed_rows: FxHashMap<PlaceId, i128>,
    /// How many lists are open.
    depth: usize,
}

impl<'a, 't> Reader<'a, 't> {
    pub fn new(subject: &Subject<'a>) -> Self {
        Reader {
            module: subject.module,
            claim: subject.claim,
            world: World::new(subject),
            names: Names::default(),
            cursor: Cursor::new(""),
            has_rows: subject.reached.has_rows || subject.reached.has_liveness,
            state: StateId::START,
            listed_rows: FxHashMap::default(),
            depth: 0,
        }
    }

    /// A copy that reads from `cursor`. What it reads does not change this one.
    pub fn fork(&self, cursor: Cursor<'t>) -> Self {
        Reader { cursor, state: StateId::START, ..self.clone() }
    }

    /// Reads items with commas between them, from `open` to `close`.
    pub fn list<T>(&mut self, open: &str, close: &str, mut item: impl FnMut(&mut Self) -> Parsed<T>) -> Parsed<Vec<T>> {
        self.cursor.expect(open)?;
        self.depth += 1;
        let mut items = Vec::new();
        while !self.cursor.eat(close) {
            if self.depth > DEPTH {
                return Err(format!("it nests deeper than {DEPTH} levels"));
            }
            if !items.is_empty() && !self.cursor.eat(",") {
                return self.cursor.expected(&format!("`,` or `{close}`"));
            }
            items.push(item(self)?);
        }
        self.depth -= 1;
        Ok(items)
    }
}
