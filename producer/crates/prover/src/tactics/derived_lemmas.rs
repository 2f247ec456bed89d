//! The lemmas that are proved unasked: facts of a function that follow from how it recurses and what it reads.

use scopecert_kernel::internals::{Goal, Op, Role, Statement, Term, Terms, digest, hex};
use scopecert_logic::build::Build;
use scopecert_logic::derived_lemma::{DerivedLemma, Property};
use scopecert_logic::place_kind::PlaceKind;
use scopecert_logic::traversal::Traversal;
use scopecert_smt::DerivedLemmas;
use scopecert_smt::Problem;

use super::Prover;
use super::strategy::{DERIVED, QUICK};
use super::theory::{Proved, Theory};

const MAX_NAME_BYTES: usize = 200;

pub fn name(lemma: DerivedLemma, theory: &Theory) -> String {
    let (terms, walk) = (&theory.terms, theory.functions[lemma.function].traversal.as_ref());
    let (what, is_about_walk) = match lemma.property {
        Property::ScopeDefined => ("scope_is_defined", false),
        Property::NotNegative => ("is_not_negative", false),
        Property::Avoids(_) => ("never_reads", false),
        Property::Member => ("goes_on_from_each_node", false),
        Property::Acyclic => ("has_no_cycle", false),
        Property::Fresh => ("holds_no_new_object", false),
        Property::Walks => ("defines", true),
        Property::Defined => ("is_defined", true),
        Property::Within(_) => ("reads_within", true),
        Property::Holds => ("covers", true),
        Property::HoldsOnly => ("is_within", true),
        Property::Hereditary => ("passes_down", true),
        Property::Ignores { scope, .. } => (if scope { "scope_ignores" } else { "ignores" }, false),
        Property::Keeps { scope, .. } => (if scope { "scope_is_kept_outside" } else { "is_kept_outside" }, true),
    };
    let mut parts = vec![terms.declarations[lemma.function].name.clone(), what.to_owned()];
    parts.extend(walk.filter(|_| is_about_walk).map(|walk| terms.declarations[walk.function].name.clone()));
    parts.extend(lemma.property.place().map(|place| place.name(terms)));
    let name = parts.join(".");
    if name.len() <= MAX_NAME_BYTES {
        return name;
    }
    format!("{name:.MAX_NAME_BYTES$}.{}", hex(&digest("name", [name.as_bytes()])[..8]))
}

fn order(lemma: DerivedLemma, theory: &Theory) -> (u8, bool, usize) {
    let function = &theory.functions[lemma.function];
    let is_no_walk = function.traversal.as_ref().is_none_or(|walk| walk.function != lemma.function);
    (
        lemma.property.rank(),
        is_no_walk && matches!(lemma.property, Property::Keeps { .. }),
        theory.functions.reaches(lemma.function).len(),
    )
}

pub(super) fn prove(lemma: DerivedLemma, theory: &Theory) -> Option<Proved> {
    let mut prover = Prover::for_derived_lemma(theory, lemma);
    let (statement, names) = statement(lemma, theory, prover.terms_mut())?;
    let goal = prover.conjunction(&statement.ensures);
    let problem = Problem { hypotheses: statement.requires.clone(), goal: Some(goal), ..Problem::default() };
    // A frame follows from the lemmas about the scope, with no induction of its own.
    let is_frame = matches!(lemma.property, Property::Ignores { .. } | Property::Keeps { .. });
    let last = prover.attempt(&problem, if is_frame { QUICK } else { DERIVED }).ok()?;
    Some(prover.section(name(lemma, theory), Role::Derived, names, &statement, Some(last)))
}

/// The statement and the names of its parameters, unless the fact makes no sense of this function.
fn statement(lemma: DerivedLemma, theory: &Theory, terms: &mut Terms) -> Option<(Statement, Vec<String>)> {
    let declaration = &theory.terms.declarations[lemma.function];
    let (types, mut names) = (declaration.types.clone(), declaration.names.clone());
    names.truncate(types.len());
    let (arguments, symbol) = (terms.parameters(&types), terms.symbol(lemma.function));
    let call = terms.call(symbol, Term::NOW, &arguments);
    let mut draft = Draft { theory, terms, function: lemma.function, types, names, arguments, call };
    let (requires, ensures) = draft.clauses(lemma.property)?;
    Some((Statement { parameters: draft.types, requires, ensures, program: None }, draft.names))
}

/// A statement about one application, as it is put together.
struct Draft<'a> {
    theory: &'a Theory<'a>,
    terms: &'a mut Terms,
    function: usize,
    types: Vec<Term>,
    names: Vec<String>,
    arguments: Vec<Term>,
    call: Term,
}

impl Build for Draft<'_> {
    fn terms(&self) -> &Terms {
        self.terms
    }

    fn terms_mut(&mut self) -> &mut Terms {
        self.terms
    }
}

type Clauses = (Vec<Term>, Vec<Term>);

