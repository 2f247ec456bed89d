//! What the parser must know of names: which are types, and which `struct` or `enum` a tag means (C11 6.2.1).

use rustc_hash::FxHashMap;

use crate::code::{Tag, Unsupported};

/// What an ordinary identifier stands for.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Meaning {
    Type,
    Value,
}

#[derive(Default)]
pub struct Scope {
    names: FxHashMap<String, Meaning>,
    /// The number of each tag.
    tags: FxHashMap<String, usize>,
}

pub struct DeclaredTag {
    pub tag: Tag,
    /// `struct`, `union` or `enum`
    pub keyword: String,
    pub is_defined: bool,
    /// If there is one, it is what each further mention of the tag gives.
    pub unsupported: Option<Unsupported>,
}

#[derive(Default)]
pub struct Scopes {
    file: Scope,
    /// The innermost is last.
    inner: Vec<Scope>,
    /// All the tags of the translation unit, by their number.
    pub tags: Vec<DeclaredTag>,
}

impl Scopes {
    pub fn enter(&mut self, scope: Scope) {
        self.inner.push(scope);
    }

    pub fn leave(&mut self) -> Scope {
        self.inner.pop().unwrap_or_default()
    }

    pub fn is_at_file_level(&self) -> bool {
        self.inner.is_empty()
    }

    fn current(&mut self) -> &mut Scope {
        self.inner.last_mut().unwrap_or(&mut self.file)
    }

    fn inside_out(&self) -> impl Iterator<Item = &Scope> {
        self.inner.iter().rev().chain([&self.file])
    }

    pub fn declare(&mut self, name: &str, meaning: Meaning) {
        self.current().names.insert(name.to_owned(), meaning);
    }

    pub fn meaning(&self, name: &str) -> Option<Meaning> {
        self.inside_out().find_map(|scope| scope.names.get(name).copied())
    }

    /// The names that a `typedef` has declared, in alphabetical order.
    pub fn type_names(&self) -> Vec<&str> {
        let names = self.inside_out().flat_map(|scope| &scope.names);
        let mut types: Vec<&str> =
            names.filter(|(_, meaning)| **meaning == Meaning::Type).map(|(name, _)| name.as_str()).collect();
        types.sort_unstable();
        types
    }

    pub fn visible_tag(&self, name: &str) -> Option<usize> {
        self.inside_out().find_map(|scope| scope.tags.get(name).copied())
    }

    pub fn tag_of_this_scope(&self, name: &str) -> Option<usize> {
        self.inner.last().unwrap_or(&self.file).tags.get(name).copied()
    }

    /// Declares `tag` in the current scope. Its number must be the next that is free.
    pub fn declare_tag(&mut self, keyword: &str, tag: Tag) {
        if let Some(name) = &tag.name {
            self.current().tags.insert(name.clone(), tag.number);
        }
        self.tags.push(DeclaredTag { tag, keyword: keyword.to_owned(), is_defined: false, unsupported: None });
    }
}
