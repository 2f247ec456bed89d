//! Writes a guess as source text that means the same in a clause of its loop.

use rustc_hash::FxHashMap;
use scopecert_ir::{BinaryOp, Claim, ExprId, ExprKind, Module, Quantifier, TypeId, UnaryOp, VariableId};

use crate::named_constants::named_constants;

/// How tightly an expression binds, from the loosest on.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Level {
    Quantifier,
    Equivalence,
    Implication,
    Or,
    And,
    Conditional,
    OrElse,
    AndThen,
    Comparison,
    Sum,
    Product,
    Prefix,
    Postfix,
}

pub struct Printer<'m> {
    module: &'m Module,
    constants: FxHashMap<i128, &'m str>,
    /// The names that a bound variable must not take.
    taken: Vec<String>,
    bound: Vec<(VariableId, String)>,
    is_procedure: bool,
    is_in_old: bool,
}

impl<'m> Printer<'m> {
    /// `source` is the module as it was written, and `module` its copy with the guesses.
    pub fn new(source: &'m Module, module: &'m Module, claim: &Claim) -> Self {
        Printer {
            module,
            constants: named_constants(source, claim).into_iter().collect(),
            taken: Vec::new(),
            bound: Vec::new(),
            is_procedure: claim.procedure().is_some(),
            is_in_old: false,
        }
    }

    pub fn print(&mut self, expr: ExprId) -> String {
        let module = self.module;
        let binders: Vec<_> = module.subexpressions(expr).filter_map(|part| binder(&module[part].kind)).collect();
        let name = |part: ExprId| match module[part].kind {
            ExprKind::Address(global) => Some(module[global].name.clone()),
            ExprKind::Call { function, .. } => Some(module[function].name.clone()),
            ExprKind::Int(number) => self.constants.get(&number).map(|&name| name.to_owned()),
            ExprKind::Local(free) | ExprKind::Variable(free) if !binders.contains(&free) => {
                Some(module[free].name.clone())
            }
            _ => None,
        };
        self.taken = module.subexpressions(expr).filter_map(name).collect();
        self.at(Level::Quantifier, expr)
    }

    /// With brackets, if it binds more loosely than `least`.
    fn at(&mut self, least: Level, expr: ExprId) -> String {
        let (level, text) = self.bare(expr);
        if level < least { format!("({text})") } else { text }
    }

    fn list(&mut self, items: &[ExprId]) -> String {
        items.iter().map(|&item| self.at(Level::Quantifier, item)).collect::<Vec<_>>().join(", ")
    }

    fn applied(&mut self, name: &str, arguments: &[ExprId]) -> (Level, String) {
        (Level::Postfix, format!("{name}({})", self.list(arguments)))
    }

    fn bare(&mut self, expr: ExprId) -> (Level, String) {
        let module = self.module;
        let text = match module[expr].kind {
            ExprKind::Int(number) if number < 0 => return (Level::Prefix, number.to_string()),
            ExprKind::Int(number) => self.constants.get(&number).map_or(number.to_string(), |&name| name.to_owned()),
            ExprKind::Bool(value) => value.to_string(),
            ExprKind::Nil => "nil".to_owned(),
            ExprKind::Undefined => "undefined".to_owned(),
            ExprKind::Now => "now".to_owned(),
            ExprKind::Local(local) => module[local].name.clone(),
            ExprKind::Variable(variable) => self.variable(variable),
            ExprKind::Address(_) | ExprKind::Field { .. } | ExprKind::Element { .. } => {
                return (Level::Prefix, format!("&{}", self.place(expr).1));
            }
            ExprKind::Load(address) => return self.place(address),
            ExprKind::Unary(op, operand) => return self.unary(op, operand, module[expr].ty),
            ExprKind::Binary(op, left, right) => return self.binary(op, left, right),
            ExprKind::If { condition, then, otherwise } => {
                let [condition, then, otherwise] = [condition, then, otherwise].map(|one| self.at(Level::OrElse, one));
                return (Level::Conditional, format!("{condition} ? {then} : {otherwise}"));
            }
            ExprKind::Quantified { quantifier, variable, body } => return self.quantified(quantifier, variable, body),
            ExprKind::Call { function, ref arguments } => return self.applied(&module[function].name, arguments),
            ExprKind::Set(ref items) => format!("{{{}}}", self.list(items)),
            ExprKind::Seq(ref items) => format!("[{}]", self.list(items)),
            ExprKind::Slice { pointer, low, high } => {
                let [low, high] = [low, high].map(|bound| self.at(Level::Sum, bound));
                format!("{}[{low}..{high}]", self.at(Level::Postfix, pointer))
            }
            ExprKind::Old(body) => {
                let was_in_old = std::mem::replace(&mut self.is_in_old, true);
                let text = format!("old({})", self.list(&[body]));
                self.is_in_old = was_in_old;
                text
            }
            ExprKind::Scope(body) => return self.applied("scope", &[body]),
            ExprKind::Map(_)
            | ExprKind::At { .. }
            | ExprKind::InMemory { .. }
            | ExprKind::After { .. }
            | ExprKind::ChangesOnly { .. }
            | ExprKind::Comprehension { .. } => {
                unreachable!("`Site::can_say` lets no guess have this")
            }
        };
        (Level::Postfix, text)
    }

