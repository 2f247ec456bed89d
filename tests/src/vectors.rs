//! The conformance vectors: the cases of `tests/cases`, and one for each axiom schema and its side condition.

use std::collections::BTreeMap;
use std::path::{Path, PathBuf};

use scopecert_kernel::internals::{Op, SCHEMAS, Term, Terms, has};

use crate::notation::assemble::Prelude;
use crate::notation::sexp::{Sexp, parse};
use crate::notation::spell;
use crate::outcome::outcome;
use crate::world::World;

struct Case {
    name: String,
    verdict: &'static str,
    /// The kernel's reason for rejecting it.
    cause: Option<String>,
    items: Vec<Sexp>,
}

pub fn folder() -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR")).join("../format-spec/vectors")
}

/// Every file of the folder that is generated, by its path in it.
///
/// # Panics
///
/// If the kernel does not give some case the verdict and the cause that the case states.
pub fn generate() -> BTreeMap<String, Vec<u8>> {
    let (prelude, mut files, mut surprises) = (Prelude::default(), BTreeMap::new(), Vec::new());
    let mut index = "file\tverdict\twhere\tkind\tcause\tstatement\tproof\n".to_owned();
    for case in written_cases(&prelude).into_iter().chain(axiom_cases()) {
        let (file, bytes) = (format!("{}.scert", case.name), prelude.assemble(&case.items));
        let found = outcome(&bytes);
        if found[0] != case.verdict || case.cause.as_ref().is_some_and(|cause| *cause != found[3]) {
            surprises.push(format!(
                "{}: expected {} {:?}, found {:?}",
                case.name,
                case.verdict,
                case.cause,
                &found[..4]
            ));
        }
        let columns = found.map(|column| if column.is_empty() { "-".to_owned() } else { column });
        index += &format!("{file}\t{}\n", columns.join("\t"));
        assert!(files.insert(file, bytes).is_none(), "two cases are named {}", case.name);
    }
    assert!(surprises.is_empty(), "{}", surprises.join("\n"));
    files.insert("index.tsv".to_owned(), index.into_bytes());
    files
}

/// The generated files that the folder holds now.
pub fn stored() -> BTreeMap<String, Vec<u8>> {
    let entries = |folder: PathBuf| std::fs::read_dir(folder).into_iter().flatten().flatten().map(|entry| entry.path());
    let read = |path: PathBuf| {
        let name = path.strip_prefix(folder()).ok()?.to_str()?.replace('\\', "/");
        Some((name, std::fs::read(&path).ok()?))
    };
    entries(folder()).flat_map(entries).chain([folder().join("index.tsv")]).filter_map(read).collect()
}

fn written_cases(prelude: &Prelude) -> Vec<Case> {
    let sources = std::fs::read_dir(concat!(env!("CARGO_MANIFEST_DIR"), "/cases")).expect("the folder of cases");
    let mut sources: Vec<PathBuf> = sources.flatten().map(|entry| entry.path()).collect();
    sources.retain(|path| path.extension().is_some_and(|ending| ending == "sexp") && !path.ends_with("prelude.sexp"));
    sources.sort();
    let mut cases = Vec::new();
    for source in sources {
        let group = source.file_stem().expect("a file").display();
        let forms = parse(&std::fs::read_to_string(&source).expect("a file of cases"));
        let read = read_cases(&prelude.abbreviations.clone().read(&forms));
        cases.extend(read.into_iter().map(|case| Case { name: format!("{group}/{}", case.name), ..case }));
    }
    cases
}

