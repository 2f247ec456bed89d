//! The statements that change memory: writes, `alloc` and `free`.

use scopecert_base::source::Span;
use scopecert_ir::{ExprId, TypeId, VariableId};

use super::events::Effect;
use super::execution::Execution;
use super::outcome::{Flow, Halt, Violation};
use crate::machine::Slot;
use crate::places::PlaceId;
use crate::value::{MemoryId, Value};

impl Execution<'_> {
    pub(super) fn assign(&mut self, span: Span, address: ExprId, place: Span, value: ExprId) -> Flow {
        let unit = self.written_unit(address)?;
        let value = self.evaluate_code(value)?;
        if self.is_procedure() {
            if !self.machine.is_valid(MemoryId::CURRENT, unit) {
                return Err(Halt::Violated(Violation::WriteToInvalid { span: place, unit }));
            }
            self.sites.written.insert(unit, self.machine.site(span));
        }
        self.record(span, Effect::Wrote { unit, value: value.clone() });
        self.machine.write(MemoryId::CURRENT, unit, value);
        Ok(())
    }

    /// The `alloc` of a program.
    pub(super) fn alloc(&mut self, span: Span, address: ExprId) -> Flow {
        let unit = self.written_unit(address)?;
        let ty = self.machine.world.places.type_of(unit).target().expect("`alloc` writes to a pointer");
        let object = self.machine.allocate(ty)?;
        self.record(span, Effect::Allocated { unit, object });
        self.machine.write(MemoryId::CURRENT, unit, Value::Pointer(object));
        Ok(())
    }

    fn written_unit(&mut self, address: ExprId) -> Flow<PlaceId> {
        self.evaluate_code(address)?.as_place().ok_or(Halt::Violated(Violation::WriteThroughNil(address)))
    }

    /// The `alloc` of a procedure.
    pub(super) fn alloc_row(&mut self, span: Span, ty: TypeId, count: ExprId, result: Option<VariableId>) -> Flow {
        let value = self.evaluate_code(count)?.as_int().ok_or(Halt::Unsure)?;
        if value < 1 {
            return Err(Halt::Violated(Violation::EmptyAllocation { count, value }));
        }
        let root = self.machine.allocate_row(ty, value)?;
        let is_reused = self.sites.freed.remove(&root).is_some() || self.machine.world.reused.contains(&root);
        self.sites.allocated.insert(root, self.machine.site(span));
        self.machine.note_allocation(span, count, root);
        self.record(span, Effect::AllocatedRow { result, root, count: value, is_reused });
        if let Some(result) = result {
            let pointer = Slot::Known(Value::Pointer(root));
            self.machine.note_box(result, &pointer);
            self.machine.activation.locals.insert(result, pointer);
        }
        Ok(())
    }

    pub(super) fn free(&mut self, span: Span, pointer: ExprId) -> Flow {
        let value = self.evaluate_code(pointer)?;
        if let Some(place) = value.as_place() {
            if !self.machine.is_freeable(MemoryId::CURRENT, place) {
                if self.machine.is_empty_block(place) {
                    return Err(Halt::Unsure);
                }
                return Err(Halt::Violated(Violation::NotFreeable { pointer, place }));
            }
            self.machine.free(place);
            self.sites.freed.insert(place, self.machine.site(span));
        }
        self.machine.begin_epoch();
        self.record(span, Effect::Freed(value));
        Ok(())
    }
}
