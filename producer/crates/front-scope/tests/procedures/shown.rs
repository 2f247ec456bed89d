//! A notation for the `ir` that hides nothing: `'x` is a `Variable`, `x` a `Local`, and `&x` an `Address`. The
//! temporaries are `t0`, `t1` and so on, by their positions among the locals.

use scopecert_ir::{Callee, Claim, ExprId, ExprKind, Hint, Module, Statement, StatementKind, VariableId};

use crate::last_claim;

/// Shows the parts of the last claim of a module.
pub struct Shown<'a> {
    module: &'a Module,
    pub claim: &'a Claim,
}

impl<'a> Shown<'a> {
    pub fn new(module: &'a Module) -> Self {
        Shown { module, claim: last_claim(module) }
    }

    pub fn variable(&self, variable: VariableId) -> String {
        let name = &self.module[variable].name;
        if !name.is_empty() {
            return name.clone();
        }
        let locals = &self.claim.procedure().unwrap().locals;
        format!("t{}", locals.iter().position(|&local| local == variable).unwrap())
    }

    pub fn list(&self, exprs: &[ExprId]) -> String {
        exprs.iter().map(|&expr| self.expr(expr)).collect::<Vec<_>>().join(", ")
    }

    pub fn expr(&self, expr: ExprId) -> String {
        let module = self.module;
        let kind = &module[expr].kind;
        let head = match kind {
            ExprKind::Int(number) => return number.to_string(),
            ExprKind::Bool(value) => return value.to_string(),
            ExprKind::Nil | ExprKind::Now => return format!("{kind:?}"),
            ExprKind::Variable(variable) => return format!("'{}", self.variable(*variable)),
            ExprKind::Local(variable) => return self.variable(*variable),
            ExprKind::Address(global) => return format!("&{}", module[*global].name),
            ExprKind::Field { field, .. } => module[*field].name.clone(),
            ExprKind::Call { function, .. } => module[*function].name.clone(),
            ExprKind::At { label, .. } => format!("At[{}]", module[*label].name),
            ExprKind::InMemory { memory, .. } => format!("In[{}]", module[*memory].name),
            ExprKind::Unary(op, _) => format!("{op:?}"),
            ExprKind::Binary(op, ..) => format!("{op:?}"),
            other => format!("{other:?}").chars().take_while(char::is_ascii_alphabetic).collect(),
        };
        format!("{head}({})", self.list(&kind.operands()))
    }

    pub fn block(&self, block: &[Statement]) -> String {
        block.iter().map(|statement| self.statement(statement)).collect::<Vec<_>>().join("; ")
    }

    fn statement(&self, statement: &Statement) -> String {
        let expressions = self.list(&statement.expressions());
        match &statement.kind {
            StatementKind::SetLocal { variable, .. } => format!("{} := {expressions}", self.variable(*variable)),
            StatementKind::Hint(Hint::SetGhost { variable, .. }) => {
                format!("ghost {} := {expressions}", self.variable(*variable))
            }
            StatementKind::Call { callee, result, .. } => {
                let name = match *callee {
                    Callee::Procedure(claim) => self.module[claim].name.clone(),
                    Callee::Alloc(ty) => format!("Alloc[{}]", self.module.type_name(ty)),
                    Callee::Free => "Free".to_owned(),
                };
                let target = result.map_or(String::new(), |result| format!("{} <- ", self.variable(result)));
                format!("{target}{name}({expressions})")
            }
            StatementKind::Require { obligation, .. } => format!("Require[{obligation:?}]({expressions})"),
            StatementKind::If { then, otherwise, .. } => {
                format!("If({expressions}) {{{}}} {{{}}}", self.block(then), self.block(otherwise))
            }
            StatementKind::While(repeated) => {
                format!("While({expressions}) {{{}}} {{{}}}", self.block(&repeated.body), self.block(&repeated.step))
            }
            other => {
                let head: String = format!("{other:?}").chars().take_while(char::is_ascii_alphabetic).collect();
                format!("{head}({expressions})")
            }
        }
    }
}

/// The body of the last claim.
pub fn body(module: &Module) -> String {
    let shown = Shown::new(module);
    shown.block(shown.claim.body())
}

/// The `ensures` of the last claim.
pub fn ensures(module: &Module) -> String {
    let shown = Shown::new(module);
    shown.list(&shown.claim.ensures)
}
