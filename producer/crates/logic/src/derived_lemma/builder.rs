//! The parts from which the statements of derived lemmas are made: the call, its scope, the nodes that it visits, and
//! further parameters. The comments take `Length(x)` of a list as the function, and `Nodes(x)` as its traversal.

use scopecert_kernel::internals::{Op, Term, Terms};

use crate::build::Build;
use crate::functions::{Function, Functions};
use crate::place_kind::PlaceKind;
use crate::traversal::Traversal;
use crate::view::View;

pub struct Clauses {
    pub requires: Vec<Term>,
    pub ensures: Vec<Term>,
}

impl Clauses {
    /// `requires ⊢ conclusion`.
    pub fn new(requires: Vec<Term>, conclusion: Term) -> Self {
        Clauses { requires, ensures: vec![conclusion] }
    }
}

/// An arbitrary address of some kind.
pub struct AnyAddress {
    pub address: Term,
    /// That it is none of the parameters which the function reads through.
    pub is_no_parameter: Vec<Term>,
}

/// The nodes that the function visits.
pub struct VisitedNodes {
    /// `Nodes(x)`.
    pub set: Term,
    /// `defined(Nodes(x))`.
    pub is_defined: Term,
}

/// An arbitrary pointer of the type of the nodes that the function visits.
pub struct AnyNode {
    pub node: Term,
    /// The function's parameter that is the first node: `x`.
    pub start: Term,
    /// `Nodes(x)`.
    pub visited: Term,
}

/// A statement about one function, as it is put together.
pub struct StatementBuilder<'a> {
    pub terms: &'a mut Terms,
    pub function: usize,
    pub analysis: &'a Function,
    /// The lemma's parameters so far. They start with the function's.
    pub parameter_types: Vec<Term>,
    pub parameter_names: Vec<String>,
    /// The function's parameters.
    pub arguments: Vec<Term>,
    /// `Length(x)`.
    pub call: Term,
    /// `defined(Length(x))`.
    pub call_is_defined: Term,
    /// `scope(Length(x))`.
    pub scope: Term,
}

impl<'a> StatementBuilder<'a> {
    pub fn new(terms: &'a mut Terms, functions: &'a Functions, function: usize) -> Self {
        let declaration = &terms.declarations[function];
        let parameter_types = declaration.types.clone();
        let parameter_names = declaration.names.iter().take(parameter_types.len()).cloned().collect();
        let arguments = terms.parameters(&parameter_types);
        let symbol = terms.symbol(function);
        let call = terms.call(symbol, Term::NOW, &arguments);
        let call_is_defined = terms.def(call);
        let scope_symbol = terms.node(Op::ScopeOf, &[symbol]);
        let scope = terms.call(scope_symbol, Term::NOW, &arguments);
        let analysis = &functions[function];
        Self { terms, function, analysis, parameter_types, parameter_names, arguments, call, call_is_defined, scope }
    }

    /// The operator of the type of the function's result, such as `Op::SetType`.
    pub fn result_kind(&self) -> Op {
        self.terms.op(self.terms.ty(self.call))
    }

    /// What a lemma about a write speaks of: the scope of the call, or the call.
    pub fn subject(&self, is_about_scope: bool) -> Term {
        if is_about_scope { self.scope } else { self.call }
    }

    /// That the call is true, if it is Boolean, and otherwise that it is defined. Either suggests that it went through
    /// all the nodes.
    pub fn call_succeeds(&self) -> Term {
        if self.result_kind() == Op::BoolType { self.call } else { self.call_is_defined }
    }

    /// The call with another argument at `position`.
    pub fn call_with(&mut self, position: usize, argument: Term) -> Term {
        let mut arguments = self.arguments.clone();
        arguments[position] = argument;
        let symbol = self.terms.symbol(self.function);
        self.terms.call(symbol, Term::NOW, &arguments)
    }

    /// The set of the elements of the call, if it is a set or a sequence.
    pub fn elements(&mut self) -> Option<Term> {
        match self.result_kind() {
            Op::SetType => Some(self.call),
            Op::SeqType => Some(self.terms.node(Op::Elems, &[self.call])),
            _ => None,
        }
    }

