//! One random test: values for some variables, and a small heap that is made up as it is read.
//!
//! Few random heaps hold a search tree. So a sample in which a premise fails is not thrown away but *shaken*: it
//! forgets the cells that were read last, which are the likeliest to be at fault, and is tried again.

use fastrand::Rng;
use indexmap::IndexMap;
use rustc_hash::FxBuildHasher;
use scopecert_kernel::internals::{Op, Term, Terms};
use scopecert_logic::build::Build;

use super::value::{Place, Value};

/// A sample's integers are below one of these. A low one makes equal elements likely.
const CEILINGS: [i64; 4] = [3, 4, 6, 10];
/// The most elements of a collection, and the most objects that a heap aims for.
const LARGEST: u32 = 5;

// Each of these happens once in so many times.
const NEGATIVE: u32 = 7;
const SORTED: u32 = 3;
const COPIED: u32 = 8;
const EARLY_NIL: u32 = 5;
const SHARED_POINTER: u32 = 3;
const UNLIKELY_CULPRIT: u32 = 3;
const MORE_FORGOTTEN: u32 = 3;

#[derive(Clone)]
pub struct Sample {
    /// By the number of the variable.
    pub values: Vec<Value>,
    /// In the order in which they were first read.
    cells: IndexMap<Place, Value, FxBuildHasher>,
    /// The type of a pointer to each object.
    objects: Vec<Term>,
    random: Rng,
    ceiling: i64,
    wanted_objects: usize,
    /// Whether the next pointer may lead to an object that is there already.
    may_share: bool,
    /// Whether every pointer may.
    is_tangled: bool,
}

impl Sample {
    /// A sample for variables of these types, unless one of them has no values in a test.
    pub fn new(terms: &Terms, types: &[Term], seed: u64, is_tangled: bool) -> Option<Sample> {
        let mut random = Rng::with_seed(seed);
        let mut sample = Sample {
            values: Vec::new(),
            cells: IndexMap::default(),
            objects: Vec::new(),
            ceiling: CEILINGS[random.u32(..CEILINGS.len() as u32) as usize],
            wanted_objects: random.u32(1..=LARGEST) as usize,
            random,
            may_share: false,
            is_tangled,
        };
        for (position, &ty) in types.iter().enumerate() {
            let value = match types[..position].iter().rposition(|&earlier| earlier == ty) {
                Some(earlier) if sample.once_in(COPIED) => sample.values[earlier].clone(),
                _ => sample.pick(terms, ty)?,
            };
            sample.values.push(value);
        }
        Some(sample)
    }

    /// What the cell at `place` holds, which has the type `ty`.
    pub fn load(&mut self, terms: &Terms, place: Place, ty: Term) -> Option<Value> {
        if let Some(known) = self.cells.get(&place) {
            return Some(known.clone());
        }
        let value = self.pick(terms, ty)?;
        self.cells.insert(place, value.clone());
        Some(value)
    }

    /// Changes one of the variables with the numbers `suspects`, or forgets the latest cells. If the structure
    /// `is_accepted` by an earlier premise, it is mostly left alone.
    pub fn shake(&mut self, terms: &Terms, types: &[Term], suspects: &[usize], is_accepted: bool) {
        let forgets = suspects.is_empty() || !self.cells.is_empty() && self.once_in(UNLIKELY_CULPRIT) == is_accepted;
        if forgets {
            self.may_share = self.once_in(SHARED_POINTER);
            while self.cells.pop().is_some() && self.once_in(MORE_FORGOTTEN) {}
            return;
        }
        self.may_share = true;
        let position = suspects[self.random.u32(..suspects.len() as u32) as usize];
        let value = match types[position] {
            Term::INT if is_accepted && self.random.bool() => self.stored_integer(),
            // An integer is often a bound of all the keys.
            Term::INT if self.random.bool() => {
                Some(Value::Int(if self.random.bool() { self.ceiling } else { -self.ceiling }))
            }
            ty => self.pick(terms, ty),
        };
        self.may_share = false;
        if let Some(value) = value {
            self.values[position] = value;
        }
    }

    fn stored_integer(&mut self) -> Option<Value> {
        let stored: Vec<&Value> = self.cells.values().filter(|value| matches!(value, Value::Int(_))).collect();
        stored.get(self.random.u32(..stored.len().max(1) as u32) as usize).copied().cloned()
    }

    /// The values over which a quantifier ranges in a test: all that the sample is likely to hold.
    pub fn domain(&self, terms: &Terms, ty: Term) -> Option<Vec<Value>> {
        match terms.op(ty) {
            Op::IntType => Some((-self.ceiling..=self.ceiling).map(Value::Int).collect()),
            Op::PointerType => Some([self.objects_of(ty), vec![Value::Nil]].concat()),
            _ => None,
        }
    }

    fn once_in(&mut self, times: u32) -> bool {
        self.random.u32(..times) == 0
    }

    fn pick(&mut self, terms: &Terms, ty: Term) -> Option<Value> {
        Some(match terms.op(ty) {
            Op::IntType | Op::SignedType if self.once_in(NEGATIVE) => Value::Int(-self.random.i64(1..self.ceiling)),
            Op::IntType | Op::SignedType | Op::UnsignedType => Value::Int(self.random.i64(0..self.ceiling)),
            Op::BoolType => Value::Bool(self.random.bool()),
            Op::PointerType => self.pick_pointer(ty),
            Op::SetType => Value::set(self.pick_items(terms, ty)?),
            Op::SeqType => Value::Seq(self.pick_items(terms, ty)?.into()),
            _ => return None,
        })
    }

    fn pick_items(&mut self, terms: &Terms, collection: Term) -> Option<Vec<Value>> {
        let count = self.random.u32(..=LARGEST);
        let mut items =
            (0..count).map(|_| self.pick(terms, terms.operand(collection, 0))).collect::<Option<Vec<_>>>()?;
        if self.once_in(SORTED) {
            items.sort();
        }
        Some(items)
    }

    fn pick_pointer(&mut self, ty: Term) -> Value {
        let may_share = std::mem::take(&mut self.may_share) || self.is_tangled && self.once_in(SHARED_POINTER);
        if may_share && !self.once_in(SHARED_POINTER) {
            let mut known = self.objects_of(ty);
            if !known.is_empty() {
                return known.swap_remove(self.random.u32(..known.len() as u32) as usize);
            }
        }
        let linked = self.cells.values().filter(|value| matches!(value, Value::Pointer(_))).count();
        if linked + 1 >= self.wanted_objects && !self.cells.is_empty() || self.once_in(EARLY_NIL) {
            return Value::Nil;
        }
        self.objects.push(ty);
        Value::Pointer(Place::Object(self.objects.len() as u32 - 1))
    }

    /// The objects of a type to which a variable or a cell points.
    fn objects_of(&self, ty: Term) -> Vec<Value> {
        let has_type = |value: &&Value| matches!(value, Value::Pointer(Place::Object(object)) if self.objects[*object as usize] == ty);
        self.values.iter().chain(self.cells.values()).filter(has_type).cloned().collect()
    }
}