    /// In the body of a procedure, the name of a parameter stands for its value on entry only inside `old`.
    fn variable(&self, variable: VariableId) -> String {
        let name = &self.module[variable].name;
        match self.bound.iter().rfind(|(bound, _)| *bound == variable) {
            Some((_, name)) => name.clone(),
            None if self.is_procedure && !self.is_in_old => format!("old({name})"),
            None => name.clone(),
        }
    }

    fn quantified(&mut self, quantifier: Quantifier, variable: VariableId, body: ExprId) -> (Level, String) {
        let mut name = self.module[variable].name.clone();
        while self.taken.contains(&name) || self.bound.iter().any(|(_, other)| *other == name) {
            name.push('_');
        }
        let word = if quantifier == Quantifier::Forall { "forall" } else { "exists" };
        let head = format!("{word} {name}: {}", self.module.type_name(self.module[variable].ty));
        self.bound.push((variable, name));
        let body = self.at(Level::Quantifier, body);
        self.bound.pop();
        (Level::Quantifier, format!("{head} :: {body}"))
    }

    /// The place at `address`.
    fn place(&mut self, address: ExprId) -> (Level, String) {
        let module = self.module;
        let text = match module[address].kind {
            ExprKind::Address(global) => module[global].name.clone(),
            ExprKind::Field { record, field } if module[record].kind.is_address() => {
                format!("{}.{}", self.place(record).1, module[field].name)
            }
            ExprKind::Field { record, field } => format!("{}->{}", self.at(Level::Postfix, record), module[field].name),
            ExprKind::Element { array, index } => match self.place(array) {
                (Level::Postfix, array) => format!("{array}[{}]", self.list(&[index])),
                (_, array) => format!("({array})[{}]", self.list(&[index])),
            },
            ExprKind::Binary(BinaryOp::Shift, pointer, index) => {
                format!("{}[{}]", self.at(Level::Postfix, pointer), self.list(&[index]))
            }
            _ => return (Level::Prefix, format!("*{}", self.at(Level::Postfix, address))),
        };
        (Level::Postfix, text)
    }

    fn unary(&mut self, op: UnaryOp, operand: ExprId, result: TypeId) -> (Level, String) {
        let name = match op {
            UnaryOp::Widen | UnaryOp::ToAnyPointer => return self.bare(operand),
            UnaryOp::Negate => return (Level::Prefix, format!("-{}", self.at(Level::Postfix, operand))),
            UnaryOp::Not => return self.negation(operand),
            UnaryOp::Narrow => self.module.type_name(result),
            UnaryOp::Block | UnaryOp::InHeap | UnaryOp::Unique | UnaryOp::PtrInit => format!("{op:?}"),
            _ => format!("{op:?}").to_lowercase(),
        };
        self.applied(&name, &[operand])
    }

