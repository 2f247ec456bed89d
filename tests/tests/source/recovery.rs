//! One run reports every syntax, name and type error, in source order, and nothing that merely follows from one.
//!
//! In the sources here, a line that must draw an error ends in `//~` and the error's headline.

use std::path::Path;

use scopecert::internals::{self as source, SourceError};
use scopecert_base::limits;
use scopecert_syntax::lexer::tokens;

use crate::imports::folder_with;
use crate::{corpus, load};

const MARKER: &str = "//~ ";

/// What most sources here start with.
const DECLARATIONS: &str = "\
record Node { next: ptr<Node>, key: int }
var p: ptr<Node>, i, n: int, done: bool;
";

/// Each marked error of the file `name`, as `name:line: headline`.
fn marked_errors(name: &str, text: &str) -> Vec<String> {
    let mut errors = Vec::new();
    for (index, line) in text.lines().enumerate() {
        if let Some((_, headline)) = line.split_once(MARKER) {
            errors.push(format!("{name}:{}: {headline}", index + 1));
        }
    }
    errors
}

/// Each reported error, as `name:line: headline`.
fn reported_errors(error: &SourceError) -> Vec<String> {
    let mut errors = Vec::new();
    for diagnostic in error.json().as_array().unwrap() {
        let span = &diagnostic["spans"][0];
        let name = Path::new(span["path"].as_str().unwrap()).file_name().unwrap().display();
        errors.push(format!("{name}:{}: {}", span["line"], diagnostic["message"].as_str().unwrap()));
    }
    errors
}

/// Requires that `text`, after [`DECLARATIONS`], draws exactly its marked errors.
#[track_caller]
fn assert_errors(text: &str) {
    let text = format!("{DECLARATIONS}{text}");
    let Err(error) = load(&text) else { panic!("the source is accepted") };
    assert_eq!(reported_errors(&error), marked_errors("new.scope", &text), "{error}");
}

/// Requires that the first of `files`, which imports the others in order, draws exactly the errors that are marked in
/// them all.
#[track_caller]
fn assert_errors_in(files: &[(&str, &str)]) {
    let folder = folder_with(files);
    let (main, _) = files[0];
    let Err(error) = source::load(&folder.path().join(main)) else { panic!("the source is accepted") };
    let marked: Vec<String> = files.iter().flat_map(|(name, text)| marked_errors(name, text)).collect();
    assert_eq!(reported_errors(&error), marked, "{error}");
}

#[test]
fn a_syntax_error_a_type_error_and_an_unknown_name_in_three_programs() {
    assert_errors(
        "
program one ensures n > 0; {
  n := 1 +;           //~ expected an expression, found `;`
  i := n;
}
program two {
  n := p;             //~ expected an `int`, found a `ptr<Node>`
}
program three {
  total := 0;         //~ unknown name `total`
}",
    );
}

#[test]
fn several_statements_of_one_program() {
    assert_errors(
        "
program m {
  i := done;                //~ expected an `int`, found a `bool`
  n = 0;                    //~ expected `:=`, found `=`
  p := p->nxt;              //~ `Node` has no field `nxt`
  while (i < n &&)          //~ expected an expression, found `)`
    invariant i <= limit;   //~ unknown name `limit`
    decreases n -;          //~ expected an expression, found `;`
  {
    if (done) {
      i := i @ 1;           //~ unexpected character `@`
    } else {
      done := 1;            //~ expected a `bool`, found an `int`
    }
    i := i + 1              //~ missing `;`
  }
  use nothing(i);           //~ unknown lemma `nothing`
}",
    );
}

#[test]
fn several_clauses_of_one_claim() {
    assert_errors(
        "
lemma l(k: int)
  trigger k + missing;      //~ unknown name `missing`
  requires k > ;            //~ expected an expression, found `;`
  ensures k;                //~ expected a `bool`, found an `int`
  ensure k > 0;             //~ expected a clause or the next item, found `ensure`
  requires p->key;          //~ expected a `bool`, found an `int`
  assert k = k;             //~ unexpected `=` in an expression
  induction done;           //~ induction is on an application of a function, or on an integer
",
    );
}

#[test]
fn errors_come_in_source_order_whatever_their_kind() {
    assert_errors(
        "
lemma l() ensures 1;        //~ expected a `bool`, found an `int`
function f(): int = true;   //~ expected an `int`, found a `bool`
var q: set<int>;            //~ memory cannot hold a `set<int>`
const N = ;                 //~ expected an expression, found `;`
import \"\";                //~ this path is empty
",
    );
}

#[test]
fn the_rest_of_a_statement_with_a_syntax_error_is_passed_over() {
    assert_errors(
        "
program m {
  nowhere := true + * / nothing;      //~ expected an expression, found `/`
  assert p + 1 n @;                   //~ expected `;`, found `n`
  if (n) && (done) { skip; }          //~ expected `{`, found `&&`
}",
    );
}

