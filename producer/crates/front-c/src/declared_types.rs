//! From the syntax of a type to the type, and the definitions of structs and enums.

use std::rc::Rc;

use scopecert_syntax_c::code::{self, Declaration, Name, Storage, Tag, TagDefinition, TypeKind};

use crate::error::{Result, invalid, refused, unsupported};
use crate::symbols::Symbol;
use crate::translator::{StructKey, Translator};
use crate::types::{Fields, INT, Integer, Struct, StructId, Type, UNSIGNED};

impl Translator<'_> {
    pub fn ty(&mut self, syntax: &code::Type) -> Result<Type> {
        let span = syntax.span;
        Ok(match &syntax.kind {
            TypeKind::Void => Type::Void,
            TypeKind::Bool => Type::Bool,
            &TypeKind::Integer { rank, signed } => Type::Integer(Integer { rank, signed }),
            TypeKind::Typedef(name) => match self.resolve(name, span)? {
                Symbol::Typedef { ty, .. } => ty,
                _ => return Err(invalid(format!("`{name}` is not a type"), span)),
            },
            TypeKind::Struct(tag) => Type::Struct(self.struct_of(tag, None)),
            TypeKind::Enum(tag) => match self.units[self.unit].enums.get(&tag.number) {
                Some(integer) => Type::Integer(integer.clone()?),
                None => return Err(invalid("this `enum` is not defined", span)),
            },
            TypeKind::Pointer(target) if matches!(target.kind, TypeKind::Function { .. }) => {
                return Err(unsupported("a function pointer", span));
            }
            TypeKind::Pointer(target) => self.ty(target)?.pointer(),
            TypeKind::Array { element, length: Some(length) } => {
                let value = self.constant(length, || unsupported("a variable-length array", length.span))?;
                let Ok(length @ 1..) = u64::try_from(value) else {
                    return Err(invalid("an array must have at least one element", length.span));
                };
                let array = Type::Array(Rc::new(self.ty(element)?), length);
                self.structs.layout(&array, span)?;
                array
            }
            TypeKind::Array { length: None, .. } => return Err(unsupported("an array of unknown length", span)),
            TypeKind::Function { .. } => return Err(unsupported("a function type in this place", span)),
            TypeKind::Unsupported(construct) => return Err(refused(construct)),
            TypeKind::Mathematical => Type::Mathematical,
            TypeKind::Boolean => Type::Boolean,
            TypeKind::Set(element) => Type::Set(self.element_type(element)?),
            TypeKind::List(element) => Type::List(self.element_type(element)?),
        })
    }

    fn element_type(&mut self, syntax: &code::Type) -> Result<Rc<Type>> {
        match self.ty(syntax)? {
            Type::Struct(_) | Type::Array(..) | Type::Void => {
                Err(unsupported("a collection of such elements", syntax.span))
            }
            element => Ok(Rc::new(element)),
        }
    }

    /// A parameter that is declared as an array is a pointer (C11 6.7.6.3).
    pub fn parameter_type(&mut self, syntax: &code::Type) -> Result<Type> {
        let ty = match &syntax.kind {
            TypeKind::Array { element, length: None } => self.ty(element)?.pointer(),
            // The other parameters are not in scope here.
            TypeKind::Array { length: Some(length), .. } if self.integer_constant(length).is_err() => {
                return Err(unsupported("a variable-length array", length.span));
            }
            TypeKind::Function { .. } => return Err(unsupported("a function pointer", syntax.span)),
            _ => self.ty(syntax)?,
        };
        Ok(if let Type::Array(element, _) = ty { Type::Pointer(element) } else { ty })
    }

    /// Whether an object of this type is constant. An array is if its elements are.
    pub fn is_const(&self, syntax: &code::Type) -> bool {
        syntax.is_const
            || match &syntax.kind {
                TypeKind::Array { element, .. } => self.is_const(element),
                TypeKind::Typedef(name) => matches!(self.symbol(name), Some(Symbol::Typedef { is_const: true, .. })),
                _ => false,
            }
    }

    /// `alias` names it if it has no tag.
    fn struct_of(&mut self, tag: &Tag, alias: Option<&Name>) -> StructId {
        if let Some(&id) = self.units[self.unit].structs.get(&tag.number) {
            return id;
        }
        let known = &self.units[self.unit].structs;
        let at_same_place = known.values().filter(|&&id| self.structs.0[id].written.span == tag.span).count();
        let key = tag.name.clone().map_or(StructKey::Place(tag.span, at_same_place), StructKey::Tag);
        let id = match self.shared_structs.get(&key).filter(|_| tag.is_global) {
            Some(&id) => id,
            None => {
                let text = tag.name.clone().or(alias.map(|alias| alias.text.clone())).unwrap_or("unnamed".into());
                let name = if tag.is_global {
                    self.names.for_user(&text)
                } else {
                    self.names.made_up(&format!("struct_{text}"))
                };
                self.structs.0.push(Struct { name, written: Name { text, span: tag.span }, definition: None })
            }
        };
        if tag.is_global {
            self.shared_structs.insert(key, id);
        }
        self.units[self.unit].structs.insert(tag.number, id);
        id
    }

    /// The definitions and the static assertion of a declaration. All are made even if one fails.
    pub fn define_tags(&mut self, declaration: &Declaration) -> Result<()> {
        let alias = declaration.declarators.first().filter(|_| declaration.storage == Storage::Typedef);
        let mut result = Ok(());
        for definition in &declaration.definitions {
            result = result.and(match definition {
                TagDefinition::Struct { tag, fields } => {
                    self.define_struct(tag, alias.map(|alias| &alias.name), fields)
                }
                TagDefinition::Enum { tag, constants } => {
                    let integer = self.define_constants(constants);
                    self.units[self.unit].enums.insert(tag.number, integer.clone());
                    integer.map(|_| ())
                }
            });
        }
        if let Some(assertion) = &declaration.assertion
            && self.integer_constant(assertion)? == 0
        {
            return Err(invalid("a static assertion fails", assertion.span));
        }
        result
    }

    fn define_struct(&mut self, tag: &Tag, alias: Option<&Name>, syntax: &[(Name, code::Type)]) -> Result<()> {
        let id = self.struct_of(tag, alias);
        let fields = self.fields(tag, syntax).map(Rc::new);
        let result = fields.as_ref().map(|_| ()).map_err(Clone::clone);
        let Some(earlier) = &self.structs.0[id].definition else {
            self.structs.0[id].definition = Some(fields);
            return result;
        };
        let spelt = |fields: &Result<Rc<Fields>>| {
            let list = &fields.as_ref().ok()?.list;
            Some(Vec::from_iter(list.iter().map(|(name, ty)| (name.text.clone(), ty.clone()))))
        };
        if spelt(earlier) == spelt(&fields) {
            return result;
        }
        let error = unsupported("a struct that is defined in two ways in one program", tag.span);
        self.structs.0[id].definition = Some(Err(error.clone()));
        Err(error)
    }

    fn fields(&mut self, tag: &Tag, syntax: &[(Name, code::Type)]) -> Result<Fields> {
        if syntax.is_empty() {
            return Err(unsupported("a struct with no fields", tag.span));
        }
        let list = syntax.iter().map(|(name, ty)| Ok((name.clone(), self.ty(ty)?))).collect::<Result<_>>()?;
        self.structs.lay_out(list)
    }

    /// Returns the type of the `enum`, which gcc makes unsigned unless a constant is negative.
    fn define_constants(&mut self, constants: &[(Name, Option<code::Expr>)]) -> Result<Integer> {
        let mut integer = UNSIGNED;
        let mut next = 0;
        for (name, written) in constants {
            self.refuse_second_declaration(name)?;
            let value = written.as_ref().map_or(Ok(next), |written| self.integer_constant(written))?;
            if !INT.bounds().contains(value) {
                return Err(unsupported("a constant of an `enum` that is no `int`", name.span));
            }
            if value < 0 {
                integer = INT;
            }
            self.bind(name, Symbol::Constant(value));
            next = value + 1;
        }
        Ok(integer)
    }

    pub fn define_typedef(&mut self, name: &Name, syntax: &code::Type) -> Result<()> {
        let ty = self.ty(syntax)?;
        if !matches!(self.symbol(&name.text), Some(Symbol::Typedef { ty: earlier, .. }) if *earlier == ty) {
            self.refuse_second_declaration(name)?;
        }
        let is_const = self.is_const(syntax);
        self.bind(name, Symbol::Typedef { ty, is_const });
        Ok(())
    }
}
