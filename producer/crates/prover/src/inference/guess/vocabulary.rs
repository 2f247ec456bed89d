//! The terms and formulas that are watched at the head of one loop.

use indexmap::{IndexMap, IndexSet};
use scopecert_ir::{BinaryOp, ExprId, ExprKind, StatementKind, Type, TypeId, UnaryOp};

use super::contract::Contract;
use super::ranges::{Range, ranges};
use super::terms::Terms;
use super::variants::Variants;
use crate::inference::effects::text_of;
use crate::inference::formulas::Formulas;
use crate::inference::reading::{joined, leaves};
use crate::inference::site::Site;

const MOST_TERMS: usize = 120;
const MOST_FORMULAS: usize = 200;
const MOST_GUARDS: usize = 24;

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
    /// Quantified parts of the contract, said of fewer values. Each comes with the formula that it restricts.
    pub restricted: IndexMap<ExprId, ExprId>,
    /// The numbers in the claim, which are likely bounds.
    pub numbers: IndexSet<i128>,
    /// Whether the claim multiplies two unknowns, so that its invariants may.
    pub is_nonlinear: bool,
}

impl Vocabulary {
    pub fn at(site: &Site, formulas: &mut Formulas) -> Self {
        let contract = Contract::at(site, formulas);
        let variants = Variants::new(site, formulas);
        let text = text_of(site.reading.source, site.reading.claim);

        let mut vocabulary = Vocabulary { ranges: ranges(site, formulas, &contract), ..Vocabulary::default() };
        vocabulary.add_numbers(formulas, &text);
        let variables = site.variables.iter().chain(&site.inputs).copied().collect();
        let mut terms = Terms { site, formulas, text: &text, found: variables };
        terms.add_from_contract(&contract, &variants);
        terms.add_from_pointers();
        vocabulary.terms = terms.found;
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

    /// All that has a value in every row of the table.
    pub fn columns(&self, site: &Site) -> IndexSet<ExprId> {
        let mut columns = self.terms.clone();
        columns.extend(self.atoms.iter().chain(&self.formulas).chain(&self.guards).chain(&site.gaps));
        columns.extend(self.ranges.iter().flat_map(|range| [range.low, range.high]));
        columns
    }

    /// The formulas that are of use only if they always hold. They are many, and are watched only while they do.
    pub fn unconditional(&self) -> impl Iterator<Item = ExprId> {
        self.ranges.iter().map(|range| range.formula).chain(self.restricted.keys().copied())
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

    fn add_formulas(&mut self, site: &Site, formulas: &mut Formulas, contract: &Contract, variants: &Variants) {
        let mut varied = IndexSet::new();
        for &part in contract.wanted.iter().chain(&contract.assumed) {
            if is_linear(formulas, part) {
                continue;
            }
            // A test may be found to fail, and its answer for the whole may be that for the rest.
            let is_quantified = matches!(formulas.kind(part), ExprKind::Quantified { .. });
            let is_test = matches!(formulas.kind(part), ExprKind::Call { .. } | ExprKind::Binary(BinaryOp::In, ..));
            let is_open_question = (is_quantified || is_test) && !contract.asserted.contains(&part);
            if is_open_question {
                varied.insert(formulas.not(part));
            }
            for version in [part].into_iter().chain(variants.untouched(formulas, part)) {
                self.formulas.insert(version);
                self.restricted.extend(variants.restricted(formulas, version).into_iter().map(|one| (one, version)));
                for variant in variants.of(formulas, version) {
                    varied.insert(variant);
                    self.restricted
                        .extend(variants.restricted(formulas, variant).into_iter().map(|one| (one, variant)));
                    if is_open_question {
                        varied.insert(formulas.not(variant));
                        varied.extend(is_test.then(|| formulas.relation(BinaryOp::Equal, part, variant)));
                    }
                }
            }
        }
        self.formulas.extend(varied);
        self.restricted.retain(|&formula, _| site.can_say(formulas, formula));
        self.restricted.truncate(MOST_FORMULAS);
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
        // The fields of two nodes can be compared only where both are there.
        let mut pointers = site.changed.clone();
        pointers.retain(|&variable| formulas.module.type_of(variable).target().is_some());
        for (position, &first) in pointers.iter().enumerate() {
            for &second in &pointers[..position] {
                let [first, second] = [first, second].map(|pointer| formulas.is_nil(pointer));
                let (first, second) = (formulas.not(first), formulas.not(second));
                self.guards.insert(formulas.relation(BinaryOp::And, second, first));
            }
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
