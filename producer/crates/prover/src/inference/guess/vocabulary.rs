//! The terms and formulas that are watched at the head of one loop.

use indexmap::IndexSet;
use scopecert_ir::{BinaryOp, ExprId, ExprKind, FunctionId, Statement, StatementKind, Type, TypeId, UnaryOp};

use super::contract::Contract;
use super::ranges::{Range, ranges};
use super::variants::Variants;
use crate::inference::effects::reached;
use crate::inference::formulas::Formulas;
use crate::inference::reading::{joined, leaves};
use crate::inference::site::Site;

const MOST_TERMS: usize = 120;
const MOST_FORMULAS: usize = 200;
const MOST_GUARDS: usize = 24;
/// How many functions of two pointers, such as the values of a segment, are applied to the loop's pointers.
const MOST_SEGMENT_FUNCTIONS: usize = 4;

#[derive(Default)]
pub struct Vocabulary {
    /// Integers, pointers and collections. The variables come first.
    pub terms: IndexSet<ExprId>,
    /// The atoms of the contract and of the code's conditions, either way.
    pub atoms: IndexSet<ExprId>,
    /// The other parts of the contract, and their variants.
    pub formulas: IndexSet<ExprId>,
    /// The conditions under which something may hold that does not always.
    pub guards: IndexSet<ExprId>,
    pub ranges: Vec<Range>,
    /// How far the comparisons in the loop's condition are from failing: `n - i` for `i < n`.
    pub gaps: Vec<ExprId>,
    /// The numbers in the claim, which are likely bounds.
    pub numbers: IndexSet<i128>,
    /// Whether the claim multiplies two unknowns, so that its invariants may.
    pub is_nonlinear: bool,
}

impl Vocabulary {
    pub fn at(site: &Site, formulas: &mut Formulas) -> Self {
        let contract = Contract::at(site, formulas);
        let variants = Variants::new(site, formulas);
        let claim = site.reading.claim;
        let clauses = claim.requires.iter().chain(&claim.ensures).copied();
        let roots = clauses.chain(claim.statements().flat_map(Statement::expressions));
        let text: IndexSet<ExprId> = roots.flat_map(|root| reached(site.reading.source, root, true)).collect();

        let mut vocabulary = Vocabulary {
            ranges: ranges(site, formulas, &contract),
            gaps: gaps(site, formulas),
            ..Vocabulary::default()
        };
        vocabulary.add_numbers(formulas, &text);
        vocabulary.terms.extend(site.variables.iter().chain(&site.inputs));
        vocabulary.add_contract_terms(site, formulas, &contract, &variants);
        vocabulary.add_pointer_terms(site, formulas, &text);
        vocabulary.add_formulas(site, formulas, &contract, &variants);
        vocabulary.add_conditions(site, formulas, &contract);

        vocabulary.formulas.extend(vocabulary.terms.iter().filter(|&&term| formulas.ty(term) == TypeId::BOOL));
        vocabulary.terms.retain(|&term| formulas.ty(term) != TypeId::BOOL && site.can_say(formulas, term));
        vocabulary.terms.truncate(MOST_TERMS);
        vocabulary.formulas.retain(|&formula| site.can_say(formulas, formula));
        vocabulary.formulas.truncate(MOST_FORMULAS);
        vocabulary.guards.truncate(MOST_GUARDS);
        vocabulary
    }

    /// All that has a value in every row of the table. The formulas of the ranges do not.
    pub fn columns(&self) -> IndexSet<ExprId> {
        let ends = self.ranges.iter().flat_map(|range| [range.low, range.high]);
        self.terms
            .iter()
            .chain(&self.atoms)
            .chain(&self.formulas)
            .chain(&self.guards)
            .chain(&self.gaps)
            .copied()
            .chain(ends)
            .collect()
    }

    fn add_numbers(&mut self, formulas: &Formulas, text: &IndexSet<ExprId>) {
        let is_number = |expr: ExprId| matches!(formulas.kind(expr), ExprKind::Int(_));
        for &expr in text {
            match formulas.kind(expr) {
                ExprKind::Int(number) => self.numbers.extend([number, -number]),
                ExprKind::Binary(BinaryOp::Multiply, left, right) => {
                    self.is_nonlinear |= !is_number(left) && !is_number(right);
                }
                _ => {}
            }
        }
    }

