//! The clauses that the prover has found for the loops of a claim, and how a certificate keeps them.
//!
//! They are a note at the start of the theorem's fingerprint, to which the format gives no meaning. So no digest of a
//! statement or a proof covers them, and the kernel does not check them. The note is `inferred`, a line for each
//! clause, and a zero byte:
//!
//! ```text
//! inferred
//! 1 invariant i <= n;
//! 1 decreases n - i;
//! ```

const HEADING: &str = "inferred\n";
const END: u8 = 0;

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct InferredClause {
    /// Which loop of the claim it belongs to, counted from 1 in the order of the source.
    pub loop_number: usize,
    /// The clause as a source would have it, such as `invariant i <= n;`.
    pub text: String,
}

/// The note for some clauses. With none, it is empty.
pub fn note(clauses: &[InferredClause]) -> Vec<u8> {
    if clauses.is_empty() {
        return Vec::new();
    }
    let lines: String = clauses.iter().map(|clause| format!("{} {}\n", clause.loop_number, clause.text)).collect();
    [HEADING.as_bytes(), lines.as_bytes(), &[END]].concat()
}

/// The clauses in a fingerprint, and the rest of it. One with no well-formed note has no clauses.
pub fn split_note(fingerprint: &[u8]) -> (Vec<InferredClause>, &[u8]) {
    read_note(fingerprint).unwrap_or((Vec::new(), fingerprint))
}

fn read_note(fingerprint: &[u8]) -> Option<(Vec<InferredClause>, &[u8])> {
    let after_heading = fingerprint.strip_prefix(HEADING.as_bytes())?;
    let end = after_heading.iter().position(|&byte| byte == END)?;
    let lines = str::from_utf8(&after_heading[..end]).ok()?.lines();
    Some((lines.map(read_clause).collect::<Option<_>>()?, &after_heading[end + 1..]))
}

/// Anyone may have written the certificate, so a clause must hold nothing that a terminal would act on.
fn read_clause(line: &str) -> Option<InferredClause> {
    let (number, text) = line.split_once(' ')?;
    if !text.bytes().all(|byte| byte == b' ' || byte.is_ascii_graphic()) {
        return None;
    }
    Some(InferredClause { loop_number: number.parse().ok()?, text: text.to_owned() })
}
