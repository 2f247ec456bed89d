//! What names stand for.

use rustc_hash::FxHashMap;
use scopecert_base::diagnostic::{Diagnostic, did_you_mean};
use scopecert_base::limits;
use scopecert_base::source::Span;
use scopecert_kernel::internals::{Kind, Op, Term};
use scopecert_syntax::ast::{Binding, Name};
use scopecert_syntax::words;

use super::{Checked, Checker, Context, Reported};

#[derive(Clone, Copy)]
pub struct Global {
    pub meaning: Meaning,
    pub span: Span,
}

#[derive(Clone, Copy)]
pub enum Meaning {
    /// A constant, with its value once that is worked out.
    Constant(Option<i64>),
    Declared(Kind, usize),
}

#[derive(Clone, Copy)]
pub enum Local {
    /// A parameter, a `given` constant or a `let`.
    Logical(Term),
    /// `level` counts the binders around this one.
    Bound { ty: Term, level: usize },
    /// The memory at a label.
    Label(Term),
    /// Its definition was refused, so its uses are not looked at.
    Faulty,
}

/// The names of one definition or claim.
#[derive(Default)]
pub struct Locals<'a> {
    /// For each name, what it has stood for, innermost last.
    meanings: FxHashMap<&'a str, Vec<(Local, Span)>>,
    order: Vec<&'a str>,
    pub binders: usize,
    /// The parameters and the bound variables so far, for printing.
    pub written: Vec<String>,
    /// The number of the next logical variable.
    pub variables: u64,
}

impl<'a> Locals<'a> {
    pub fn get(&self, name: &str) -> Option<(Local, Span)> {
        self.meanings.get(name)?.last().copied()
    }

    pub fn push(&mut self, name: &'a Name, local: Local) {
        self.meanings.entry(&name.text).or_default().push((local, name.span));
        self.order.push(&name.text);
    }
}

impl Meaning {
    pub fn noun(self) -> &'static str {
        match self {
            Meaning::Constant(_) => "a constant",
            Meaning::Declared(Kind::Record, _) => "a record",
            Meaning::Declared(Kind::Variable, _) => "a program variable",
            Meaning::Declared(Kind::Function, _) => "a function",
            Meaning::Declared(Kind::Predicate, _) => "a predicate",
        }
    }
}

