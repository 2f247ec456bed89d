//! Random memories and values, from so few that they often coincide.

use std::collections::{BTreeMap, BTreeSet};

use fastrand::Rng;
use scopecert_kernel::internals::{Kind, Node, Op, Term, Terms};

use super::eval::{Domains, State};
use super::havoc::any_unit;
use super::value::{Memory, Place, Root, Value, range};

/// The row and the offset of each heap object of a type.
const OBJECTS: [(usize, i128); 3] = [(0, 0), (0, 1), (1, 0)];
const ELEMENTS: u64 = 4;

/// The places that a table of terms can speak of, and some memories over them.
pub struct Universe {
    /// For each root, the places under it.
    roots: Vec<Vec<Place>>,
    by_type: BTreeMap<Term, Vec<Place>>,
    memories: Vec<Memory>,
}

fn pick<'a, T>(rng: &mut Rng, items: &'a [T]) -> &'a T {
    &items[rng.usize(..items.len())]
}

fn places_under(terms: &Terms, place: Place) -> Vec<Place> {
    let parts = if terms[place.ty].op == Op::ArrayType { place.width(terms).min(ELEMENTS) } else { place.width(terms) };
    let under = (0..parts).flat_map(|position| places_under(terms, place.part(terms, position)));
    [place.clone()].into_iter().chain(under).collect()
}

impl Universe {
    pub fn new(terms: &Terms, memories: usize, rng: &mut Rng) -> Self {
        let variables = terms.declarations.iter().enumerate().filter(|(_, d)| d.kind == Kind::Variable);
        let mut roots: Vec<Place> = variables.map(|(index, d)| Place::whole(Root::Variable(index), d.result)).collect();
        let nodes = (0..terms.count()).map(|index| terms[Term(index as u32)]);
        let targets = nodes.filter(|node| node.op == Op::PointerType).map(|node| node.slots[0]);
        for ty in targets.chain([Term::INT]).collect::<BTreeSet<_>>() {
            let undeclared = Place::whole(Root::Undeclared, ty);
            roots.extend(OBJECTS.map(|(row, offset)| Place::heap(row, ty).at_offset(terms, offset)));
            roots.extend([undeclared.at_offset(terms, 1), undeclared]);
        }
        let roots: Vec<Vec<Place>> = roots.into_iter().map(|root| places_under(terms, root)).collect();
        let mut universe = Universe { roots, by_type: BTreeMap::new(), memories: Vec::new() };
        for place in universe.roots.iter().flatten() {
            universe.by_type.entry(place.ty).or_default().push(place.clone());
        }
        universe.memories = (0..memories).map(|_| universe.memory(terms, rng)).collect();
        universe
    }

    /// From one in which all is untouched to one in which little is; often with pointers only between whole
    /// heap objects, and only forwards, so that lists and trees are common.
    fn memory(&self, terms: &Terms, rng: &mut Rng) -> Memory {
        let (mut memory, density) = (Memory::default(), *pick(rng, &[0.0, 0.05, 0.2, 0.5, 0.7, 0.9]));
        let (tidy, forwards) = (rng.bool(), rng.bool());
        for unit in self.roots.iter().flatten().filter(|place| place.width(terms) == 0) {
            let value = match terms[unit.ty].op {
                op if op != Op::PointerType => any_unit(terms, unit.ty, rng),
                _ if rng.f64() >= density => continue,
                _ => {
                    let fits = |to: &&Place| {
                        !tidy
                            || matches!(to.root, Root::Heap { .. })
                                && to.path.is_empty()
                                && (!forwards || to.root > unit.root)
                    };
                    let targets: Vec<&Place> = self.by_type[&terms[unit.ty].slots[0]].iter().filter(fits).collect();
                    rng.choice(targets).map_or(Value::Nil, |target| Value::Pointer(target.clone()))
                }
            };
            memory.store(unit.clone(), value);
        }
        let live = *pick(rng, &[0.3, 0.7, 1.0]);
        for start in self.roots.iter().map(|places| &places[0]).filter(|root| root.base().as_ref() == Some(root)) {
            if rng.f64() < live {
                memory = memory.with_extent(start, *pick(rng, &[1, 2, 2, 3]));
            }
        }
        memory
    }

