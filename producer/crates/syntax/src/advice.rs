//! What to write instead, for the habits that people bring from C, Dafny, Rust and mathematics.

use scopecert_base::diagnostic::{Diagnostic, did_you_mean};
use scopecert_base::source::Span;

use super::lexer::{Kind, Token};
use super::words::{CLAUSES, ITEMS, TYPES};

const NO_PROCEDURES: &str = "there are no procedures: a `program` works on the variables that `var` declares";
const NO_FRAMES: &str = "leave it out: what is read and written is worked out from the code";
pub const QUANTIFIER: &str = "a quantifier reads `forall i: int :: 0 <= i ==> ...`";
const NO_LOCALS: &str = "variables are declared outside programs, as in `var x: int;`";

/// For the character that `rest` starts with, which starts no token.
pub fn stray_character(rest: &str, span: Span) -> Diagnostic {
    let character = rest.chars().next().unwrap_or_default();
    let help = match character {
        '"' => return Diagnostic::error("this path has no closing `\"` on its line").at(span, ""),
        '\u{fffd}' => {
            return Diagnostic::error("this is not UTF-8")
                .at(span, "")
                .note("only comments may be in a legacy encoding")
                .help("save the file as UTF-8, or write this in ASCII");
        }
        '#' if rest.starts_with("#include") => Some("write `import \"file.scope\";`"),
        '#' if rest.starts_with("#define") => Some("write `const N = 100;`"),
        '#' => Some("a comment starts with `//`"),
        '\'' | '’' | '′' => Some("a name has no prime, and a path stands in double quotes"),
        '‘' | '“' | '”' | '„' => Some("a path stands in straight double quotes: \"list.scope\""),
        '\u{1b}' => Some("it starts a terminal's colour code: copy the text again, without colours"),
        '~' => Some("negation is `!` or `not`"),
        '–' | '—' | '‐' | '‑' => Some("write the ASCII `-`"),
        '×' | '·' | '∗' => Some("write the ASCII `*`"),
        '⟹' => Some("write `==>` or `⇒`"),
        '⟺' | '↔' => Some("write `<==>` or `⇔`"),
        '⊂' => Some("write `subset` or `⊆`"),
        '\u{300}'..='\u{36f}' => Some("a name must be ASCII, without accents"),
        '\u{37e}' | '\u{ff01}'..='\u{ff5e}' => Some("it only looks like an ASCII character: type that one"),
        _ => None,
    };
    let shown = match character.is_ascii_graphic() {
        true => format!("`{character}`"),
        false => format!("U+{:04X}", u32::from(character)),
    };
    Diagnostic::error(format!("unexpected character {shown}")).at(span, "").maybe_help(help)
}

pub fn deceptive_character(found: &str, span: Span) -> Diagnostic {
    let code = found.chars().next().map_or(0, u32::from);
    Diagnostic::error(format!("the invisible character U+{code:04X} changes how this line is shown"))
        .at(span, "")
        .note("it can make a comment look like code, or code like a comment")
        .help("delete it")
}

/// For `found`, where an operator or the end of an expression must come.
pub fn operator(found: &str, next: &str) -> Option<&'static str> {
    Some(match found {
        "=" if next == "<" => "write `<=`",
        "AND" | "OR" | "IN" => "keywords are in lower case",
        "cand" => "write `&&`",
        "cor" => "write `||`",
        "intersect" | "intersection" | "cap" => "write `inter`",
        "=" | ":=" | "===" => "to compare, write `==`",
        "<>" | "/=" => "\"not equal\" is `!=`",
        "=>" | "implies" => "implication is `==>`",
        "<=>" | "iff" => "equivalence is `<==>`",
        "&" => "write `&&` or `and`; the intersection of sets is `inter`",
        "|" => "write `||` or `or`; the union of sets is `union`",
        "not" | "!" if next == "in" => "write `!in`",
        "mod" => "the remainder is `%`",
        "div" => "division is `/`",
        ".." => "there are no ranges or slices: write `lo <= i < hi`, or use `head` and `tail`",
        "then" => "a conditional expression reads `c ? a : b`",
        "as" => "a type is stated as `(e : t)`",
        "(" => "only a function's name can be called, as in `len(s)`",
        _ => return None,
    })
}

