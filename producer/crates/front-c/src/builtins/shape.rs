//! How an object is made of integers, booleans and pointers.

use indexmap::IndexMap;

/// The texts of the built-in definitions that a program needs, by name.
pub type Definitions = IndexMap<String, String>;

#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Shape {
    /// An integer, a boolean or a pointer, by its `.scope` type: `i32`, `bool`, `ptr<node>`.
    Unit(String),
    Array(Box<Shape>, u64),
    /// The record's name, and its fields.
    Record(String, Vec<(String, Shape)>),
}

/// A field at any depth that is no record itself, or the whole of an object that is no record.
pub struct Member<'a> {
    /// What follows the object's place to give this one, as `.position.x`.
    pub path: String,
    pub kind: MemberKind<'a>,
}

pub enum MemberKind<'a> {
    Unit(&'a str),
    Array(&'a Shape, u64),
}

impl Shape {
    pub fn scope_type(&self) -> String {
        match self {
            Shape::Unit(name) | Shape::Record(name, _) => name.clone(),
            Shape::Array(element, length) => format!("array<{}, {length}>", element.scope_type()),
        }
    }

    pub fn has_pointers(&self) -> bool {
        match self {
            Shape::Unit(ty) => is_pointer(ty),
            Shape::Array(element, _) => element.has_pointers(),
            Shape::Record(_, fields) => fields.iter().any(|(_, field)| field.has_pointers()),
        }
    }

    pub(super) fn members(&self) -> Vec<Member<'_>> {
        match self {
            Shape::Unit(ty) => vec![Member { path: String::new(), kind: MemberKind::Unit(ty) }],
            Shape::Array(element, length) => {
                vec![Member { path: String::new(), kind: MemberKind::Array(element, *length) }]
            }
            Shape::Record(_, fields) => {
                let mut members = Vec::new();
                for (name, field) in fields {
                    for member in field.members() {
                        members.push(Member { path: format!(".{name}{}", member.path), kind: member.kind });
                    }
                }
                members
            }
        }
    }

    /// The formula that `holds` of the path and the type of every unit in an object. For a record with a field `name`
    /// of 8 bytes, that is `(forall k0: int :: 0 <= k0 < 8 ==> holds(".name[k0]", "i8"))`.
    pub(super) fn every_unit(&self, holds: &dyn Fn(&str, &str) -> String) -> String {
        self.every_unit_under("", 0, holds)
    }

    fn every_unit_under(&self, path: &str, depth: usize, holds: &dyn Fn(&str, &str) -> String) -> String {
        let conjuncts = self.members().into_iter().map(|member| {
            let path = format!("{path}{}", member.path);
            match member.kind {
                MemberKind::Unit(ty) => holds(&path, ty),
                MemberKind::Array(element, length) => {
                    let body = element.every_unit_under(&format!("{path}[k{depth}]"), depth + 1, holds);
                    format!("(forall k{depth}: int :: 0 <= k{depth} < {length} ==> {body})")
                }
            }
        });
        Vec::from_iter(conjuncts).join(" and ")
    }
}

pub fn is_pointer(ty: &str) -> bool {
    ty.starts_with("ptr<")
}

/// The name of the definition `stem` for the type `ty`: `_malloc_ptr_node` for `ptr<node>`. The underscores of the type
/// are doubled, so that a record `ptr_node` gets another name.
pub fn instance_name(stem: &str, ty: &str) -> String {
    let words = ty.split(['<', '>', ',', ' ']).filter(|word| !word.is_empty());
    words.fold(format!("_{stem}"), |name, word| format!("{name}_{}", word.replace('_', "__")))
}

/// Defines the procedure `stem` for the type `ty` unless it is there already, and returns its name. `rest` gives the
/// text from its parameters on.
pub fn procedure(
    stem: &str,
    ty: &str,
    definitions: &mut Definitions,
    rest: impl FnOnce(&mut Definitions) -> String,
) -> String {
    let name = instance_name(stem, ty);
    if !definitions.contains_key(&name) {
        let text = format!("procedure {name}{}\n", rest(definitions));
        definitions.insert(name.clone(), text);
    }
    name
}