#[test]
fn a_use_of_a_broken_declaration_is_passed_over() {
    assert_errors(
        "
const N = 1 +;                        //~ expected an expression, found `;`
var a: array<int, N>, q ptr<Node>;    //~ expected `:` and a type, found `ptr`
record Pair { left: int; right: int } //~ expected `,` or `}`, found `;`
function f(x int): int = x;           //~ expected `:` and a type, found `int`
predicate P(x: int): bool = x > 0;    //~ expected `=`, found `:`
funtion g(x: int): int = x;           //~ expected an item, found `funtion`
fn max(x: int, y: int): int = x;      //~ expected an item, found `fn`
function min(x): int = x;             //~ expected `:` and a type, found `)`
lemma l(r: ptr<Pair>)
  ensures a[N] == q->key + r->left + r->right + nil->right + f(1, 2) + g(1) + max(1, 2) + min(1, 2) and P();
  ensures f(other);                   //~ unknown name `other`
",
    );
}

#[test]
fn what_is_sure_of_a_broken_declaration_is_still_checked() {
    assert_errors(
        "
function f(x: int): int = x +;        //~ expected an expression, found `;`
var b: bool, c int;                   //~ expected `:` and a type, found `int`
lemma l(x: int) ensures x >;          //~ expected an expression, found `;`
lemma m()
  ensures f(1, 2) > 0;                //~ `f` takes 1 argument, not 2
  ensures f(1);                       //~ expected a `bool`, found an `int`
  ensures b > 0;                      //~ expected an `int`, found a `bool`
  use l(1);
  use l(true);                        //~ expected an `int`, found a `bool`
",
    );
}

#[test]
fn a_claim_with_a_broken_header_is_checked_and_its_uses_are_passed_over() {
    assert_errors(
        "
lemma l(k: int, n ptr<Node>)          //~ expected `:` and a type, found `ptr`
  ensures n->key == k;
  ensures k;                          //~ expected a `bool`, found an `int`
  trigger n->key;
lema misspelt(x: int)                 //~ expected a clause or the next item, found `lema`
  ensures x == x;
program {                             //~ expected a name, found `{`
  use l(1, p, 3);
  use misspelt(1);
  n := done;                          //~ expected an `int`, found a `bool`
}
program { skip; }                     //~ expected a name, found `{`
",
    );
}

#[test]
fn a_use_of_a_broken_local_name_is_passed_over() {
    assert_errors(
        "
program m
  given k int;                        //~ expected `:` and a type, found `int`
  givn j: int;                        //~ expected a clause or `{`, found `givn`
  requires k > j;
{
  let a = n +;                        //~ expected an expression, found `;`
  lett b = n;                         //~ expected a statement, found `lett`
  label start:                        //~ expected `;`, found `:`
  skip;
  lable middle;                       //~ expected a statement, found `lable`
  int t = 0;                          //~ expected a statement, found `int`
  t := 1;
  assert at(start, a) == at(middle, b);
  assert c;                           //~ unknown name `c`
}",
    );
}

#[test]
fn the_blocks_of_a_broken_statement_are_checked() {
    assert_errors(
        "
program m {
  for (k := 0; k < n; k := k + 1) {   //~ expected a statement, found `for`
    i := k;
    done := n;                        //~ expected a `bool`, found an `int`
  }
  do {                                //~ expected a statement, found `do`
    p := p.next;                      //~ `.` needs a record
  } while (p != nil);
  if (done) { skip; } elif (n > 0) {  //~ expected a statement, found `elif`
    n := nil;                         //~ expected an `int`, found a pointer
  } else {
    n := ;                            //~ expected an expression, found `;`
  }
}",
    );
}

#[test]
fn several_statements_of_one_procedure() {
    assert_errors(
        "
procedure m(k: int): int
  requires old(k) > 0;                //~ `old` cannot stand in a clause that is read on entry
  modifies p->, n;                    //~ expected the name of a field, found `,`
  frees k;                            //~ `frees` needs a pointer or a set of pointers
{
  var a := k +;                       //~ expected an expression, found `;`
  var b: bool := 1 2;                 //~ expected `;`, found a number
  n := a;
  n := b;                             //~ expected an `int`, found a `bool`
  m(a;                                //~ expected `)`, found `;`
  m(p);                               //~ expected an `int`, found a `ptr<Node>`
  for j in 0 n                        //~ expected `..`, found `n`
    invariant j <= limit;             //~ unknown name `limit`
  {
    j := 0;                           //~ the counter of a `for` cannot be assigned
    continue                          //~ missing `;`
  }
  break;                              //~ `break` stands only in a loop
  return done;                        //~ expected an `int`, found a `bool`
}",
    );
}

#[test]
fn a_call_of_a_broken_procedure_is_checked_as_far_as_its_signature_is_sure() {
    assert_errors(
        "
procedure caller() {
  n := header(1, 2, 3);
  misspelt(p);
  n := contract(1);
  done := contract(1);                //~ expected a `bool`, found an `int`
  body(done);                         //~ expected an `int`, found a `bool`
}
procedure header(k int): int          //~ expected `:` and a type, found `int`
  ensures result == k;
{ return k; }
procedur misspelt(k: int) { }         //~ expected an item, found `procedur`
procedure contract(k: int): int
  ensures result;                     //~ expected a `bool`, found an `int`
{ return k; }
procedure body(k: int) { k := nil; }  //~ expected an `int`, found a pointer
",
    );
}

#[test]
fn a_use_of_a_broken_local_is_passed_over() {
    assert_errors(
        "
procedure m(): int {
  var q := nil;                       //~ nothing says what type `q` has
  ghost var s := {} + 1;              //~ expected an `int`, found a set or a map
  var a, b := 0, 1;                   //~ expected `:=`, found `,`
  vr c := 0;                          //~ expected a statement, found `vr`
  s := s union {a};
  q->key := a + b + c;
  whlie (done) { break; }             //~ expected a statement, found `whlie`
  return q;
}",
    );
}

#[test]
fn a_procedure_without_its_opening_brace_is_one_error() {
    assert_errors(
        "
procedure m(k: int): int
  requires k > 0;
  var twice: int := 2 * k;            //~ expected a clause or `{`, found `var`
  return twice;
}
procedure next() { n := m(done); }    //~ expected an `int`, found a `bool`
",
    );
}

