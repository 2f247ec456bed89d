//! What is worked out once about a claim, before any run.

use rustc_hash::{FxHashMap, FxHashSet};
use scopecert_kernel::internals::{Kind, Op, Term, Terms, has};
use scopecert_logic::model::{Body, Claim, Command, Hint, Module};

pub struct Subject<'a> {
    pub module: &'a Module,
    pub claim: &'a Claim,
    /// The module's terms, and the few that are made here.
    pub terms: Terms,
    /// What each `scope(e)` expands to.
    pub scopes: FxHashMap<Term, Term>,
    /// For each quantifier, the largest parts of its body that do not depend on it, and the binders above each.
    pub anchors: FxHashMap<Term, Vec<(Term, usize)>>,
    /// The program variables that the claim reaches, as indices into the declarations.
    pub variables: Vec<usize>,
    /// The record types that it reaches.
    pub records: Vec<Term>,
    /// The integers that it mentions.
    pub literals: Vec<i128>,
    pub uses_old: bool,
    pub has_hints: bool,
    /// Whether it has a loop or an `assert only`.
    pub has_jumps: bool,
    /// For each parameter, a term that the precondition says it equals.
    pub values: Vec<Option<Term>>,
    /// For each parameter that is a map, a term that the precondition says its domain equals.
    pub domains: Vec<Option<Term>>,
}

impl<'a> Subject<'a> {
    pub fn new(module: &'a Module, claim: &'a Claim) -> Self {
        let unknown = vec![None; claim.statement.parameters.len()];
        let mut subject = Subject {
            module,
            claim,
            terms: module.terms.clone(),
            scopes: FxHashMap::default(),
            anchors: FxHashMap::default(),
            variables: Vec::new(),
            records: Vec::new(),
            literals: Vec::new(),
            uses_old: false,
            has_hints: matches!(&claim.body, Body::Lemma { hints, .. } if !hints.is_empty()),
            has_jumps: false,
            values: unknown.clone(),
            domains: unknown,
        };
        for command in claim.commands() {
            subject.has_jumps |= matches!(command, Command::While(_) | Command::AssertOnly(_));
            subject.has_hints |= subject.has_jumps || matches!(command, Command::Hint(_));
        }
        subject.survey();
        subject.find_equations();
        subject
    }

    /// Whether `name` alone would not mean the variable of that name in a run's inputs, so that `::name` must.
    pub fn hides(&self, name: &str) -> bool {
        self.claim.names.iter().take(self.claim.statement.parameters.len()).any(|parameter| parameter == name)
            || name == "alloc"
    }

    fn survey(&mut self) {
        let statement = &self.claim.statement;
        let mut pending = [&statement.parameters[..], &statement.requires, &statement.ensures].concat();
        match &self.claim.body {
            Body::Axiom { .. } => {}
            Body::Lemma { hints, .. } => hints.iter().for_each(|hint| hint_terms(hint, &mut pending)),
            Body::Program(block) => Command::nested(block).for_each(|command| command_terms(command, &mut pending)),
        }
        let (mut seen, mut next) = (FxHashSet::default(), 0);
        while let Some(&term) = pending.get(next) {
            next += 1;
            if term == Term::NONE || !seen.insert(term) {
                continue;
            }
            let node = self.terms[term];
            pending.extend(node.operands());
            match node.op {
                Op::Number => self.literals.push(node.payload().into()),
                Op::Address => self.variables.push(node.payload() as usize),
                Op::Old => self.uses_old = true,
                Op::RecordType => self.records.push(term),
                Op::Forall => drop(self.anchors.insert(term, anchors(&self.terms, term))),
                Op::Scope => self.scopes.extend(self.terms.scope(node.slots[0]).map(|scope| (term, scope))),
                _ => {}
            }
            if matches!(node.op, Op::Address | Op::RecordType | Op::Function | Op::Predicate) {
                let declaration = self.terms.declaration(term);
                pending.extend(declaration.types.iter().chain([&declaration.result, &declaration.source]));
            }
        }
    }

