//! The part of a declaration that comes before its declarators (C11 6.7.1 to 6.7.5).

use scopecert_base::diagnostic::{Diagnostic, did_you_mean};
use scopecert_base::source::Span;

use super::cursor::{Parsed, Parser, error};
use super::keywords::{self, Specifier};
use super::scopes::Meaning;
use crate::code::{Rank, Storage, TagDefinition, Type, TypeKind, Unsupported};

/// What the specifiers are those of.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Context {
    Declaration,
    Member,
    Parameter,
    /// A cast, a `sizeof` or a type in an annotation.
    TypeName,
}

pub struct Specifiers {
    pub storage: Storage,
    pub ty: Type,
    pub definitions: Vec<TagDefinition>,
    /// It concerns each thing that is declared, and not `ty`: `_Thread_local int *p` points to a plain `int`.
    pub unsupported: Option<Unsupported>,
}

/// The specifiers that have been read so far.
#[derive(Default)]
struct Collected<'a> {
    storage: Option<Storage>,
    basic_words: Vec<&'a str>,
    /// The types that are given in any other way. There should be one at most.
    named: Vec<TypeKind>,
    is_const: bool,
    definitions: Vec<TagDefinition>,
    unsupported_qualifier: Option<Unsupported>,
    unsupported_storage: Option<Unsupported>,
}

impl Collected<'_> {
    fn has_type(&self) -> bool {
        !self.basic_words.is_empty() || !self.named.is_empty()
    }
}

impl<'a> Parser<'a> {
    /// Whether specifiers start at that token.
    pub(super) fn starts_type(&self, ahead: usize) -> bool {
        keywords::specifier(self.text(ahead)).is_some() || self.is_typedef(ahead) || self.is_typeof(ahead)
    }

    pub(super) fn is_typedef(&self, ahead: usize) -> bool {
        self.is_word(ahead) && self.scopes.meaning(self.text(ahead)) == Some(Meaning::Type)
    }

    /// C11 does not reserve `typeof`, so a user's own name wins.
    fn is_typeof(&self, ahead: usize) -> bool {
        self.text(ahead) == "typeof" && self.text(ahead + 1) == "(" && self.is_undeclared(ahead)
    }

    pub(super) fn specifiers(&mut self, context: Context) -> Parsed<Specifiers> {
        let start = self.span();
        let mut collected = Collected::default();
        while self.specifier(context, &mut collected)? {}
        if !collected.has_type() {
            return Err(self.expected_type(&[]));
        }
        let span = self.since(start);
        let mut kind = combine(collected.basic_words, collected.named, span)?;
        if let Some(unsupported) = collected.unsupported_qualifier {
            kind = TypeKind::Unsupported(unsupported);
        }
        if let Some(unsupported) = self.misplaced_definitions(context, &collected.definitions, span) {
            kind = TypeKind::Unsupported(unsupported);
        }
        Ok(Specifiers {
            storage: collected.storage.unwrap_or_default(),
            ty: Type { kind, is_const: collected.is_const, span },
            definitions: collected.definitions,
            unsupported: collected.unsupported_storage,
        })
    }

    /// Takes one specifier, if there is one.
    fn specifier(&mut self, context: Context, collected: &mut Collected<'a>) -> Parsed<bool> {
        let start = self.span();
        let word = self.text(0);
        let specifier = match keywords::specifier(word) {
            Some(_) if word == "_Atomic" && self.text(1) == "(" => Specifier::UnsupportedType("`_Atomic`"),
            Some(specifier) => specifier,
            // After a type, such a name is the one that is declared.
            None if collected.has_type() => return Ok(false),
            None if self.is_typeof(0) => Specifier::UnsupportedType("`typeof`"),
            None if self.is_typedef(0) => {
                collected.named.push(TypeKind::Typedef(self.take_name().text));
                return Ok(true);
            }
            None => return Ok(false),
        };
        match specifier {
            Specifier::Tag => collected.named.push(self.tagged_type(&mut collected.definitions)?),
            Specifier::Attribute => {
                collected.unsupported_storage = collected.unsupported_storage.take().or(self.attributes()?);
            }
            Specifier::Basic => collected.basic_words.push(&self.advance().text),
            Specifier::Storage => {
                if collected.storage.replace(self.storage(context)?).is_some() {
                    return error("a declaration has one storage class at most", start);
                }
            }
            Specifier::Const => collected.is_const |= self.eat(word),
            Specifier::Function if context != Context::Declaration => {
                return error(format!("`{word}` cannot stand here"), start);
            }
            Specifier::Restrict | Specifier::Function => _ = self.advance(),
            Specifier::UnsupportedType(what) => {
                collected.named.push(TypeKind::Unsupported(self.unsupported_specifier(what)?));
            }
            Specifier::UnsupportedQualifier(what) => {
                collected.unsupported_qualifier = Some(self.unsupported_specifier(what)?);
            }
            Specifier::UnsupportedStorage(what) => {
                collected.unsupported_storage = Some(self.unsupported_specifier(what)?);
            }
        }
        Ok(true)
    }

