//! The state of the translation of a program.

use index_vec::IndexVec;
use indexmap::IndexMap;
use rustc_hash::{FxHashMap, FxHashSet};
use scopecert_base::diagnostic::{Diagnostic, did_you_mean};
use scopecert_base::source::Span;
use scopecert_syntax_c::code::Name;

use crate::error::{Error, Result, invalid};
use crate::frame::Frame;
use crate::survey::Survey;
use crate::symbols::{Definition, DefinitionId, Function, FunctionId, Object, Symbol, Unit, variable};
use crate::target::expr::{Expr, Variable};
use crate::target::item::Item;
use crate::target::names::Names;
use crate::target::statement::{Kind, Statement};
use crate::types::{StructId, Structs};
use crate::value::ObjectId;

#[derive(Default)]
pub struct Translator<'a> {
    /// What the first translation found. There is none during that.
    pub known: Option<Survey>,
    pub found: Survey,

    pub units: Vec<Unit>,
    /// The number of the one whose text is being read.
    pub unit: usize,
    pub frame: Frame,

    pub names: Names,
    /// The names that are kept for functions which have not been declared yet.
    pub promised: FxHashSet<String>,
    /// The functions and variables with external linkage.
    pub external: FxHashMap<String, Symbol>,
    /// The structs outside functions, which all translation units share.
    pub shared_structs: FxHashMap<StructKey, StructId>,
    pub structs: Structs,
    pub objects: IndexVec<ObjectId, Object>,
    pub functions: IndexVec<FunctionId, Function<'a>>,
    pub definitions: IndexVec<DefinitionId, Definition<'a>>,
    /// The definitions that are being translated. Each was asked for by the one before it.
    pub open_definitions: Vec<DefinitionId>,

    pub globals: Vec<Item>,
    /// For each variable that is constant, the equations that give its value.
    pub constants: IndexMap<String, Vec<Expr>>,
    /// The text of each built-in definition that is used, by its name.
    pub built_in: IndexMap<String, String>,
    pub uses_bits: bool,

    /// Each with the claim that it spoils, if there is one.
    pub errors: Vec<(Option<String>, Error)>,
    pub remarks: Vec<Diagnostic>,
}

/// What makes a struct of one translation unit that of another.
#[derive(PartialEq, Eq, Hash)]
pub enum StructKey {
    Tag(String),
    /// One macro may define several structs without a tag, so they are counted.
    Place(Span, usize),
}

impl Translator<'_> {
    pub fn symbol(&self, name: &str) -> Option<&Symbol> {
        let local = self.frame.scopes.iter().rev().find_map(|scope| scope.symbols.get(name));
        local.or_else(|| self.units[self.unit].symbols.get(name))
    }

    /// The symbol that a use of `name` means.
    pub fn resolve(&self, name: &str, span: Span) -> Result<Symbol> {
        match self.symbol(name) {
            Some(Symbol::Spoilt(error)) => Err(error.clone()),
            Some(symbol) => Ok(symbol.clone()),
            None => {
                let unit = &self.units[self.unit];
                let locals = self.frame.scopes.iter().flat_map(|scope| scope.symbols.keys());
                let names = locals.chain(unit.symbols.keys()).chain(unit.definitions.keys());
                let help = did_you_mean(name, names.map(String::as_str));
                Err(Box::new(invalid(format!("`{name}` is not declared"), span).maybe_help(help)))
            }
        }
    }

    /// Declares `name` in the innermost scope.
    pub fn bind(&mut self, name: &Name, symbol: Symbol) {
        let symbols = match self.frame.scopes.last_mut() {
            Some(scope) => &mut scope.symbols,
            None => &mut self.units[self.unit].symbols,
        };
        symbols.insert(name.text.clone(), symbol);
    }

    /// Fails if the innermost scope has `name` already.
    pub fn refuse_second_declaration(&self, name: &Name) -> Result<()> {
        let symbols = self.frame.scopes.last().map_or(&self.units[self.unit].symbols, |scope| &scope.symbols);
        if symbols.contains_key(&name.text) {
            return Err(invalid(format!("`{}` is declared twice, and differently", name.text), name.span));
        }
        Ok(())
    }

    /// Keeps the name of a function for it, so that a struct or a logic function of that name gets another.
    pub fn promise(&mut self, function: &Name) {
        if self.names.take_for_procedure(&function.text) {
            self.promised.insert(function.text.clone());
        }
    }

    /// The head of the procedure for a function. Of several `static` ones with one name, the first has that name.
    pub fn procedure_head(&mut self, written: &Name) -> Variable {
        let name = self.promised.take(&written.text).unwrap_or_else(|| self.names.for_user(&written.text));
        variable(name, String::new(), written)
    }

    /// Does `work` in a frame of its own, with the names of a translation unit.
    pub fn apart<T>(&mut self, unit: usize, work: impl FnOnce(&mut Self) -> T) -> T {
        let frame = Frame { names: self.names.inner(), first_object: self.objects.len(), ..Frame::default() };
        let outer_frame = std::mem::replace(&mut self.frame, frame);
        let outer_unit = std::mem::replace(&mut self.unit, unit);
        let result = work(self);
        self.frame = outer_frame;
        self.unit = outer_unit;
        result
    }

    pub fn emit(&mut self, kind: Kind, span: Span) {
        self.frame.statements.push(Statement { kind, span });
    }

    /// The statements that `work` emits, which are not added to the present block, and its result.
    pub fn capture<T>(&mut self, work: impl FnOnce(&mut Self) -> Result<T>) -> Result<(Vec<Statement>, T)> {
        let outer = std::mem::take(&mut self.frame.statements);
        let result = work(self);
        let inner = std::mem::replace(&mut self.frame.statements, outer);
        Ok((inner, result?))
    }

    /// A variable that no message shows.
    pub fn temporary(&mut self, ty: impl Into<String>, span: Span) -> Variable {
        Variable { name: self.frame.names.made_up("t"), ty: ty.into(), written: String::new(), span }
    }
}
