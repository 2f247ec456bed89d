//! Lemmas, axioms and programs, and the hints that they share.

use scopecert_base::diagnostic::{Diagnostic, did_you_mean};
use scopecert_base::source::Span;
use scopecert_kernel::internals::{Op, Statement, Term};
use scopecert_logic::model::{Body, Claim, Command, Hint, Located};
use scopecert_syntax::ast::{self, Expr, ExprKind, Name};

use super::names::{Local, defined_twice};
use super::{Checked, Checker, Context, Reported};

impl<'a> Checker<'a> {
    /// Types the claims of one file. A faulty one is reported and left out.
    pub(super) fn claims(&mut self, claims: &'a [ast::Claim]) {
        let named = self.each(claims, |checker, claim| match checker.claim_names.get(claim.name.text.as_str()) {
            Some((_, first)) => checker.fail(defined_twice(&claim.name, first.name.span)),
            None => {
                checker.claim_names.insert(&claim.name.text, (None, claim));
                Ok(())
            }
        });
        if named.is_ok() {
            let _reported = self.each(claims, |checker, written| {
                let claim = checker.claim(written)?;
                checker.claim_names.insert(&written.name.text, (Some(checker.claims.len()), written));
                checker.claims.push(claim);
                Ok(())
            });
        }
    }

    fn claim(&mut self, claim: &'a ast::Claim) -> Checked<Claim> {
        let span = claim.name.span;
        self.current_claim = span;
        let parameters = self.enter(&claim.parameters)?;
        self.context = if matches!(claim.body, ast::Body::Program(_)) { Context::Assertion } else { Context::Formula };
        let (requires, ensures) = (self.each(&claim.requires, Self::formula), self.each(&claim.ensures, Self::formula));
        let names = std::mem::take(&mut self.locals.written);
        let triggers = self.each(&claim.triggers, |checker, patterns| checker.trigger(patterns, &claim.parameters));
        let (body, program) = match &claim.body {
            ast::Body::Axiom => (Body::Axiom { triggers: triggers? }, None),
            ast::Body::Lemma { induction, hints } => {
                let induction = induction.as_ref().map(|measure| self.measure(measure)).transpose();
                let hints = self.each(hints, Self::hint);
                (Body::Lemma { triggers: triggers?, induction: induction?, hints: hints? }, None)
            }
            ast::Body::Program(statements) => {
                let commands = self.block(statements)?;
                let program = Command::program(&commands, &mut self.terms);
                (Body::Program(commands), Some((self.accepted(program, span)?, super::commands::is_total(statements))))
            }
        };
        let (requires, ensures) = (requires?, ensures?);
        let terms = |formulas: &[Located]| formulas.iter().map(|formula| formula.term).collect();
        let statement = Statement { parameters, requires: terms(&requires), ensures: terms(&ensures), program };
        let goal = statement.goal(&mut self.terms);
        self.accepted(goal, span)?;
        let (name, imported) = (claim.name.text.clone(), span.file != 0);
        Ok(Claim { name, span, imported, statement, names, requires, ensures, body })
    }

    pub(super) fn formula(&mut self, expr: &'a Expr) -> Checked<Located> {
        self.specification(expr, Some(Term::BOOL))
    }

    /// The whole expression of a clause or a hint, of type `ty` if that is given.
    pub(super) fn specification(&mut self, expr: &'a Expr, ty: Option<Term>) -> Checked<Located> {
        let located = match ty {
            Some(ty) => self.check(expr, ty)?,
            None => self.infer(expr)?,
        };
        self.expanded(&located)?;
        Ok(located)
    }

    fn trigger(&mut self, patterns: &'a [Expr], parameters: &'a [ast::Binding]) -> Checked<Vec<Term>> {
        let terms = self.each(patterns, |checker, pattern| {
            let located = checker.specification(pattern, None)?;
            if checker.terms[located.term].op == Op::Variable {
                let error = Diagnostic::error("a parameter alone would match every term").at(pattern.span, "");
                return checker.fail(error.help("write a term around it, such as an application of a function"));
            }
            Ok(located.term)
        })?;
        let mut mentioned = vec![false; super::declarations::count(parameters)];
        for &term in &terms {
            let leave = |terms: &mut scopecert_kernel::internals::Terms, node: Term, _| {
                if terms[node].op == Op::Variable {
                    mentioned[terms[node].payload() as usize] = true;
                }
                Ok(node)
            };
            let walked = self.terms.rewrite(term, |_, _, _| Ok(None), leave);
            self.accepted(walked, patterns[0].span)?;
        }
        let names = parameters.iter().flat_map(|binding| &binding.names);
        let Some((missing, _)) = names.zip(mentioned).find(|&(_, mentioned)| !mentioned) else { return Ok(terms) };
        let error = Diagnostic::error(format!("this trigger does not mention `{}`", missing.text))
            .at(Span { end: patterns[patterns.len() - 1].span.end, ..patterns[0].span }, "")
            .note("a match must give every parameter a value")
            .help("add a term that mentions it, after a comma");
        self.fail(error)
    }

