//! Imports with a `with`: what they mean, and what is said of a faulty one.

use scopecert::internals::{self as source, LIBRARY};
use scopecert_base::limits;
use scopecert_syntax::parse_tree;
use scopecert_syntax::tree::SyntaxKind;

use crate::imports::{folder_with, load_first, messages};
use crate::{certificate, load, refusal, statements};

const JOB: &str = "record Job { cost: int, done: bool, later: ptr<Job> }";
const AS_JOBS: &str = "with Node = Job, next = later, val = cost";
const COUNTED: &str = "lemma counted(j: ptr<Job>) requires defined(Nodes(j)); ensures len(Values(j)) == Length(j);";

fn function_names(text: &str) -> Vec<String> {
    load(text).unwrap().module.functions.iter().map(|function| function.name.clone()).collect()
}

#[test]
fn an_import_means_the_file_with_the_new_names() {
    let (_, list) = LIBRARY.iter().find(|(name, _)| *name == "list").unwrap();
    let (_, after_record) = list.split_once("val: int }").unwrap();
    let copied = after_record.replace("<Node>", "<Job>").replace("->next", "->later").replace("->val", "->cost");
    let imported = load(&format!("import \"std/list\" {AS_JOBS}; {JOB} {COUNTED}")).unwrap();
    assert_eq!(
        statements(&imported)["counted"],
        statements(&load(&format!("{JOB} {copied} {COUNTED}")).unwrap())["counted"]
    );
    assert_eq!(imported.module.records.len(), 1);
    certificate(&imported);
}

#[test]
fn the_record_may_be_anywhere_that_the_importer_sees() {
    let import = format!("import \"std/list\" {AS_JOBS};");
    let expected = statements(&load(&format!("{JOB} {import} {COUNTED}")).unwrap());
    for main in [
        format!("{import} {COUNTED} {JOB}"),
        format!("import \"job.scope\"; {import} {COUNTED}"),
        format!("{import} import \"job.scope\"; {COUNTED}"),
        format!("import \"jobs.scope\"; {import} {COUNTED}"),
    ] {
        let jobs = format!("import \"job.scope\"; {import}");
        let module = load_first(&[("main.scope", &main), ("job.scope", JOB), ("jobs.scope", &jobs)]).unwrap();
        assert_eq!(statements(&module), expected, "{main}");
    }
}

#[test]
fn files_that_are_imported_alike_share_their_imports() {
    let imports = ["sorted", "cyclic", "list"].map(|name| format!("import \"std/{name}\" {AS_JOBS};")).concat();
    let claim = "lemma least(j: ptr<Job>, v: int) requires isSorted(j) and v in Keys(j); ensures j->cost <= v;";
    certificate(&load(&format!("{imports} import \"std/seq\"; {JOB} {claim}")).unwrap());
}

#[test]
fn one_library_serves_two_records() {
    let text = format!(
        "import \"std/sorted\" {AS_JOBS};
        import \"std/sorted\" with Node = Task, Nodes = Tasks, * = Task*;
        {JOB} record Task {{ val: i32, next: ptr<Task> }} {COUNTED}
        lemma too(t: ptr<Task>) requires defined(Tasks(t)); ensures card(Tasks(t)) == TaskLength(t);
          use Tasklength_counts_nodes(t);"
    );
    certificate(&load(&text).unwrap());
    // std/seq speaks of no node, so it is not copied.
    let names = function_names(&text);
    assert!(names.contains(&"TaskisSorted".to_owned()) && !names.contains(&"TaskRev".to_owned()), "{names:?}");
}

#[test]
fn a_record_may_have_the_name_of_the_one_that_it_replaces() {
    let text = "import \"std/list\" with Node = Node; record Node { mark: bool, val: int, next: ptr<Node> }";
    assert_eq!(load(text).unwrap().module.records[0].fields.len(), 3);
}

#[test]
fn procedures_work_on_the_new_record() {
    let text = "import \"std/stack\" with StackNode = Plate, below = under, item = size, stack_push = pile;
        record Plate { clean: bool, size: int, under: ptr<Plate> }
        record Kitchen { plates: ptr<Stack> }
        procedure put(k: ptr<Kitchen>) requires valid(k) and isStack(k->plates); modifies *k->plates;
          ensures head(StackItems(k->plates)) == 3;
        { pile(k->plates, 3); }";
    certificate(&load(text).unwrap());
}

#[test]
fn only_the_names_that_are_meant_change() {
    let library = "const N = 2; var total: int;
        record A { next: ptr<A>, other: ptr<B>, cells: array<int, N> } record B { next: ptr<B> }
        function F(next: ptr<A>, total: int): bool = next->next->other->next == nil && total == N;
        lemma F() ensures not defined(nil->other) and total == total;";
    let main = "import \"library.scope\" with A = Mine, A.next = up, N = M, total = sum, F = G;
        record Mine { up: ptr<Mine>, other: ptr<B>, cells: array<int, M> }
        lemma l(m: ptr<Mine>) requires G(m, sum); ensures m->up->other->next == nil and sum == 2; use G();";
    certificate(&load_first(&[("main.scope", main), ("library.scope", library)]).unwrap());
}

