//! Spells a source in another way that means the same.

use std::collections::{BTreeMap, BTreeSet};

use fastrand::Rng;
use scopecert_syntax::tree::{SyntaxKind, SyntaxNode, SyntaxToken};
use scopecert_syntax::{parse_tree, words};

/// `text` with other names, and with about half of its operators, conditionals and tests for `nil` spelt otherwise.
pub fn respelt(text: &str, seed: u64) -> String {
    let root = parse_tree(0, text).root();
    let mut rng = Rng::with_seed(seed);
    let names = renamable(&root).into_iter().map(|name| (name.clone(), format!("{}_{name}", rng.lowercase())));
    let names = names.collect();
    let mut speller = Speller { rng, names, has_rows: text.contains("span("), helpers: Vec::new() };
    speller.node(&root) + &speller.helpers.concat()
}

/// The functions and variables of the file, unless a field or a word of the language has the same name.
fn renamable(root: &SyntaxNode) -> BTreeSet<String> {
    let mut names = BTreeSet::new();
    let mut kept = BTreeSet::from_iter(words::FUNCTIONS.iter().chain(words::CONTEXTUAL).map(|&word| word.to_owned()));
    for name in root.descendants().filter(|node| node.kind() == SyntaxKind::Name) {
        match name.ancestors().skip(1).map(|owner| owner.kind()).find(|&kind| kind != SyntaxKind::Binding) {
            Some(SyntaxKind::Function | SyntaxKind::Predicate | SyntaxKind::Variables) => {
                names.insert(name.to_string())
            }
            Some(SyntaxKind::Call) => false,
            _ => kept.insert(name.to_string()),
        };
    }
    &names - &kept
}

struct Speller {
    rng: Rng,
    names: BTreeMap<String, String>,
    /// Whether a sum may be a pointer and an integer, which cannot change places.
    has_rows: bool,
    /// The declarations of the helper functions that were made up.
    helpers: Vec<String>,
}

impl Speller {
    fn node(&mut self, node: &SyntaxNode) -> String {
        let is_in_trigger = node.ancestors().any(|outer| outer.kind() == SyntaxKind::Trigger);
        if !is_in_trigger
            && self.rng.bool()
            && let Some(other) = self.otherwise(node)
        {
            return other;
        }
        let parts = node.children_with_tokens().map(|part| match part.as_node() {
            Some(inner) => self.node(inner),
            None => self.names.get(&part.to_string()).cloned().unwrap_or_else(|| part.to_string()),
        });
        parts.collect()
    }

    /// Another spelling of `node`, if it has one.
    fn otherwise(&mut self, node: &SyntaxNode) -> Option<String> {
        let tokens = node.children_with_tokens().filter_map(|part| part.into_token());
        let tokens: Vec<SyntaxToken> = tokens.filter(|token| !token.kind().is_trivia()).collect();
        match (node.kind(), &Vec::from_iter(node.children())[..]) {
            (SyntaxKind::Binary | SyntaxKind::Order, [left, right]) => self.binary(left, tokens[0].text(), right),
            (SyntaxKind::Conditional, [test, then, otherwise]) => {
                Some(format!("(!({}) ? ({}) : ({}))", self.node(test), self.node(otherwise), self.node(then)))
            }
            (SyntaxKind::If, [test, then, otherwise]) if otherwise.kind() == SyntaxKind::Block => {
                Some(format!("if (!({})) {} else {}", self.node(test), self.node(otherwise), self.node(then)))
            }
            _ => None,
        }
    }

    fn binary(&mut self, left: &SyntaxNode, operator: &str, right: &SyntaxNode) -> Option<String> {
        let form = match operator {
            "==" if right.text() == "nil" && self.rng.bool() => return self.through_helper(left),
            "+" | "-" if self.has_rows => return None,
            "==" | "!=" | "+" | "*" | "union" | "inter" => format!("B {operator} A"),
            "-" if right.kind() == SyntaxKind::Literal => "A + -B".to_owned(),
            "<" | "<=" => format!("B {} A", operator.replace('<', ">")),
            ">" | ">=" => format!("B {} A", operator.replace('>', "<")),
            "||" => self.rng.choice(["A ? true : B", "!(!A && !B)"])?.to_owned(),
            "&&" => self.rng.choice(["!A ? false : B", "!(!A || !B)"])?.to_owned(),
            _ => return None,
        };
        let (left, right) = (self.node(left), self.node(right));
        let pieces = form.chars().map(|piece| match piece {
            'A' => format!("({left})"),
            'B' => format!("({right})"),
            _ => piece.to_string(),
        });
        Some(format!("({})", String::from_iter(pieces)))
    }

    /// `pointer == nil` as a call of a new function, if `pointer` is a parameter of a function.
    fn through_helper(&mut self, pointer: &SyntaxNode) -> Option<String> {
        let function = pointer.ancestors().find(|outer| outer.kind() == SyntaxKind::Function)?;
        let mut bindings = function.children().filter(|part| part.kind() == SyntaxKind::Binding);
        let binding = bindings.find(|binding| binding.children().any(|name| name.text() == pointer.text()))?;
        let ty = binding.last_child()?;
        let name = format!("IsEnd{}", self.rng.u32(..));
        self.helpers.push(format!("function {name}(p: {ty}): bool = p == nil;\n"));
        Some(format!("{name}({})", self.node(pointer)))
    }
}