impl<'a> Draft<'a> {
    fn clauses(&mut self, fact: Property) -> Option<Clauses> {
        let (call, function) = (self.call, &self.theory.functions[self.function]);
        let (defined, scope) = (self.def(call), self.scope_of(call));
        match (fact, &function.traversal) {
            (Property::ScopeDefined, _) => Some((vec![defined], vec![self.def(scope)])),
            (Property::NotNegative, _) => {
                let zero = self.number(0);
                Some((vec![defined], vec![self.node(Op::AtMost, &[zero, call])]))
            }
            (Property::Defined, None) => self.terms.declarations[self.function].pure.then(|| (vec![], vec![defined])),
            (Property::Avoids(place) | Property::Ignores { place, .. }, _) if function.may_read(place, self.terms) => {
                None
            }
            (Property::Avoids(place), _) => {
                let (address, mut requires) = self.address(place);
                requires.insert(0, self.holds(scope, address));
                Some((requires, vec![Term::FALSE]))
            }
            (Property::Ignores { place, scope }, _) => Some(self.unchanged(place, scope)),
            (_, Some(walk)) if walk.function == self.function && fact.place().is_none() => self.of_walk(fact, walk),
            (_, Some(walk)) => self.along_walk(fact, walk),
            (_, None) => None,
        }
    }

    fn of_walk(&mut self, fact: Property, walk: &Traversal) -> Option<Clauses> {
        let (call, shape) = (self.call, &walk.shape);
        let goes_on = |draft: &mut Self, parts: Vec<Term>, after: Vec<Term>| {
            let all = draft.conjunction(&parts);
            after.into_iter().rev().fold(all, |rest, guard| draft.node(Op::If, &[guard, Term::TRUE, rest]))
        };
        match fact {
            Property::Member => {
                let node = self.parameter("node", walk.node_type);
                let at_node = |draft: &mut Self, terms: &[Term]| -> Vec<Term> {
                    terms
                        .iter()
                        .map(|&term| draft.replaced(term, |_, part| (part == shape.node).then_some(node)))
                        .collect()
                };
                let (before, after, steps) =
                    (at_node(self, &shape.before), at_node(self, &shape.after), at_node(self, &shape.steps));
                let nil = self.nil_like(node);
                let ends = before
                    .into_iter()
                    .filter(|&guard| self.operand(guard, 0) == node)
                    .map(|guard| self.operand(guard, 1));
                let ends: Vec<Term> = std::iter::once(nil).chain(ends.filter(|&end| end != nil)).collect();
                let mut ensures: Vec<Term> = ends.into_iter().map(|end| self.differ(node, end)).collect();
                let rests = steps.into_iter().map(|step| {
                    let rest = self.starting_at(call, 0, step);
                    self.node(Op::Subset, &[rest, call])
                });
                let rests = rests.collect();
                ensures.push(goes_on(self, rests, after));
                Some((vec![self.holds(call, node)], ensures))
            }
            Property::Acyclic => {
                let mut requires = vec![self.def(call)];
                requires.extend(shape.before.iter().chain(&shape.after).map(|&guard| self.negation(guard)));
                let absent = shape.steps.iter().map(|&step| {
                    let rest = self.starting_at(call, 0, step);
                    let held = self.holds(rest, shape.node);
                    self.negation(held)
                });
                Some((requires, absent.collect()))
            }
            Property::Fresh => {
                let (object, node) =
                    (self.parameter("object", Term::ANY_POINTER), self.parameter("node", walk.node_type));
                let (any, untouched) = (self.cast(node), self.node(Op::Untouched, &[Term::NOW, object]));
                Some((
                    vec![self.holds(call, node), untouched, self.same(any, object)],
                    vec![self.same(node, shape.node)],
                ))
            }
            _ => None,
        }
    }

    fn along_walk(&mut self, fact: Property, walk: &Traversal) -> Option<Clauses> {
        let (call, start) = (self.call, walk.arguments[0]);
        let taken: Vec<Term> = walk.arguments.iter().map(|&position| self.arguments[position]).collect();
        let symbol = self.symbol(walk.function);
        let nodes = self.call(symbol, Term::NOW, &taken);
        let (walked, defined, kind) = (self.def(nodes), self.def(call), self.op(self.ty(call)));
        let stands = if kind == Op::BoolType { call } else { defined };
        let is_direct = self.op(walk.shape.node) == Op::Variable;
        let is_node_field = |draft: &mut Self, place: PlaceKind| {
            matches!(place, PlaceKind::Field(_)) && place.types(draft.terms) == [walk.node_type]
        };
        match fact {
            Property::Walks => Some((vec![stands], vec![walked])),
            Property::Defined => Some((vec![walked], vec![defined])),
            Property::Within(place) if is_node_field(self, place) => {
                let ((address, apart), scope) = (self.address(place), self.scope_of(call));
                let requires = [vec![walked, self.holds(scope, address)], apart].concat();
                Some((requires, vec![self.holds(nodes, self.operand(address, 0))]))
            }
            Property::Keeps { place, scope } if is_node_field(self, place) => {
                let (mut requires, ensures) = self.unchanged(place, scope);
                let record = self.variable(walk.node_type, self.arguments.len() as u64);
                let inside = self.holds(nodes, record);
                requires.insert(0, self.negation(inside));
                Some((requires, ensures))
            }
            Property::Holds | Property::HoldsOnly if is_direct && matches!(kind, Op::SetType | Op::SeqType) => {
                let (node, first) = (self.parameter("node", walk.node_type), self.arguments[start]);
                let (all, added) =
                    (if kind == Op::SeqType { self.node(Op::Elems, &[call]) } else { call }, self.added(first)?);
                if fact == Property::HoldsOnly {
                    let holds_nodes = self.terms.inside(Op::Cast, added).unwrap_or(added) == first;
                    return holds_nodes.then(|| (vec![self.holds(all, node)], vec![self.holds(nodes, node)]));
                }
                let added = self.substituted(added, &[(first, node)]);
                Some((vec![self.holds(nodes, node), defined], vec![self.holds(all, added)]))
            }
            Property::Hereditary if is_direct && self.theory.functions[self.function].moving == [start] => {
                let node = self.parameter("node", walk.node_type);
                let there = self.starting_at(call, start, node);
                let ensures = match kind {
                    Op::BoolType => there,
                    Op::SetType => self.node(Op::Subset, &[there, call]),
                    _ => return None,
                };
                Some((vec![self.holds(nodes, node), stands], vec![ensures]))
            }
            _ => None,
        }
    }

