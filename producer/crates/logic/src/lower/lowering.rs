//! The state of the lowering, and what to say when the kernel refuses a term.

use rustc_hash::FxHashMap;
use scopecert_base::diagnostic::Diagnostic;
use scopecert_base::source::Span;
use scopecert_ir::{
    ClaimId, ExprId, ExprKind, IndexVec, LabelId, Module, RegionKind, Type, TypeId, UnaryOp, VariableId,
};
use scopecert_kernel::internals::{self as kernel, Fault, Op, Term, Terms};

use crate::code::Exit;

/// Expanding `after` within `after` takes more than linear work. A source gets this much, and more for each byte.
const FREE_WORK: usize = 1 << 24;
const WORK_PER_BYTE: usize = 64;

pub type Refusable<T> = Result<T, Box<Diagnostic>>;

/// In each table, `Term::NONE` stands for what has not been lowered yet.
pub struct Lowering<'m> {
    pub module: &'m Module,
    pub terms: Terms,
    pub types: IndexVec<TypeId, Term>,
    pub exprs: IndexVec<ExprId, Term>,
    pub variables: IndexVec<VariableId, Term>,
    pub locals: IndexVec<VariableId, Term>,
    pub labels: IndexVec<LabelId, Term>,
    /// The symbol of each claim that is a procedure.
    pub procedures: IndexVec<ClaimId, Term>,
    /// For each type of pointer that is sliced, the symbol of the function that does it.
    pub slices: FxHashMap<TypeId, Term>,
    /// The blocks around the statement at hand that an exit can leave, outermost first.
    pub blocks: Vec<Exit>,
    /// The local that holds the result of the procedure at hand.
    pub result: Term,
    /// That the unit of a frame lies in an allocation which the `frees` of that procedure names, if it names any.
    pub is_freed: Option<Term>,
    /// The variables of the quantifiers around the expression at hand, outermost first.
    /// Those that `fresh` and the frames make have no variable of the source.
    pub binders: Vec<Option<VariableId>>,
    /// The number of the next logical variable of the claim or function at hand.
    next_number: u64,
}

impl<'m> Lowering<'m> {
    pub fn new(module: &'m Module) -> Self {
        let mut terms = Terms::default();
        terms.fuel = FREE_WORK + WORK_PER_BYTE * module.files.iter().map(|file| file.text.len()).sum::<usize>();
        Lowering {
            module,
            terms,
            types: IndexVec::new(),
            exprs: vec![Term::NONE; module.exprs.len()].into(),
            variables: vec![Term::NONE; module.variables.len()].into(),
            locals: vec![Term::NONE; module.variables.len()].into(),
            procedures: vec![Term::NONE; module.claims.len()].into(),
            slices: FxHashMap::default(),
            blocks: Vec::new(),
            result: Term::NONE,
            is_freed: None,
            labels: vec![Term::NONE; module.labels.len()].into(),
            binders: Vec::new(),
            next_number: 0,
        }
    }

    /// Starts a claim or a function. The kernel wants parameter `i` to be the logical variable numbered `i`.
    pub fn enter(&mut self, parameters: &[VariableId]) -> Refusable<()> {
        self.next_number = 0;
        for &parameter in parameters {
            self.number_variable(parameter)?;
        }
        // No label may get the number 0, since that memory is the one that `old` reads.
        self.next_number = self.next_number.max(1);
        Ok(())
    }

    pub fn number_variable(&mut self, id: VariableId) -> Refusable<()> {
        let variable = &self.module[id];
        self.variables[id] = self.next_variable(self.types[variable.ty], variable.span)?;
        Ok(())
    }

    pub fn number_label(&mut self, label: LabelId) -> Refusable<()> {
        self.labels[label] = self.next_variable(Term::MEMORY, self.module[label].span)?;
        Ok(())
    }

    fn next_variable(&mut self, ty: Term, span: Span) -> Refusable<Term> {
        let number = self.next_number;
        self.next_number += 1;
        self.attempt(span, |terms| terms.leaf(Op::Variable, ty, number))
    }

    pub fn parameter_types(&self, parameters: &[VariableId]) -> Vec<Term> {
        parameters.iter().map(|&parameter| self.types[self.module[parameter].ty]).collect()
    }

    /// The names that a certificate keeps for printing: the `parameters`, and then the variables that `formulas` bind,
    /// in the order of the source.
    pub fn names(&self, parameters: &[VariableId], formulas: &[ExprId]) -> Vec<String> {
        let mut bound = Vec::new();
        for expr in formulas.iter().flat_map(|&formula| self.module.subexpressions(formula)) {
            for &variable in self.module[expr].kind.bound_variables() {
                bound.push((self.module[variable].span.start, &self.module[variable].name[..]));
            }
            match self.module[expr].kind {
                ExprKind::ChangesOnly { ref regions, .. } => {
                    bound.push((self.module[expr].span.start, "unit"));
                    let sets = regions.iter().filter(|region| !matches!(region.kind, RegionKind::Place(_)));
                    let plain = sets.filter(|set| self.module[set.expression()].kind.bound_variables().is_empty());
                    bound.extend(plain.map(|set| (set.span.start, "member")));
                }
                ExprKind::Unary(UnaryOp::Fresh, set) if matches!(self.module.type_of(set), Type::Set(_)) => {
                    bound.push((self.module[expr].span.start, "member"));
                }
                _ => {}
            }
        }
        bound.sort_by_key(|&(position, _)| position);
        let parameters = parameters.iter().map(|&parameter| &self.module[parameter].name[..]);
        parameters.chain(bound.into_iter().map(|(_, name)| name)).map(str::to_owned).collect()
    }

    /// Asks the kernel for something on behalf of what is written at `span`.
    pub fn attempt<T>(&mut self, span: Span, work: impl FnOnce(&mut Terms) -> kernel::Result<T>) -> Refusable<T> {
        work(&mut self.terms).map_err(|fault| Box::new(self.explain(&fault).at(span, "")))
    }

    fn explain(&self, fault: &Fault) -> Diagnostic {
        match *fault {
            Fault::Limit { .. } => Diagnostic::error("this is too large once it is expanded")
                .help("name parts of it with predicates or functions"),
            // The written memory would have to be put under the inner quantifier, which the kernel does not do.
            Fault::Condition { found, .. } if self.terms[found].op == Op::Store => {
                Diagnostic::error("a write that depends on a bound variable has a quantifier after it")
                    .help("move the quantifier out of `after(...)`, or into a predicate")
            }
            Fault::Condition { expected, .. } | Fault::Name { expected, .. } => {
                Diagnostic::error(format!("expected {expected}"))
            }
            _ => Diagnostic::error("this is ill-typed"),
        }
    }
}