/// What a name is used as.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Role {
    Value,
    Function,
    Type,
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
    /// Runs `check`, then forgets the local names that it added.
    pub(super) fn scoped<T>(&mut self, check: impl FnOnce(&mut Self) -> T) -> T {
        let (names, binders) = (self.locals.order.len(), self.locals.binders);
        let result = check(self);
        for name in self.locals.order.drain(names..) {
            self.locals.meanings.get_mut(name).and_then(Vec::pop);
        }
        self.locals.binders = binders;
        result
    }

    /// Each name of `bindings` with its type, which `resolve` gives. No two are the same.
    pub(super) fn typed_names(
        &mut self,
        bindings: &'a [Binding],
        resolve: fn(&mut Self, &'a scopecert_syntax::ast::Type) -> Checked<Term>,
    ) -> Checked<Vec<(&'a Name, Term)>> {
        let mut seen = FxHashMap::default();
        let groups = self.each(bindings, |checker, binding| {
            let ty = resolve(checker, &binding.ty)?;
            checker.each(&binding.names, |checker, name| match seen.insert(&name.text, name.span) {
                Some(first) => checker.fail(defined_twice(name, first)),
                None => Ok((name, ty)),
            })
        })?;
        Ok(groups.concat())
    }

    /// Starts a definition or a claim with these parameters, and gives their types.
    pub(super) fn enter(&mut self, parameters: &'a [Binding]) -> Checked<Vec<Term>> {
        self.locals = Locals::default();
        let parameters = self.typed_names(parameters, Self::value_type)?;
        for &(name, ty) in &parameters {
            let variable = self.new_variable(ty, name.span)?;
            self.locals.push(name, Local::Logical(variable));
            self.locals.written.push(name.text.clone());
        }
        // Number 0 of the memories is the one that `old` reads.
        self.locals.variables = self.locals.variables.max(1);
        Ok(parameters.into_iter().map(|(_, ty)| ty).collect())
    }

    pub(super) fn new_variable(&mut self, ty: Term, span: Span) -> Checked<Term> {
        self.locals.variables += 1;
        self.leaf(Op::Variable, ty, self.locals.variables - 1, span)
    }

    /// Brings a quantifier's variables into scope.
    pub(super) fn bind(&mut self, bindings: &'a [Binding]) -> Checked<Vec<(&'a Name, Term)>> {
        let variables = self.typed_names(bindings, Self::value_type)?;
        for &(name, ty) in &variables {
            if self.locals.binders == limits::BINDERS {
                let message = format!("more than {} bound variables are in scope", limits::BINDERS);
                return self.fail(Diagnostic::error(message).at(name.span, "the first one too many"));
            }
            self.locals.push(name, Local::Bound { ty, level: self.locals.binders });
            self.locals.binders += 1;
            self.locals.written.push(name.text.clone());
        }
        Ok(variables)
    }

    pub(super) fn global(&mut self, name: &str, span: Span, role: Role) -> Checked<Global> {
        match self.globals.get(name) {
            Some(&global) => self.imported(name, span, global.span).map(|()| global),
            None if self.gave_up() || !self.unknown_names.insert(name.to_owned()) => Err(Reported),
            None => self.fail(self.unknown(name, span, role)),
        }
    }

    /// Requires that the file which defines `name` is one that the current file imports.
    pub(super) fn imported(&mut self, name: &str, span: Span, definition: Span) -> Checked<()> {
        if self.visible[definition.file] {
            return Ok(());
        }
        let error = Diagnostic::error(format!("`{name}` is defined in a file that this one does not import"))
            .at(span, "")
            .also(definition, "defined here")
            .help("import that file here too");
        self.fail(error)
    }

    /// `name` is a `global`, where something else was `wanted`.
    pub(super) fn misused(&self, name: &str, span: Span, global: Global, wanted: &str) -> Diagnostic {
        Diagnostic::error(format!("`{name}` is {}, not {wanted}", global.meaning.noun()))
            .at(span, "")
            .also(global.span, "defined here")
    }

    fn unknown(&self, name: &str, span: Span, role: Role) -> Diagnostic {
        let fits = |meaning: Meaning| match meaning {
            Meaning::Constant(_) | Meaning::Declared(Kind::Variable, _) => role == Role::Value,
            Meaning::Declared(Kind::Function | Kind::Predicate, _) => role == Role::Function,
            Meaning::Declared(Kind::Record, _) => role == Role::Type,
        };
        let (noun, built_in, otherwise) = match role {
            Role::Value => ("name", &["true", "false", "nil", "undefined"][..], self.how_to_declare(name)),
            Role::Function => {
                ("function", words::FUNCTIONS, "define it with `function` or `predicate`, or import the file that does")
            }
            Role::Type => ("type", words::TYPES, "declare it with `record`, or import the file that does"),
        };
        let globals = self.globals.iter().filter(|(_, global)| fits(global.meaning) && self.visible[global.span.file]);
        let locals = self.locals.order.iter().filter(|_| role == Role::Value);
        let candidates = globals.map(|(name, _)| name).chain(locals).chain(built_in).copied();
        let in_other_case = candidates.clone().any(|other| other.eq_ignore_ascii_case(name));
        let help = match foreign_name(name, role).filter(|_| !in_other_case) {
            Some(help) => help.to_owned(),
            None if role == Role::Function && self.locals.get(name).is_some() => {
                format!("`{name}` is a value; a map or a sequence is indexed as `{name}[i]`")
            }
            None if role == Role::Function && self.claim_names.contains_key(name) => {
                format!("`{name}` is a claim; a lemma is applied by `use {name}(...);`")
            }
            None => did_you_mean(name, candidates).unwrap_or_else(|| otherwise.to_owned()),
        };
        Diagnostic::error(format!("unknown {noun} `{name}`")).at(span, "").help(help)
    }

    fn how_to_declare(&self, name: &str) -> &'static str {
        match self.context {
            _ if self.fields.keys().any(|&(_, field)| field == name) => {
                "it is a field: reach it through a pointer with `->`, or a record with `.`"
            }
            _ if self.locals.written.iter().any(|bound| bound == name) => {
                "the quantifier that binds it has ended: move its closing parenthesis"
            }
            Context::Code => "declare it with `var`, or import the file that does",
            Context::Assertion => "declare it with `var` or `given`, or bind it with `forall`",
            _ => "make it a parameter, or declare it with `var` or `const`",
        }
    }
}

/// What to write for a name that other languages have.
fn foreign_name(name: &str, role: Role) -> Option<&'static str> {
    Some(match (role, name) {
        (Role::Value, "NULL" | "null" | "nullptr" | "None" | "Null") => "the null pointer is `nil`",
        (Role::Value, "result") => "a program returns nothing: leave its result in a variable that `var` declares",
        (Role::Function, "malloc" | "calloc" | "new" | "alloc" | "sizeof") => {
            "allocation is a statement of its own: `place := alloc(T);`"
        }
        (Role::Function, "size" | "length" | "count") => "write `card(s)` for a set, or `len(s)` for a sequence",
        (Role::Function, "keys" | "domain") => "the keys of a map are `dom(m)`",
        (Role::Function, "after") => "write `after(place := value, e)`",
        (Role::Function, "at") => "write `at(name, e)`, after a `label name;`",
        (Role::Type, "nat" | "unsigned" | "uint" | "usize" | "size_t" | "u8" | "u32" | "u64") => {
            "write `int`, and require `n >= 0`"
        }
        (Role::Type, "integer" | "long" | "short" | "char" | "isize" | "i32" | "i64") => {
            "the only type of numbers is `int`, which is unbounded"
        }
        (Role::Type, "float" | "double" | "real" | "f32" | "f64") => "the only type of numbers is `int`",
        (Role::Type, "boolean") => "write `bool`",
        (Role::Type, "void" | "object") => "a specification holds any pointer in a `Ptr`",
        _ => return None,
    })
}