    pub fn sampler<'a>(&'a self, terms: &'a Terms, rng: &'a mut Rng) -> Sampler<'a> {
        let now = pick(rng, &self.memories).clone();
        Sampler { universe: self, terms, rng, now, next: None, near: Vec::new(), drawn: Vec::new() }
    }
}

/// Draws the values of one state. Later values tend to be, or lie near, earlier ones.
pub struct Sampler<'a> {
    universe: &'a Universe,
    terms: &'a Terms,
    rng: &'a mut Rng,
    now: Memory,
    /// A memory that comes from `now` by an allocation or a release. Two random memories would never be so related.
    next: Option<Memory>,
    near: Vec<Place>,
    drawn: Vec<(Term, Value)>,
}

impl Sampler<'_> {
    /// A state for `variables`, each of which is undefined with the given chance.
    pub fn state(&mut self, variables: &[(Term, u64)], undefined: f64) -> State {
        let mut order = variables.to_vec();
        self.rng.shuffle(&mut order);
        if variables.iter().filter(|variable| variable.0 == Term::MEMORY).count() > 1 && self.rng.bool() {
            self.next = self.allocate_or_release(variables);
        }
        let draw = |(ty, number)| ((ty, number), (self.rng.f64() >= undefined).then(|| self.value(ty)));
        let variables = order.into_iter().map(draw).collect();
        State { now: Some(self.now.clone()), old: Some(self.now.clone()), variables, ..State::default() }
    }

    pub fn locals(&mut self, locals: &[(Term, u64)]) -> BTreeMap<(Term, u64), Value> {
        locals.iter().map(|&(ty, number)| ((ty, number), self.value(ty))).collect()
    }

    /// Changes one row of the heap, and makes the pointers that are drawn next likely to be its start, to lie in
    /// it, or to be units that changed.
    fn allocate_or_release(&mut self, variables: &[(Term, u64)]) -> Option<Memory> {
        // If some variable is a typed pointer, it must be able to point into the row.
        let target = variables.iter().find_map(|variable| self.terms.inside(Op::PointerType, variable.0));
        let fits = |places: &&Vec<Place>| target.is_none_or(|ty| places.iter().any(|place| place.ty == ty));
        let row = self.rng.choice(Vec::from_iter(self.universe.roots.iter().filter(fits)))?[0].base();
        let (next, start) = match row {
            Some(start) if self.rng.bool() => {
                // A row that was in use has something in it.
                self.now = self.now.with_extent(&start, 0);
                self.now.allocated(self.terms, start.ty, self.rng.i128(1..=2), self.rng).ok()?
            }
            Some(start) => (self.now.released(self.terms, &Value::Pointer(start.clone()), self.rng), start),
            None => return Some(self.now.released(self.terms, &Value::Nil, self.rng)),
        };
        self.near.extend((0..3).flat_map(|offset| places_under(self.terms, start.at_offset(self.terms, offset))));
        let changed = self.now.units().filter(|unit| self.now.load(self.terms, unit) != next.load(self.terms, unit));
        self.near.extend(self.rng.choose_multiple(changed.cloned(), 3));
        self.drawn.push((Term::ANY_POINTER, Value::Pointer(start)));
        Some(next)
    }

    /// Values for quantifiers over `types` to range over: all that were drawn, and some more.
    pub fn domains(&mut self, types: &[Term]) -> Domains {
        let mut domains = Domains::new();
        for &ty in types {
            let domain = domains.entry(ty).or_default();
            domain.extend(self.drawn.iter().filter(|drawn| drawn.0 == ty).map(|drawn| drawn.1.clone()));
            match self.terms[ty].op {
                Op::BoolType => domain.extend([false, true].map(Value::Bool)),
                Op::IntType => domain.extend((-3..=4).map(Value::Int)),
                Op::SignedType | Op::UnsignedType => domain.extend(range(self.terms, ty).take(8).map(Value::Int)),
                Op::MemoryType => domain.extend([Value::Memory(self.now.clone())]),
                Op::PointerType => {
                    let places = self.universe.by_type.get(&self.terms[ty].slots[0]).into_iter().flatten();
                    domain.extend(places.cloned().map(Value::Pointer));
                }
                _ => domain.extend((0..6).map(|_| self.value(ty))),
            }
        }
        domains
    }

    fn value(&mut self, ty: Term) -> Value {
        let earlier: Vec<&Value> = self.drawn.iter().filter(|drawn| drawn.0 == ty).map(|drawn| &drawn.1).collect();
        if !earlier.is_empty() && self.rng.u8(..3) == 0 {
            return (*pick(self.rng, &earlier)).clone();
        }
        let ([a, b, _], count) = (self.terms[ty].slots, self.rng.usize(..4));
        let value = match self.terms[ty].op {
            Op::IntType if count == 0 => Value::Int(self.rng.i128(-9..=9)),
            Op::IntType => Value::Int(self.rng.i128(-1..=3)),
            Op::BoolType => Value::Bool(self.rng.bool()),
            Op::SignedType | Op::UnsignedType => any_unit(self.terms, ty, self.rng),
            Op::PointerType => self.pointer(Some(a)),
            Op::AnyPointerType => self.pointer(None),
            Op::SetType => Value::set((0..count).map(|_| self.value(a))),
            Op::SeqType => Value::seq((0..count).map(|_| self.value(a))),
            Op::MapType => Value::map((0..count).map(|_| (self.value(a), self.value(b)))),
            _ => Value::Memory(match (&self.next, count) {
                (Some(next), 0 | 1) => next.clone(),
                (None, 0) => pick(self.rng, &self.universe.memories).clone(),
                _ => self.now.clone(),
            }),
        };
        self.drawn.push((ty, value.clone()));
        value
    }

    fn pointer(&mut self, target: Option<Term>) -> Value {
        let near: Vec<&Place> = self.near.iter().filter(|place| target.is_none_or(|ty| place.ty == ty)).collect();
        let place = match (self.rng.u8(..8), target.map(|ty| self.universe.by_type.get(&ty))) {
            (0, _) => return Value::Nil,
            (3.., _) if !near.is_empty() => (*pick(self.rng, &near)).clone(),
            (_, Some(Some(places))) => pick(self.rng, places).clone(),
            (number, Some(None)) => Place::heap(number.into(), target.expect("a type")),
            (_, None) => {
                let places = pick(self.rng, &self.universe.roots);
                pick(self.rng, places).clone()
            }
        };
        let (first, offset) = place.in_row(self.terms);
        let mut neighbour = || first.at_offset(self.terms, offset + self.rng.i128(-1..=1));
        // A neighbour in its row may be off the end. One is near, and now and then another takes its place.
        self.near.push(neighbour());
        let other = neighbour();
        let place = if self.rng.u8(..10) == 0 { other } else { place };
        // Near are also the places of its object, of what it points to, and the units that point into either.
        let held = (place.width(self.terms) == 0).then(|| self.now.load(self.terms, &place));
        for object in [Some(&place), held.as_ref().and_then(Value::place)].into_iter().flatten().map(Place::object) {
            self.near.extend(self.now.links().filter(|link| object.contains(link.1)).map(|link| link.0.clone()));
            self.near.extend(places_under(self.terms, object));
        }
        Value::Pointer(place)
    }
}

