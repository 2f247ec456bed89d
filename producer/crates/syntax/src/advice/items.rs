//! Advice on items and their clauses.

use scopecert_base::diagnostic::did_you_mean;

use crate::lexer::Token;
use crate::tree::SyntaxKind;
use crate::words::ITEMS;

const PROCEDURE: &str = "write `procedure f(x: int): int { ... }`";
const NO_FRAMES: &str = "leave it out: what is read and written is worked out from the code";

/// Something that has clauses.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum ClauseOwner {
    Axiom,
    Lemma,
    Program,
    Procedure,
    /// An `extern` procedure.
    Extern,
    /// A `while` loop.
    Loop,
    For,
}

impl ClauseOwner {
    /// The words that start its clauses.
    pub fn clauses(self) -> &'static [&'static str] {
        match self {
            Self::Axiom => &["requires", "ensures", "trigger"],
            Self::Lemma => &["requires", "ensures", "trigger", "induction", "use", "assert", "let"],
            Self::Program => &["given", "requires", "ensures"],
            Self::Procedure | Self::Extern => &["requires", "ensures", "modifies", "frees", "decreases"],
            Self::Loop => &["invariant", "decreases"],
            Self::For => &["invariant"],
        }
    }

    /// Whether a block follows its clauses.
    pub fn has_block(self) -> bool {
        !matches!(self, Self::Axiom | Self::Lemma | Self::Extern)
    }

    pub fn description(self) -> &'static str {
        match self {
            Self::Axiom => "an axiom",
            Self::Lemma => "a lemma",
            Self::Program => "a program",
            Self::Procedure | Self::Extern => "a procedure",
            Self::Loop => "a loop",
            Self::For => "a `for` loop",
        }
    }
}

/// Help for `found`, where a clause of `owner` must come.
pub fn clause(owner: ClauseOwner, found: &str) -> String {
    if let Some(help) = foreign_clause(owner, found) {
        return help.to_owned();
    }
    let clauses = owner.clauses();
    did_you_mean(found, clauses.iter().chain(ITEMS).copied())
        .unwrap_or_else(|| format!("the clauses of {} are `{}`", owner.description(), clauses.join("`, `")))
}

/// Help for a clause of another language, or for one of ours that `owner` does not have.
fn foreign_clause(owner: ClauseOwner, found: &str) -> Option<&'static str> {
    use ClauseOwner::*;
    Some(match (owner, found) {
        (Procedure | Extern, "assigns" | "writes") => "write `modifies`",
        (Procedure | Extern, "returns" | "->") => "the result's type follows a colon: `procedure f(x: int): int`",
        (Procedure | Extern, "given") => "a procedure has no `given`: use `old(e)`, or a `forall` in `ensures`",
        (Procedure, ";") => "a procedure without a body starts with `extern`",
        (Procedure, "=") => "a procedure's body is a block: `{ return e; }`",
        (Extern, "{") => "an `extern` procedure has no body: remove the one or the other",
        (For, "decreases") => "leave it out: a `for` loop always ends",
        (Program, "modifies" | "frees") => {
            "only a `procedure` has it: what a program writes is worked out from its code"
        }
        (_, "modifies" | "frees" | "reads" | "assigns") => NO_FRAMES,
        (Program, "(" | "returns") => {
            "a program has no parameters: make it a `procedure`, or name a logical constant by `given n: int;`"
        }
        (Loop, "variant" | "measure") => "a variant is written `decreases n;`",
        (Program | Procedure, "invariant" | "decreases") => "it belongs to a loop, between the condition and the `{`",
        (Lemma, "{") => "a lemma has no body: its hints are clauses, such as `induction f(x);` and `assert A;`",
        (Lemma, "decreases") => "write `induction e;`",
        (Lemma | Axiom, "given") => "write the parameters in the parentheses after the name",
        (Axiom, "induction" | "use" | "assert" | "let" | "{") => "an axiom has no proof, and so no hints",
        (Lemma | Axiom | Extern, _) => return foreign_item(found),
        _ => return None,
    })
}

/// Help for `found`, followed by `next`, where an item must start.
pub fn item(found: Token, next: Token) -> String {
    let help = match found.text {
        ";" => Some("remove it: no `;` follows a `}`"),
        "}" => Some("it closes nothing"),
        "use" => foreign_item("include"),
        "let" => foreign_item("int"),
        "requires" | "ensures" | "modifies" | "frees" => Some("a clause follows the name of a claim, before any `{`"),
        "if" | "while" | "assert" => Some("statements stand in a program: `program name { ... }`"),
        _ if next.text == ":=" => Some("statements stand in a program: `program name { ... }`"),
        _ if found.kind == SyntaxKind::Word && next.text == "*" => Some("a pointer is declared as `var p: ptr<Node>;`"),
        word => foreign_item(word),
    };
    if let Some(help) = help {
        return help.to_owned();
    }
    did_you_mean(found.text, ITEMS.iter().copied())
        .unwrap_or_else(|| format!("an item starts with one of `{}`", ITEMS.join("`, `")))
}

/// Help for a word that starts an item in another language.
fn foreign_item(word: &str) -> Option<&'static str> {
    Some(match word {
        "struct" | "class" | "typedef" | "type" | "datatype" => "write `record Node { next: ptr<Node>, val: int }`",
        "method" | "void" | "proc" => PROCEDURE,
        "fn" | "def" | "func" | "fun" => {
            "code goes in a `procedure`; a definition reads `function f(x: int): int = x + 1;`"
        }
        "theorem" => "write `lemma`",
        "include" => "write `import \"file.scope\";`",
        "ghost" => "leave `ghost` out: functions and predicates are only for specifications",
        "int" | "bool" | "static" => "a variable is declared as `var x: int;`",
        _ => return None,
    })
}
