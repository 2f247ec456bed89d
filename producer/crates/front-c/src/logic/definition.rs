//! Logic functions, predicates, lemmas and axioms.
//!
//! | Definition | Becomes |
//! | --- | --- |
//! | A recursive one, or a logic function that is a term of the target | A function |
//! | Any other predicate | A predicate, with a parameter for each label if it has several |
//! | Any other logic function, such as one with two labels or a quantifier | Nothing: it is expanded at each use |
//!
//! A pointer parameter that is only ever read through needs no guard against null in the body, because each use passes
//! the pointer through which it is read. For a lemma, the case of null is then an instance of the others.
//!
//! The body depends on these [`Traits`], and they on the body. So it is translated on the best hope, and again until the
//! two agree.

use scopecert_syntax_c::acsl::{Binder, DefinitionKind, Term, TermKind};

use super::context::{Context, Form, Moment};
use crate::error::{Result, invalid, unsupported};
use crate::symbols::{DefinitionId, Fact, Traits, variable};
use crate::target::expr::{Expr, Op, Variable};
use crate::target::item::{Contract, Item};
use crate::target::memories::{NOW, settle};
use crate::translator::Translator;
use crate::types::Type;

/// How many definitions may be under way at once, each used by the one before it.
pub const LONGEST_CHAIN: usize = 100;

/// One translation of a body.
struct Draft {
    parameters: Vec<Variable>,
    /// The ranges of the parameters that have a C type.
    ranges: Vec<Expr>,
    /// A function that gives a struct has several.
    scalars: Vec<Expr>,
}