#[test]
fn a_file_with_such_an_import_can_be_imported_so_itself() {
    let items = "import \"std/list\" with Node = Item, val = weight; record Item { next: ptr<Item>, weight: int }";
    let twice = "import \"items.scope\" with Item = Job, next = later, weight = cost;";
    let main = format!("{twice} import \"std/sorted\" {AS_JOBS}; {JOB} {COUNTED}");
    certificate(&load_first(&[("main.scope", &main), ("items.scope", items)]).unwrap());
    let prefixed =
        "import \"items.scope\"; import \"items.scope\" with *=My*; function F(i: ptr<MyItem>): int = MyLength(i);";
    load_first(&[("main.scope", prefixed), ("items.scope", items)]).unwrap();
}

#[test]
fn every_file_of_the_library_can_be_copied() {
    for (name, _) in LIBRARY {
        let once = load(&format!("import \"std/{name}\";")).unwrap().module;
        let twice = load(&format!("import \"std/{name}\"; import \"std/{name}\" with * = my_*;")).unwrap().module;
        assert!(twice.claims.len() + twice.functions.len() > once.claims.len() + once.functions.len(), "std/{name}");
    }
}

#[test]
fn the_tree_has_each_renaming_and_all_the_text() {
    let text = "import \"a\" /* a */ with // b\n A = B , A . in = with, *= p * ,;";
    let tree = parse_tree(0, text);
    let renamings = tree.root().descendants().filter(|node| node.kind() == SyntaxKind::Renaming);
    assert_eq!(Vec::from_iter(renamings.map(|node| node.to_string())), ["A = B", "A . in = with", "*= p *"]);
    assert_eq!((tree.root().to_string(), tree.errors), (text.to_owned(), Vec::new()));
}

#[test]
fn a_broken_list_gives_one_error_and_the_next_item_is_read() {
    for list in
        ["with", "with Node", "with Node =", "with Node = Job next = later", "with Node. = a", "wiht Node = Job"]
    {
        let text = format!("import \"std/list\" {list};\n{JOB}\n{COUNTED}\nfunction F(): int = true;");
        assert_eq!(parse_tree(0, &text).root().to_string(), text);
        let error = load(&text).err().unwrap();
        assert_eq!(error.diagnostics.len(), 2, "{error}");
        assert_eq!(error.diagnostics[1].span().unwrap().start, text.find("true").unwrap(), "{error}");
    }
}

#[test]
fn copies_count_against_the_limits() {
    let large = format!("var n: int; /*{}*/", " ".repeat(limits::BYTES / 3));
    let main = String::from_iter((0..3).map(|copy| format!("import \"large.scope\" with n = n{copy};")));
    let folder = folder_with(&[("main.scope", main), ("large.scope", large)]);
    assert_eq!(refusal(source::load(&folder.path().join("main.scope"))), "imports with `with` copy more than 4 MiB");
}

#[test]
fn each_fault_gets_one_error() {
    let list = |with: &str| format!("import \"std/list\" with {with};");
    let jobs = format!("import \"std/list\" {AS_JOBS};");
    let cases = [
        ("no such record", list("Node = Jab, next = later, val = cost")),
        ("not a record", list("Node = n") + "\nvar n: int;"),
        ("a field that is not named", list("Node = Job, next = later")),
        ("a misspelt field", list("Node = Job, next = latter, val = cost")),
        ("a field of another type", list("Node = Job, next = later, val = done")),
        ("one field for two", list("Node = Job, next = later, val = later")),
        ("an unknown name", list("Node = Job, nxt = later, val = cost")),
        ("the wrong way round", list("Job = Node")),
        ("a field without its record", list("next = later")),
        ("an unknown field of a record", list("Node = Job, Node.link = later")),
        ("an unknown record before a field", list("Node = Job, Job.next = later")),
        ("given twice", list("Node = Job, next = later, val = cost, Node.next = later")),
        ("two prefixes", list("* = a*, * = b*")),
        ("a prefix without its star", list("* = Job")),
        ("a word of the language", list("Length = len")),
        ("a new name that is taken", list("Node = Job, next = later, val = cost, Keys = Values")),
        ("a name of the importer", format!("{jobs}\nfunction Length(): int = 0;")),
        (
            "imported in two ways",
            format!("{jobs}\n{}", list("Node = Task") + "\nrecord Task { next: ptr<Task>, val: int }"),
        ),
        ("also imported as it is", format!("{jobs}\nimport \"std/sorted\";")),
        ("hidden by a local", format!("{jobs}\nimport \"other.scope\" with N = k;")),
        (
            "a record that contains itself",
            format!("{jobs}\nimport \"other.scope\" with In = R;\nrecord R {{ f: int, o: Out }}"),
        ),
        ("an error in the imported file", format!("{jobs}\nimport \"bad.scope\"; import \"bad.scope\" with F = G;")),
    ];
    let other = "const N = 1;\nfunction F(k: int): int = k + N;\nrecord In { f: int }\nrecord Out { i: In }";
    let mut all = Vec::new();
    for (title, imports) in cases {
        let main = format!("{imports}\n{JOB}\n{COUNTED}");
        let files = [("main.scope", &main[..]), ("other.scope", other), ("bad.scope", "function F(): int = true;")];
        let shown = messages(&files);
        assert_eq!(shown.lines().filter(|line| line.starts_with("error")).count(), 1, "{title}:\n{shown}");
        all.push(format!("## {title}\n{shown}"));
    }
    insta::assert_snapshot!(all.join("\n\n"));
}