    /// What an induction is on.
    fn measure(&mut self, expr: &'a Expr) -> Checked<Located> {
        let measure = self.specification(expr, None)?;
        let node = &self.terms[measure.term];
        if node.ty == Term::INT || node.op == Op::Call && self.terms[node.slots[0]].op == Op::Function {
            return Ok(measure);
        }
        let error = Diagnostic::error("induction is on an application of a function, or on an integer")
            .at(expr.span, format!("this is {}", self.with_article(node.ty)))
            .help("write, for instance, `Nodes(x)` for a list, `len(s)` for a sequence or `card(s)` for a set");
        self.fail(error)
    }

    /// A measure that may mention the variables of the `forall`s that `formula` starts with.
    fn measure_under(&mut self, mut formula: &'a Expr, measure: &'a Expr) -> Checked<Located> {
        self.scoped(|checker| {
            while let ExprKind::Quantified { universal: true, bindings, body } = &formula.kind {
                checker.bind(bindings)?;
                formula = body;
            }
            checker.measure(measure)
        })
    }

    pub(super) fn hint(&mut self, hint: &'a ast::Hint) -> Checked<Hint> {
        match hint {
            ast::Hint::Assert { formula: written, induction } => {
                let formula = self.formula(written)?;
                let induction = induction.as_ref().map(|measure| self.measure_under(written, measure)).transpose()?;
                Ok(Hint::Assert { formula, induction })
            }
            ast::Hint::Use { lemma, arguments, span } => {
                let claim = self.lemma(lemma)?;
                let (definition, types) = (self.claims[claim].span, self.claims[claim].statement.parameters.clone());
                let arguments = self.arguments(lemma, definition, &types, arguments)?;
                self.each(&arguments, Self::expanded)?;
                Ok(Hint::Use {
                    claim,
                    arguments: arguments.iter().map(|argument| argument.term).collect(),
                    span: *span,
                })
            }
            ast::Hint::Let { name, value } => {
                let value = self.specification(value, None).inspect_err(|_| self.locals.push(name, Local::Faulty))?;
                let variable = self.new_variable(self.type_of(&value), name.span)?;
                self.locals.push(name, Local::Logical(variable));
                Ok(Hint::Let { variable, value })
            }
        }
    }

    /// The place in `claims` of the lemma or axiom that a `use` names.
    fn lemma(&mut self, name: &Name) -> Checked<usize> {
        let Name { text, span } = name;
        let is_lemma = |claim: &ast::Claim| !matches!(claim.body, ast::Body::Program(_));
        let Some(&(index, claim)) = self.claim_names.get(text.as_str()) else {
            if let Some(&global) = self.globals.get(text.as_str()) {
                return self
                    .fail(self.misused(text, *span, global, "a lemma").help("to state a fact, write `assert A;`"));
            }
            let lemmas = self.claim_names.iter().filter(|(_, (_, claim))| is_lemma(claim)).map(|(&name, _)| name);
            let error = Diagnostic::error(format!("unknown lemma `{text}`")).at(*span, "");
            return self.fail(error.maybe_help(did_you_mean(text, lemmas)));
        };
        let definition = claim.name.span;
        self.imported(text, *span, definition)?;
        let error = match index {
            _ if !is_lemma(claim) => Diagnostic::error(format!("`{text}` is a program, not a lemma")),
            Some(index) => return Ok(index),
            None if definition == self.current_claim => Diagnostic::error(format!("`{text}` cannot use itself"))
                .help("to prove it from smaller cases, add a clause `induction f(x);`"),
            None if definition.file == span.file && definition.start > span.start => {
                Diagnostic::error(format!("`{text}` is used before it is stated"))
                    .help("a claim sees only the lemmas before it: move this one up")
            }
            None => return Err(Reported),
        };
        self.fail(error.at(*span, "").also(definition, "stated here"))
    }
}