impl Translator<'_> {
    /// Translates a definition, unless that is done or under way.
    pub fn definition(&mut self, id: DefinitionId) -> Result<()> {
        if let Some(position) = self.open_definitions.iter().position(|&open| open == id) {
            self.note_recursion(position);
            return Ok(());
        }
        if self.open_definitions.len() > LONGEST_CHAIN {
            let what = format!("a chain of more than {LONGEST_CHAIN} definitions that each use a later one");
            return Err(unsupported(what, self.definitions[id].head.span));
        }
        if self.definitions[id].item.is_none() {
            self.open_definitions.push(id);
            let item = self.settled_item(id).and_then(|item| self.like_its_twin(id, item));
            self.open_definitions.pop();
            self.definitions[id].item = Some(item);
        }
        self.definitions[id].item.iter().try_for_each(|item| item.as_ref().map(drop).map_err(Clone::clone))
    }

    /// The open definitions from this position on call each other. Those inside are finished first, so what they take
    /// the outermost to be must be final.
    fn note_recursion(&mut self, position: usize) {
        let cycle = &self.open_definitions[position..];
        for &member in cycle {
            let traits = &mut self.definitions[member].traits;
            traits.is_recursive = true;
            if cycle.len() > 1 {
                traits.is_only_read_through.fill(false);
                traits.reads_memory = true;
            }
        }
    }

    fn like_its_twin(&mut self, id: DefinitionId, item: Option<Item>) -> Result<Option<Item>> {
        let Some(twin) = self.definitions[id].twin else { return Ok(item) };
        self.definition(twin)?;
        let is_same = match (&self.definitions[twin].item, &item) {
            (
                Some(Ok(Some(Item::Definition { parameters, body, .. }))),
                Some(Item::Definition { parameters: own, body: own_body, .. }),
            ) => parameters == own && body == own_body,
            (
                Some(Ok(Some(Item::Lemma { parameters, contract, .. }))),
                Some(Item::Lemma { parameters: own, contract: own_contract, .. }),
            ) => parameters == own && contract == own_contract,
            (_, own) => own.is_none(),
        };
        if !is_same {
            return Err(unsupported(
                "a definition that means two things in two files of one program",
                self.definitions[id].head.span,
            ));
        }
        Ok(item)
    }

    fn settled_item(&mut self, id: DefinitionId) -> Result<Option<Item>> {
        let unit = self.definitions[id].unit;
        loop {
            let hoped = self.definitions[id].traits.clone();
            let item = self.apart(unit, |translator| {
                let draft = translator.draft(id)?;
                translator.learn_traits(id, &draft);
                if translator.definitions[id].traits == hoped { translator.item(id, draft).map(Some) } else { Ok(None) }
            })?;
            if let Some(item) = item {
                return Ok(item);
            }
        }
    }

    fn draft(&mut self, id: DefinitionId) -> Result<Draft> {
        let syntax = self.definitions[id].syntax;
        let signature = self.signature(id)?;
        let mut parameters = Vec::new();
        let mut labels = Vec::new();
        for label in &syntax.labels {
            let memory = if syntax.labels.len() == 1 { NOW.to_owned() } else { self.frame.names.for_user(&label.text) };
            parameters.extend((memory != NOW).then(|| variable(memory.clone(), "memory".into(), label)));
            labels.push((label.text.clone(), Moment::new(&memory)));
        }
        let mut context = Context::on_return().of_definition(labels, Some(Moment::new(NOW)));
        context.form = match &syntax.kind {
            _ if self.definitions[id].traits.is_recursive => Form::Recursion,
            DefinitionKind::Function { result: Some(_), .. } => Form::Term,
            _ => Form::Formula,
        };
        let (binders, body) = match syntax.kind {
            DefinitionKind::Function { .. } => (signature.binders.iter().collect(), &syntax.body),
            _ => leading_binders(&syntax.body),
        };
        let bound = self.bind_all(binders, &context)?;
        parameters.extend(bound.variables);

        let flags = &mut self.definitions[id].traits.is_only_read_through;
        if flags.len() != parameters.len() {
            *flags = parameters.iter().map(|parameter| parameter.ty.starts_with("ptr<")).collect();
        }
        let not_null = parameters.iter().zip(flags).filter(|(_, flag)| **flag);
        self.frame.facts.extend(not_null.map(|(parameter, _)| Fact::NotNil(Expr::name(&parameter.name))));
        let value = self.term(body, &bound.context)?;
        let scalars = self.coerce(value, &signature.result, body.span)?.scalars;
        Ok(Draft { parameters, ranges: bound.ranges, scalars })
    }

    fn learn_traits(&mut self, id: DefinitionId, draft: &Draft) {
        let old = &self.definitions[id].traits;
        let is_only_read = |parameter: &Variable| {
            draft.scalars.iter().all(|scalar| self.only_reads_through(scalar, &parameter.name, false))
        };
        let facts = draft.scalars.first().map(|body| self.facts_of(body, true)).unwrap_or_default();
        let is_not_null =
            |parameter: &Variable| !old.is_recursive && facts.contains(&Fact::NotNil(Expr::name(&parameter.name)));
        let flags = draft.parameters.iter().zip(&old.is_only_read_through);
        self.definitions[id].traits = Traits {
            is_only_read_through: flags.map(|(parameter, &hoped)| hoped && is_only_read(parameter)).collect(),
            is_not_null: draft.parameters.iter().map(is_not_null).collect(),
            reads_memory: old.reads_memory
                || draft.scalars.iter().any(|scalar| scalar.has(&|part| matches!(part.op, Op::At { .. }))),
            is_recursive: old.is_recursive,
        };
    }

    /// Whether `expr` uses `pointer` only to read through it. `is_read` says that `expr` itself is used so.
    fn only_reads_through(&self, expr: &Expr, pointer: &str, is_read: bool) -> bool {
        if expr.as_name() == Some(pointer) {
            return is_read;
        }
        let is_operand_read = |position: usize| match &expr.op {
            Op::Dereference => true,
            Op::Shift => is_read && position == 0,
            Op::Call(name) => {
                self.traits_of(name).is_some_and(|traits| traits.is_only_read_through.get(position) == Some(&true))
            }
            _ => false,
        };
        expr.operands
            .iter()
            .enumerate()
            .all(|(position, operand)| self.only_reads_through(operand, pointer, is_operand_read(position)))
    }

    fn item(&mut self, id: DefinitionId, draft: Draft) -> Result<Option<Item>> {
        let syntax = self.definitions[id].syntax;
        let mut head = self.definitions[id].head.clone();
        let result = self.signature(id)?.result;
        if let Type::Struct(_) = result {
            return Ok(None);
        }
        let body = settle(&draft.scalars[0], NOW, &mut self.frame.names, syntax.body.span)?;
        let DefinitionKind::Function { result: written_result, .. } = &syntax.kind else {
            return Ok(Some(self.lemma(id, draft, body)));
        };
        let is_recursive = self.definitions[id].traits.is_recursive;
        if written_result.is_some() || is_recursive {
            let is_formula = |part: &Expr| {
                matches!(part.op, Op::Quantifier(..) | Op::At { .. }) || part.op == Op::Call("defined".into())
            };
            match (syntax.labels.len() > 1 || body.has(&is_formula), is_recursive) {
                (false, _) => head.ty = self.logical(&result),
                (true, false) => return Ok(None),
                (true, true) => {
                    return Err(invalid(
                        "a recursive definition may hold no quantifier, and has one label at most",
                        head.span,
                    ));
                }
            }
        }
        Ok(Some(Item::Definition { head, parameters: draft.parameters, body }))
    }

    /// The premises of a lemma become its `requires`, and its variables its parameters.
    fn lemma(&self, id: DefinitionId, draft: Draft, mut body: Expr) -> Item {
        let definition = &self.definitions[id];
        let mut parameters = draft.parameters;
        let not_null = parameters.iter().zip(&definition.traits.is_only_read_through).filter(|(_, flag)| **flag);
        let mut requires: Vec<Expr> =
            not_null.map(|(parameter, _)| Expr::name(&parameter.name).differs_from_nil()).collect();
        requires.extend(draft.ranges);
        loop {
            match &body.op {
                Op::Implies => requires.push(body.operands[0].clone()),
                Op::Quantifier("forall", variables) => parameters.extend(variables.clone()),
                _ => break,
            }
            body = body.operands[body.operands.len() - 1].clone();
        }
        let is_axiom = matches!(definition.syntax.kind, DefinitionKind::Axiom);
        Item::Lemma {
            is_axiom,
            head: definition.head.clone(),
            parameters,
            contract: Contract { requires, ensures: vec![body], ..Contract::default() },
        }
    }
}

/// The variables of the `\forall`s that a formula starts with, and the rest of it.
fn leading_binders(mut formula: &Term) -> (Vec<&Binder>, &Term) {
    let mut all = Vec::new();
    while let TermKind::Forall(binders, body) = &formula.kind {
        all.extend(binders);
        formula = body;
    }
    (all, formula)
}