    /// The applications, reads and quotients in the contract and in the loop's condition: as they are, as they were on
    /// entry, and with the loop's variables as their arguments.
    fn add_contract_terms(&mut self, site: &Site, formulas: &mut Formulas, contract: &Contract, variants: &Variants) {
        let roots = contract.wanted.iter().chain(&contract.assumed).chain([&site.condition]);
        let parts: IndexSet<ExprId> = roots.flat_map(|&root| present_parts(formulas, root)).collect();
        let mut varied = Vec::new();
        for part in parts {
            let (ExprKind::Old(inner) | ExprKind::Unary(UnaryOp::Widen, inner)) = formulas.kind(part) else {
                self.add_term(site, formulas, part, part, &mut varied);
                continue;
            };
            self.add_term(site, formulas, part, inner, &mut varied);
        }
        for term in varied {
            self.terms.extend(variants.of(formulas, term));
        }
    }

    /// Adds `term` if `core`, which is that without an `old` or a conversion, is more than linear arithmetic.
    fn add_term(&mut self, site: &Site, formulas: &mut Formulas, term: ExprId, core: ExprId, varied: &mut Vec<ExprId>) {
        let is_application = matches!(
            formulas.kind(core),
            ExprKind::Call { .. } | ExprKind::Slice { .. } | ExprKind::Unary(UnaryOp::Len | UnaryOp::Card, _)
        );
        let ty = formulas.module.type_of(term);
        let is_wanted = is_application
            || matches!(ty, Type::Set(_) | Type::Seq(_))
            || matches!(formulas.kind(core), ExprKind::Load(_) | ExprKind::Binary(BinaryOp::Divide, ..));
        let is_excluded = matches!(ty, Type::Bool | Type::Machine(_))
            || matches!(formulas.kind(core), ExprKind::Binary(BinaryOp::Span | BinaryOp::Inter, ..));
        if !is_wanted || is_excluded || !site.can_say(formulas, term) {
            return;
        }
        let present = site.reading.at_present(formulas, term);
        self.terms.extend([term, present]);
        if is_application {
            let is_of_inputs = !formulas.has(
                present,
                |kind| matches!(*kind, ExprKind::Local(local) if !site.reading.is_local_parameter(local)),
            );
            self.terms.extend(is_of_inputs.then(|| site.reading.on_entry(formulas, present)));
            varied.extend([present, term]);
        }
    }

    /// For each pointer variable: its nodes, its fields, the segments that end at it, and how far along a row it is.
    fn add_pointer_terms(&mut self, site: &Site, formulas: &mut Formulas, text: &IndexSet<ExprId>) {
        let is_pointer = |&variable: &ExprId| formulas.module.type_of(variable).target().is_some();
        let pointers: Vec<ExprId> = site.variables.iter().copied().filter(is_pointer).collect();
        let applications: Vec<ExprId> = self.terms.iter().copied().collect();
        for &pointer in &pointers {
            let ty = formulas.ty(pointer);
            if let Some(function) = node_function(formulas, ty, text) {
                let nodes = formulas.call(function, vec![pointer]);
                self.terms.insert(nodes);
                if site.inputs.contains(&site.reading.on_entry(formulas, pointer))
                    || !site.initial.contains_key(&pointer)
                {
                    self.terms.insert(site.reading.on_entry(formulas, nodes));
                }
            }
            for field in fields(formulas, pointer, text) {
                self.terms.insert(field);
                // What follows the node that the loop is at, as in `Values(p->next)`.
                for &application in &applications {
                    for other in pointers
                        .iter()
                        .filter(|&&other| formulas.ty(other) == formulas.ty(field))
                        .copied()
                        .collect::<Vec<_>>()
                    {
                        let is_present = !formulas.has(application, |kind| matches!(kind, ExprKind::Old(_)));
                        let is_call = matches!(formulas.kind(application), ExprKind::Call { .. });
                        if is_call && is_present && !holds_pointers(formulas, application) {
                            self.terms.insert(formulas.replaced(application, other, field));
                        }
                    }
                }
            }
            if site.changed.contains(&pointer) {
                self.add_stretches_to(site, formulas, pointer, text);
            }
        }
    }

