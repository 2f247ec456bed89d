//! Chooses the terms whose presence calls for an instance of a quantifier or a lemma.

use std::rc::Rc;

use scopecert_kernel::internals::{Op, Term, Terms, has};
use scopecert_logic::build::Build;

use super::Context;

/// What a node must be to match a pattern, apart from its operands.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Head {
    /// An application of this symbol.
    Call(Term),
    Field(Term),
    Leaf(Term),
    Op(Op),
}

impl Head {
    pub fn of(terms: &Terms, term: Term) -> Head {
        match terms.op(term) {
            Op::Call => Head::Call(terms.operand(term, 0)),
            Op::Field => Head::Field(terms.operand(term, 1)),
            op if is_leaf(terms, term) && op != Op::Store => Head::Leaf(term),
            op => Head::Op(op),
        }
    }

    /// Whether a trigger can start with this operator.
    pub fn is_indexed(op: Op) -> bool {
        use Op::*;
        matches!(
            op,
            Call | In | Field | Element | Load | Lookup | Index | Block | InHeap | Divide | Remainder | Multiply
        ) || matches!(
            op,
            Len | Concat | Elems | Head | Tail | Card | Min | Max | Union | Inter | Minus | Override | Dom | Subset
        )
    }
}

fn is_leaf(terms: &Terms, term: Term) -> bool {
    let op = terms.op(term);
    op.binds()
        || op.shape().arity == 0
        || matches!(op, Op::Variable | Op::Nil | Op::Empty | Op::Undefined)
        || terms.ty(term) == Term::NONE
}

#[derive(Debug)]
pub enum Pattern {
    Any,
    /// The number after the last variable's stands for the memory of a lemma.
    Variable(usize),
    /// `exact` is the term itself, if it has no variable.
    Node {
        head: Head,
        exact: Option<Term>,
        operands: Vec<Pattern>,
    },
}

#[derive(Debug, Default)]
pub struct Triggers {
    pub types: Vec<Term>,
    /// Each gives every variable a value.
    pub alternatives: Vec<Vec<Pattern>>,
    /// What an instance costs, beyond the age of its values.
    pub weight: u32,
    /// How much older than that the terms of an instance are. One that is free must not feed itself.
    pub ageing: u32,
    /// The applications of recursive functions to variables alone, which tell in what memories a lemma is of use.
    pub applications: Vec<(Term, Vec<usize>)>,
}

const MAX_ALTERNATIVES: usize = 6;

/// The formulas of a quantifier or a lemma, with variables of their own.
struct Chooser<'a, 'b> {
    context: &'a Context<'b>,
    variables: &'a [Term],
    is_lemma: bool,
}

