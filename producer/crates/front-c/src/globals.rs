//! What a translation unit declares outside its functions, and the other objects that last for the whole run.

use std::rc::Rc;

use scopecert_base::source::Span;
use scopecert_syntax_c::acsl::{self, Contract, DefinitionKind};
use scopecert_syntax_c::ast::{self, Item};
use scopecert_syntax_c::code::{Declaration, Declarator, Name, Storage, TypeKind};

use crate::error::{Error, Result, invalid, refused};
use crate::representation::MOST_SCALARS;
use crate::symbols::{Definition, Function, FunctionDeclaration, Object, Symbol, Traits, Unit, variable};
use crate::target::expr::{Expr, Op};
use crate::target::item;
use crate::target::statement::{Kind, Statement};
use crate::translator::Translator;
use crate::types::{CHAR, Type};
use crate::value::{ObjectId, Place};

impl<'a> Translator<'a> {
    pub fn promise_function_names(&mut self, items: &[Item]) {
        for item in items {
            let (Item::Declaration(_, declaration) | Item::Function(ast::Function { head: declaration, .. })) = item
            else {
                continue;
            };
            for Declarator { name, ty, .. } in &declaration.declarators {
                if matches!(ty.kind, TypeKind::Function { .. }) && declaration.storage != Storage::Typedef {
                    self.promise(name);
                }
            }
        }
    }

    /// Declares all that a translation unit has. Its contracts and bodies are translated later.
    pub fn declare_unit(&mut self, items: &'a [Item]) {
        self.unit = self.units.len();
        self.units.push(Unit::default());
        for item in items {
            match item {
                Item::Declaration(contract, declaration) => self.declare(declaration, contract.as_ref(), None),
                Item::Function(function) => self.declare(&function.head, function.contract.as_ref(), Some(function)),
                Item::Logic(definition) => self.declare_definition(definition),
                Item::Unsupported(construct) => self.errors.push((None, refused(construct))),
            }
        }
    }

    fn declare(
        &mut self,
        declaration: &'a Declaration,
        contract: Option<&'a Contract>,
        definition: Option<&'a ast::Function>,
    ) {
        if let Err(error) = self.define_tags(declaration) {
            self.errors.push((None, error));
        }
        for declarator in &declaration.declarators {
            let Declarator { name, ty, .. } = declarator;
            let result = match &ty.kind {
                _ if declaration.storage == Storage::Typedef => self.define_typedef(name, ty),
                TypeKind::Function { result, parameters } => {
                    let declared = FunctionDeclaration { unit: self.unit, parameters, contract, definition };
                    self.ty(result)
                        .and_then(|result| self.declare_function(name, result, declaration.storage, declared))
                }
                _ => self.declare_global(declarator, declaration.storage),
            };
            if let Err(error) = result {
                self.errors.push((definition.map(|_| name.text.clone()), error.clone()));
                self.bind(name, Symbol::Spoilt(error));
            }
        }
    }

    /// What an earlier declaration has made of `name`, in this translation unit or by linkage (C11 6.2.2).
    fn linked(&self, name: &Name, storage: Storage) -> Option<Symbol> {
        self.symbol(&name.text).or(self.external.get(&name.text).filter(|_| storage != Storage::Static)).cloned()
    }

    fn link(&mut self, name: &Name, storage: Storage, symbol: Symbol) {
        if storage != Storage::Static && self.symbol(&name.text).is_none() {
            self.external.insert(name.text.clone(), symbol.clone());
        }
        self.bind(name, symbol);
    }

    fn declare_function(
        &mut self,
        name: &Name,
        result: Type,
        storage: Storage,
        declared: FunctionDeclaration<'a>,
    ) -> Result<()> {
        let parameters =
            declared.parameters.iter().map(|one| self.parameter_type(&one.ty)).collect::<Result<Vec<_>>>()?;
        let id = match self.linked(name, storage) {
            None => {
                let head = self.procedure_head(name);
                self.functions.push(Function { head, result, parameters, declarations: Vec::new(), interface: None })
            }
            Some(Symbol::Function(id))
                if self.functions[id].result == result && self.functions[id].parameters == parameters =>
            {
                id
            }
            Some(Symbol::Spoilt(error)) => return Err(error),
            Some(_) => return Err(declared_twice(name)),
        };
        let function = &mut self.functions[id];
        if declared.definition.is_some() {
            if function.definition().is_some() {
                return Err(Box::new(
                    invalid(format!("`{}` is defined twice", name.text), name.span)
                        .also(function.head.span, "first here"),
                ));
            }
            function.head.span = name.span;
        }
        function.declarations.push(declared);
        self.link(name, storage, Symbol::Function(id));
        Ok(())
    }

    fn declare_global(&mut self, declarator: &Declarator, storage: Storage) -> Result<()> {
        let name = &declarator.name;
        let ty = self.declared_type(declarator)?;
        let id = match self.linked(name, storage) {
            None => {
                let own_name = self.names.for_user(&name.text);
                self.add_static(own_name, name, ty, self.is_const(&declarator.ty))?
            }
            Some(Symbol::Object(id)) if self.objects[id].place.ty == ty => id,
            Some(Symbol::Spoilt(error)) => return Err(error),
            Some(_) => return Err(declared_twice(name)),
        };
        self.link(name, storage, Symbol::Object(id));
        self.initialize_static(id, declarator)
    }

