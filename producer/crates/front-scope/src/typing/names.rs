//! Declares local names, looks declared ones up, and says what to do about one that is unknown.

use rustc_hash::FxHashMap;
use scopecert_base::diagnostic::{Diagnostic, did_you_mean};
use scopecert_base::limits;
use scopecert_base::source::Span;
use scopecert_ir::{TypeId, Variable, VariableId};
use scopecert_syntax::ast::{self, Binding, Name};
use scopecert_syntax::words;

use super::checker::{Checked, Checker, Context, Reported};
use super::symbols::{Local, Meaning, Reference, Symbol, Usage};

/// What people apply to a type, as if it were a function, to allocate.
pub const ALLOCATION_WORDS: &[&str] = &["malloc", "calloc", "new", "alloc", "sizeof"];

/// A name that is being declared, with its type unless that or the name has an error.
pub struct TypedName<'a> {
    pub name: &'a Name,
    pub ty: Checked<TypeId>,
}

/// Gives the type that is written, if it is allowed where it stands: `Checker::place_type` is one.
pub type Resolver<'a> = fn(&mut Checker<'a>, &'a ast::Type) -> Checked<TypeId>;

/// The names of `a, b: t, c: u`, in order.
pub fn names_in(bindings: &[Binding]) -> impl Iterator<Item = &Name> {
    bindings.iter().flat_map(|binding| &binding.names)
}

/// Whether all of a list of parameters or fields could be read. If not, nobody knows how many there are.
pub fn is_complete(bindings: &[Binding]) -> bool {
    !bindings.iter().any(is_unread)
}

/// Whether `binding` stands for text that could not be read, so that its names are only guesses.
fn is_unread(binding: &Binding) -> bool {
    matches!(binding.ty.kind, ast::TypeKind::Error)
}

pub fn defined_twice(name: &Name, first: Span) -> Diagnostic {
    let error = Diagnostic::error(format!("`{}` is defined twice", name.text))
        .at(name.span, "defined again here")
        .also(first, "first defined here");
    let error =
        if first.file == name.span.file { error } else { error.note("a file and its imports share their names") };
    error.help("rename one of them, or remove it")
}