    fn add_stretches_to(&mut self, site: &Site, formulas: &mut Formulas, end: ExprId, text: &IndexSet<ExprId>) {
        let ty = formulas.ty(end);
        let segments: Vec<FunctionId> = functions_on(formulas, &[ty, ty]).take(MOST_SEGMENT_FUNCTIONS).collect();
        let moves_along_rows = text.iter().any(|&expr| {
            formulas.ty(expr) == ty && matches!(formulas.kind(expr), ExprKind::Binary(BinaryOp::Shift, ..))
        });
        for &start in site.variables.iter().chain(&site.inputs) {
            if start == end || formulas.ty(start) != ty {
                continue;
            }
            if moves_along_rows {
                self.terms.insert(formulas.node(ExprKind::Binary(BinaryOp::Distance, end, start), TypeId::INT));
            }
            if !site.changed.contains(&start) {
                self.terms.extend(segments.iter().map(|&segment| formulas.call(segment, vec![start, end])));
            }
        }
    }

    fn add_formulas(&mut self, site: &Site, formulas: &mut Formulas, contract: &Contract, variants: &Variants) {
        let mut varied = IndexSet::new();
        let mut restricted = Vec::new();
        for &part in contract.wanted.iter().chain(&contract.assumed) {
            if is_linear(formulas, part) {
                continue;
            }
            let mut versions = vec![part];
            versions.extend(variants.untouched(formulas, part));
            if joined(formulas, part).is_empty() && !formulas.has(part, |kind| matches!(kind, ExprKind::Old(_))) {
                versions.push(site.reading.at_present(formulas, part));
            }
            self.formulas.extend(&versions);
            for version in versions {
                restricted.extend(variants.with_exceptions(formulas, version));
                for variant in variants.of(formulas, version) {
                    varied.insert(variant);
                    restricted.extend(variants.with_exceptions(formulas, variant));
                    if !joined(formulas, part).is_empty() || contract.assumed.contains(&part) {
                        continue;
                    }
                    varied.insert(formulas.not(variant));
                    // The answer for the whole is that for the rest, as in `k in Keys(x) <==> k in Keys(p)`.
                    if !formulas.has(part, |kind| {
                        matches!(kind, ExprKind::Quantified { .. } | ExprKind::Binary(BinaryOp::Equal, ..))
                    }) {
                        varied.insert(formulas.relation(BinaryOp::Equal, part, variant));
                    }
                }
            }
            if joined(formulas, part).is_empty() && !contract.assumed.contains(&part) {
                varied.insert(formulas.not(part));
            }
        }
        self.formulas.extend(varied.into_iter().chain(restricted));
    }

    fn add_conditions(&mut self, site: &Site, formulas: &mut Formulas, contract: &Contract) {
        let exit = formulas.not(site.condition);
        self.guards.insert(exit);
        for &variable in &site.changed {
            let is_special = match (formulas.module.type_of(variable), site.initial.get(&variable)) {
                (Type::Bool, _) => variable,
                (Type::Pointer(_), _) => formulas.is_nil(variable),
                (Type::Int, Some(&first)) if site.can_say(formulas, first) && !site.varies(formulas, first) => {
                    formulas.relation(BinaryOp::Equal, variable, first)
                }
                _ => continue,
            };
            self.guards.extend([formulas.not(is_special), is_special]);
        }

        let mut atoms = leaves(formulas, site.condition);
        // `i < n` before a round is `i <= n` after it.
        for atom in atoms.clone() {
            if let ExprKind::Binary(op @ (BinaryOp::Less | BinaryOp::AtMost), left, right) = formulas.kind(atom) {
                let right = formulas.plus(right, (op == BinaryOp::AtMost).into());
                self.atoms.insert(formulas.relation(BinaryOp::AtMost, left, right));
            }
        }
        atoms.extend(
            contract.wanted.iter().filter(|&&part| is_linear(formulas, part) && joined(formulas, part).is_empty()),
        );
        for statement in site.reading.claim.statements() {
            if let StatementKind::If { condition, .. } | StatementKind::Require { condition, .. } = statement.kind {
                let condition = site.reading.read(formulas, condition);
                atoms.extend(leaves(formulas, condition));
            }
        }
        self.atoms.extend(contract.assumed.iter().filter(|&&part| is_linear(formulas, part)));
        for atom in atoms.into_iter().filter(|&atom| site.can_say(formulas, atom)).collect::<Vec<_>>() {
            let either_way = [atom, formulas.not(atom)];
            self.atoms.extend(either_way);
            self.guards.extend(either_way);
        }
        self.atoms.retain(|&atom| site.can_say(formulas, atom));
        self.guards.retain(|&guard| site.can_say(formulas, guard));
    }
}

