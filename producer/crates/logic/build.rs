//! Makes one constructor for each line of the kernel's table of axioms. `src/axiom.rs` includes them.

use std::fmt::Write;
use std::path::PathBuf;
use std::{env, fs, io};

use scopecert_kernel::internals::{Op, Pattern, SCHEMAS, Schema};

fn main() -> io::Result<()> {
    println!("cargo::rerun-if-changed=build.rs");
    let mut source = String::new();
    for (code, schema) in SCHEMAS.iter().enumerate() {
        let name = match schema.name.to_lowercase().replace('-', "_") {
            keyword if keyword == "true" || keyword == "false" => format!("{keyword}_axiom"),
            name => name,
        };
        let letters = parameters(schema);
        let names: Vec<String> = letters.iter().map(|&letter| parameter_name(letter)).collect();
        let signature = Vec::from_iter(names.iter().map(|name| format!("{name}: Term"))).join(", ");
        let line = schema.text.split_whitespace().collect::<Vec<_>>().join(" ");
        let _ = writeln!(source, "/// `{line}`");
        let _ = writeln!(source, "pub fn {name}({signature}) -> Axiom {{");
        let _ = writeln!(source, "    Axiom::new({code}, {letters:?}, [{}])\n}}", names.join(", "));
    }
    let folder = PathBuf::from(env::var_os("OUT_DIR").expect("Cargo sets OUT_DIR"));
    fs::write(folder.join("axioms.rs"), source)
}

/// The letters that a caller must give, as they first occur in the largest formula and then in the others. So both
/// `a |- (or a b)` and `b |- (or a b)` take `a, b`.
fn parameters(schema: &Schema) -> Vec<u8> {
    let mut formulas: Vec<&Pattern> = schema.left.iter().chain(&schema.right).collect();
    formulas.sort_by_key(|formula| std::cmp::Reverse(size(formula)));
    let mut letters = Vec::new();
    for formula in formulas {
        add_letters(formula, &mut letters);
    }
    letters
}

fn add_letters(pattern: &Pattern, letters: &mut Vec<u8>) {
    match pattern {
        Pattern::Letter(letter) if !letters.contains(letter) => letters.push(*letter),
        // In `(same p (nil T))`, `T` can only be the type of `p`.
        Pattern::Node(Op::Same, sides) if matches!(sides[1], Pattern::Node(Op::Nil | Op::Empty, _)) => {
            add_letters(&sides[0], letters);
        }
        Pattern::Node(_, operands) => {
            for operand in operands {
                add_letters(operand, letters);
            }
        }
        Pattern::Letter(_) | Pattern::Number(_) => {}
    }
}

fn size(pattern: &Pattern) -> usize {
    match pattern {
        Pattern::Node(_, operands) => 1 + operands.iter().map(size).sum::<usize>(),
        Pattern::Letter(_) | Pattern::Number(_) => 1,
    }
}

/// The kernel keeps a letter as its distance from `A`. A capital stands for a type: `T` becomes `type_t`.
fn parameter_name(letter: u8) -> String {
    let letter = char::from(b'A' + letter);
    if letter.is_ascii_uppercase() { format!("type_{}", letter.to_ascii_lowercase()) } else { letter.to_string() }
}
