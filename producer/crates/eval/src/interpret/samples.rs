//! The values at which a quantifier is tried first: the simplest of its type, and those of its anchors.
//!
//! Every sample is exact. Those of a `bool` are both its values, and those of a pointer include `nil`.

use scopecert_ir::{ExprId, Type, TypeId, VariableId};

use super::env::Env;
use crate::config::{MOST_SAMPLE_CENTRES, MOST_SAMPLES, NARROW_RANGE, cost};
use crate::machine::Machine;
use crate::places::PlaceId;
use crate::subject::AnchorMemory;
use crate::value::{MemoryId, Value};

impl Machine<'_> {
    /// The samples for `variable`, which the quantifier `formula` binds. A range of integers is sampled whole if it is
    /// at most `extra_width` wider than a narrow one.
    pub(super) fn samples(&mut self, formula: ExprId, variable: VariableId, extra_width: i128, env: Env) -> Vec<Value> {
        let ty = self.module[variable].ty;
        let mut anchored = self.anchored_values(formula, ty, env);
        let mut samples = match self.module[ty] {
            Type::Int => return self.integer_samples(&anchored, extra_width),
            pointer if pointer.is_pointer() => self.pointer_samples(pointer),
            _ => self.small_values(ty),
        };
        anchored.retain(|value| value.is_exact() && !samples.contains(value));
        samples.extend(anchored.into_iter().take(MOST_SAMPLES));
        samples
    }

    /// The values of type `wanted` that the anchors of a quantifier give.
    fn anchored_values(&mut self, formula: ExprId, wanted: TypeId, env: Env) -> Vec<Value> {
        let mut found = Vec::new();
        for anchor in self.subject.anchors(formula) {
            let memory = match anchor.memory {
                AnchorMemory::Same => env.memory,
                AnchorMemory::Old => Ok(self.activation.old),
                AnchorMemory::Parameter(parameter) => self.memory_in(parameter, env),
                AnchorMemory::Label(label) => self.memory_at(label),
            };
            if let Ok(value) = self.value(anchor.expr, env.with_memory(memory)) {
                self.gather(&value, self.module[anchor.expr].ty, wanted, &mut found);
            }
        }
        found
    }

    /// Adds the parts of `value`, whose type is `ty`, that have the type `wanted`. The length of a sequence counts as
    /// one.
    fn gather(&self, value: &Value, ty: TypeId, wanted: TypeId, found: &mut Vec<Value>) {
        if ty == wanted {
            return found.push(value.clone());
        }
        if wanted == TypeId::INT && matches!(self.module[ty], Type::Seq(_)) {
            found.push(Value::Int(value.size() as i128));
        }
        if let Type::Set(inner) | Type::Seq(inner) | Type::Map { key: inner, .. } = self.module[ty] {
            for member in value.members().take(MOST_SAMPLES) {
                self.gather(member, inner, wanted, found);
            }
        }
    }

    /// 0, the indices at which large arrays are unusual, and the `anchored` values, each with its two neighbours. The
    /// smallest come first, so that a witness is simple.
    fn integer_samples(&mut self, anchored: &[Value], extra_width: i128) -> Vec<Value> {
        let ends = anchored.iter().map(Value::interval).flat_map(|interval| [interval.low, interval.high]).flatten();
        let unusual = self.world.states.iter().flat_map(|state| &state.unusual_indices).copied();
        let centres = [0].into_iter().chain(unusual).chain(ends).take(MOST_SAMPLE_CENTRES);
        let with_neighbours = |centre: i128| [centre.saturating_sub(1), centre, centre.saturating_add(1)];
        let mut numbers: Vec<i128> = centres.flat_map(with_neighbours).collect();
        let least = numbers.iter().copied().fold(0, i128::min);
        let greatest = numbers.iter().copied().fold(0, i128::max);
        if greatest.saturating_sub(least) <= NARROW_RANGE + extra_width {
            numbers = (least..=greatest).collect();
        }
        numbers.sort_unstable_by_key(|&number| (number.unsigned_abs(), number < 0));
        numbers.dedup();
        self.charge(numbers.len());
        numbers.into_iter().map(Value::Int).collect()
    }

    /// `nil` and pointers to known places. If the run knows no heap object that fits, one is made.
    fn pointer_samples(&mut self, ty: Type) -> Vec<Value> {
        let target = ty.target().unwrap_or(TypeId::INT);
        let places = &mut self.world.places;
        if !places.heap_objects().any(|object| places[object].ty == target) {
            places.new_object(target);
        }
        [Value::Nil].into_iter().chain(self.known_pointers(ty, 0).into_iter().take(MOST_SAMPLES)).collect()
    }

    /// The pointers of type `ty` to the places that the run knows, but for the first `skipped` places.
    pub(super) fn known_pointers(&mut self, ty: Type, skipped: usize) -> Vec<Value> {
        self.charge(self.world.places.count() / cost::ITEMS_PER_STEP);
        let places = &self.world.places;
        let fits = |&place: &PlaceId| !places.is_liveness(place) && ty.target().is_none_or(|ty| places[place].ty == ty);
        places.all().skip(skipped).filter(fits).map(Value::Pointer).collect()
    }

    /// A few of the simplest values of a type. There are at least two.
    fn small_values(&mut self, ty: TypeId) -> Vec<Value> {
        match self.module[ty] {
            Type::Bool => vec![Value::Bool(false), Value::Bool(true)],
            Type::Int | Type::Machine(_) => vec![Value::Int(0), Value::Int(1)],
            Type::Memory => vec![Value::Memory(MemoryId::START), Value::Memory(MemoryId::CURRENT)],
            pointer @ (Type::Pointer(_) | Type::AnyPointer) => {
                self.pointer_samples(pointer).into_iter().take(2).collect()
            }
            Type::Set(element) => self.small_lists(element, SUBSETS).map(Value::set).collect(),
            Type::Seq(element) => self.small_lists(element, SEQUENCES).map(|list| Value::Seq(list.into())).collect(),
            Type::Map { key, value } => {
                let default = Value::default_of(self.module[value]);
                let map = |keys: Vec<Value>| Value::map(keys.into_iter().map(|key| (key, default.clone())).collect());
                self.small_lists(key, SUBSETS).map(map).collect()
            }
            Type::Array { .. } | Type::Record(_) => unreachable!("a record or an array is never a value"),
        }
    }

    /// Lists of the two simplest values of type `element`, one for each of the `patterns`.
    fn small_lists(&mut self, element: TypeId, patterns: Patterns) -> impl Iterator<Item = Vec<Value>> + use<> {
        let elements = self.small_values(element);
        patterns.iter().map(move |pattern| pattern.iter().map(|&which| elements[which].clone()).collect())
    }
}

/// Lists in which 0 and 1 stand for two values.
type Patterns = &'static [&'static [usize]];

const SUBSETS: Patterns = &[&[], &[0], &[1], &[0, 1]];
const SEQUENCES: Patterns = &[&[], &[0], &[1], &[0, 1], &[1, 0], &[0, 0], &[1, 1]];
