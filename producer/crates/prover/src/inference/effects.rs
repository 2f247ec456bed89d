//! What some statements may write, and which variables they need. Both only steer the guessing, and neither is exact.

use indexmap::IndexSet;
use scopecert_ir::{
    Callee, Claim, ExprId, ExprKind, FieldId, GlobalId, Hint, Modifies, Module, Statement, StatementKind, TypeId,
    UnaryOp, VariableId,
};

/// A variable that code can assign.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub enum Name {
    Global(GlobalId),
    Local(VariableId),
}

pub type Names = IndexSet<Name>;

/// What tells one place in memory from another.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
enum Place {
    /// A program variable, or an element of it.
    Within(GlobalId),
    Field(FieldId),
    /// Whatever a pointer points to.
    Anywhere,
}

#[derive(Default)]
pub struct Writes {
    locals: IndexSet<VariableId>,
    /// Each with the type of its address.
    places: IndexSet<(Place, TypeId)>,
    /// Whether a callee writes to memory.
    through_calls: bool,
    /// Whether something may be allocated or freed.
    changes_validity: bool,
}

fn place(module: &Module, address: ExprId) -> Place {
    match module[address].kind {
        ExprKind::Address(global) => Place::Within(global),
        ExprKind::Field { field, .. } => Place::Field(field),
        ExprKind::Element { array, .. } => place(module, array),
        _ => Place::Anywhere,
    }
}

/// The expressions inside `root`, and inside the functions that it reaches. Without `enters_old`, what stands under an
/// `old` is left out.
fn reached(module: &Module, root: ExprId, enters_old: bool) -> IndexSet<ExprId> {
    let mut found = IndexSet::from([root]);
    let mut position = 0;
    while let Some(&expr) = found.get_index(position) {
        position += 1;
        match module[expr].kind {
            ExprKind::Old(_) if !enters_old => continue,
            ExprKind::Call { function, .. } => found.extend([module[function].body]),
            _ => {}
        }
        found.extend(module[expr].kind.operands());
    }
    found
}

/// The expressions of a claim, and of the functions that it reaches.
pub fn text_of(module: &Module, claim: &Claim) -> IndexSet<ExprId> {
    let clauses = claim.requires.iter().chain(&claim.ensures).copied();
    let roots = clauses.chain(claim.statements().flat_map(Statement::expressions));
    roots.flat_map(|root| reached(module, root, true)).collect()
}

/// The variable that a statement gives a value, if it is one, and that value if it is an expression.
pub fn assignment(module: &Module, statement: &Statement) -> Option<(Name, Option<ExprId>)> {
    let global = |address: ExprId| match module[address].kind {
        ExprKind::Address(global) => Some(Name::Global(global)),
        _ => None,
    };
    match statement.kind {
        StatementKind::Assign { address, value, .. } => Some((global(address)?, Some(value))),
        StatementKind::Alloc { address, .. } => Some((global(address)?, None)),
        StatementKind::SetLocal { variable, value } | StatementKind::Hint(Hint::SetGhost { variable, value }) => {
            Some((Name::Local(variable), Some(value)))
        }
        StatementKind::Declare(variable) => Some((Name::Local(variable), None)),
        StatementKind::Call { result, .. } => Some((Name::Local(result?), None)),
        _ => None,
    }
}