    /// A `static` local is a global that only its block can name.
    pub fn declare_static_local(&mut self, declarator: &Declarator, function: &str) -> Result<()> {
        let ty = self.declared_type(declarator)?;
        let own_name = self.names.made_up(&format!("static_{function}_{}", declarator.name.text));
        let id = self.add_static(own_name, &declarator.name, ty, self.is_const(&declarator.ty))?;
        self.bind(&declarator.name, Symbol::Object(id));
        self.initialize_static(id, declarator)
    }

    fn add_static(&mut self, name: String, written: &Name, ty: Type, is_const: bool) -> Result<ObjectId> {
        self.structs.layout(&ty, written.span)?;
        let declared = variable(name.clone(), self.stored(&ty), written);
        self.globals.push(item::Item::Global(declared));
        let place = Place { root: Some(self.objects.next_idx()), ..Place::in_memory(ty, Expr::name(name)) };
        Ok(self.objects.push(Object { place, is_const, is_ghost: false, is_static: true, entry: None }))
    }

    /// A function starts from any value of a variable, so only the initializer of a constant has a meaning.
    fn initialize_static(&mut self, id: ObjectId, declarator: &Declarator) -> Result<()> {
        let Some(initializer) = &declarator.initializer else { return Ok(()) };
        let place = self.objects[id].place.clone();
        let span = declarator.name.span;
        self.frame.is_in_static_initializer = true;
        let translated = self.capture(|translator| translator.initial(&place.ty, initializer));
        self.frame.is_in_static_initializer = false;
        let (statements, initial) = translated?;
        // The statements are never run. So there may be none but the checks of addresses, and none that fails as that of
        // `-8 >> 1` does.
        let fails = |statement: &&Statement| match &statement.kind {
            Kind::Check(test) => test.op == Op::Bool(false),
            kind => !matches!(kind, Kind::Assert(_)),
        };
        if let Some(failing) = statements.iter().find(fails) {
            return Err(invalid(
                format!("the initial value of `{}` is undefined, or not constant", declarator.name.text),
                failing.span,
            ));
        }
        let is_address = |value: &Expr| !value.has(&|part| part.op == Op::Dereference || part.op == Op::If);
        for (&position, value) in &initial.scalars {
            let is_pointer = self.scalar_at(&place, position, span)?.place.ty.is_pointer();
            let is_literal = matches!(value.op, Op::Number(_) | Op::Bool(_));
            let is_constant = is_literal || is_pointer && value.as_name().is_none() && is_address(value);
            if !is_constant {
                return Err(invalid(format!("the initial value of `{}` is not constant", declarator.name.text), span));
            }
        }
        if self.objects[id].is_const {
            let mut values = Vec::new();
            for (position, ty) in (0..).zip(self.scalar_types(&place.ty, span)?) {
                values.push(initial.scalars.get(&position).cloned().unwrap_or_else(|| self.zero(&ty)));
            }
            self.fix(id, values, span)?;
        }
        Ok(())
    }

    /// Makes these the values of an object for ever.
    fn fix(&mut self, id: ObjectId, values: Vec<Expr>, span: Span) -> Result<()> {
        let place = self.objects[id].place.clone();
        let units = self.scalars(&place, span)?.into_iter().filter_map(|scalar| scalar.place.memory);
        let equations = units.zip(&values).map(|(unit, value)| unit.is("==", value.clone()).from(span)).collect();
        let name = place.memory.as_ref().and_then(Expr::as_name).unwrap_or_default();
        self.constants.insert(name.to_owned(), equations);
        self.objects[id].place.scalars = Some(values);
        Ok(())
    }

    /// The array that a string literal stands for. Equal literals are one array.
    pub fn string_literal(&mut self, bytes: &[u8], span: Span) -> Result<Place> {
        let key = format!("{:?}", bytes.escape_ascii().to_string());
        if let Some(Symbol::Object(id)) = self.external.get(&key) {
            return Ok(self.objects[*id].place.clone());
        }
        let name = self.names.made_up(&format!("string_{}", bytes[..bytes.len().min(NAMING_BYTES)].escape_ascii()));
        let ty = Type::Array(Rc::new(Type::Integer(CHAR)), bytes.len() as u64 + 1);
        let id = self.add_static(name.clone(), &Name { text: name, span }, ty, true)?;
        let values = bytes.iter().chain(&[0]).take(MOST_SCALARS as usize + 1);
        self.fix(id, values.map(|&byte| Expr::number((byte as i8).into())).collect(), span)?;
        self.external.insert(key, Symbol::Object(id));
        Ok(self.objects[id].place.clone())
    }

    fn declare_definition(&mut self, syntax: &'a acsl::Definition) {
        let name = &syntax.name;
        let is_twin =
            |other: &Definition| other.unit != self.unit && other.twin.is_none() && other.syntax.name == *name;
        // One macro may define several overloads, which then have one span.
        let earlier =
            self.definitions.iter().filter(|other| other.unit == self.unit && other.syntax.name == *name).count();
        let twin = self.definitions.indices().filter(|&id| is_twin(&self.definitions[id])).nth(earlier);
        let is_function = matches!(syntax.kind, DefinitionKind::Function { .. });
        let head = match twin {
            Some(twin) => self.definitions[twin].head.clone(),
            None => variable(self.names.for_user(&name.text), String::new(), name),
        };
        let id = self.definitions.push(Definition {
            unit: self.unit,
            syntax,
            head,
            twin,
            traits: Traits::default(),
            item: None,
        });
        if is_function {
            self.units[self.unit].definitions.entry(name.text.clone()).or_default().push(id);
        }
    }
}

/// How much of a string literal goes into the name of its array.
const NAMING_BYTES: usize = 24;

fn declared_twice(name: &Name) -> Error {
    invalid(format!("`{}` is declared twice, and differently", name.text), name.span)
}