impl<'a> Checker<'a> {
    /// Each name of `bindings` with its type, which `resolve` gives. A name that comes twice is an error.
    pub fn typed_names(&mut self, bindings: &'a [Binding], resolve: Resolver<'a>) -> Vec<TypedName<'a>> {
        let mut typed = Vec::new();
        let mut seen = FxHashMap::default();
        for binding in bindings {
            let ty = resolve(self, &binding.ty);
            for name in &binding.names {
                if is_unread(binding) {
                    typed.push(TypedName { name, ty });
                    continue;
                }
                let ty = match seen.insert(&name.text, name.span) {
                    Some(first) => self.fail(defined_twice(name, first)),
                    None => ty,
                };
                typed.push(TypedName { name, ty });
            }
        }
        typed
    }

    /// Brings a logical variable into scope. If its type has an error, the name comes into scope as faulty.
    pub fn declare(&mut self, name: &'a Name, ty: Checked<TypeId>) -> Checked<VariableId> {
        let variable =
            ty.map(|ty| self.module.variables.push(Variable { name: name.text.clone(), span: name.span, ty }));
        self.locals.push(&name.text, variable.map_or(Local::Faulty, Local::Variable));
        variable
    }

    /// Brings parameters into scope.
    pub fn parameters(&mut self, bindings: &'a [Binding], resolve: Resolver<'a>) -> Checked<Vec<VariableId>> {
        let typed = self.typed_names(bindings, resolve);
        let variables = self.each(typed, |checker, TypedName { name, ty }| checker.declare(name, ty));
        if is_complete(bindings) { variables } else { Err(Reported) }
    }

    /// Brings the variables of a quantifier into scope.
    pub fn bind(&mut self, bindings: &'a [Binding]) -> Checked<Vec<VariableId>> {
        for name in names_in(bindings) {
            self.locals.binders += 1;
            self.locals.ever_bound.push(&name.text);
        }
        self.parameters(bindings, Self::value_type)
    }

    /// Refuses a quantifier that would pass the limit on bound variables.
    pub fn room_for_binders(&mut self, bindings: &[Binding]) -> Checked<()> {
        let Some(name) = names_in(bindings).nth(limits::BINDERS - self.locals.binders) else { return Ok(()) };
        let message = format!("more than {} bound variables are in scope", limits::BINDERS);
        self.fail(Diagnostic::error(message).at(name.span, "the first one too many"))
    }

    /// What the declared name at `span` stands for, which is never `Meaning::Faulty`. `usage` only chooses the advice
    /// if it is unknown.
    pub fn symbol(&mut self, name: &str, span: Span, usage: Usage) -> Checked<Symbol> {
        match self.symbols.get(name) {
            Some(symbol) if symbol.meaning == Meaning::Faulty => Err(Reported),
            Some(&symbol) => {
                self.require_imported(name, span, symbol.span)?;
                Ok(symbol)
            }
            None if self.lost.may_include(name) => Err(Reported),
            None if self.has_given_up() || self.unknown_names.contains(name) => Err(Reported),
            None => {
                self.unknown_names.insert(name.to_owned());
                self.fail(self.unknown(name, span, usage))
            }
        }
    }

    /// Whether the source has its own `name` for this `usage`, which is then meant in place of a built-in one such as
    /// `valid`, `i32` or `result`.
    pub fn has_own(&self, name: &str, usage: Usage) -> bool {
        self.symbols.get(name).is_some_and(|symbol| {
            self.visible[symbol.span.file] && symbol.meaning.usage().is_none_or(|own| own == usage)
        })
    }

    /// Requires that the file which defines `name` is one that the current file imports.
    pub fn require_imported(&mut self, name: &str, span: Span, definition: Span) -> Checked<()> {
        if self.visible[definition.file] || self.in_instance {
            self.references.push(Reference { used: span, declared: definition });
            return Ok(());
        }
        if self.lost.may_include(name) || !self.unknown_names.insert(name.to_owned()) {
            return Err(Reported);
        }
        let error = Diagnostic::error(format!("`{name}` is defined in a file that this one does not import"))
            .at(span, "")
            .also(definition, "defined here")
            .help("import that file here too");
        self.fail(error)
    }

    /// The error for a use of `name`, which is the `symbol`, where something else is `wanted`.
    pub fn misused(&self, name: &str, span: Span, symbol: Symbol, wanted: &str) -> Diagnostic {
        Diagnostic::error(format!("`{name}` is {}, not {wanted}", symbol.meaning.noun()))
            .at(span, "")
            .also(symbol.span, "defined here")
    }

    fn unknown(&self, name: &str, span: Span, usage: Usage) -> Diagnostic {
        let noun = match usage {
            Usage::Value => "name",
            Usage::Function => "function",
            Usage::Type => "type",
        };
        Diagnostic::error(format!("unknown {noun} `{name}`")).at(span, "").help(self.advice_on_unknown(name, usage))
    }

    fn advice_on_unknown(&self, name: &str, usage: Usage) -> String {
        let candidates = self.names_for(usage);
        let differs_in_case_only = candidates.iter().any(|other| other.eq_ignore_ascii_case(name));
        if !differs_in_case_only && let Some(help) = foreign_name(name, usage) {
            return help.to_owned();
        }
        if usage == Usage::Function && self.locals.get(name).is_some() {
            return format!("`{name}` is a value; a map or a sequence is indexed as `{name}[i]`");
        }
        if usage == Usage::Function && self.claim_symbols.contains_key(name) {
            return format!("`{name}` is a claim; a lemma is applied by `use {name}(...);`");
        }
        did_you_mean(name, candidates).unwrap_or_else(|| self.how_to_declare(name, usage).to_owned())
    }

    /// The names that could be used in this way here.
    fn names_for(&self, usage: Usage) -> Vec<&'a str> {
        let mut names = match usage {
            Usage::Value => [self.locals.names(), &["true", "false", "nil", "undefined"]].concat(),
            Usage::Function => [words::FUNCTIONS, words::POINTER_FUNCTIONS].concat(),
            Usage::Type => [words::TYPES, &["memory"]].concat(),
        };
        for (&name, symbol) in &self.symbols {
            if symbol.meaning.usage() == Some(usage) && self.visible[symbol.span.file] {
                names.push(name);
            }
        }
        names
    }

    fn how_to_declare(&self, name: &str, usage: Usage) -> &'static str {
        match (usage, self.context) {
            (Usage::Function, _) => "define it with `function` or `predicate`, or import the file that does",
            (Usage::Type, _) => "declare it with `record`, or import the file that does",
            _ if self.fields.keys().any(|&(_, field)| field == name) => {
                "it is a field: reach it through a pointer with `->`, or a record with `.`"
            }
            _ if self.locals.ever_bound.contains(&name) => {
                "the quantifier that binds it has ended: move its closing parenthesis"
            }
            _ if self.body.is_some() => "declare it with `var` before this, in this block or one around it",
            (_, Context::Code) => "declare it with `var`, or import the file that does",
            (_, Context::Assertion) => {
                "declare it with `var`, as a parameter or with `given`, or bind it with `forall`"
            }
            _ => "make it a parameter, or declare it with `var` or `const`",
        }
    }
}

/// What to write for a name that other languages have.
fn foreign_name(name: &str, usage: Usage) -> Option<&'static str> {
    Some(match (usage, name) {
        (Usage::Value, "NULL" | "null" | "nullptr" | "None" | "Null") => "the null pointer is `nil`",
        (Usage::Value, "result") => "`result` stands only in the `ensures` of a procedure that has a result",
        (Usage::Value, "now" | "old") => "a memory is only an argument, for a parameter of type `memory` or for `at`",
        (Usage::Function, _) if ALLOCATION_WORDS.contains(&name) => {
            "allocation is a statement of its own: `place := alloc(T);`"
        }
        (Usage::Function, "size" | "length" | "count") => "write `card(s)` for a set, or `len(s)` for a sequence",
        (Usage::Function, "keys" | "domain") => "the keys of a map are `dom(m)`",
        (Usage::Function, "after") => "write `after(place := value, e)`",
        (Usage::Function, "at") => "write `at(name, e)`, after a `label name;`",
        (Usage::Type, "nat" | "unsigned" | "uint" | "usize" | "size_t") => {
            "write `int` and require `n >= 0`, or write a machine integer such as `u32`"
        }
        (Usage::Type, "integer" | "long" | "short" | "char" | "isize" | "i128" | "u128") => {
            "the integers are `int`, which is unbounded, `i8` to `i64` and `u8` to `u64`"
        }
        (Usage::Type, "float" | "double" | "real" | "f32" | "f64") => "the only numbers are integers: write `int`",
        (Usage::Type, "boolean") => "write `bool`",
        (Usage::Type, "void" | "object") => "a specification holds any pointer in a `Ptr`",
        _ => return None,
    })
}
