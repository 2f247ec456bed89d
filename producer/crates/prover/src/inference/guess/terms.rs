//! The integers, pointers and collections that are watched at the head of a loop, besides its variables.

use indexmap::IndexSet;
use scopecert_ir::{BinaryOp, ExprId, ExprKind, FunctionId, Type, TypeId, UnaryOp};

use super::contract::Contract;
use super::variants::Variants;
use crate::inference::formulas::Formulas;
use crate::inference::site::Site;

/// How many functions of one pointer are applied to each pointer variable, and how many of two to each pair.
const MOST_FUNCTIONS: usize = 4;

pub struct Terms<'s> {
    pub site: &'s Site<'s>,
    pub formulas: &'s mut Formulas,
    /// The expressions of the claim, and of the functions that it reaches.
    pub text: &'s IndexSet<ExprId>,
    /// An application of a test, such as `isSorted(p)`, is among them too.
    pub found: IndexSet<ExprId>,
}

pub fn holds_pointers(formulas: &Formulas, term: ExprId) -> bool {
    matches!(formulas.module.type_of(term), Type::Set(element) if formulas.module[element].is_pointer())
}

/// The expressions in `root`. One that stands under an `old` comes with that.
fn parts(formulas: &mut Formulas, root: ExprId) -> Vec<ExprId> {
    let mut found = vec![root];
    let kind = formulas.kind(root);
    for operand in kind.operands() {
        for part in parts(formulas, operand) {
            let is_old = matches!(kind, ExprKind::Old(_));
            found.push(if is_old { formulas.node(ExprKind::Old(part), formulas.ty(part)) } else { part });
        }
    }
    found
}

/// `term` without an `old` or a conversion around it.
fn core(formulas: &Formulas, term: ExprId) -> ExprKind {
    match formulas.kind(term) {
        ExprKind::Old(inner) | ExprKind::Unary(UnaryOp::Widen, inner) => core(formulas, inner),
        kind => kind,
    }
}

