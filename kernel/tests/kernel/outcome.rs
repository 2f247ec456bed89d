//! What the kernel makes of a file, as the columns of the index of vectors.

use scopecert_kernel::internals::{Certificate, Derivation, Digest, Failure, Fault, Role, SCHEMAS, Terms, hex};

/// The verdict; where the fault is, its kind and its cause; and the digests of the last theorem.
pub type Outcome = [String; 6];

pub fn outcome(bytes: &[u8]) -> Outcome {
    valid(bytes).unwrap_or_else(rejected)
}

fn valid(bytes: &[u8]) -> Result<Outcome, Failure> {
    let mut terms = Terms::default();
    let certificate = Certificate::open(bytes, &mut terms)?;
    let (mut derivation, theorems) = (Derivation::new(terms), &certificate.theorems);
    let checked = (0..theorems.len()).map(|index| certificate.check(index, &mut derivation, |_| ()));
    let proofs = certificate.proof_digests(&checked.collect::<Result<Vec<_>, _>>()?);
    let axioms =
        theorems.last().filter(|last| last.role != Role::Assumed).into_iter().flat_map(|last| &last.assumptions);
    let axioms: Vec<&str> = axioms.map(|&axiom| theorems[axiom].name).collect();
    let column = |digest: Option<&Digest>| digest.map(|digest| hex(digest)).unwrap_or_default();
    let verdict = if axioms.is_empty() { "accepted" } else { "assumes" };
    let statement = theorems.last().map(|last| &last.statement_digest);
    Ok([verdict.to_owned(), String::new(), String::new(), axioms.join(","), column(statement), column(proofs.last())])
}

fn rejected(Failure { item, step, fault }: Failure) -> Outcome {
    let mut place = Vec::from_iter((!item.is_empty()).then_some(item));
    place.extend(step.map(|(number, rule)| format!("step {number} {}", rule.form().name)));
    let (kind, cause) = match *fault {
        Fault::Malformed { expected, offset } => {
            place.push(format!("byte {offset}"));
            ("malformed", expected.to_owned())
        }
        Fault::Version { .. } => ("version", "a later version".to_owned()),
        Fault::Name { expected, .. } => ("name", expected.to_owned()),
        Fault::IllTyped { op, .. } => ("type", format!("ill-typed {}", op.shape().name)),
        Fault::Operands { expected } => ("operands", expected.to_owned()),
        Fault::Condition { expected, .. } => ("condition", expected.to_owned()),
        Fault::Mismatch { what, .. } => ("mismatch", what.to_owned()),
        Fault::Premise { what, .. } => ("premise", what.to_owned()),
        Fault::Schema { schema, .. } => ("schema", format!("an instance of {}", SCHEMAS[schema].name)),
        Fault::Limit { of } => ("limit", of.to_owned()),
    };
    let costly = ["work for each byte", "integers of 128 bits"].contains(&&cause[..]);
    let verdict = if costly { "costly" } else { "rejected" };
    [verdict.to_owned(), place.join(", "), kind.to_owned(), cause, String::new(), String::new()]
}
