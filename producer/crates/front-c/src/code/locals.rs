//! Declarations in a function.
//!
//! A local whose address is taken, or that has an array, is allocated where it is declared and freed where its block is
//! left. Any other becomes one local of the procedure for each of its scalars.

use scopecert_base::source::Span;
use scopecert_syntax_c::code::{Declaration, Declarator, Initializer, Name, Storage, TypeKind};

use super::initializer::Initial;
use crate::builtins::Builtin;
use crate::error::{Result, unsupported};
use crate::symbols::{Object, Symbol, variable};
use crate::target::expr::{Expr, Variable};
use crate::target::statement::{Kind, Statement};
use crate::translator::Translator;
use crate::types::Type;
use crate::value::{Place, Value};

/// An initializer that leaves out more scalars than this has a loop set them to 0.
const MOST_WRITTEN_ZEROS: u64 = 16;

impl Translator<'_> {
    pub fn local_declaration(&mut self, declaration: &Declaration) -> Result<()> {
        if self.frame.ghost.is_some()
            && (declaration.storage == Storage::Typedef || !declaration.definitions.is_empty())
        {
            return Err(unsupported("the definition of a type in ghost code", declaration.span));
        }
        self.define_tags(declaration)?;
        for declarator in &declaration.declarators {
            let Declarator { name, ty, .. } = declarator;
            if declaration.storage == Storage::Typedef {
                self.define_typedef(name, ty)?;
                continue;
            }
            self.refuse_second_declaration(name)?;
            self.frame.accesses.clear();
            match declaration.storage {
                _ if matches!(ty.kind, TypeKind::Function { .. }) => {
                    return Err(unsupported("the declaration of a function inside another", name.span));
                }
                Storage::Plain => self.declare_local(declarator, declaration.span)?,
                Storage::Static if self.frame.ghost.is_none() => {
                    let function = self.frame.function.map(|id| self.functions[id].head.name.clone());
                    self.declare_static_local(declarator, &function.unwrap_or_default())?;
                }
                Storage::Static => return Err(unsupported("a `static` ghost", name.span)),
                _ => return Err(unsupported("an `extern` declaration inside a function", name.span)),
            }
        }
        Ok(())
    }

    fn declare_local(&mut self, declarator: &Declarator, span: Span) -> Result<()> {
        let name = &declarator.name;
        let ty = self.declared_type(declarator)?;
        let is_const = self.is_const(&declarator.ty);
        if self.is_next_in_memory(&ty, name.span)? {
            let place = self.allocate_local(name, &ty, declarator.initializer.is_none() || self.may_be_skipped())?;
            self.add_local(name, place.clone(), is_const, None);
            return declarator
                .initializer
                .as_ref()
                .map_or(Ok(()), |initializer| self.initialize(&place, initializer, span));
        }

        let (variables, locals) = self.spread(name, &ty, Self::stored)?;
        let place = Place::holding(locals);
        self.add_local(name, place.clone(), is_const, None);
        let Some(initializer) = &declarator.initializer else {
            self.declare_all(variables, None, span);
            return Ok(());
        };
        // A variable is in scope in its own initializer, though it has no value yet.
        let (statements, value) = self.capture(|translator| translator.initial_value(&ty, initializer, span))?;
        let is_mentioned = |expr: &Expr| variables.iter().any(|variable| expr.mentions(&variable.name));
        let is_used_early = value.scalars.iter().any(is_mentioned)
            || self
                .frame
                .accesses
                .iter()
                .any(|access| variables.iter().any(|variable| access.is_of_local(&variable.name)));
        if is_used_early {
            self.declare_all(variables, None, span);
            self.frame.statements.extend(statements);
            return self.store(&place, value, span);
        }
        self.frame.statements.extend(statements);
        self.declare_all(variables, Some(value), span);
        Ok(())
    }

    /// A parameter is itself never assigned, so that its name always means its value on entry.
    pub fn declare_parameter(&mut self, name: &Name, entry: &Value, is_const: bool) -> Result<()> {
        self.refuse_second_declaration(name)?;
        let local = self.local(self.objects.next_idx());
        let is_assigned = self.known.as_ref().zip(local).is_some_and(|(known, local)| known.assigned.contains(&local));
        let place = if self.is_next_in_memory(&entry.ty, name.span)? {
            let place = self.allocate_local(name, &entry.ty, false)?;
            self.store(&place, entry.clone(), name.span)?;
            place
        } else if is_assigned {
            let (variables, copy) = self.spread(name, &entry.ty, Self::stored)?;
            self.declare_all(variables, Some(entry.clone()), name.span);
            Place::holding(copy)
        } else {
            Place::holding(entry.clone())
        };
        self.add_local(name, place, is_const, Some(entry.clone()));
        Ok(())
    }

    /// Whether the local that is declared next must be in memory. For the survey each is, so that it has an address.
    fn is_next_in_memory(&self, ty: &Type, span: Span) -> Result<bool> {
        let has_array = self.structs.layout(ty, span)?.has_array;
        let local = self.local(self.objects.next_idx());
        Ok(has_array || self.known.as_ref().zip(local).is_none_or(|(known, local)| known.addressed.contains(&local)))
    }

    fn add_local(&mut self, name: &Name, place: Place, is_const: bool, entry: Option<Value>) {
        let place = Place { root: Some(self.objects.next_idx()), ..place };
        let is_ghost = self.frame.ghost.is_some();
        let id = self.objects.push(Object { place, is_const, is_ghost, is_static: false, entry });
        self.bind(name, Symbol::Object(id));
    }

    fn declare_all(&mut self, variables: Vec<Variable>, value: Option<Value>, span: Span) {
        let mut scalars = value.into_iter().flat_map(|value| value.scalars);
        for variable in variables {
            self.frame.locals.push(variable.clone());
            self.emit(Kind::Declare(variable, scalars.next()), span);
        }
    }

    /// Whether a jump leads past this point to a later one in the same block. A local that is declared here exists
    /// there, though its initializer has not run (C11 6.2.4p6).
    fn may_be_skipped(&self) -> bool {
        self.frame.targets.iter().any(|target| target.is_used && target.depth == self.frame.scopes.len())
    }

    /// A new object has null pointers, so they are scrambled unless an initializer is sure to follow.
    fn allocate_local(&mut self, name: &Name, ty: &Type, is_unwritten: bool) -> Result<Place> {
        let record = self.boxed(ty);
        let pointer = variable(self.frame.names.for_user(&name.text), format!("ptr<{record}>"), name);
        let allocation = Expr::name(&pointer.name);
        let needs_scramble = is_unwritten && self.structs.layout(ty, name.span)?.has_pointer;
        let scramble = needs_scramble.then(|| self.built_in_procedure(Builtin::Scramble, ty, name.span)).transpose()?;
        self.emit(Kind::Allocate { pointer, record, scramble }, name.span);
        if let Some(scope) = self.frame.scopes.last_mut() {
            scope.allocations.push(allocation.clone());
        }
        Ok(Place::in_memory(ty.clone(), allocation.dereferenced().field("it")))
    }

    fn initialize(&mut self, place: &Place, initializer: &Initializer, span: Span) -> Result<()> {
        let (statements, Initial { mut scalars }) =
            self.capture(|translator| translator.initial(&place.ty, initializer))?;
        let early_code = Statement::nested(&statements).flat_map(Statement::code).chain(scalars.values());
        self.scramble_if_seen_early(place, early_code.collect(), span)?;
        self.frame.statements.extend(statements);
        let count = self.structs.layout(&place.ty, span)?.scalars;
        if count - scalars.len() as u64 > MOST_WRITTEN_ZEROS {
            let zero = self.built_in_procedure(Builtin::Zero, &place.ty, span)?;
            self.invoke(Expr::call(zero, place.memory.clone().map(Expr::address)), &Type::Void, span);
        } else {
            for position in 0..count {
                let ty = self.scalar_at(place, position, span)?.place.ty;
                let zero = self.zero(&ty);
                scalars.entry(position).or_insert(zero);
            }
        }
        for (position, scalar) in scalars {
            let unit = self.scalar_at(place, position, span)?.place;
            self.store(&unit, Value::new(unit.ty.clone(), scalar), span)?;
        }
        Ok(())
    }

    /// A variable is in scope in its own initializer, which must not find its pointers null.
    fn scramble_if_seen_early(&mut self, place: &Place, initializer: Vec<&Expr>, span: Span) -> Result<()> {
        let is_seen = initializer.iter().any(|expr| expr.has(&|part| Some(part) == place.memory.as_ref()));
        if is_seen && self.structs.layout(&place.ty, span)?.has_pointer {
            let scramble = self.built_in_procedure(Builtin::Scramble, &place.ty, span)?;
            self.invoke(Expr::call(scramble, place.memory.clone().map(Expr::address)), &Type::Void, span);
        }
        Ok(())
    }

    /// Frees the locals of the scopes from number `depth` on.
    pub fn free_locals(&mut self, depth: usize, span: Span) {
        let allocations = self.frame.scopes[depth..].iter().flat_map(|scope| scope.allocations.clone());
        for allocation in allocations.rev().collect::<Vec<_>>() {
            self.emit(Kind::Call(None, Expr::call("free", [allocation])), span);
        }
    }
}