fn read_cases(forms: &[Sexp]) -> Vec<Case> {
    let (mut cases, mut counts) = (Vec::new(), BTreeMap::<Op, usize>::new());
    // A file of cases may start with the version of all of them. A case's own comes later, and so replaces it.
    let (version, forms) = forms.split_at(usize::from(forms[0].split().0 == "version"));
    let mut add = |name: &str, verdict, cause: Option<&str>, items: &[Sexp]| {
        let items = [version, items].concat();
        cases.push(Case { name: name.to_owned(), verdict, cause: cause.map(str::to_owned), items });
    };
    for form in forms {
        match form.split() {
            ("accept", [name, items @ ..]) => add(name.word(), "accepted", None, items),
            ("assumes", [name, items @ ..]) => add(name.word(), "assumes", None, items),
            ("reject", [name, cause, items @ ..]) => add(name.word(), "rejected", Some(cause.word()), items),
            ("costly", [name, cause, items @ ..]) => add(name.word(), "costly", Some(cause.word()), items),
            ("concludes", [name, left, right, items @ ..]) => {
                let (left, right) = (left.items(), right.items());
                add(name.word(), "accepted", None, &claim(left, right, items));
                let without = |side: &[Sexp], at: usize| [&side[..at], &side[at + 1..]].concat();
                for at in 0..left.len() {
                    let items = claim(&without(left, at), right, items);
                    add(&format!("{name}-without-left-{at}"), "rejected", Some("last step"), &items);
                }
                for at in 0..right.len() {
                    let items = claim(left, &without(right, at), items);
                    add(&format!("{name}-without-right-{at}"), "rejected", Some("last step"), &items);
                }
            }
            ("ill-typed", terms) => {
                for term in terms {
                    let op = scopecert_kernel::internals::OPS.iter().find(|shape| shape.name == term.split().0);
                    let (shape, items) = (op.expect("an operator"), [Sexp::form("terms", [term.clone()])]);
                    let count = counts.entry(shape.op).and_modify(|count| *count += 1).or_insert(1);
                    let name = format!("{:?}-{count}", shape.op).to_lowercase();
                    add(&name, "rejected", Some(&format!("ill-typed {}", shape.name)), &items);
                }
            }
            _ => panic!("{form} is no case"),
        }
    }
    cases
}

/// Claims the sequent that the last of `items` concludes. A statement has one formula on the right, so the
/// proof goes on to their disjunction.
fn claim(left: &[Sexp], right: &[Sexp], items: &[Sexp]) -> Vec<Sexp> {
    let (step, others) = items.split_last().expect("a step");
    let (mut any, mut cuts) = (right.first().cloned().unwrap_or(Sexp::atom("false")), vec![step.clone()]);
    for formula in right.iter().skip(1) {
        let wider = Sexp::form("or", [formula.clone(), any.clone()]);
        cuts.extend([
            Sexp::form("OR-I-1", [formula.clone(), wider.clone()]),
            Sexp::form("OR-I-2", [any, wider.clone()]),
        ]);
        any = wider;
    }
    let last = if cuts.len() == 1 { cuts.remove(0) } else { Sexp::form("CUT", cuts) };
    [others, &[Sexp::form("requires", left.to_vec()), Sexp::form("ensures", [any]), last]].concat()
}

fn axiom_cases() -> Vec<Case> {
    let (mut world, mut cases) = (World::default(), Vec::new());
    for (code, schema) in SCHEMAS.iter().enumerate() {
        let instances = world.instances(code);
        let first = |accepted| instances.iter().find(|instance| instance.accepted == accepted);
        for instance in [first(true), first(false)].into_iter().flatten() {
            let terms = &mut world.derivation.terms;
            let formulas: Vec<Sexp> = instance.formulas.iter().map(|&formula| stated(terms, formula)).collect();
            let (left, right) = formulas.split_at(schema.left.len());
            let version = Sexp::form("version", [Sexp::atom(terms.version_of(&instance.formulas))]);
            let step = [version, Sexp::form(schema.name, formulas.clone())];
            // No statement can hold `checked`, so there the step stands alone.
            let is_procedural = instance.formulas.iter().any(|&formula| terms.has(formula, has::PROCEDURE));
            let items = if is_procedural { step.to_vec() } else { claim(left, right, &step) };
            let name = format!("axioms/{}", schema.name.to_lowercase());
            cases.push(match schema.when.map(|when| when.name).filter(|_| !instance.accepted) {
                Some(test) => Case {
                    name: format!("{name}-unless-{test}"),
                    verdict: "rejected",
                    cause: Some(test.to_owned()),
                    items,
                },
                None => Case { name, verdict: "accepted", cause: None, items },
            });
        }
    }
    cases
}

/// `formula` as a statement of version 1 can hold it: no parameter is a memory.
fn stated(terms: &mut Terms, formula: Term) -> Sexp {
    let some = terms.make(Op::Choice, &[Term::MEMORY, Term::TRUE]).expect("a memory");
    let enter = |terms: &mut Terms, node: Term, _| {
        let memory = if terms[node].payload() == u64::from(b'm' - b'A') { Term::NOW } else { some };
        Ok((terms[node].op == Op::Variable && terms[node].ty == Term::MEMORY).then_some(memory))
    };
    let formula = terms.rewrite(formula, enter, Terms::rebuild).expect("a formula");
    spell(terms, formula)
}
