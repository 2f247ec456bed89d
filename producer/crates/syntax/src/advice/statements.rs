//! Advice on statements.

use scopecert_base::diagnostic::did_you_mean;

use super::quotable;
use crate::lexer::Token;
use crate::tree::SyntaxKind;

const NO_LOCALS: &str = "variables are declared outside programs, as in `var x: int;`";

/// Help for a statement that starts with these three tokens, and is not an assignment.
pub fn statement(first: Token, second: Token, third: Token) -> Option<String> {
    let help = match first.text {
        "return" => "a program returns nothing: leave its result in a variable",
        "break" | "continue" | "goto" => "a loop ends only when its condition is false: put the reason to stop there",
        "for" | "do" | "loop" | "foreach" => "the only loop is `while (condition) invariant A; { ... }`",
        "switch" | "match" | "elif" | "elsif" => "write `if (a) { ... } else if (b) { ... } else { ... }`",
        "else" => "`else` comes straight after the `}` of an `if`",
        "var" | "const" | "ghost" => NO_LOCALS,
        "assume" => "nothing is assumed inside a program: state it with `requires`, or prove it with `assert`",
        "invariant" | "decreases" => "a loop's clauses stand between its condition and its `{`",
        "requires" | "ensures" | "given" => "a program's clauses stand between its name and its `{`",
        "delete" => call("free"),
        ";" => "remove it; the statement that does nothing is `skip;`",
        "++" => "write `i := i + 1;`",
        _ if first.kind != SyntaxKind::Word => return None,
        word if second.kind == SyntaxKind::Word || second.text == "(" => {
            let keywords = ["if", "while", "assert", "use", "let", "label"];
            match did_you_mean(word, keywords) {
                Some(suggestion) => return Some(suggestion),
                // Two words in a row, as in `int x`, declare a variable in C.
                None if second.kind == SyntaxKind::Word => NO_LOCALS,
                None => return None,
            }
        }
        _ if second.text == "*" && third.kind == SyntaxKind::Word => NO_LOCALS,
        _ => return None,
    };
    Some(help.to_owned())
}

/// Help for a call of `name` that stands as a statement.
pub fn call(name: &str) -> &'static str {
    match name {
        "free" => "nothing is ever freed: leave it out",
        "alloc" => "write `place := alloc(T);`",
        _ => "there are no procedures; to apply a lemma, write `use name(arguments);`",
    }
}

/// Help for `found`, followed by `next`, where the `:=` after `place` must come.
pub fn assignment(place: &str, found: &str, next: &str) -> Option<String> {
    let place = quotable(place, "x");
    Some(match (found, next) {
        ("=" | "==", _) | (":", "=") | ("<", "-") => "to assign, write `:=`".to_owned(),
        ("++", _) | ("-", "-") => format!("write `{place} := {place} {} 1;`", &found[..1]),
        ("+=" | "-=" | "*=" | "/=", _) | ("%", "=") => format!("write `{place} := {place} {} ...;`", &found[..1]),
        (",", _) => "assign one place at a time".to_owned(),
        (":", _) => NO_LOCALS.to_owned(),
        _ => return None,
    })
}