/// For `found` after `previous`, where an operand must come.
pub fn operand(previous: &str, found: &str) -> Option<&'static str> {
    Some(match (previous, found) {
        _ if found.starts_with('"') => "there are no strings: use an integer or a `const`",
        (_, "if") => "a conditional expression reads `c ? a : b`",
        (_, ":") if CLAUSES.contains(&previous) => "no `:` follows a clause's word",
        ("<", "->") => "equivalence is `<==>`",
        (_, "|") => "the size of a set is `card(s)`, and the length of a sequence `len(s)`",
        ("!=", "=") => "\"not equal\" is `!=`",
        ("<=", "=") => "turn the implication round: `A ==> B`",
        ("/", "\\") => "conjunction is `and`",
        ("\\", "/") => "disjunction is `or`",
        (_, "\\") => "no keyword starts with `\\`: write `forall`, `exists` and `old` without it",
        ("<", "<") | (">", ">") => "there are no shifts: multiply or divide",
        ("++", _) | (_, "++") => "`++` overrides one map with another; to count, write `i := i + 1;`",
        _ => return None,
    })
}

/// For a `word` that another language puts before an operand, here before `next`.
pub fn prefix_word(word: &str, span: Span, next: &str) -> Option<Diagnostic> {
    let allocate = format!("allocate with `place := alloc({next});`");
    let (message, help) = match word {
        "new" => ("there is no `new`", allocate),
        "alloc" => ("`alloc` needs parentheses", allocate),
        "return" => ("there is no `return`", "leave it out: a function's body is one expression".to_owned()),
        "old" | "defined" | "len" | "card" => ("an argument needs parentheses", format!("write `{word}(...)`")),
        _ => return None,
    };
    Some(Diagnostic::error(message).at(span, "").help(help))
}

/// For a statement that starts with these tokens, the first of which starts no place.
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
        _ if first.kind != Kind::Word => return None,
        word if second.kind == Kind::Word || second.text == "(" => {
            let keywords = ["if", "while", "assert", "use", "let", "label"];
            let declares = second.kind == Kind::Word;
            return did_you_mean(word, keywords).or_else(|| declares.then(|| NO_LOCALS.to_owned()));
        }
        _ if second.text == "*" && third.kind == Kind::Word => NO_LOCALS,
        _ => return None,
    };
    Some(help.to_owned())
}

/// For a call of `name` that stands as a statement.
pub fn call(name: &str) -> &'static str {
    match name {
        "free" => "nothing is ever freed: leave it out",
        "alloc" => "write `place := alloc(T);`",
        _ => "there are no procedures; to apply a lemma, write `use name(arguments);`",
    }
}

/// For `found` and `next` after `place`, where `:=` must come.
pub fn assignment(place: &str, found: &str, next: &str) -> Option<String> {
    let place = if place.len() > 40 || place.contains('\n') { "x" } else { place };
    Some(match (found, next) {
        ("=" | "==", _) | (":", "=") | ("<", "-") => "to assign, write `:=`".to_owned(),
        ("++", _) | ("-", "-") => format!("write `{place} := {place} {} 1;`", &found[..1]),
        ("+=" | "-=" | "*=" | "/=", _) | ("%", "=") => format!("write `{place} := {place} {} ...;`", &found[..1]),
        (",", _) => "assign one place at a time".to_owned(),
        (":", _) => NO_LOCALS.to_owned(),
        _ => return None,
    })
}