/// The expressions in `root`. One that stands under an `old` comes with that.
fn present_parts(formulas: &mut Formulas, root: ExprId) -> Vec<ExprId> {
    let mut parts = vec![root];
    if let ExprKind::Old(body) = formulas.kind(root) {
        for part in present_parts(formulas, body) {
            parts.push(formulas.node(ExprKind::Old(part), formulas.ty(part)));
        }
        return parts;
    }
    for operand in formulas.kind(root).operands() {
        parts.extend(present_parts(formulas, operand));
    }
    parts
}

/// Whether a formula has no quantifier, application or product of unknowns. Bounds and equations cover its variants.
fn is_linear(formulas: &Formulas, formula: ExprId) -> bool {
    let is_number = |expr: ExprId| matches!(formulas.kind(expr), ExprKind::Int(_));
    !formulas.has(formula, |kind| match *kind {
        ExprKind::Binary(BinaryOp::Multiply, left, right) => !is_number(left) && !is_number(right),
        ExprKind::Unary(op, _) => matches!(op, UnaryOp::Valid | UnaryOp::Freeable | UnaryOp::Fresh | UnaryOp::InHeap),
        ExprKind::Quantified { .. } | ExprKind::Call { .. } | ExprKind::Slice { .. } => true,
        _ => false,
    })
}

pub fn holds_pointers(formulas: &Formulas, term: ExprId) -> bool {
    matches!(formulas.module.type_of(term), Type::Set(element) if formulas.module[element].is_pointer())
}

/// The functions whose parameters have these types.
fn functions_on(formulas: &Formulas, types: &[TypeId]) -> impl Iterator<Item = FunctionId> {
    let module = &formulas.module;
    module.functions.indices().filter(move |&function| {
        module[function].parameters.iter().map(|&parameter| module[parameter].ty).eq(types.iter().copied())
    })
}

/// A function that gives the set of the nodes of a structure. One that the claim's `text` applies is preferred.
fn node_function(formulas: &Formulas, pointer: TypeId, text: &IndexSet<ExprId>) -> Option<FunctionId> {
    let gives_nodes = |&function: &FunctionId| formulas.module[formulas.module[function].result] == Type::Set(pointer);
    let is_applied = |wanted| {
        text.iter().any(|&expr| matches!(formulas.kind(expr), ExprKind::Call { function, .. } if function == wanted))
    };
    let types = [pointer];
    functions_on(formulas, &types).filter(gives_nodes).min_by_key(|&function| !is_applied(function))
}

/// `pointer->f`, for each field `f` that the claim's `text` reads.
fn fields(formulas: &mut Formulas, pointer: ExprId, text: &IndexSet<ExprId>) -> IndexSet<ExprId> {
    let mut found = IndexSet::new();
    for &expr in text {
        if let ExprKind::Load(address) = formulas.kind(expr)
            && let ExprKind::Field { record, field } = formulas.kind(address)
            && formulas.ty(record) == formulas.ty(pointer)
        {
            let address = formulas.node(ExprKind::Field { record: pointer, field }, formulas.ty(address));
            let value = formulas.node(ExprKind::Load(address), formulas.ty(expr));
            found.insert(formulas.widened(value));
        }
    }
    found
}

fn gaps(site: &Site, formulas: &mut Formulas) -> Vec<ExprId> {
    let mut gaps = Vec::new();
    for atom in leaves(formulas, site.condition) {
        match formulas.kind(atom) {
            ExprKind::Binary(BinaryOp::Less | BinaryOp::AtMost, low, high) => gaps.push(formulas.difference(high, low)),
            ExprKind::Binary(BinaryOp::Equal, left, right) if formulas.ty(left) == TypeId::INT => {
                gaps.extend([formulas.difference(right, left), formulas.difference(left, right)]);
            }
            _ => {}
        }
    }
    gaps.retain(|&gap| site.can_say(formulas, gap));
    gaps
}
