//! Refuses an expression whose result could depend on the order of evaluation (C11 6.5p2).

use scopecert_base::source::Span;

use crate::access::{Access, Location, depend};
use crate::error::{Error, Result, unsupported};
use crate::translator::Translator;
use crate::value::Place;

impl Translator<'_> {
    /// Where the accesses of the next operand will start.
    pub fn mark(&self) -> usize {
        self.frame.accesses.len()
    }

    pub fn note(&mut self, location: Location, is_write: bool) {
        self.frame.accesses.push(Access { location, is_write, is_complete: false });
    }

    pub fn note_place(&mut self, place: &Place, is_write: bool, span: Span) -> Result<()> {
        let mut locations = Vec::new();
        self.locations(place, span, &mut locations)?;
        for location in locations {
            self.note(location, is_write);
        }
        if place.scalars.is_none() {
            self.note(Location::Run, false);
        }
        Ok(())
    }

    /// There is a sequence point after what was evaluated since `start`.
    pub fn complete(&mut self, start: usize) {
        for access in &mut self.frame.accesses[start..] {
            access.is_complete = true;
        }
    }

    /// What was evaluated from `start` to `middle` is unsequenced with what was evaluated since.
    pub fn unsequenced(&self, start: usize, middle: usize, span: Span) -> Result<()> {
        let (left, right) = self.frame.accesses[start..].split_at(middle - start);
        self.refuse_dependence(left, right, span)
    }

    /// The write of an assignment, which starts at `middle`, comes after the values of its operands, but not after
    /// their own writes: `i = i++` is undefined.
    pub fn after_operands(&self, start: usize, middle: usize, span: Span) -> Result<()> {
        let (operands, write) = self.frame.accesses[start..].split_at(middle - start);
        let pending = Vec::from_iter(operands.iter().filter(|access| access.is_write && !access.is_complete).cloned());
        self.refuse_dependence(&pending, write, span)
    }

    /// For the survey each local is in memory, where `i++ + *p` would seem to depend on the order.
    fn refuse_dependence(&self, left: &[Access], right: &[Access], span: Span) -> Result<()> {
        if self.known.is_some() && depend(left, right) { Err(depends_on_order(span)) } else { Ok(()) }
    }
}

fn depends_on_order(span: Span) -> Error {
    let error = unsupported("an expression whose result could depend on the order of evaluation", span)
        .note("one operand may write what another reads or writes; a call writes what its `assigns` names, and with none anything")
        .help("evaluate one of them in a statement of its own");
    Box::new(error)
}