impl Terms<'_> {
    /// The applications, reads and quotients in the contract and in the loop's condition: as they are, as they were on
    /// entry, and with the loop's variables as their arguments.
    pub fn add_from_contract(&mut self, contract: &Contract, variants: &Variants) {
        let reading = self.site.reading;
        let roots = contract.wanted.iter().chain(&contract.assumed).chain([&self.site.condition]);
        let parts: IndexSet<ExprId> = roots.flat_map(|&root| parts(self.formulas, root)).collect();
        let mut varied = IndexSet::new();
        for term in parts {
            let ty = self.formulas.module.type_of(term);
            if matches!(ty, Type::Bool | Type::Machine(_)) || !self.site.can_say(self.formulas, term) {
                continue;
            }
            let present = reading.at_present(self.formulas, term);
            match core(self.formulas, term) {
                ExprKind::Call { .. } | ExprKind::Slice { .. } | ExprKind::Unary(UnaryOp::Len | UnaryOp::Card, _) => {
                    self.found.extend([term, present]);
                    self.add_on_entry(present);
                    varied.extend([present, term]);
                }
                ExprKind::Binary(BinaryOp::Span | BinaryOp::Inter, ..) => {}
                ExprKind::Load(_) | ExprKind::Binary(BinaryOp::Divide, ..) => self.found.extend([term, present]),
                _ if matches!(ty, Type::Set(_) | Type::Seq(_)) => self.found.extend([term, present]),
                _ => {}
            }
        }
        for term in varied {
            self.found.extend(variants.of(self.formulas, term));
        }
    }

    /// The value of `term` on entry, unless it has a local, which had none then.
    fn add_on_entry(&mut self, term: ExprId) {
        let reading = self.site.reading;
        if !self
            .formulas
            .has(term, |kind| matches!(*kind, ExprKind::Local(local) if !reading.is_local_parameter(local)))
        {
            self.found.insert(reading.on_entry(self.formulas, term));
        }
    }

    /// For each pointer variable: what functions say of it, its fields, and what lies between it and the others.
    pub fn add_from_pointers(&mut self) {
        let site = self.site;
        let mut pointers = site.variables.clone();
        pointers.retain(|&variable| self.formulas.module.type_of(variable).target().is_some());
        for &pointer in &pointers {
            for function in self.functions_of_one(self.formulas.ty(pointer)) {
                let application = self.formulas.call(function, vec![pointer]);
                self.found.insert(application);
                let first = site.reading.on_entry(self.formulas, pointer);
                if holds_pointers(self.formulas, application) && (first == pointer || site.inputs.contains(&first)) {
                    self.add_on_entry(application);
                }
            }
        }
        let mut applications = self.found.clone();
        applications.retain(|&term| {
            matches!(self.formulas.kind(term), ExprKind::Call { .. })
                && !self.formulas.has(term, |kind| matches!(kind, ExprKind::Old(_)))
                && !holds_pointers(self.formulas, term)
                && self.formulas.ty(term) != TypeId::BOOL
        });
        for &pointer in &pointers {
            for field in self.fields(pointer) {
                self.found.insert(field);
                // What follows the node that the loop is at, as in `Values(p->next)`.
                if self.formulas.ty(field) == self.formulas.ty(pointer) {
                    self.found.extend(applications.iter().map(|&term| self.formulas.replaced(term, pointer, field)));
                }
            }
            if site.changed.contains(&pointer) {
                self.add_stretches_to(pointer);
            }
        }
    }

    /// The segments that end at a pointer, and how far along a row it is.
    fn add_stretches_to(&mut self, end: ExprId) {
        let ty = self.formulas.ty(end);
        let mut segments = self.functions_on(&[ty, ty]);
        segments.truncate(MOST_FUNCTIONS);
        let is_shift = |expr: ExprId| matches!(self.formulas.kind(expr), ExprKind::Binary(BinaryOp::Shift, ..));
        let moves_along_rows = self.text.iter().any(|&expr| self.formulas.ty(expr) == ty && is_shift(expr));
        for &start in self.site.variables.iter().chain(&self.site.inputs) {
            if start == end || self.formulas.ty(start) != ty {
                continue;
            }
            if moves_along_rows {
                self.found.insert(self.formulas.node(ExprKind::Binary(BinaryOp::Distance, end, start), TypeId::INT));
            }
            if self.site.variables.contains(&start) && !self.site.changed.contains(&start) {
                self.found.extend(segments.iter().map(|&segment| self.formulas.call(segment, vec![start, end])));
            }
        }
    }

    /// The functions whose parameters have these types. Those that the claim reaches come first.
    fn functions_on(&self, types: &[TypeId]) -> Vec<FunctionId> {
        let module = &self.formulas.module;
        let types_of = |function: FunctionId| module[function].parameters.iter().map(|&parameter| module[parameter].ty);
        let mut found: Vec<_> =
            module.functions.indices().filter(|&one| types_of(one).eq(types.iter().copied())).collect();
        found.sort_by_key(|&function| !self.is_reached(function));
        found
    }

    fn is_reached(&self, function: FunctionId) -> bool {
        self.text.contains(&self.formulas.module[function].body)
    }

    /// One function for the set of a structure's nodes, and the others that the claim reaches. If it reaches none, the
    /// structure is the code's own, such as a stack of work to do, and any function may describe it.
    fn functions_of_one(&self, pointer: TypeId) -> Vec<FunctionId> {
        let module = &self.formulas.module;
        let all = self.functions_on(&[pointer]);
        let is_described = all.iter().any(|&function| self.is_reached(function));
        let (of_nodes, others): (Vec<_>, Vec<_>) =
            all.into_iter().partition(|&function| module[module[function].result] == Type::Set(pointer));
        let others = others.into_iter().filter(|&function| !is_described || self.is_reached(function));
        of_nodes.into_iter().take(1).chain(others).take(MOST_FUNCTIONS).collect()
    }

    /// `pointer->f`, for each field `f` that the claim reads.
    fn fields(&mut self, pointer: ExprId) -> IndexSet<ExprId> {
        let formulas = &mut *self.formulas;
        let mut found = IndexSet::new();
        for &expr in self.text {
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
}
