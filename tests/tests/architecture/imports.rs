//! The graph of which file of a crate imports from which.

use std::collections::BTreeMap;
use std::path::Path;

use scopecert_kernel::internals::files_under;
use scopecert_tests::commands::Folder;

/// The path of a module from the root of its crate: `["vcgen", "program"]` for `vcgen/program/mod.rs`.
type Module = Vec<String>;

/// The paths in a use tree: `a::b` and `a::c::d` for `a::{b, c::d}`.
fn paths(tree: &str) -> Vec<Module> {
    let mut found = Vec::new();
    let mut path: Module = Vec::new();
    // The length of `path` at each open brace.
    let mut braces = Vec::new();
    for token in
        tree.replace("::", " ").replace('{', " { ").replace('}', " , } ").replace(',', " , ").split_whitespace()
    {
        match token {
            "{" => braces.push(path.len()),
            "," | "}" => {
                if token == "}" {
                    braces.pop();
                } else if braces.last().is_some_and(|&length| path.len() > length) {
                    found.push(path.clone());
                }
                path.truncate(braces.last().copied().unwrap_or(0));
            }
            name => path.push(name.to_owned()),
        }
    }
    found.extend(Some(path).filter(|path| !path.is_empty()));
    found
}

/// The module of this crate that `path`, written in the module `from`, takes something from.
fn resolve(from: &Module, path: &[String], modules: &BTreeMap<Module, String>) -> Module {
    let mut module = from.clone();
    for segment in path {
        match segment.as_str() {
            "crate" => module.clear(),
            "super" => module.truncate(module.len() - 1),
            "self" => {}
            name => {
                module.push(name.to_owned());
                if !modules.contains_key(&module) {
                    module.pop();
                    break;
                }
            }
        }
    }
    module
}

/// The modules that lie on a cycle of imports, or on a way into one, if there are any. Declaring a module imports
/// nothing.
pub fn cycle(sources: &Path) -> Option<Vec<String>> {
    let mut modules = BTreeMap::new();
    for file in files_under(&[sources.to_owned()], "rs") {
        let name = file.strip_prefix(sources).unwrap().with_extension("");
        let parts = name.iter().map(|part| part.to_str().unwrap().to_owned());
        let module: Module = parts.filter(|part| part != "mod" && part != "lib").collect();
        modules.insert(module, std::fs::read_to_string(&file).unwrap());
    }
    let mut imports: BTreeMap<&Module, Vec<Module>> = BTreeMap::new();
    for (module, text) in &modules {
        let starts = ["\nuse ", "\npub use ", "\npub(crate) use "];
        let trees =
            starts.iter().flat_map(|start| text.split(start).skip(1)).map(|rest| rest.split(';').next().unwrap());
        let sources = trees.flat_map(paths).map(|path| resolve(module, &path, &modules));
        imports.insert(module, sources.filter(|source| source != module).collect());
    }
    // What imports only from modules that have been removed is on no cycle.
    while let Some(&free) =
        imports.keys().find(|module| imports[**module].iter().all(|source| !imports.contains_key(source)))
    {
        imports.remove(free);
    }
    let describe = |(module, from): (&&Module, &Vec<Module>)| {
        let from =
            Vec::from_iter(from.iter().filter(|source| imports.contains_key(source)).map(|source| source.join("::")));
        format!("{}: `{}` imports from {from:?}", sources.display(), module.join("::"))
    };
    (!imports.is_empty()).then(|| imports.iter().map(describe).collect())
}

#[test]
fn a_cycle_is_found_through_groups_parents_and_re_exports() {
    let cycle_with = |leaf: &str| {
        let folder = Folder::default();
        folder.write("lib.rs", "\nmod a;\nmod b;\npub use a::A;");
        folder.write("a.rs", "\nuse std::fmt;\nuse crate::{b::{self, B}, b::leaf::Leaf};");
        folder.write("b/mod.rs", "\npub mod leaf;");
        folder.write("b/leaf.rs", leaf);
        cycle(&folder.path("")).is_some()
    };
    assert!(!cycle_with("\nuse super::B;"));
    assert!(cycle_with("\nuse super::super::a::A;"));
    assert!(cycle_with("\nuse crate::A;"));
}
