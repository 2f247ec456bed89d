//! Advice on statements.

use scopecert_base::diagnostic::did_you_mean;

use super::quotable;
use crate::lexer::Token;
use crate::tree::SyntaxKind;

pub const FOR_LOOP: &str = "write `for i in 0..n invariant A; { ... }`";

/// How a variable is declared.
fn declaration(in_procedure: bool) -> &'static str {
    if in_procedure {
        "a local is declared as `var x := 0;` or `var x: int := 0;`"
    } else {
        "only a `procedure` has locals: declare a program's variables outside it, as in `var x: int;`"
    }
}

/// Help for a statement that starts with `word`, where that depends on standing in a program.
fn in_program_only(word: &str) -> Option<&'static str> {
    Some(match word {
        "return" => "only a `procedure` returns: a program leaves its result in a variable",
        "break" | "continue" | "goto" => {
            "only a `procedure` leaves a loop early: in a program, put the reason to stop in the condition"
        }
        "block" => "only a `procedure` has named blocks",
        "check" => "only a `procedure` has `check`: in a program, write `assert A;`",
        "for" => "only a `procedure` has `for`: a program's loop is `while (condition) invariant A; { ... }`",
        "do" | "loop" | "foreach" => "a program's only loop is `while (condition) invariant A; { ... }`",
        "assume" => "nothing is assumed inside a program: state it with `requires`, or prove it with `assert`",
        "requires" | "ensures" | "given" => "a program's clauses stand between its name and its `{`",
        "delete" => call("free"),
        _ => return None,
    })
}

/// Help for a statement that starts with `word`, where that depends on standing in a procedure.
fn in_procedure_only(word: &str) -> Option<&'static str> {
    Some(match word {
        "goto" => {
            "there is no `goto`: use `return`, `break` or `continue`, or leave a `block name { ... }` by `break name;`"
        }
        "for" | "foreach" => FOR_LOOP,
        "do" | "loop" => "write `while (true) invariant A; { ... }`, and leave it by `break`",
        "assume" => "nothing is assumed inside a procedure: state it with `requires`, or prove it with `assert`",
        "requires" | "ensures" | "modifies" | "frees" => "a procedure's clauses stand before its `{`",
        "delete" | "free" => "write `free(p);`",
        "call" => "leave `call` out: write `f(a, b);`",
        _ => return None,
    })
}

/// Help for a statement that starts with these three tokens, and is not an assignment.
pub fn statement([first, second, third]: [Token; 3], in_procedure: bool) -> Option<String> {
    if let Some(help) = if in_procedure { in_procedure_only(first.text) } else { in_program_only(first.text) } {
        return Some(help.to_owned());
    }
    let help = match first.text {
        "switch" | "match" | "elif" | "elsif" => "write `if (a) { ... } else if (b) { ... } else { ... }`",
        "else" => "`else` comes straight after the `}` of an `if`",
        "var" | "const" | "ghost" => declaration(in_procedure),
        "invariant" | "decreases" => "a loop's clauses stand between its condition and its `{`",
        ";" => "remove it; the statement that does nothing is `skip;`",
        "++" => "write `i := i + 1;`",
        _ if first.kind != SyntaxKind::Word => return None,
        word if second.kind == SyntaxKind::Word || second.text == "(" => {
            let mut keywords = vec!["if", "while", "assert", "use", "let", "label"];
            if in_procedure {
                keywords.extend(["var", "ghost", "for", "return"]);
            }
            match did_you_mean(word, keywords) {
                Some(suggestion) => return Some(suggestion),
                // Two words in a row, as in `int x`, declare a variable in C.
                None if second.kind == SyntaxKind::Word => declaration(in_procedure),
                None => return None,
            }
        }
        _ if second.text == "*" && third.kind == SyntaxKind::Word => declaration(in_procedure),
        _ => return None,
    };
    Some(help.to_owned())
}

/// Help for a call of `name` that stands as a statement of a program.
pub fn call(name: &str) -> &'static str {
    match name {
        "free" => "only a `procedure` frees: in a program, leave it out",
        "alloc" => "write `place := alloc(T);`",
        _ => "only a `procedure` calls; to apply a lemma, write `use name(arguments);`",
    }
}

/// Help for `found`, followed by `next`, where the `:=` after `place` must come.
pub fn assignment(place: &str, found: &str, next: &str, in_procedure: bool) -> Option<String> {
    let place = quotable(place, "x");
    Some(match (found, next) {
        ("=" | "==", _) | (":", "=") | ("<", "-") => "to assign, write `:=`".to_owned(),
        ("++", _) | ("-", "-") => format!("write `{place} := {place} {} 1;`", &found[..1]),
        ("+=" | "-=" | "*=" | "/=", _) | ("%", "=") => format!("write `{place} := {place} {} ...;`", &found[..1]),
        (",", _) => "assign one place at a time".to_owned(),
        (":", _) => declaration(in_procedure).to_owned(),
        _ => return None,
    })
}
