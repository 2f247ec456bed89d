//! ACSL's global annotations: predicates, logic functions, lemmas and axioms.

use scopecert_base::source::Span;

use super::cursor::{Parsed, Parser, error};
use super::keywords;
use super::terms::unsupported_term;
use crate::acsl::{Definition, DefinitionKind, Term};
use crate::ast::Item;
use crate::code::{Type, Unsupported};

/// How many tokens of a definition are searched for its type variables.
const MAX_HEAD_TOKENS: usize = 100;

impl Parser<'_> {
    /// Adds one global annotation to `items`, or all those of an `axiomatic` block.
    pub(super) fn definition(&mut self, items: &mut Vec<Item>) -> Parsed<()> {
        let start = self.span();
        let keyword = self.clause_keyword();
        match keyword {
            "axiomatic" => self.nested(|parser| parser.axiomatic(items))?,
            "predicate" | "logic" | "inductive" | "lemma" | "axiom" => {
                let variables = self.declare_type_variables();
                items.push(Item::Logic(self.scoped(Self::logic_definition)?));
                for variable in variables {
                    self.logic_types.remove(&variable);
                }
            }
            _ if keywords::GLOBAL.contains(&keyword) => {
                let what = self.unsupported_definition()?;
                items.push(Item::Unsupported(self.unsupported(what, start)));
            }
            "ghost" => return error("ghost code needs an annotation of its own", start),
            _ if keywords::CODE.contains(&keyword) => {
                return error(format!("`{keyword}` cannot stand outside a function"), start);
            }
            _ => {
                let words = [keywords::CONTRACT, keywords::GLOBAL, keywords::CODE].concat();
                return Err(self.expected_one_of("a clause of a contract or a definition", &words));
            }
        }
        Ok(())
    }

    fn axiomatic(&mut self, items: &mut Vec<Item>) -> Parsed<()> {
        self.expect("axiomatic")?;
        self.word("the name of the axiomatic block")?;
        self.expect("{")?;
        while !self.eat("}") {
            if !keywords::GLOBAL.contains(&self.clause_keyword()) {
                return Err(self.expected_one_of("a definition or `}`", keywords::GLOBAL));
            }
            self.definition(items)?;
        }
        Ok(())
    }

    /// Looks ahead for the `<A, B>` after the name of the next definition, since its result type may use them. They
    /// stand last before its parameters or its body, where the `<A>` of `set<A>` cannot.
    fn declare_type_variables(&mut self) -> Vec<String> {
        let is_in_head = |ahead: usize| {
            self.is_word(ahead) || matches!(self.text(ahead), "\\list" | "*" | "<" | ">" | ">>" | "," | "{" | "}")
        };
        let mut end = (0..MAX_HEAD_TOKENS).find(|&ahead| !is_in_head(ahead)).unwrap_or(0);
        let mut variables = Vec::new();
        if end == 0 || self.text(end - 1) != ">" {
            return variables;
        }
        while end > 3 && self.is_identifier(end - 2) && matches!(self.text(end - 1), ">" | ",") {
            variables.push(self.text(end - 2).to_owned());
            end -= 2;
        }
        self.logic_types.extend(variables.clone());
        variables
    }

    fn logic_definition(&mut self) -> Parsed<Definition> {
        let start = self.span();
        let mode = self.clause_mode();
        let keyword = &*self.advance().text;
        let result = if keyword == "logic" { Some(self.logic_type()?) } else { None };
        let is_formula = matches!(keyword, "lemma" | "axiom");
        let name = if is_formula { self.word("a name")? } else { self.identifier("a name")? };
        let labels = self.labels()?;
        let variables = self.span();
        let is_polymorphic = self.at("<");
        if is_polymorphic {
            self.skip_brackets("<", ">")?;
        }
        let (kind, mut body) = if is_formula {
            self.expect(":")?;
            (if keyword == "lemma" { DefinitionKind::Lemma } else { DefinitionKind::Axiom }, self.term_and_semicolon()?)
        } else {
            self.logic_function(result, keyword == "inductive", start)?
        };
        if is_polymorphic {
            body = unsupported_term(Unsupported { what: "a polymorphic definition".to_owned(), span: variables });
        }
        if let Some(mode) = mode {
            body = unsupported_term(self.unsupported(format!("`{mode} {keyword}`"), start));
        }
        Ok(Definition { name, labels, kind, body })
    }

    /// The parameters and the body of a predicate or a logic function that began at `start`.
    fn logic_function(
        &mut self,
        result: Option<Type>,
        is_inductive: bool,
        start: Span,
    ) -> Parsed<(DefinitionKind, Term)> {
        let mut parameters = Vec::new();
        if self.eat("(") {
            parameters = self.separated(Self::logic_parameter)?;
            self.expect(")")?;
        }
        let head = self.since(start);
        let unsupported = |what: &str| unsupported_term(Unsupported { what: what.to_owned(), span: head });
        let body = if is_inductive {
            self.skip_brackets("{", "}")?;
            unsupported("an `inductive` predicate")
        } else if self.eat("=") {
            self.term_and_semicolon()?
        } else {
            if self.eat("reads") {
                self.locations()?;
            } else if !self.at(";") {
                return Err(self.expected_one_of("`=`", &["reads"]));
            }
            self.expect(";")?;
            unsupported("a predicate or a logic function with no body")
        };
        Ok((DefinitionKind::Function { parameters, result }, body))
    }

    /// Takes a global annotation that is outside the subset, and gives what to call it.
    fn unsupported_definition(&mut self) -> Parsed<&'static str> {
        if self.at("strong") || self.at("weak") {
            self.advance();
        }
        let keyword = self.text(0);
        if keyword == "global" || (keyword == "type" && self.text(1) == "invariant") {
            self.advance();
            self.expect("invariant")?;
            self.word("a name")?;
            self.labels()?;
            if keyword == "type" {
                self.skip_brackets("(", ")")?;
            }
            self.expect(if keyword == "type" { "=" } else { ":" })?;
            self.term_and_semicolon()?;
            return Ok(if keyword == "type" { "a type invariant" } else { "a global invariant" });
        }
        let what = match keyword {
            "type" => {
                self.advance();
                let name = self.identifier("the name of a type")?;
                self.logic_types.insert(name.text);
                if self.eat("=") && self.at("{") {
                    self.skip_brackets("{", "}")?;
                }
                "a logic type definition"
            }
            "volatile" => "a `volatile` annotation",
            "import" => "an `import` of a module",
            "model" | "module" => {
                self.skip_past(None, "{")?;
                self.skip_past(Some("{"), "}")?;
                self.eat(";");
                return Ok(if keyword == "model" { "a model field" } else { "a `module`" });
            }
            _ => return Err(self.expected_one_of("`global` or `type`", &["global", "type"])),
        };
        self.skip_past(None, ";")?;
        Ok(what)
    }
}
