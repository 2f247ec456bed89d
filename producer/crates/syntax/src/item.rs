//! Files and their items.

use scopecert_base::diagnostic::{Diagnostic, did_you_mean};
use scopecert_base::limits;

use super::advice;
use super::ast::{Binding, Body, Claim, Declaration, Expr, File, Import};
use super::cursor::{Cursor, Parsed};
use super::lexer::Kind;
use super::statement::only_once;
use super::words::ITEMS;

const AXIOM_CLAUSES: &[&str] = &["requires", "ensures", "trigger"];
const LEMMA_CLAUSES: &[&str] = &["requires", "ensures", "trigger", "induction", "use", "assert", "let"];
const PROGRAM_CLAUSES: &[&str] = &["given", "requires", "ensures"];

impl Cursor<'_> {
    pub fn file(mut self) -> File {
        let mut file = File::default();
        while self.peek().kind != Kind::End && self.errors.len() <= limits::ERRORS {
            let start = self.position;
            if let Err(error) = self.item(&mut file) {
                self.errors.push(*error);
                self.skip_item(start);
            }
        }
        File { warnings: self.warnings, ..file }
    }

    /// Goes on to the first item after the fault, in the item that began at token `start`.
    fn skip_item(&mut self, start: usize) {
        let fault = std::mem::replace(&mut self.position, start);
        let mut braces = 0_usize;
        loop {
            match self.advance().text {
                "{" => braces += 1,
                "}" => braces = braces.saturating_sub(1),
                _ => {}
            }
            // Inside braces these two are attempts at local declarations.
            let is_local = braces > 0 && matches!(self.peek().text, "var" | "const");
            if self.peek().kind == Kind::End || self.position >= fault && self.at_item() && !is_local {
                return;
            }
        }
    }

    /// Whether an item starts here, as far as two tokens can tell.
    pub fn at_item(&self) -> bool {
        ITEMS.contains(&self.peek().text) && matches!(self.ahead(1).kind, Kind::Word | Kind::Text) && self.starts_line()
    }

    fn item(&mut self, file: &mut File) -> Parsed<()> {
        if !ITEMS.contains(&self.peek().text) {
            return Err(self.unexpected("an item").help(advice::item(self.peek(), self.ahead(1))).into());
        }
        match self.advance().text {
            "import" => file.imports.push(self.import()?),
            "const" => {
                let name = self.name("a name")?;
                let value = self.constant(|cursor| cursor.definition("const N = 100;"))?;
                file.declarations.push(Declaration::Constant { name, value });
            }
            "record" => file.declarations.push(self.record()?),
            "var" => file.declarations.extend(self.variables()?.into_iter().map(Declaration::Variables)),
            "function" => {
                const FORM: &str = "function f(x: int): int = x + 1;";
                let (name, parameters) = (self.name("a name")?, self.parameters()?);
                if !self.eat(":") {
                    return Err(self.unexpected("`:` and the result's type").help(format!("write `{FORM}`")).into());
                }
                let (result, body) = (self.ty()?, self.definition(FORM)?);
                file.declarations.push(Declaration::Function { name, parameters, result, body });
            }
            "predicate" => {
                let (name, parameters) = (self.name("a name")?, self.parameters()?);
                let body = self.definition("predicate P(x: int) = x > 0;")?;
                file.declarations.push(Declaration::Predicate { name, parameters, body });
            }
            "lemma" => file.claims.push(self.lemma(Body::Lemma { induction: None, hints: Vec::new() })?),
            "axiom" => file.claims.push(self.lemma(Body::Axiom)?),
            _ => file.claims.push(self.program()?),
        }
        Ok(())
    }

    fn import(&mut self) -> Parsed<Import> {
        if self.peek().kind != Kind::Text {
            let help = "write `import \"list.scope\";` or `import \"std/list\";`";
            return Err(self.unexpected("a path in double quotes").help(help).into());
        }
        let (span, path) = (self.here(), self.advance().text.trim_matches('"').to_owned());
        self.semicolon()?;
        Ok(Import { path, span })
    }

    /// `= e;`, in an item that looks like `form`.
    fn definition(&mut self, form: &str) -> Parsed<Expr> {
        if !self.eat("=") {
            let help = match self.peek().text {
                "requires" | "ensures" | "reads" | "decreases" => {
                    format!("a definition has no clauses, and may be partial: write `{form}`")
                }
                _ => format!("write `{form}`"),
            };
            return Err(self.unexpected("`=`").help(help).into());
        }
        let body = self.expression()?;
        self.semicolon()?;
        Ok(body)
    }

    fn record(&mut self) -> Parsed<Declaration> {
        let name = self.name("a name")?;
        let opener = self.here();
        self.expect("{")?;
        let fields = self.bindings("}", Self::word)?;
        if self.at(";") || self.ahead(1).text == ":" {
            return Err(self
                .unexpected("`,` or `}`")
                .help("commas separate fields: `{ key: int, mark: bool }`")
                .into());
        }
        self.close("}", opener)?;
        Ok(Declaration::Record { name, fields })
    }

    fn variables(&mut self) -> Parsed<Vec<Binding>> {
        let bindings = self.bindings(";", Self::name)?;
        if bindings.is_empty() {
            return Err(self.unexpected("a name").into());
        }
        if self.at("=") || self.at(":=") {
            let help = "a variable has no initial value: assign it in a program, or constrain it with `requires`";
            return Err(self.unexpected("`;`").help(help).into());
        }
        self.semicolon()?;
        Ok(bindings)
    }

    fn parameters(&mut self) -> Parsed<Vec<Binding>> {
        let opener = self.here();
        if !self.eat("(") {
            return Err(self.unexpected("`(`").help("write the parameters in parentheses, or `()` for none").into());
        }
        let parameters = self.bindings(")", Self::name)?;
        self.close(")", opener)?;
        Ok(parameters)
    }

    fn claim(&mut self, body: Body) -> Parsed<Claim> {
        let (parameters, requires, ensures, triggers) = Default::default();
        Ok(Claim { name: self.word("a name")?, parameters, requires, ensures, triggers, body })
    }

    /// A lemma or an axiom. Its clauses run up to the next item.
    fn lemma(&mut self, body: Body) -> Parsed<Claim> {
        let mut claim = self.claim(body)?;
        claim.parameters = self.parameters()?;
        let mut first_induction = None;
        while self.peek().kind != Kind::End && !ITEMS.contains(&self.peek().text) {
            let keyword = self.here();
            match (self.peek().text, &mut claim.body) {
                ("requires", _) => claim.requires.push(self.clause()?),
                ("ensures", _) => claim.ensures.push(self.clause()?),
                ("trigger", _) => {
                    let mut patterns = vec![self.clause()?];
                    if self.eat(",") {
                        patterns.extend(self.list(";", Self::expression)?);
                    }
                    claim.triggers.push(patterns);
                }
                ("induction", Body::Lemma { induction, .. }) => {
                    only_once(&mut first_induction, keyword, "a lemma has at most one `induction`")?;
                    *induction = Some(self.clause()?);
                }
                ("use" | "assert" | "let", Body::Lemma { hints, .. }) => hints.push(self.hint()?),
                (_, Body::Axiom) => return Err(self.no_clause("an axiom", AXIOM_CLAUSES, "the next item").into()),
                _ => return Err(self.no_clause("a lemma", LEMMA_CLAUSES, "the next item").into()),
            }
            self.semicolon()?;
        }
        Ok(claim)
    }

    fn program(&mut self) -> Parsed<Claim> {
        let mut claim = self.claim(Body::Program(Vec::new()))?;
        while !self.at("{") {
            match self.peek().text {
                "given" => {
                    self.advance();
                    claim.parameters.extend(self.bindings(";", Self::name)?);
                }
                "requires" => claim.requires.push(self.clause()?),
                "ensures" => claim.ensures.push(self.clause()?),
                _ => return Err(self.no_clause("a program", PROGRAM_CLAUSES, "`{`").into()),
            }
            self.semicolon()?;
        }
        Ok(Claim { body: Body::Program(self.block()?), ..claim })
    }

    /// A clause's word, then its expression.
    fn clause(&mut self) -> Parsed<Expr> {
        self.advance();
        self.expression()
    }

    /// The next token is neither one of the `clauses` of `owner` nor what may `follow` them.
    pub fn no_clause(&self, owner: &str, clauses: &[&str], follow: &str) -> Diagnostic {
        let found = self.peek().text;
        let help = (advice::clause(owner, found).map(str::to_owned))
            .or_else(|| did_you_mean(found, clauses.iter().chain(ITEMS).copied()))
            .unwrap_or_else(|| format!("the clauses of {owner} are `{}`", clauses.join("`, `")));
        self.unexpected(&format!("a clause or {follow}")).help(help)
    }
}
