//! Contracts, and the parts of clauses that loops share with them.

use scopecert_base::source::Span;

use super::cursor::{Parsed, Parser, error};
use super::keywords;
use crate::acsl::{Behavior, Clause, ClauseKind, Contract, Term, TermKind};
use crate::code::Unsupported;
use crate::token::TokenKind;

/// The words before which `check` and `admit` say how a clause is used, and start no assertion of their own.
const WITH_MODE: &[&str] =
    &["breaks", "continues", "ensures", "exits", "invariant", "lemma", "loop", "requires", "returns"];

impl<'a> Parser<'a> {
    /// In `check exits > 0;` and `check exits: p;`, the word `exits` starts a formula.
    fn at_clause_mode(&self) -> bool {
        matches!(self.text(0), "check" | "admit")
            && WITH_MODE.contains(&self.text(1))
            && self.text(2) != ":"
            && self.is_undeclared(1)
    }

    /// The word that starts the next clause, after any `check` or `admit`.
    pub(super) fn clause_keyword(&self) -> &'a str {
        self.text(usize::from(self.at_clause_mode()))
    }

    /// Takes the `check` or `admit` before a clause, if it has one.
    pub(super) fn clause_mode(&mut self) -> Option<&'a str> {
        if self.at_clause_mode() { Some(&self.advance().text) } else { None }
    }

    /// As many clauses and behaviors as come next.
    pub(super) fn contract(&mut self) -> Parsed<Contract> {
        let start = self.span();
        let mut contract = Contract::default();
        while keywords::CONTRACT.contains(&self.clause_keyword()) {
            if self.eat("behavior") {
                let name = self.word("the name of a behavior")?;
                self.expect(":")?;
                contract.behaviors.push(Behavior { name, assumes: Vec::new(), clauses: Vec::new() });
            } else if self.at("assumes") {
                let keyword = self.advance().span;
                let Some(behavior) = contract.behaviors.last_mut() else {
                    return error("`assumes` can stand only in a behavior", keyword);
                };
                behavior.assumes.push(self.term_and_semicolon()?);
            } else {
                let clause = self.clause()?;
                let is_about_behaviors = matches!(clause.kind, ClauseKind::Complete(_) | ClauseKind::Disjoint(_));
                match contract.behaviors.last_mut() {
                    Some(behavior) if !is_about_behaviors => behavior.clauses.push(clause),
                    _ => contract.clauses.push(clause),
                }
            }
        }
        contract.span = self.since(start);
        Ok(contract)
    }

    /// A contract that must fill the rest of its annotation.
    pub(super) fn function_contract(&mut self) -> Parsed<Contract> {
        let contract = self.contract()?;
        if self.at_kind(TokenKind::AnnotationEnd) {
            return Ok(contract);
        }
        let keyword = self.clause_keyword();
        if keywords::GLOBAL.contains(&keyword) || keywords::CODE.contains(&keyword) {
            return error(
                format!("`{keyword}` cannot stand in a contract, or between it and its function"),
                self.span(),
            );
        }
        Err(self.expected_one_of("a clause of a contract", keywords::CONTRACT))
    }

    fn clause(&mut self) -> Parsed<Clause> {
        let start = self.span();
        let mode = self.clause_mode();
        let keyword = &*self.advance().text;
        let mut kind = match keyword {
            "requires" => ClauseKind::Requires(self.term_and_semicolon()?),
            "ensures" => ClauseKind::Ensures(self.term_and_semicolon()?),
            "terminates" => ClauseKind::Terminates(self.term_and_semicolon()?),
            "exits" => ClauseKind::Exits(self.term_and_semicolon()?),
            "decreases" => self.measure(start)?.map_or_else(ClauseKind::Unsupported, ClauseKind::Decreases),
            "assigns" => {
                let (locations, from) = self.assigns()?;
                ClauseKind::Assigns { locations, from }
            }
            "frees" | "allocates" => {
                let locations = self.locations()?;
                self.expect(";")?;
                if keyword == "frees" { ClauseKind::Frees(locations) } else { ClauseKind::Allocates(locations) }
            }
            "complete" | "disjoint" => {
                self.expect("behaviors")?;
                let names =
                    if self.at(";") { Vec::new() } else { self.separated(|parser| parser.word("a behavior or `;`"))? };
                self.expect(";")?;
                if keyword == "complete" { ClauseKind::Complete(names) } else { ClauseKind::Disjoint(names) }
            }
            _ => {
                self.term_and_semicolon()?;
                ClauseKind::Unsupported(self.unsupported(format!("a `{keyword}` clause"), start))
            }
        };
        if let Some(mode) = mode {
            kind = ClauseKind::Unsupported(self.unsupported(format!("`{mode} {keyword}`"), start));
        }
        Ok(Clause { kind, span: self.since(start) })
    }

    pub(super) fn term_and_semicolon(&mut self) -> Parsed<Term> {
        let term = self.term()?;
        if self.at("=") {
            return Err(Box::new(self.expected("`;`").help("equality is written `==`")));
        }
        self.expect(";")?;
        Ok(term)
    }

    /// The rest of a `decreases` or a `loop variant` that began at `start`.
    pub(super) fn measure(&mut self, start: Span) -> Parsed<Result<Term, Unsupported>> {
        let mut measure = Ok(self.term()?);
        if self.eat("for") {
            self.identifier("the name of a relation")?;
            measure = Err(self.unsupported("a measure that decreases `for` a relation of its own", start));
        }
        self.expect(";")?;
        Ok(measure)
    }

    /// The rest of an `assigns`: its locations, and those of its `\from`.
    pub(super) fn assigns(&mut self) -> Parsed<(Vec<Term>, Option<Vec<Term>>)> {
        let locations = self.locations()?;
        let from = if self.eat("\\from") { Some(self.locations()?) } else { None };
        self.expect(";")?;
        Ok((locations, from))
    }

    pub(super) fn locations(&mut self) -> Parsed<Vec<Term>> {
        let mut locations = self.separated(Self::term)?;
        locations.retain(|location| !is_nothing(location));
        Ok(locations)
    }
}

fn is_nothing(location: &Term) -> bool {
    let TermKind::Apply { name, labels, arguments } = &location.kind else { return false };
    name.text == "\\nothing" && labels.is_empty() && arguments.is_empty()
}