    /// The element that the body adds to its set or sequence for the node `start`. In `{x->val} union Keys(x->next)` it
    /// is `x->val`. If there are several, this is the first.
    pub fn added_element(&self, start: Term) -> Option<Term> {
        let terms = &*self.terms;
        let body = terms.declarations[self.function].body;
        terms.subterms(body).into_iter().find_map(|part| {
            let (View::Singleton(element) | View::Unit(element)) = terms.view(part) else { return None };
            let fits = terms.mentions(part, start) && terms.ty(part) == terms.ty(self.call);
            fits.then_some(element)
        })
    }

    /// The function's traversal, if that is the function itself.
    pub fn as_traversal(&self) -> Option<&'a Traversal> {
        self.analysis.traversal.as_ref().filter(|traversal| traversal.function == self.function)
    }

    /// The function's traversal, if that is another function.
    pub fn other_traversal(&self) -> Option<&'a Traversal> {
        self.analysis.traversal.as_ref().filter(|traversal| traversal.function != self.function)
    }

    pub fn visited_nodes(&mut self, traversal: &Traversal) -> VisitedNodes {
        let arguments: Vec<Term> = traversal.arguments.iter().map(|&position| self.arguments[position]).collect();
        let symbol = self.terms.symbol(traversal.function);
        let set = self.terms.call(symbol, Term::NOW, &arguments);
        VisitedNodes { set, is_defined: self.terms.def(set) }
    }

    /// The set of the records of which the function may read the field `place`: its nodes, or its inner nodes.
    pub fn records_with(&mut self, place: PlaceKind) -> Option<Term> {
        let (PlaceKind::Field(_), Some(traversal)) = (place, &self.analysis.traversal) else { return None };
        let record_type = place.types(self.terms)[0];
        if record_type == traversal.node_type {
            return Some(self.visited_nodes(traversal).set);
        }
        self.analysis.inner_nodes.iter().find(|inner| inner.node_type == record_type).map(|inner| inner.set)
    }

    /// Gives the lemma a further parameter, and returns the variable that stands for it.
    pub fn add_parameter(&mut self, name: &str, ty: Term) -> Term {
        let number = self.parameter_types.len() as u64;
        self.parameter_names.push(name.to_owned());
        self.parameter_types.push(ty);
        self.terms.variable(ty, number)
    }

    /// The first parameter after the function's own. In a lemma about a field, it is the record.
    pub fn first_further_parameter(&mut self) -> Term {
        let position = self.arguments.len();
        self.terms.variable(self.parameter_types[position], position as u64)
    }

    /// Adds a parameter for each selector of `place`.
    pub fn any_address(&mut self, place: PlaceKind) -> AnyAddress {
        let mut selectors = Vec::new();
        for ty in place.types(self.terms) {
            let name = if ty == Term::INT { "index" } else { "target" };
            selectors.push(self.add_parameter(name, ty));
        }
        let address = place.address(self.terms, &selectors);
        let mut is_no_parameter = Vec::new();
        for &position in &self.analysis.dereferenced {
            let pointer = self.arguments[position];
            if self.terms.ty(pointer) == self.terms.ty(address) {
                is_no_parameter.push(self.terms.differ(address, pointer));
            }
        }
        AnyAddress { address, is_no_parameter }
    }

    /// Adds a parameter for a node at which the function could be called. That needs a traversal other than the
    /// function, and a function that takes the node itself and not the address of a link to it.
    pub fn any_node(&mut self) -> Option<AnyNode> {
        let traversal = self.other_traversal()?;
        if self.terms.op(traversal.shape.node) != Op::Variable {
            return None;
        }
        let visited = self.visited_nodes(traversal).set;
        let node = self.add_parameter("node", traversal.node_type);
        Some(AnyNode { node, start: self.arguments[traversal.arguments[0]], visited })
    }

    /// `element in set`, with the element cast to `Ptr` if the set holds those.
    pub fn is_in(&mut self, element: Term, set: Term) -> Term {
        self.terms.is_in(element, set)
    }

    /// Each of `terms`, with `new` in the place of `old`.
    pub fn all_replaced(&mut self, terms: &[Term], old: Term, new: Term) -> Vec<Term> {
        terms.iter().map(|&term| self.terms.replaced(term, |_, part| (part == old).then_some(new))).collect()
    }
}