    /// The one element that the body adds to its collection for the node `first`.
    fn added(&self, first: Term) -> Option<Term> {
        let units = self.subterms(self.terms.declarations[self.function].body).into_iter();
        let mut units =
            units.filter(|&unit| matches!(self.op(unit), Op::Singleton | Op::Unit) && self.mentions(unit, first));
        units.find(|&unit| self.ty(unit) == self.ty(self.call)).map(|unit| self.operand(unit, 0))
    }

    fn parameter(&mut self, name: &str, ty: Term) -> Term {
        self.names.push(name.to_owned());
        self.types.push(ty);
        self.variable(ty, self.types.len() as u64 - 1)
    }

    fn scope_of(&mut self, call: Term) -> Term {
        let symbol = self.node(Op::ScopeOf, &[self.operand(call, 0)]);
        self.with_operand(call, 0, symbol)
    }

    fn starting_at(&mut self, call: Term, position: usize, argument: Term) -> Term {
        let mut arguments = Build::arguments(self, call);
        arguments[position] = argument;
        self.call(self.operand(call, 0), Term::NOW, &arguments)
    }

    /// `element in set`, with a pointer as a `Ptr` if the set holds those.
    fn holds(&mut self, set: Term, element: Term) -> Term {
        let element = if self.operand(self.ty(set), 0) == Term::ANY_POINTER { self.cast(element) } else { element };
        self.node(Op::In, &[element, set])
    }

    /// Any address of this kind, and that it is none of the parameters that the function reads through.
    fn address(&mut self, place: PlaceKind) -> (Term, Vec<Term>) {
        let types = place.types(self.terms);
        let values: Vec<Term> =
            types.into_iter().map(|ty| self.parameter(if ty == Term::INT { "index" } else { "target" }, ty)).collect();
        let address = place.address(self.terms, &values);
        let mut read: Vec<Term> =
            self.theory.functions[self.function].dereferenced.iter().map(|&p| self.arguments[p]).collect();
        read.retain(|&pointer| self.ty(pointer) == self.ty(address));
        (address, read.into_iter().map(|pointer| self.differ(address, pointer)).collect())
    }

    fn unchanged(&mut self, place: PlaceKind, scope: bool) -> Clauses {
        let (address, mut requires) = self.address(place);
        let value = self.parameter("value", place.target(self.terms));
        let written = self.node(Op::Store, &[Term::NOW, address, value]);
        let before = if scope { self.scope_of(self.call) } else { self.call };
        let after = self.with_operand(before, 1, written);
        requires.push(self.def(written));
        (requires, vec![self.same(after, before)])
    }
}

/// The derived lemmas that one proof may use.
pub struct Supply<'t> {
    pub theory: &'t Theory<'t>,
    /// The derived lemma that is being proved, if one is. It may rest only on simpler ones.
    pub proving: Option<DerivedLemma>,
}

impl DerivedLemmas for Supply<'_> {
    fn may_use(&self, lemma: DerivedLemma) -> bool {
        let is_shared = lemma.property.place().is_none_or(|place| (place.key().0 as usize) < self.theory.terms.count());
        is_shared && self.proving.is_none_or(|own| order(lemma, self.theory) < order(own, self.theory))
    }

    fn name(&self, lemma: DerivedLemma) -> String {
        name(lemma, self.theory)
    }

    fn is_proved(&self, lemma: DerivedLemma) -> bool {
        self.theory.derived_lemma(lemma).is_some()
    }

    fn goal(&self, lemma: DerivedLemma, terms: &mut Terms) -> Goal {
        let (statement, _) = statement(lemma, self.theory, terms).expect("a lemma that is proved has a statement");
        statement.goal(terms).expect("the statement of a derived lemma is well formed")
    }
}