/// For `found`, where a clause of `owner` must come.
pub fn clause(owner: &str, found: &str) -> Option<&'static str> {
    Some(match (owner, found) {
        (_, "modifies" | "reads" | "assigns") => NO_FRAMES,
        ("a program", "(" | "returns") => {
            "a program has no parameters: it works on `var` variables, and `given n: int;` names a logical constant"
        }
        ("a loop", "variant" | "measure") => "a variant is written `decreases n;`",
        ("a program", "invariant" | "decreases") => "it belongs to a loop, between the condition and the `{`",
        ("a lemma", "{") => "a lemma has no body: its hints are clauses, such as `induction f(x);` and `assert A;`",
        ("a lemma", "decreases") => "write `induction e;`",
        ("a lemma" | "an axiom", "given") => "write the parameters in the parentheses after the name",
        ("an axiom", "induction" | "use" | "assert" | "let" | "{") => "an axiom has no proof, and so no hints",
        ("a lemma" | "an axiom", _) => return foreign_item(found),
        _ => return None,
    })
}

fn foreign_item(word: &str) -> Option<&'static str> {
    Some(match word {
        "struct" | "class" | "typedef" | "type" | "datatype" => "write `record Node { next: ptr<Node>, val: int }`",
        "method" | "procedure" | "void" | "proc" => NO_PROCEDURES,
        "fn" | "def" | "func" | "fun" => {
            "code goes in a `program`; a definition reads `function f(x: int): int = x + 1;`"
        }
        "theorem" => "write `lemma`",
        "include" => "write `import \"file.scope\";`",
        "ghost" => "leave `ghost` out: functions and predicates are only for specifications",
        "int" | "bool" | "static" => "a variable is declared as `var x: int;`",
        _ => return None,
    })
}

/// For `found` and `next`, where an item must start.
pub fn item(found: Token, next: Token) -> String {
    let help = match found.text {
        ";" => Some("remove it: no `;` follows a `}`"),
        "}" => Some("it closes nothing"),
        "use" => foreign_item("include"),
        "let" => foreign_item("int"),
        "requires" | "ensures" => Some("a clause follows the name of a lemma or a program, before any `{`"),
        "if" | "while" | "assert" => Some("statements stand in a program: `program name { ... }`"),
        _ if next.text == ":=" => Some("statements stand in a program: `program name { ... }`"),
        _ if found.kind == Kind::Word && next.text == "*" => Some("a pointer is declared as `var p: ptr<Node>;`"),
        word => foreign_item(word),
    };
    (help.map(str::to_owned).or_else(|| did_you_mean(found.text, ITEMS.iter().copied())))
        .unwrap_or_else(|| format!("an item starts with one of `{}`", ITEMS.join("`, `")))
}

/// For `found` and `next` after the name `name`, where `:` must come.
pub fn binding(name: &str, found: Token, next: Token) -> String {
    match found.text {
        "in" => format!("state the type, and the set in the body: `{name}: int :: {name} in s ==> ...`"),
        ":=" | "=" => format!("state its type, as in `{name}: int`; a variable has no initial value"),
        "*" if next.kind == Kind::Word => format!("the name comes first: `{}: ptr<{name}>`", next.text),
        _ if found.kind == Kind::Word && TYPES.contains(&found.text) => format!("write `{name}: {}`", found.text),
        _ if found.kind == Kind::Word && TYPES.contains(&name) => {
            format!("the name comes first: `{}: {name}`", found.text)
        }
        _ => "each name has its type after it, as in `x: int` or `p, q: ptr<Node>`".to_owned(),
    }
}

/// For a symbol that another language writes in a type.
pub fn type_symbol(symbol: &str) -> Option<&'static str> {
    match symbol {
        "*" | "&" | "?" => Some("a pointer to a `T`, which may be `nil`, is a `ptr<T>`"),
        "[" => Some("an array of 100 integers is an `array<int, 100>`"),
        _ => None,
    }
}

/// For the type `name`, written with arguments that it does not take.
pub fn generic_type(name: &str) -> String {
    match name {
        "Box" | "Option" | "Rc" | "ref" | "pointer" | "Ptr" => "a pointer to a `T` is a `ptr<T>`".to_owned(),
        "Vec" | "vector" | "list" | "List" => {
            "write `array<T, N>` in a program, or `seq<T>` in a specification".to_owned()
        }
        _ => did_you_mean(name, TYPES.iter().copied())
            .unwrap_or_else(|| "only `ptr`, `array`, `set`, `map` and `seq` do".to_owned()),
    }
}