impl Writes {
    pub fn of<'s>(module: &Module, statements: impl Iterator<Item = &'s Statement>) -> Self {
        let mut writes = Writes::default();
        for statement in statements {
            if let Some((Name::Local(local), _)) = assignment(module, statement) {
                writes.locals.insert(local);
            }
            match statement.kind {
                StatementKind::Assign { address, .. } | StatementKind::Alloc { address, .. } => {
                    writes.places.insert((place(module, address), module[address].ty));
                }
                StatementKind::Call { callee: Callee::Procedure(callee), .. } => {
                    let callee = module[callee].procedure().expect("only a procedure is called");
                    writes.through_calls |= !matches!(&callee.modifies, Modifies::Only(items) if items.is_empty());
                    writes.changes_validity |= !callee.frees.is_empty();
                }
                StatementKind::Call { .. } => writes.changes_validity = true,
                _ => {}
            }
        }
        writes
    }

    pub fn assigns(&self, local: VariableId) -> bool {
        self.locals.contains(&local)
    }

    /// Whether the statements may change the value of `expr`.
    pub fn may_change(&self, module: &Module, expr: ExprId) -> bool {
        let is_assigned = |part: ExprId| matches!(module[part].kind, ExprKind::Local(local) if self.assigns(local));
        module.subexpressions(expr).any(is_assigned) || self.may_change_reads(module, expr)
    }

    /// Whether they may change what `expr` reads of the present memory.
    pub fn may_change_reads(&self, module: &Module, expr: ExprId) -> bool {
        reached(module, expr, false).into_iter().any(|part| match module[part].kind {
            ExprKind::Load(address) => self.may_write(place(module, address), module[address].ty),
            ExprKind::Slice { pointer, .. } => self.may_write(Place::Anywhere, module[pointer].ty),
            ExprKind::Unary(UnaryOp::Valid | UnaryOp::Freeable | UnaryOp::Fresh, _) => self.changes_validity,
            _ => false,
        })
    }

    fn may_write(&self, read: Place, address_type: TypeId) -> bool {
        let overlaps = |written| written == read || written == Place::Anywhere || read == Place::Anywhere;
        self.through_calls
            || self.places.iter().any(|&(written, ty)| ty == address_type && overlaps(written))
            || (self.changes_validity && !matches!(read, Place::Within(_)))
    }
}

/// The variables whose present values `expr` depends on.
pub fn names_in(module: &Module, expr: ExprId) -> impl Iterator<Item = Name> {
    let globals = reached(module, expr, false).into_iter().filter_map(|part| match module[part].kind {
        ExprKind::Address(global) => Some(Name::Global(global)),
        _ => None,
    });
    let locals = module.subexpressions(expr).filter_map(|part| match module[part].kind {
        ExprKind::Local(local) => Some(Name::Local(local)),
        _ => None,
    });
    globals.chain(locals)
}

/// The variables that are *live* before `block`: those that may be read before they are assigned. `live` has those that
/// are live after it. `note` is told the same for the head of each loop, which is known by its condition.
pub fn live_before(
    module: &Module,
    block: &[Statement],
    mut live: Names,
    note: &mut dyn FnMut(ExprId, &Names),
) -> Names {
    for statement in block.iter().rev() {
        let mut read = statement.expressions();
        match &statement.kind {
            StatementKind::If { then, otherwise, .. } => {
                let before_then = live_before(module, then, live.clone(), note);
                live = live_before(module, otherwise, live, note);
                live.extend(before_then);
            }
            StatementKind::While(repeated) => {
                live.extend(read.iter().flat_map(|&expr| names_in(module, expr)));
                // The next round reads no more than this, so the inner loops need not be visited twice.
                let mut after_round = live.clone();
                after_round.extend(read_first(module, &repeated.body));
                let before_step = live_before(module, &repeated.step, after_round, note);
                live.extend(live_before(module, &repeated.body, before_step, note));
                note(repeated.condition, &live);
            }
            // A `break` may skip any assignment in it.
            StatementKind::Block(named) => live.extend(live_before(module, &named.body, live.clone(), note)),
            _ => {
                if let Some((name, _)) = assignment(module, statement) {
                    live.shift_remove(&name);
                    read.retain(|&expr| !matches!(module[expr].kind, ExprKind::Address(_)));
                }
            }
        }
        live.extend(read.into_iter().flat_map(|expr| names_in(module, expr)));
    }
    live
}

/// The variables that `block` reads before the first assignment to them in its text.
fn read_first(module: &Module, block: &[Statement]) -> Names {
    let mut assigned = Names::new();
    let mut read = Names::new();
    for statement in Statement::nested(block) {
        let operands = statement.expressions().into_iter();
        let values = operands.filter(|&expr| !matches!(module[expr].kind, ExprKind::Address(_)));
        read.extend(values.flat_map(|expr| names_in(module, expr)).filter(|name| !assigned.contains(name)));
        assigned.extend(assignment(module, statement).map(|(name, _)| name));
    }
    read
}
