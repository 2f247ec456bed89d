//! Mutates a certificate as a tree. Changing bytes nearly always breaks a length, and then no rule is reached.

use ciborium::Value;
use fastrand::Rng;
use scopecert_kernel::internals::{MAGIC, OPS};

const EDGES: [i64; 10] = [-1, 0, 1, 999, 1000, 1 << 31, 1 << 32, i64::MAX - 1, i64::MAX, i64::MIN];

/// `certificate` with a few items changed, if it is CBOR at all. Its digest is left stale.
pub fn mutate(certificate: &[u8], seed: u32) -> Option<Vec<u8>> {
    let mut contents = decode(certificate.strip_prefix(&MAGIC)?)?;
    let [_version, declarations, theorems, _digest] = &mut contents.as_array_mut()?[..] else { return None };
    let mut rng = Rng::with_seed(seed.into());
    for _ in 0..rng.usize(1..=3) {
        change(if rng.u8(..5) == 0 { declarations } else { theorems }, &mut rng);
    }
    Some([&MAGIC[..], &encode(&contents)].concat())
}

fn decode(bytes: &[u8]) -> Option<Value> {
    ciborium::from_reader(bytes).ok()
}

fn encode(value: &Value) -> Vec<u8> {
    let mut bytes = Vec::new();
    ciborium::into_writer(value, &mut bytes).expect("writing to memory cannot fail");
    bytes
}

fn change(value: &mut Value, rng: &mut Rng) {
    match value {
        Value::Integer(number) => {
            let old = i64::try_from(*number).unwrap_or(0);
            *number = match rng.u8(..8) {
                0 => EDGES[rng.usize(..EDGES.len())],
                1 | 2 => rng.i64(0..OPS.len() as i64),
                3 | 4 => rng.i64(0..=old.max(0)),
                _ => old.wrapping_add(rng.i64(-3..=3)),
            }
            .into();
        }
        Value::Text(name) => {
            let mut bytes = [name.as_bytes(), &[0; 16]].concat();
            let room = bytes.len();
            let length = libfuzzer_sys::fuzzer_mutate(&mut bytes, name.len(), room);
            *name = String::from_utf8_lossy(&bytes[..length]).into_owned();
        }
        Value::Bytes(bytes) => {
            if let Some(mut embedded) = decode(bytes) {
                change(&mut embedded, rng);
                *bytes = encode(&embedded);
            }
        }
        Value::Array(items) if items.is_empty() => items.push(Value::from(0)),
        Value::Array(items) => change_items(items, rng),
        _ => {}
    }
}

fn change_items(items: &mut Vec<Value>, rng: &mut Rng) {
    let (first, second) = (rng.usize(..items.len()), rng.usize(..items.len()));
    match rng.u8(..32) {
        0 => drop(items.remove(first)),
        1 => items.swap(first, second),
        2 => items.insert(first, items[second].clone()),
        3 => items[first] = items[second].clone(),
        // A new last entry moves no position, so the rest of a table or a proof stays correct.
        4 | 5 => {
            let mut copy = items[first].clone();
            change(&mut copy, rng);
            items.push(copy);
        }
        6 => items.truncate(first),
        // The larger of two, since most of the logic is in the tables and the steps.
        _ => {
            let larger = if weight(&items[first]) < weight(&items[second]) { second } else { first };
            change(&mut items[larger], rng);
        }
    }
}

fn weight(value: &Value) -> usize {
    value.as_bytes().map(Vec::len).or(value.as_array().map(Vec::len)).unwrap_or(0)
}
