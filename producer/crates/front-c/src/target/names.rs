//! Gives each thing a name that is free. A name that starts with `_` is never one of the user's.

use std::rc::Rc;

use rustc_hash::{FxHashMap, FxHashSet};
use scopecert_syntax::words;

/// The words that the translation itself uses, besides those that the language lists.
const OWN_WORDS: &[&str] = &["block", "check", "changes_only"];

/// The other words that a procedure of the same name would hide, or whose statement its call could be taken for.
const HIDDEN_BY_A_PROCEDURE: &[&str] =
    &["alloc", "free", "result", "memory", "now", "old", "at", "defined", "changes_only", "check", "use"];

#[derive(Clone, Default)]
pub struct Names {
    /// The names of the whole source, if these are those of one item.
    outer: Rc<FxHashSet<String>>,
    taken: Rc<FxHashSet<String>>,
    /// For each wish, how often it has been made.
    wishes: FxHashMap<String, usize>,
}

impl Names {
    /// No names yet, but none of those that `self` has given can be given again.
    pub fn inner(&self) -> Names {
        Names { outer: self.taken.clone(), ..Names::default() }
    }

    /// A name for what the C calls `written`: that if it is free, and else `written_2` or a later one.
    pub fn for_user(&mut self, written: &str) -> String {
        let plain = spelt(written);
        self.unique(if plain.starts_with('_') { format!("c{plain}") } else { plain })
    }

    /// Takes `written` itself for a procedure, if that can be. A procedure may be named like most words of the language.
    pub fn take_for_procedure(&mut self, written: &str) -> bool {
        use words::*;
        let is_needed = [RESERVED, MACHINE_INTEGERS, POINTER_FUNCTIONS, HIDDEN_BY_A_PROCEDURE]
            .iter()
            .any(|list| list.contains(&written));
        !is_needed
            && !written.starts_with('_')
            && spelt(written) == written
            && Rc::make_mut(&mut self.taken).insert(written.to_owned())
    }

    /// A name for something that the translation adds.
    pub fn made_up(&mut self, wish: &str) -> String {
        self.unique(format!("_{}", spelt(wish)))
    }

    /// Whether it has given this name itself.
    pub fn is_own(&self, name: &str) -> bool {
        self.taken.contains(name)
    }

    fn unique(&mut self, wish: String) -> String {
        let count = self.wishes.entry(wish.clone()).or_default();
        loop {
            *count += 1;
            let name = if *count == 1 { wish.clone() } else { format!("{wish}_{count}") };
            if !is_a_word(&name) && !self.outer.contains(&name) && Rc::make_mut(&mut self.taken).insert(name.clone()) {
                return name;
            }
        }
    }
}

/// `text` in the characters of a name: `t.sec` is `t_sec`, and `ptr<i32>` is `ptr_i32`.
pub fn spelt(text: &str) -> String {
    text.replace([']', '>', ' '], "").replace(|character: char| !character.is_ascii_alphanumeric(), "_")
}

fn is_a_word(name: &str) -> bool {
    use words::*;
    [RESERVED, ITEMS, CLAUSES, CONTEXTUAL, TYPES, MACHINE_INTEGERS, POINTER_FUNCTIONS, FUNCTIONS, OWN_WORDS]
        .iter()
        .any(|list| list.contains(&name))
}