    fn negation(&mut self, operand: ExprId) -> (Level, String) {
        match self.module[operand].kind {
            ExprKind::Binary(BinaryOp::Equal, left, right) => self.comparison("!=", left, right),
            ExprKind::Binary(BinaryOp::In, left, right) => self.comparison("!in", left, right),
            _ => (Level::Prefix, format!("!{}", self.at(Level::Postfix, operand))),
        }
    }

    fn comparison(&mut self, symbol: &str, left: ExprId, right: ExprId) -> (Level, String) {
        self.infix(symbol, Level::Comparison, (Level::Sum, left), (Level::Sum, right))
    }

    fn infix(&mut self, symbol: &str, level: Level, left: (Level, ExprId), right: (Level, ExprId)) -> (Level, String) {
        (level, format!("{} {symbol} {}", self.at(left.0, left.1), self.at(right.0, right.1)))
    }

    fn binary(&mut self, op: BinaryOp, left: ExprId, right: ExprId) -> (Level, String) {
        use BinaryOp::*;
        // `low <= k && k < high` is written as a chain.
        if let Some((symbol, last)) = self.continuation(left, right).filter(|_| op == AndThen) {
            let start = self.at(Level::Comparison, left);
            return (Level::AndThen, format!("{start} {symbol} {}", self.at(Level::Sum, last)));
        }
        let (symbol, level, of_left, of_right) = match op {
            Span => return self.applied("span", &[left, right]),
            Lookup | Index => {
                return (Level::Postfix, format!("{}[{}]", self.at(Level::Postfix, left), self.list(&[right])));
            }
            Equal if self.module[left].ty == TypeId::BOOL => {
                ("<==>", Level::Equivalence, Level::Conditional, Level::Conditional)
            }
            Equal => return self.comparison("==", left, right),
            Less => return self.comparison("<", left, right),
            AtMost => return self.comparison("<=", left, right),
            In => return self.comparison("in", left, right),
            Subset => return self.comparison("subset", left, right),
            Implies => ("==>", Level::Implication, Level::Or, Level::Implication),
            Or => ("or", Level::Or, Level::And, Level::And),
            And => ("and", Level::And, Level::And, Level::AndThen),
            OrElse => ("||", Level::OrElse, Level::OrElse, Level::AndThen),
            AndThen => ("&&", Level::AndThen, Level::AndThen, Level::Comparison),
            Add | Shift => ("+", Level::Sum, Level::Sum, Level::Product),
            Subtract | Distance => ("-", Level::Sum, Level::Sum, Level::Product),
            Union => ("union", Level::Sum, Level::Sum, Level::Product),
            Minus => ("\\", Level::Sum, Level::Sum, Level::Product),
            Override => ("++", Level::Sum, Level::Sum, Level::Product),
            Concat => ("^", Level::Sum, Level::Sum, Level::Product),
            Multiply => ("*", Level::Product, Level::Product, Level::Prefix),
            Divide => ("/", Level::Product, Level::Product, Level::Prefix),
            Remainder => ("%", Level::Product, Level::Product, Level::Prefix),
            Inter => ("inter", Level::Product, Level::Product, Level::Prefix),
        };
        self.infix(symbol, level, (of_left, left), (of_right, right))
    }

    /// If `first` is `a <= b` and `second` is `b < c`, that is `<` and `c`.
    fn continuation(&self, first: ExprId, second: ExprId) -> Option<(&'static str, ExprId)> {
        let order = |formula: ExprId| match self.module[formula].kind {
            ExprKind::Binary(BinaryOp::Less, left, right) => Some((left, "<", right)),
            ExprKind::Binary(BinaryOp::AtMost, left, right) => Some((left, "<=", right)),
            _ => None,
        };
        let ((_, _, middle), (start, symbol, last)) = (order(first)?, order(second)?);
        (middle == start).then_some((symbol, last))
    }
}

fn binder(kind: &ExprKind) -> Option<VariableId> {
    if let ExprKind::Quantified { variable, .. } = *kind { Some(variable) } else { None }
}
