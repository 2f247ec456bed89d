//! The grammar of items: which item starts, and those that are not claims.
//!
//! A broken declaration keeps its name, the bindings before the error, and its signature if that reached its `=`.

use super::cursor::{Parsed, Parser};
use super::skipping::Construct;
use super::types::Declared;
use crate::advice::items::{self as advice, ClauseOwner};
use crate::tree::SyntaxKind;

const RENAMING: &str = "write `import \"std/list\" with Node = Job, next = later;`";

impl Parser<'_> {
    pub fn item(&mut self) {
        let start = self.mark();
        self.braces_in_doubt = false;
        let kind = match self.peek().text {
            "import" => self.declaration(SyntaxKind::Import, Self::import),
            "const" => self.declaration(SyntaxKind::Constant, Self::constant_definition),
            "record" => self.declaration(SyntaxKind::Record, Self::record),
            "var" => self.declaration(SyntaxKind::Variables, Self::variables),
            "function" => self.declaration(SyntaxKind::Function, Self::function),
            "predicate" => self.declaration(SyntaxKind::Predicate, Self::predicate),
            "lemma" => {
                self.lemma(ClauseOwner::Lemma);
                SyntaxKind::Lemma
            }
            "axiom" => {
                self.lemma(ClauseOwner::Axiom);
                SyntaxKind::Axiom
            }
            "program" => {
                self.program();
                SyntaxKind::Program
            }
            "procedure" | "extern" => {
                self.procedure();
                SyntaxKind::Procedure
            }
            _ => {
                let help = advice::item(self.peek(), self.ahead(1));
                self.reject(Construct::Item, self.unexpected("an item").help(help));
                return;
            }
        };
        self.finish(start, kind);
    }

    /// A keyword, and then what `content` reads. Returns `kind`, the kind of the item.
    fn declaration(&mut self, kind: SyntaxKind, content: fn(&mut Self) -> Parsed) -> SyntaxKind {
        self.recovering(Construct::Item, |parser| {
            parser.advance();
            parser.keep();
            content(parser)
        });
        kind
    }

    /// `"path";` or `"path" with a = b, c = d;`
    fn import(&mut self) -> Parsed {
        if self.peek().kind != SyntaxKind::Text {
            let help = "write `import \"list.scope\";` or `import \"std/list\";`";
            return Err(self.unexpected("a path in double quotes").help(help).into());
        }
        self.advance();
        self.keep();
        if !self.eat("with") {
            return self.semicolon();
        }
        if self.list(";", Self::renaming)? == 0 {
            return Err(self.unexpected("a name").help(RENAMING).into());
        }
        if self.peek().kind == SyntaxKind::Word && self.ahead(1).text == "=" {
            return Err(self.unexpected("`,` or `;`").help(RENAMING).into());
        }
        self.semicolon()
    }

    /// `a = b`, `R.a = b` or `* = b*`
    fn renaming(&mut self) -> Parsed {
        let start = self.mark();
        // The lexer takes `*=` for one token.
        let is_prefix = self.at("*") || self.at("*=");
        if is_prefix {
            self.advance();
        } else {
            self.word("a name")?;
            if self.eat(".") {
                self.word("a field")?;
            }
        }
        if self.previous().text != "*=" {
            self.expect_or_advise("=", RENAMING)?;
        }
        self.word("a name")?;
        if is_prefix {
            self.expect_or_advise("*", "write `* = Job*` to put `Job` before each imported name")?;
        }
        self.finish(start, SyntaxKind::Renaming);
        Ok(())
    }

    /// `N = e;`
    fn constant_definition(&mut self) -> Parsed {
        self.declared_name()?;
        self.definition("const N = 100;")
    }

    /// `R { fields }`
    fn record(&mut self) -> Parsed {
        self.declared_name()?;
        let opener = self.here();
        self.expect("{")?;
        self.bindings("}", Declared::Fields)?;
        if self.at(";") || self.ahead(1).text == ":" {
            let help = "commas separate fields: `{ key: int, mark: bool }`";
            return Err(self.unexpected("`,` or `}`").help(help).into());
        }
        self.close("}", opener)
    }

    /// `a, b: t, c: u;`
    fn variables(&mut self) -> Parsed {
        if self.bindings(";", Declared::Variables)? == 0 {
            return Err(self.unexpected("a name").into());
        }
        if self.at("=") || self.at(":=") {
            let help = "a variable has no initial value: assign it in a program, or constrain it with `requires`";
            return Err(self.unexpected("`;`").help(help).into());
        }
        self.semicolon()
    }

    /// `f(parameters): t = e;`
    fn function(&mut self) -> Parsed {
        const EXAMPLE: &str = "function f(x: int): int = x + 1;";
        self.declared_name()?;
        self.parameters()?;
        if !self.eat(":") {
            return Err(self.unexpected("`:` and the result's type").help(format!("write `{EXAMPLE}`")).into());
        }
        self.ty()?;
        self.definition(EXAMPLE)
    }

    /// `P(parameters) = A;`
    fn predicate(&mut self) -> Parsed {
        self.declared_name()?;
        self.parameters()?;
        self.definition("predicate P(x: int) = x > 0;")
    }

    /// `(a, b: t, c: u)`
    pub fn parameters(&mut self) -> Parsed {
        let opener = self.here();
        self.expect_or_advise("(", "write the parameters in parentheses, or `()` for none")?;
        self.bindings(")", Declared::Variables)?;
        self.close(")", opener)
    }

    /// `= e;`, in an item like `example`.
    fn definition(&mut self, example: &str) -> Parsed {
        if !self.eat("=") {
            let help = match self.peek().text {
                "requires" | "ensures" | "reads" | "decreases" => {
                    format!("a definition has no clauses, and may be partial: write `{example}`")
                }
                _ => format!("write `{example}`"),
            };
            return Err(self.unexpected("`=`").help(help).into());
        }
        self.keep();
        self.expression()?;
        self.semicolon()
    }
}