    fn storage(&mut self, context: Context) -> Parsed<Storage> {
        let word = self.take_name();
        match (context, word.text.as_str()) {
            (Context::Declaration, "typedef") => Ok(Storage::Typedef),
            (Context::Declaration, "extern") => Ok(Storage::Extern),
            (Context::Declaration, "static") => Ok(Storage::Static),
            (Context::Declaration, _) if !self.scopes.is_at_file_level() => Ok(Storage::Plain),
            (Context::Parameter, "register") => Ok(Storage::Plain),
            _ => error(format!("`{}` cannot stand here", word.text), word.span),
        }
    }

    fn unsupported_specifier(&mut self, what: &str) -> Parsed<Unsupported> {
        let keyword = self.advance();
        let takes_operand = matches!(&*keyword.text, "_Alignas" | "_Atomic" | "typeof" | "__typeof" | "__typeof__");
        if takes_operand && self.at("(") {
            self.skip_brackets("(", ")")?;
        }
        Ok(self.unsupported(what, keyword.span))
    }

    /// Only a declaration has a place for the types that it defines.
    fn misplaced_definitions(
        &mut self,
        context: Context,
        definitions: &[TagDefinition],
        span: Span,
    ) -> Option<Unsupported> {
        let what = match context {
            Context::Parameter if !definitions.is_empty() => "a type that is defined in a parameter list",
            Context::TypeName if !definitions.is_empty() => "a type that is defined in an expression",
            _ => return None,
        };
        let unsupported = Unsupported { what: what.to_owned(), span };
        for TagDefinition::Struct { tag, .. } | TagDefinition::Enum { tag, .. } in definitions {
            self.scopes.tags[tag.number].unsupported = Some(unsupported.clone());
        }
        Some(unsupported)
    }

    /// The error where a type should start. `also` has the words that may stand here besides those of C's types.
    pub(super) fn expected_type(&self, also: &[&str]) -> Box<Diagnostic> {
        if !self.is_identifier(0) {
            return self.expected("a type");
        }
        let name = self.text(0);
        let candidates = [keywords::COMMON_SPECIFIERS, also, &self.scopes.type_names()].concat();
        let diagnostic = Diagnostic::error(format!("expected a type, but `{name}` is not the name of one"));
        Box::new(diagnostic.at(self.span(), "").maybe_help(did_you_mean(name, candidates)))
    }
}

/// The type that these specifiers give together, in any order (C11 6.7.2).
fn combine(words: Vec<&str>, mut named: Vec<TypeKind>, span: Span) -> Parsed<TypeKind> {
    // This covers `long double` and `unsigned __int128`.
    if let Some(index) = named.iter().position(|kind| matches!(kind, TypeKind::Unsupported(_))) {
        return Ok(named.swap_remove(index));
    }
    let (signs, mut sizes): (Vec<&str>, Vec<&str>) = words.into_iter().partition(|word| word.contains("signed"));
    sizes.sort_unstable();
    let integer = |rank| Ok(TypeKind::Integer { rank, signed: signs != ["unsigned"] });
    match (named.len(), signs.len(), sizes.as_slice()) {
        (1, 0, []) => Ok(named.remove(0)),
        (0, 0, ["void"]) => Ok(TypeKind::Void),
        (0, 0, ["_Bool"]) => Ok(TypeKind::Bool),
        (0, 0 | 1, ["char"]) => integer(Rank::Char),
        (0, 0 | 1, ["short"] | ["int", "short"]) => integer(Rank::Short),
        (0, 0 | 1, [] | ["int"]) => integer(Rank::Int),
        (0, 0 | 1, ["long"] | ["int", "long"]) => integer(Rank::Long),
        (0, 0 | 1, ["long", "long"] | ["int", "long", "long"]) => integer(Rank::LongLong),
        _ => {
            let diagnostic = Diagnostic::error("these words do not make one type").at(span, "");
            Err(Box::new(diagnostic.maybe_help((!named.is_empty()).then_some("is a `;` missing between them?"))))
        }
    }
}
