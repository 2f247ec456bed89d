//! The terms and predicates of ACSL, by precedence climbing: their infix operators, names and ranges.

use scopecert_base::diagnostic::Diagnostic;
use scopecert_base::source::Span;

use super::cursor::{Parsed, Parser, error};
use super::operators::{self, LogicInfix, Operator, Precedence};
use crate::acsl::{Term, TermKind};
use crate::code::{Relation, Unsupported};
use crate::token::TokenKind;

pub fn unsupported_term(unsupported: Unsupported) -> Term {
    Term { span: unsupported.span, kind: TermKind::Unsupported(unsupported) }
}

impl Parser<'_> {
    /// A term that a bracket, a comma or a semicolon ends.
    pub(super) fn term(&mut self) -> Parsed<Term> {
        self.term_awaiting_colon(false)
    }

    fn term_awaiting_colon(&mut self, awaits_colon: bool) -> Parsed<Term> {
        let outside = std::mem::replace(&mut self.awaits_colon, awaits_colon);
        let term = self.open_term();
        self.awaits_colon = outside;
        term
    }

    /// A term that runs as far to the right as the one around it may, as the body of a quantifier does.
    pub(super) fn open_term(&mut self) -> Parsed<Term> {
        self.term_from(Precedence::Conditional)
    }

    /// A term, or a range `a .. b`, which stands only between brackets.
    pub(super) fn term_or_range(&mut self) -> Parsed<Term> {
        let start = self.span();
        let mut low = None;
        if !self.at("..") {
            let term = self.term()?;
            if !self.at("..") {
                return Ok(term);
            }
            low = Some(Box::new(term));
        }
        self.deepen(1)?;
        self.advance();
        let high = if matches!(self.text(0), ")" | "]") { None } else { Some(Box::new(self.term()?)) };
        Ok(Term { kind: TermKind::Range(low, high), span: self.since(start) })
    }

    /// A term whose operators outside brackets bind at least as tightly as `lowest`.
    fn term_from(&mut self, mut lowest: Precedence) -> Parsed<Term> {
        // A name may stand before any operand of a connective, and names all that follows it.
        while lowest <= Precedence::BitIff && self.at_name_of_formula() {
            self.position += 2;
            lowest = Precedence::Conditional;
        }
        self.nested(|parser| {
            let start = parser.span();
            let mut left = parser.unary_term()?;
            while let Some(operator) = parser.take_logic_operator(lowest) {
                parser.deepen(1)?;
                let kind = parser.infix_term(Box::new(left), &operator, start)?;
                left = Term { kind, span: parser.since(start) };
            }
            Ok(left)
        })
    }

    fn at_name_of_formula(&self) -> bool {
        !self.awaits_colon && self.text(1) == ":" && (self.is_word(0) || self.at_kind(TokenKind::String))
    }

    fn take_logic_operator(&mut self, lowest: Precedence) -> Option<Operator<LogicInfix>> {
        let (symbol, tokens) = match (self.text(0), self.text(1)) {
            ("*", "^") => ("*^", 2),
            // It is the bar of `{ a[i] | integer i; … }`.
            ("|", _) if self.starts_logic_type(1) || (self.is_identifier(1) && self.is_identifier(2)) => return None,
            (symbol, _) => (symbol, 1),
        };
        let operator = operators::of_acsl(symbol).filter(|operator| operator.precedence >= lowest)?;
        self.position += tokens;
        Some(operator)
    }

    fn infix_term(&mut self, left: Box<Term>, operator: &Operator<LogicInfix>, start: Span) -> Parsed<TermKind> {
        let operand = |parser: &mut Self| parser.term_from(operator.right).map(Box::new);
        Ok(match operator.meaning {
            LogicInfix::Connective(connective) => TermKind::Connective(connective, left, operand(self)?),
            LogicInfix::Binary(binary) => TermKind::Binary(binary, left, operand(self)?),
            LogicInfix::Compare(first) => TermKind::Chain(left, self.chain(first, start)?),
            LogicInfix::In => {
                let set = operand(self)?;
                if self.at("\\in") {
                    return error("one `\\in` cannot follow another without brackets", self.span());
                }
                TermKind::In(left, set)
            }
            LogicInfix::Conditional => {
                let then = Box::new(self.term_awaiting_colon(true)?);
                self.expect(":")?;
                TermKind::Conditional(left, then, operand(self)?)
            }
            LogicInfix::Unsupported(what) => {
                operand(self)?;
                TermKind::Unsupported(self.unsupported(what, start))
            }
        })
    }

    /// The links of a chain of comparisons that began at `start`, from just after the `first` relation.
    fn chain(&mut self, first: Relation, start: Span) -> Parsed<Vec<(Relation, Term)>> {
        let mut links = vec![(first, self.term_from(Precedence::Shift)?)];
        while let Some(relation) = operators::relation(self.text(0)) {
            // Each link is a conjunct of what the chain means.
            self.deepen(1)?;
            self.advance();
            links.push((relation, self.term_from(Precedence::Shift)?));
        }
        let all_are = |allowed: [Relation; 3]| links.iter().all(|(relation, _)| allowed.contains(relation));
        if links.len() == 1
            || all_are([Relation::Less, Relation::AtMost, Relation::Equal])
            || all_are([Relation::Greater, Relation::AtLeast, Relation::Equal])
        {
            return Ok(links);
        }
        let diagnostic = Diagnostic::error("the comparisons of this chain do not all go one way");
        let note = "a chain has only `<`, `<=` and `==`, or only `>`, `>=` and `==`";
        Err(Box::new(diagnostic.at(self.since(start), "").note(note)))
    }
}
