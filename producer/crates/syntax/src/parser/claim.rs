//! The grammar of lemmas, axioms and programs, and of clauses.

use scopecert_base::diagnostic::Diagnostic;
use scopecert_base::source::Span;

use super::cursor::{Parsed, Parser};
use super::skipping::Construct;
use super::types::Declared;
use crate::advice::items::{self as advice, ClauseOwner};
use crate::tree::SyntaxKind;
use crate::words::ITEMS;

impl Parser<'_> {
    /// A lemma or an axiom.
    pub fn lemma(&mut self, owner: ClauseOwner) {
        self.recovering(Construct::Simple, |parser| {
            parser.claim_name()?;
            parser.parameters()
        });
        self.clauses_up_to_item(owner);
    }

    /// The clauses of a claim that has no body.
    pub fn clauses_up_to_item(&mut self, owner: ClauseOwner) {
        let mut first_measure = None;
        let mut last_clause = None;
        while !self.at_end() && !ITEMS.contains(&self.peek().text) {
            let first = self.peek();
            if self.clause_of(owner, &mut first_measure) {
                last_clause = Some(first);
                continue;
            }
            // The clauses of a misspelt item must not be taken for more of this one.
            let is_outdented = first.starts_line
                && !first.kind.is_stray()
                && !self.tokens.starts_clause(self.position)
                && last_clause.is_some_and(|last| last.starts_line && self.column(first) < self.column(last));
            let is_item = is_outdented || self.tokens.starts_unknown_item(self.position);
            self.reject(if is_item { Construct::Item } else { Construct::Simple }, self.no_clause(owner));
        }
    }

    pub fn program(&mut self) {
        self.recovering(Construct::BeforeBlock, Self::claim_name);
        self.clauses_and_body(ClauseOwner::Program);
    }

    /// A claim's keyword and its name.
    fn claim_name(&mut self) -> Parsed {
        self.advance();
        self.keep();
        self.word("a name")?;
        self.keep();
        Ok(())
    }

    /// Reads a clause of `owner` if one starts here, and says whether it did.
    ///
    /// A lemma has at most one `induction`, and a loop or a procedure one `decreases`. `first_measure` remembers where
    /// that was.
    pub fn clause_of(&mut self, owner: ClauseOwner, first_measure: &mut Option<Span>) -> bool {
        let keyword = self.peek().text;
        if !owner.clauses().contains(&keyword) {
            return false;
        }
        match keyword {
            "given" => self.clause(owner, SyntaxKind::Given, Self::given_constants),
            "requires" => self.clause(owner, SyntaxKind::Requires, Self::clause_expression),
            "ensures" => self.clause(owner, SyntaxKind::Ensures, Self::clause_expression),
            "invariant" => self.clause(owner, SyntaxKind::Invariant, Self::clause_expression),
            "modifies" => self.clause(owner, SyntaxKind::Modifies, |parser| parser.items(Self::modified)),
            "frees" => self.clause(owner, SyntaxKind::Frees, Self::expressions),
            "trigger" => self.clause(owner, SyntaxKind::Trigger, Self::expressions),
            "induction" => {
                self.refuse_second(first_measure, "a lemma has at most one `induction`");
                self.clause(owner, SyntaxKind::Induction, Self::clause_expression);
            }
            "decreases" => {
                self.refuse_second(first_measure, &format!("{} has at most one `decreases`", owner.description()));
                self.clause(owner, SyntaxKind::Decreases, Self::variant);
            }
            "assert" => self.keyword_statement(SyntaxKind::Assert),
            "use" => self.keyword_statement(SyntaxKind::Use),
            "let" => self.keyword_statement(SyntaxKind::Let),
            _ => unreachable!("`{keyword}` starts a clause, and has no rule"),
        }
        true
    }

    /// A clause's keyword, what `content` reads, and a `;`.
    fn clause(&mut self, owner: ClauseOwner, kind: SyntaxKind, content: fn(&mut Self) -> Parsed) {
        let start = self.mark();
        let construct = if owner.has_block() { Construct::BeforeBlock } else { Construct::Simple };
        self.recovering(construct, |parser| {
            parser.advance();
            parser.keep();
            content(parser)?;
            parser.semicolon()
        });
        self.finish(start, kind);
    }

    fn clause_expression(&mut self) -> Parsed {
        self.expression()?;
        Ok(())
    }

    fn given_constants(&mut self) -> Parsed {
        self.bindings(";", Declared::Variables)?;
        Ok(())
    }

    /// The items of a clause, of which there is at least one.
    fn items(&mut self, item: fn(&mut Self) -> Parsed) -> Parsed {
        item(self)?;
        if self.eat(",") {
            self.list(";", item)?;
        }
        Ok(())
    }

    fn expressions(&mut self) -> Parsed {
        self.items(Self::clause_expression)
    }

    /// An item of `modifies`: an expression, or `*` for everything.
    fn modified(&mut self) -> Parsed {
        let is_alone = matches!(self.ahead(1).text, ";" | "," | "{");
        if is_alone && self.eat("*") { Ok(()) } else { self.clause_expression() }
    }

    /// `_` or a measure, after `decreases`. Only in a procedure may that have several items.
    fn variant(&mut self) -> Parsed {
        if self.eat("_") {
            return Ok(());
        }
        if self.in_procedure {
            return self.expressions();
        }
        self.expression()?;
        if self.at(",") {
            let help = "only a procedure takes a list: for a pair `i, j` with `0 <= j < 100`, write `100 * i + j`";
            return Err(self.unexpected("`;`").help(help).into());
        }
        Ok(())
    }

    /// Remembers in `first` where the clause that starts here was first written, and reports any later one.
    fn refuse_second(&mut self, first: &mut Option<Span>, message: &str) {
        match *first {
            Some(first) => {
                self.report(Diagnostic::error(message).at(self.here(), "the second").also(first, "the first"))
            }
            None => *first = Some(self.here()),
        }
    }

    /// The error for the next token, which is neither a clause of `owner` nor what may follow its clauses.
    pub fn no_clause(&self, owner: ClauseOwner) -> Diagnostic {
        let expected = if owner.has_block() { "a clause or `{`" } else { "a clause or the next item" };
        self.unexpected(expected).help(advice::clause(owner, self.peek().text))
    }
}
