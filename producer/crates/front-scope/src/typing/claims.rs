//! The claims of a file in their order: lemmas, axioms and programs, and the hints that all claims share.

use rustc_hash::FxHashSet;
use scopecert_base::diagnostic::{Diagnostic, did_you_mean};
use scopecert_base::source::Span;
use scopecert_ir::{Claim, ClaimId, ClaimKind, ExprId, ExprKind, Hint, Trigger, TypeId, UnaryOp, VariableId};
use scopecert_syntax::ast::{self, Name};

use super::checker::{Checked, Checker, Context, Reported};
use super::names::{defined_twice, names_in};
use super::symbols::{ClaimSort, ClaimSymbol, Local, Locals};

/// What a `use` needs to know of the lemma that it names.
struct UsedLemma {
    /// A lemma that has an error is not in the module.
    id: Checked<ClaimId>,
    /// Where its name is declared.
    span: Span,
    parameters: Vec<VariableId>,
}

impl<'a> Checker<'a> {
    /// Types the claims of one file. One that has an error is left out of the module.
    pub fn claims(&mut self, claims: &'a [ast::Claim]) {
        // All names are known first, so that a `use` of a later lemma can be told from one of no lemma.
        for claim in claims {
            self.introduce_claim(claim);
        }
        let mut procedures = Vec::new();
        for written in claims {
            self.start_claim(written);
            let resolve = match &written.body {
                ast::Body::Axiom | ast::Body::Lemma { .. } => Self::value_or_memory_type,
                ast::Body::Program(_) => Self::value_type,
                ast::Body::Procedure(procedure) => {
                    procedures.push(self.contract(written, procedure));
                    continue;
                }
            };
            let parameters = self.parameters(&written.parameters, resolve);
            let Ok(claim) = self.claim(written, parameters.clone()) else {
                if let Ok(parameters) = parameters {
                    self.faulty_claims.insert(&written.name.text, parameters);
                }
                continue;
            };
            self.add_claim(claim);
        }
        // A procedure may call a later one, so the bodies wait until each has its place in the module.
        for procedure in procedures {
            self.procedure_body(procedure);
        }
    }

    /// Puts a claim in the module, unless its name is missing or is that of another.
    pub fn add_claim(&mut self, claim: Claim) -> Option<ClaimId> {
        let symbol = self.claim_symbols.get_mut(claim.name.as_str()).filter(|symbol| !symbol.is_declared_twice)?;
        symbol.id = Some(self.module.claims.push(claim));
        symbol.id
    }

    fn introduce_claim(&mut self, claim: &'a ast::Claim) {
        let name = &claim.name;
        if name.text.is_empty() {
            // The name could not be read.
            return;
        }
        if let Some(first) = self.claim_symbols.get_mut(name.text.as_str()) {
            first.is_declared_twice = true;
            let error = defined_twice(name, first.span);
            self.report(error);
        } else {
            let sort = match claim.body {
                ast::Body::Axiom | ast::Body::Lemma { .. } => ClaimSort::Fact,
                ast::Body::Program(_) => ClaimSort::Program,
                ast::Body::Procedure(_) => ClaimSort::Procedure,
            };
            let symbol = ClaimSymbol { span: name.span, sort, id: None, is_declared_twice: false };
            self.claim_symbols.insert(&name.text, symbol);
            self.refuse_namesake_of_procedure(name);
        }
    }

    /// Forgets the claim before, and sets the context for `claim`.
    pub fn start_claim(&mut self, claim: &ast::Claim) {
        self.in_procedure = matches!(claim.body, ast::Body::Procedure(_));
        self.current_claim = claim.name.span;
        self.locals = Locals::default();
        self.context = if matches!(claim.body, ast::Body::Program(_)) { Context::Assertion } else { Context::Formula };
    }

    /// The clauses and the body of a claim whose `parameters` are in scope.
    fn claim(&mut self, claim: &'a ast::Claim, parameters: Checked<Vec<VariableId>>) -> Checked<Claim> {
        let span = claim.name.span;
        let requires = self.each(&claim.requires, Self::formula);
        let ensures = self.each(&claim.ensures, Self::formula);
        let known_parameters = parameters.as_deref().unwrap_or_default();
        let triggers = self.each(&claim.triggers, |checker, patterns| checker.trigger(patterns, known_parameters));
        let kind = match &claim.body {
            ast::Body::Axiom => ClaimKind::Axiom { triggers: triggers? },
            ast::Body::Lemma { induction, hints } => {
                let induction = induction.as_ref().map(|measure| self.measure(measure)).transpose();
                let hints = self.each(hints, Self::hint);
                ClaimKind::Lemma { triggers: triggers?, induction: induction?, hints: hints? }
            }
            ast::Body::Program(statements) => ClaimKind::Program { body: self.block(statements)? },
            ast::Body::Procedure(_) => unreachable!("a procedure is typed by `contract` and `procedure_body`"),
        };
        Ok(Claim {
            name: claim.name.text.clone(),
            span,
            imported: span.file != 0,
            parameters: parameters?,
            requires: requires?,
            ensures: ensures?,
            kind,
        })
    }

    /// `trigger a, b;`
    fn trigger(&mut self, patterns: &'a [ast::Expr], parameters: &[VariableId]) -> Checked<Trigger> {
        let trigger = self.each(patterns, Self::pattern)?;
        let mut mentioned = FxHashSet::default();
        for part in trigger.iter().flat_map(|&pattern| self.module.subexpressions(pattern)) {
            if let ExprKind::Variable(variable) | ExprKind::InMemory { memory: variable, .. } = self.module[part].kind {
                mentioned.insert(variable);
            }
        }
        let Some(&missing) = parameters.iter().find(|parameter| !mentioned.contains(parameter)) else {
            return Ok(trigger);
        };
        let error = Diagnostic::error(format!("this trigger does not mention `{}`", self.module[missing].name))
            .at(Span { end: patterns[patterns.len() - 1].span.end, ..patterns[0].span }, "")
            .note("a match must give every parameter a value")
            .help("add a term that mentions it, after a comma");
        self.fail(error)
    }