#[test]
fn procedures_are_seen_through_imports_and_share_their_names() {
    assert_errors_in(&[
        ("main.scope", "import \"a.scope\"; import \"b.scope\"; procedure m() { tick(); tock(); }"),
        ("a.scope", "procedure tick() { } procedure size() { }"),
        (
            "b.scope",
            "procedure tock() { tick(); }  //~ `tick` is defined in a file that this one does not import
             var size: int;                //~ `size` names both a procedure and a program variable",
        ),
    ]);
}

#[test]
fn a_missing_brace_is_one_error() {
    assert_errors(
        "
program one {
  while (i < n) invariant i <= n;
    i := i + 1;                       //~ expected `{`, found `i`
    n := n;
  }
}
program two {
  if (done) {
    i := ~i;                          //~ unexpected character `~`
}
program three {                       //~ expected `}`, found `program`
  i := p;                             //~ expected an `int`, found a `ptr<Node>`
}",
    );
}

#[test]
fn no_name_is_unknown_after_an_import_that_failed() {
    for import in [
        "import \"std/lists\";  //~ the built-in library has no file `lists`",
        "import std/list;       //~ expected a path in double quotes, found `std`",
        "#include <list>        //~ unexpected character `#`",
    ] {
        assert_errors(&format!(
            "{import}
lemma l(x: ptr<Tree>)
  ensures Size(x) > LIMIT;
  ensures p->nxt == nil;              //~ `Node` has no field `nxt`
  ensures n;                          //~ expected a `bool`, found an `int`
  use size_is_positive(x);"
        ));
    }
}

#[test]
fn what_a_file_has_lost_is_lost_to_those_that_import_it_and_no_others() {
    assert_errors_in(&[
        (
            "main.scope",
            "import \"a.scope\"; import \"c.scope\"; import \"d.scope\";
             lemma m() ensures x > z and 1;  //~ expected a `bool`, found an `int`",
        ),
        ("a.scope", "import \"b.scope\"; lemma a() ensures x > y;  //~ unknown name `y`"),
        ("b.scope", "var x int;  //~ expected `:` and a type, found `int`"),
        ("c.scope", "import \"\";  //~ this path is empty"),
        ("d.scope", "lemma d() ensures x > 0;  //~ unknown name `x`"),
    ]);
}

#[test]
fn nothing_follows_from_the_text_after_too_many_errors() {
    let text =
        format!("lemma first() ensures late > 0;\n{}var late: int;", "ensures 1 +;\n".repeat(2 * limits::ERRORS));
    let errors = load(&text).err().unwrap().diagnostics;
    assert!(errors[..limits::ERRORS].iter().all(|error| error.message == "expected an expression, found `;`"));
}

/// Any error of names or types in such a source merely follows from its syntax error.
#[test]
fn an_example_with_a_syntax_error_from_one_deleted_token_has_one_error() {
    let mut rng = fastrand::Rng::with_seed(1);
    let mut broken = 0;
    let mut with_more_errors = Vec::new();
    for (path, text) in corpus() {
        let mut tokens = tokens(&text);
        tokens.retain(|token| !token.kind.is_trivia());
        for token in rng.choose_multiple(tokens, 100) {
            let mut damaged = text.clone();
            damaged.replace_range(token.start as usize..token.end as usize, " ");
            if scopecert_syntax::parse_tree(0, &damaged).errors.is_empty() {
                continue;
            }
            broken += 1;
            let error = source::load_text(&path, &damaged).err().unwrap();
            if error.diagnostics.len() > 1 {
                with_more_errors.push(format!("without `{}`: {:?}", token.text, reported_errors(&error)));
            }
        }
    }
    println!("{} of {broken} have more than one error:\n{}", with_more_errors.len(), with_more_errors.join("\n"));
    assert!(broken > 1000 && with_more_errors.len() * 100 <= broken);
}