impl Context<'_> {
    pub(super) fn lemma_triggers(&mut self, types: &[Term], formulas: &[Term], written: &[Vec<Term>]) -> Triggers {
        let variables = self.parameters(types);
        let mut formulas = formulas.to_vec();
        formulas.extend(formulas.clone().into_iter().map(|formula| self.without_predicates(formula)));
        let mut expand = |&term: &Term| self.terms_mut().expand(term, None).unwrap_or(term);
        let written: Vec<Vec<Term>> = written.iter().map(|terms| terms.iter().map(&mut expand).collect()).collect();
        let chooser = Chooser { context: self, variables: &variables, is_lemma: true };
        let chosen = if written.is_empty() { chooser.choose(&formulas, true) } else { written };
        Triggers { applications: chooser.applications(&formulas), ..chooser.compile(&chosen, 0) }
    }

    pub(super) fn quantifier_triggers(&mut self, formula: Term) -> Rc<Triggers> {
        if let Some(known) = self.triggers.get(&formula) {
            return known.clone();
        }
        let (variables, body) = self.opened_run(formula);
        let chooser = Chooser { context: self, variables: &variables, is_lemma: false };
        // An instance of a frame adds nothing but the same term in another memory.
        let [a, b, _] = self.slots(body);
        let is_frame = self.op(body) == Op::Same
            && matches!(self.op(a), Op::Call | Op::Load)
            && Head::of(self.terms(), a) == Head::of(self.terms(), b);
        let triggers = Rc::new(chooser.compile(&chooser.choose(&[body], false), u32::from(!is_frame)));
        self.triggers.insert(formula, triggers.clone());
        triggers
    }

    /// An induction hypothesis is wanted at the calls that its measure unfolds to.
    pub fn note_induction_hypothesis(&mut self, hypothesis: Term, variables: &[Term], goal: Term, call: Option<Term>) {
        let chooser = Chooser { context: self, variables, is_lemma: false };
        let covering =
            call.filter(|&call| chooser.variables_of(call).len() == variables.len() && chooser.is_plain(call));
        let chosen = covering.map_or_else(|| chooser.choose(&[goal], true), |call| vec![vec![call]]);
        let triggers = Triggers { ageing: 1, ..chooser.compile(&chosen, 0) };
        self.triggers.insert(hypothesis, Rc::new(triggers));
    }

    /// New variables for a run of quantifiers of one kind, and the body under them.
    fn opened_run(&mut self, formula: Term) -> (Vec<Term>, Term) {
        let (mut variables, mut body) = (Vec::new(), self.terms().inside(Op::Not, formula).unwrap_or(formula));
        loop {
            let mut inner = body;
            while let Some(twice) =
                self.terms().inside(Op::Not, inner).and_then(|once| self.terms().inside(Op::Not, once))
            {
                inner = twice;
            }
            if self.op(inner) != Op::Forall {
                return (variables, body);
            }
            let variable = self.proof.fresh(self.operand(inner, 0));
            variables.push(variable);
            body = self.opened(inner, variable);
        }
    }
}

impl Chooser<'_, '_> {
    /// The variables that a match of `term` gives values.
    fn variables_of(&self, term: Term) -> Vec<usize> {
        let inside = self.context.subterms_within(term, |node| !self.context.op(node).binds());
        (0..self.variables.len()).filter(|&position| inside.contains(&self.variables[position])).collect()
    }

    /// Whether no variable stands under an operator that equal terms seldom share.
    fn is_plain(&self, term: Term) -> bool {
        use Op::*;
        self.context.subterms(term).into_iter().all(|node| {
            let is_loose =
                matches!(self.context.op(node), Add | Subtract | Negate | If | Not | Equal | Less | AtMost | And | Or);
            !is_loose || self.variables_of(node).is_empty()
        })
    }

    /// Sets of terms that each hold every variable. The most selective kind of term that suffices is used.
    fn choose(&self, formulas: &[Term], prefer_calls: bool) -> Vec<Vec<Term>> {
        let context = self.context;
        let mut all: Vec<Term> = Vec::new();
        for term in formulas.iter().flat_map(|&formula| {
            context.subterms_within(formula, |node| context.op(node) != Op::Height && context.op(node) != Op::Choice)
        }) {
            let is_usable = Head::is_indexed(context.op(term)) && context.terms()[term].open == 0;
            if is_usable && !all.contains(&term) && !self.variables_of(term).is_empty() {
                all.push(term);
            }
        }
        let has_call = |term: Term| {
            let is_call = |node| context.op(node) == Op::Call && !self.variables_of(node).is_empty();
            is_call(term)
                || context.op(term) == Op::In
                    && context.surface(term).into_iter().any(|node| context.op(node) == Op::Call)
        };
        let writes = |term: Term| {
            context.op(term) == Op::Call
                && context.terms().has(context.operand(term, 1), has::VARIABLE)
                && self.is_lemma
        };
        let kinds: [&dyn Fn(Term) -> bool; 5] = [
            &|term| self.is_lemma && context.is_scope_call(term),
            &|term| writes(term),
            &|term| prefer_calls && self.is_plain(term) && has_call(term),
            &|term| self.is_plain(term),
            &|_| true,
        ];
        let mut pool = Vec::new();
        for kind in kinds {
            pool.extend(all.iter().copied().filter(|&term| kind(term) && !pool.contains(&term)).collect::<Vec<_>>());
            let found = self.covers(&pool, false);
            if !found.is_empty() {
                return found;
            }
        }
        if pool.is_empty() { vec![self.variables.to_vec()] } else { self.covers(&pool, true) }
    }