    fn pattern(&mut self, written: &'a ast::Expr) -> Checked<ExprId> {
        let pattern = self.infer(written)?;
        let read = if let ExprKind::Unary(UnaryOp::Widen, read) = self.module[pattern].kind { read } else { pattern };
        if let ExprKind::Variable(_) = self.module[read].kind {
            let error = Diagnostic::error("a parameter alone would match every term").at(written.span, "");
            return self.fail(error.help("write a term around it, such as an application of a function"));
        }
        Ok(pattern)
    }

    /// What an induction is on.
    fn measure(&mut self, written: &'a ast::Expr) -> Checked<ExprId> {
        let measure = self.infer(written)?;
        let ty = self.module[measure].ty;
        let is_application = match self.module[self.module.without_memories(measure)].kind {
            ExprKind::Call { function, .. } => !self.module[function].is_predicate,
            _ => false,
        };
        if ty == TypeId::INT || is_application {
            return Ok(measure);
        }
        let error = Diagnostic::error("induction is on an application of a function, or on an integer")
            .at(written.span, format!("this is {}", self.with_article(ty)))
            .help("write, for instance, `Nodes(x)` for a list, `len(s)` for a sequence or `card(s)` for a set");
        self.fail(error)
    }

    /// The measure of `assert forall x: t :: ... by induction measure;`, which may mention `x`. The formula is given
    /// both as it is `written`, for the names, and `typed`, for the variables that they stand for.
    fn measure_under(
        &mut self,
        mut written: &'a ast::Expr,
        mut typed: ExprId,
        measure: &'a ast::Expr,
    ) -> Checked<ExprId> {
        self.scoped(|checker| {
            while let ast::ExprKind::Quantified { universal: true, bindings, body: written_body } = &written.kind {
                for name in names_in(bindings) {
                    let ExprKind::Quantified { variable, body, .. } = checker.module[typed].kind else {
                        unreachable!("each bound name has a quantifier of its own");
                    };
                    checker.locals.push(&name.text, Local::Variable(variable));
                    checker.locals.binders += 1;
                    typed = body;
                }
                written = written_body;
            }
            checker.measure(measure)
        })
    }

    pub fn hint(&mut self, hint: &'a ast::Hint) -> Checked<Hint> {
        match hint {
            ast::Hint::Assert { formula: written, induction } => {
                let formula = self.formula(written)?;
                let induction = induction.as_ref().map(|measure| self.measure_under(written, formula, measure));
                Ok(Hint::Assert { formula, induction: induction.transpose()? })
            }
            ast::Hint::Use { lemma: name, arguments, span } => {
                let lemma = self.lemma(name).inspect_err(|_| self.check_alone(arguments))?;
                let arguments = self.arguments(name, lemma.span, &lemma.parameters, arguments)?;
                Ok(Hint::Use { lemma: lemma.id?, arguments, span: *span })
            }
            ast::Hint::Let { name, value } => {
                let value = self.infer(value);
                let variable = self.declare(name, value.map(|value| self.module[value].ty))?;
                Ok(Hint::Let { variable, value: value? })
            }
        }
    }

    /// The lemma or axiom that a `use` names.
    fn lemma(&mut self, name: &Name) -> Checked<UsedLemma> {
        let Name { text, span } = name;
        let Some(&symbol) = self.claim_symbols.get(text.as_str()) else {
            return if self.lost.may_include(text) { Err(Reported) } else { self.fail(self.no_such_lemma(name)) };
        };
        if symbol.is_declared_twice {
            return Err(Reported);
        }
        self.require_imported(text, *span, symbol.span)?;
        let error = match symbol.id {
            _ if symbol.sort != ClaimSort::Fact => {
                Diagnostic::error(format!("`{text}` is {}, not a lemma", symbol.sort.noun()))
            }
            _ if symbol.span.file == span.file && symbol.span.start > span.start => {
                Diagnostic::error(format!("`{text}` is used before it is stated"))
                    .help("a claim sees only the lemmas before it: move this one up")
            }
            Some(id) => {
                return Ok(UsedLemma { id: Ok(id), span: symbol.span, parameters: self.module[id].parameters.clone() });
            }
            None if symbol.span == self.current_claim => Diagnostic::error(format!("`{text}` cannot use itself"))
                .help("to prove it from smaller cases, add a clause `induction f(x);`"),
            // The lemma has an error of its own. If that is not in its parameters, the arguments can still be checked.
            None => {
                let parameters = self.faulty_claims.get(text.as_str()).ok_or(Reported)?.clone();
                return Ok(UsedLemma { id: Err(Reported), span: symbol.span, parameters });
            }
        };
        self.fail(error.at(*span, "").also(symbol.span, "stated here"))
    }

    pub fn names_of_claims(&self, sort: ClaimSort) -> impl Iterator<Item = &'a str> {
        self.claim_symbols.iter().filter(move |(_, symbol)| symbol.sort == sort).map(|(&name, _)| name)
    }

    fn no_such_lemma(&self, Name { text, span }: &Name) -> Diagnostic {
        if let Some(&symbol) = self.symbols.get(text.as_str()) {
            return self.misused(text, *span, symbol, "a lemma").help("to state a fact, write `assert A;`");
        }
        let lemmas = self.names_of_claims(ClaimSort::Fact);
        Diagnostic::error(format!("unknown lemma `{text}`")).at(*span, "").maybe_help(did_you_mean(text, lemmas))
    }
}
