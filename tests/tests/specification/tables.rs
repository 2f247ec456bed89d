//! Keeps the tables and the example of `format-spec/` equal to what the kernel does.

use scopecert_kernel::internals::{
    Certificate, Derivation, FREE_FUEL, FUEL_PER_BYTE, MAX_BINDERS, MAX_FILE_BYTES, MAX_NAME_BYTES, OPS, Payload,
    RULES, Terms,
};
use scopecert_tests::docs::read;
use sha2::{Digest, Sha256};

use crate::coded_rows;

#[test]
fn the_table_of_axioms_is_the_kernels() {
    assert_eq!(read("format-spec/axioms.txt"), read("kernel/src/rules/axioms.txt"));
}

#[test]
fn every_side_condition_of_an_axiom_is_explained() {
    let (table, page) = (read("format-spec/axioms.txt"), read("format-spec/axioms.md"));
    let conditions = table.lines().filter(|line| !line.starts_with("//")).filter_map(|line| line.split_once(" when "));
    let mut used: Vec<_> = conditions.map(|(_, condition)| condition.split(' ').next().unwrap()).collect();
    let rows = page.split_once("## Side conditions").unwrap().1.lines().filter_map(|line| line.strip_prefix("| `"));
    let mut explained: Vec<_> = rows.map(|row| row.split(' ').next().unwrap()).collect();
    used.sort_unstable();
    used.dedup();
    explained.sort_unstable();
    assert_eq!(explained, used);
}

#[test]
fn the_table_of_operators_is_the_kernels() {
    let rows = OPS.iter().enumerate().map(|(code, shape)| {
        let payload = format!("{:?}", shape.payload).to_lowercase().replace("none", "");
        let defined = format!("{:?}", shape.definedness).to_lowercase();
        vec![code.to_string(), shape.name.to_owned(), shape.arity.to_string(), payload, defined]
    });
    assert_eq!(coded_rows(&read("format-spec/nodes.md"), 5), rows.collect::<Vec<_>>());
}

#[test]
fn the_table_of_rules_is_the_kernels() {
    let sorts = |sorts: &[u8]| String::from_utf8(sorts.to_vec()).unwrap();
    let rows = (RULES.iter().enumerate())
        .map(|(code, form)| vec![code.to_string(), form.name.to_owned(), sorts(form.once), sorts(form.repeated)]);
    assert_eq!(coded_rows(&read("format-spec/rules.md"), 4), rows.collect::<Vec<_>>());
}

/// The alternatives of one rule of the CDDL schema, without spaces or comments.
fn alternatives(name: &str) -> Vec<String> {
    let schema = read("format-spec/certificate.cddl");
    let from = schema.split_once(&format!("\n{name} = ")).unwrap().1;
    let lines = from.lines().enumerate().take_while(|(index, line)| *index == 0 || line.starts_with(' '));
    let text: String = lines.map(|(_, line)| line.split(';').next().unwrap().replace(' ', "")).collect();
    text.split('/').map(str::to_owned).collect()
}

#[test]
fn the_schema_gives_each_operator_its_shape() {
    let classes = [
        ("nullary", 0, Payload::None),
        ("unary", 1, Payload::None),
        ("binary", 2, Payload::None),
        ("ternary", 3, Payload::None),
        ("literal", 0, Payload::Number),
        ("numbered", 1, Payload::Number),
        ("named", 0, Payload::Name),
    ];
    let mut listed = Vec::new();
    for (class, arity, payload) in classes {
        for range in alternatives(class) {
            let (first, last) = range.split_once("..").unwrap_or((&range, &range));
            listed.extend((first.parse::<usize>().unwrap()..=last.parse().unwrap()).map(|code| (code, arity, payload)));
        }
    }
    listed.sort_by_key(|entry| entry.0);
    let shapes = OPS.iter().enumerate().map(|(code, shape)| (code, shape.arity, shape.payload));
    assert_eq!(listed, shapes.collect::<Vec<_>>());
}

#[test]
fn the_schema_gives_each_rule_its_operands() {
    let steps = RULES.iter().enumerate().map(|(code, form)| {
        let once: String = form.once.iter().map(|&sort| format!(",{}", sort as char)).collect();
        let repeated = match *form.repeated {
            [] => String::new(),
            [sort] => format!(",*{}", sort as char),
            [first, second] => format!(",*({},{})", first as char, second as char),
            _ => panic!("{} repeats more than two operands", form.name),
        };
        format!("[{code}{once}{repeated}]")
    });
    assert_eq!(alternatives("step"), steps.collect::<Vec<_>>());
}

#[test]
fn the_stated_limits_are_the_kernels() {
    let page = read("format-spec/verdict.md");
    assert!(MAX_FILE_BYTES.is_power_of_two() && FREE_FUEL.is_power_of_two());
    for row in [
        format!("| A file | 2^{} bytes |", MAX_FILE_BYTES.ilog2()),
        format!("| A name | {MAX_NAME_BYTES} bytes |"),
        format!("built by a rule | {} |", MAX_BINDERS - 1),
        format!("before expansion | {MAX_BINDERS} |"),
        format!("| 2^{} units, and {FUEL_PER_BYTE} more for each byte of the file |", FREE_FUEL.ilog2()),
        format!("| 2^{} units, and {FUEL_PER_BYTE} more for each byte of that proof |", FREE_FUEL.ilog2()),
    ] {
        assert!(page.contains(&row), "verdict.md lacks `{row}`");
    }
}

fn hash(domain: &str, parts: &[&[u8]]) -> [u8; 32] {
    Sha256::digest([b"scopecert/1/", domain.as_bytes(), &[0], &parts.concat()].concat()).into()
}

#[test]
fn the_example_is_accepted_with_the_specified_digests() {
    let page = read("format-spec/encoding.md");
    let lines = page.split_once("## Example").unwrap().1.lines().filter(|line| line.starts_with("    "));
    let is_hex = |word: &&str| word.bytes().all(|byte| byte.is_ascii_hexdigit());
    let hex: String = lines.flat_map(|line| line.split_whitespace().take_while(is_hex)).collect();
    let mut bytes: Vec<u8> =
        (0..hex.len()).step_by(2).map(|at| u8::from_str_radix(&hex[at..at + 2], 16).unwrap()).collect();
    let whole = hash("certificate", &[&bytes[..bytes.len() - 2]]);
    bytes.extend(whole);

    let mut terms = Terms::default();
    let certificate = Certificate::open(&bytes, &mut terms).unwrap();
    let checked = certificate.check(0, &mut Derivation::new(terms), |_| ()).unwrap();
    let statement = hash("statement", &[&hash("part", &[b"\x84\x81\x81\x13\x80\x80\x81\x00"])]);
    let proof = hash("proof", &[&statement, &hash("part", &[b"\x82\x81\x81\x13\x81\x83\x00\x01\x00"])]);
    assert_eq!(certificate.digest, whole);
    assert_eq!(certificate.theorems[0].statement_digest, statement);
    assert_eq!(certificate.proof_digests(&[checked]), [proof]);
}