    /// Looks among the conjuncts of the precondition, and of the predicates that it applies.
    fn find_equations(&mut self) {
        const MOST_CONJUNCTS: usize = 1000;
        let mut pending: Vec<Term> = self.claim.statement.requires.iter().rev().copied().collect();
        for _ in 0..MOST_CONJUNCTS {
            let Some(formula) = pending.pop() else { return };
            let [a, b, c] = self.terms[formula].slots;
            let op = self.terms[formula].op;
            match op {
                Op::And => pending.extend([b, a]),
                Op::If if c == Term::FALSE => pending.extend([b, a]),
                Op::Call if self.terms.declaration(a).kind == Kind::Predicate => pending.extend(self.unfolded(a, c)),
                Op::Equal if !self.record_equation(b, a) => _ = self.record_equation(a, b),
                _ => {}
            }
        }
    }

    fn unfolded(&mut self, predicate: Term, arguments: Term) -> Option<Term> {
        let mut pairs = Vec::new();
        for (number, argument) in self.terms.items(arguments).collect::<Vec<_>>().into_iter().enumerate() {
            pairs.push((self.terms.leaf(Op::Variable, self.terms[argument].ty, number as u64).ok()?, argument));
        }
        self.terms.substitute(self.terms.declaration(predicate).body, &pairs).ok()
    }

    fn record_equation(&mut self, unknown: Term, value: Term) -> bool {
        let (table, variable) = match self.terms.inside(Op::Dom, unknown) {
            Some(map) => (&mut self.domains, map),
            None => (&mut self.values, unknown),
        };
        let is_parameter = self.terms[variable].op == Op::Variable && !self.terms.has(value, has::SUGAR);
        match table.get_mut(self.terms[variable].payload() as usize) {
            Some(slot @ None) if is_parameter => slot.replace(value).is_none(),
            _ => false,
        }
    }
}

/// Only parts that could hold a value of the bound variable's type count.
fn anchors(terms: &Terms, quantifier: Term) -> Vec<(Term, usize)> {
    const MOST_VISITS: usize = 400;
    let [wanted, body, _] = terms[quantifier].slots;
    let (mut found, mut pending) = (Vec::new(), vec![(body, 1)]);
    for _ in 0..MOST_VISITS {
        let Some((term, binders)) = pending.pop() else { break };
        let node = terms[term];
        let is_outer_variable = node.op == Op::Bound && node.payload() as usize >= binders;
        if node.open > 0 && !is_outer_variable || node.ty == Term::BOOL {
            let inside = binders + usize::from(node.op.binds());
            let is_term = |&&operand: &&Term| ![Term::NONE, Term::MEMORY].contains(&terms[operand].ty);
            pending.extend(node.operands().iter().rev().filter(is_term).map(|&operand| (operand, inside)));
        } else if node.op == Op::Arguments {
            pending.extend(terms.items(term).map(|argument| (argument, binders)));
        } else if may_hold(terms, node.ty, wanted) && !found.contains(&(term, binders)) {
            found.push((term, binders));
        }
    }
    found
}

fn may_hold(terms: &Terms, ty: Term, wanted: Term) -> bool {
    ty == wanted
        || match terms[ty].op {
            Op::SeqType if wanted == Term::INT => true,
            Op::SetType | Op::SeqType | Op::MapType => may_hold(terms, terms[ty].slots[0], wanted),
            _ => false,
        }
}

fn hint_terms(hint: &Hint, terms: &mut Vec<Term>) {
    match hint {
        Hint::Assert { formula, .. } | Hint::Let { value: formula, .. } => terms.push(formula.term),
        Hint::Use { arguments, .. } => terms.extend(arguments),
    }
}

fn command_terms(command: &Command, terms: &mut Vec<Term>) {
    match command {
        Command::Skip | Command::Label { .. } => {}
        Command::Assign { address, value, .. } => terms.extend([address.term, value.term]),
        Command::Alloc { address: one, .. } | Command::If { condition: one, .. } | Command::AssertOnly(one) => {
            terms.push(one.term)
        }
        Command::While(repeated) => {
            let written = [&repeated.condition].into_iter().chain(&repeated.invariants).chain(&repeated.variant);
            terms.extend(written.map(|one| one.term));
        }
        Command::Hint(hint) => hint_terms(hint, terms),
    }
}