    /// The least single terms that hold every variable or, failing those, a few sets. With `fill`, a variable that
    /// no term holds stands for itself.
    fn covers(&self, pool: &[Term], fill: bool) -> Vec<Vec<Term>> {
        let is_least = |&&term: &&Term| {
            let count = self.variables_of(term).len();
            !pool.iter().any(|&other| {
                other != term && self.variables_of(other).len() == count && self.context.mentions(term, other)
            })
        };
        let least: Vec<(Term, Vec<usize>)> =
            pool.iter().filter(is_least).map(|&term| (term, self.variables_of(term))).collect();
        let mut found: Vec<Vec<Term>> = Vec::new();
        let widest = least.iter().map(|(_, held)| held.len()).max().unwrap_or(0);
        for (first, held) in least.iter().filter(|(_, held)| held.len() == widest) {
            let (mut chosen, mut held) = (vec![*first], held.clone());
            let new =
                |held: &[usize], other: &[usize]| other.iter().filter(|variable| !held.contains(variable)).count();
            while let Some((next, more)) =
                least.iter().rev().filter(|(_, o)| new(&held, o) > 0).max_by_key(|(_, o)| (new(&held, o), o.len()))
            {
                chosen.push(*next);
                held.extend(more);
            }
            let missing: Vec<Term> =
                (0..self.variables.len()).filter(|v| !held.contains(v)).map(|v| self.variables[v]).collect();
            let is_new = !found.iter().any(|earlier| chosen.iter().all(|term| earlier.contains(term)));
            if is_new && (fill || missing.is_empty()) {
                found.push([chosen, missing].concat());
            }
        }
        found.truncate(MAX_ALTERNATIVES);
        found
    }

    fn compile(&self, chosen: &[Vec<Term>], weight: u32) -> Triggers {
        let mut alternatives: Vec<Vec<Pattern>> =
            chosen.iter().map(|terms| terms.iter().map(|&t| self.pattern(t)).collect()).collect();
        let is_blind = chosen.iter().flatten().any(|term| self.variables.contains(term));
        if self.variables.is_empty() {
            alternatives = vec![Vec::new()];
        }
        let types = self.variables.iter().map(|&variable| self.context.ty(variable)).collect();
        Triggers { types, alternatives, weight: weight + u32::from(is_blind), ..Triggers::default() }
    }

    fn pattern(&self, term: Term) -> Pattern {
        let (terms, is_ground) = (self.context.terms(), self.variables_of(term).is_empty());
        if let Some(position) = self.variables.iter().position(|&variable| variable == term) {
            return Pattern::Variable(position);
        }
        let is_write = self.is_lemma && terms.op(term) == Op::Store;
        if terms.ty(term) == Term::MEMORY && is_ground && !is_write
            || matches!(terms.op(term), Op::Function | Op::ScopeOf | Op::Predicate)
        {
            return Pattern::Any;
        }
        let operands = terms[term].operands().iter().filter(|_| !is_leaf(terms, term));
        let operand = |&operand: &Term| match operand {
            Term::NOW if is_write => Pattern::Variable(self.variables.len()),
            _ => self.pattern(operand),
        };
        Pattern::Node {
            head: Head::of(terms, term),
            exact: is_ground.then_some(term),
            operands: operands.map(operand).collect(),
        }
    }

    fn applications(&self, formulas: &[Term]) -> Vec<(Term, Vec<usize>)> {
        let (context, mut found) = (self.context, Vec::new());
        for call in formulas
            .iter()
            .flat_map(|&formula| context.subterms(formula))
            .filter(|&term| context.is_recursive_call(term))
        {
            let position = |argument| self.variables.iter().position(|&variable| variable == argument);
            let application = context
                .arguments(call)
                .into_iter()
                .map(position)
                .collect::<Option<Vec<_>>>()
                .map(|v| (context.operand(call, 0), v));
            found.extend(application.filter(|application| !found.contains(application)));
        }
        found
    }
}