/// Every node that those in `pending` contain.
fn under(terms: &Terms, mut pending: Vec<Term>) -> impl Iterator<Item = Node> {
    let mut seen = BTreeSet::new();
    while let Some(term) = pending.pop() {
        if seen.insert(term) {
            pending.extend(terms[term].operands());
        }
    }
    seen.into_iter().map(|term| terms[term])
}

/// The type and the number of each local in `roots`.
pub fn locals(terms: &Terms, roots: &[Term]) -> Vec<(Term, u64)> {
    under(terms, roots.to_vec()).filter(|node| node.op == Op::Local).map(|node| (node.ty, node.payload())).collect()
}

/// The logical variables in `roots`, and the types that they or the definitions quantify over.
pub fn variables_and_bound_types(terms: &Terms, roots: &[Term]) -> (Vec<(Term, u64)>, Vec<Term>) {
    let predicates = terms.declarations.iter().filter(|d| d.kind == Kind::Predicate).map(|d| d.source);
    let variables = under(terms, roots.to_vec()).filter(|node| node.op == Op::Variable);
    let binders = under(terms, predicates.chain(roots.iter().copied()).collect())
        .filter(|node| matches!(node.op, Op::Forall | Op::Choice));
    let types: BTreeSet<Term> = binders.map(|node| node.slots[0]).collect();
    (variables.map(|node| (node.slots[0], node.payload())).collect(), types.into_iter().collect())
}
