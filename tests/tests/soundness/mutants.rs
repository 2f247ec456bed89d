//! Certificates with one change and a new digest. Whatever the kernel still accepts is evaluated.

use std::collections::BTreeSet;

use fastrand::Rng;
use scopecert_kernel::internals::{MAGIC, OPS, Payload, TRAILER_BYTES};
use scopecert_tests::notation::cbor::{Cbor, sealed};
use scopecert_tests::{effort, vectors};

use crate::tally::{Tally, put_on_trial};

/// The version, the declarations and the theorems.
pub fn decoded(bytes: &[u8]) -> Cbor {
    let mut rest = &bytes[MAGIC.len() + 1..bytes.len() - TRAILER_BYTES];
    Cbor::Joined((0..3).map(|_| Cbor::decode(&mut rest).unwrap()).collect())
}

pub fn encoded(file: &Cbor) -> Vec<u8> {
    sealed(&[&MAGIC[..], &[0x84], &file.encode()].concat())
}

/// The tables of every signature, body, statement and proof in `item`.
fn tables(item: &mut Cbor) -> Vec<&mut Vec<Cbor>> {
    match item {
        Cbor::Bytes(items) => match &mut items[..] {
            [Cbor::Array(parts)] => match parts.first_mut() {
                Some(Cbor::Array(table)) => vec![table],
                _ => Vec::new(),
            },
            _ => Vec::new(),
        },
        Cbor::Array(items) | Cbor::Joined(items) => items.iter_mut().flat_map(tables).collect(),
        _ => Vec::new(),
    }
}

/// Changes a number, or drops, repeats or moves an item.
fn change_one_item(item: &mut Cbor, rng: &mut Rng) -> Option<()> {
    match item {
        Cbor::Integer(value) if rng.bool() => *value += rng.choice([-2, -1, 1, 2])?,
        Cbor::Integer(value) => *value = rng.i128(0..=value.abs() + 1),
        Cbor::Array(items) | Cbor::Bytes(items) | Cbor::Joined(items) => {
            let (at, other) = (rng.choice(0..items.len())?, rng.choice(0..items.len())?);
            match rng.u8(..24) {
                0 => _ = items.remove(at),
                1 => items.insert(other, items[at].clone()),
                2 => items.swap(at, other),
                _ => change_one_item(&mut items[at], rng)?,
            }
        }
        Cbor::Text(_) | Cbor::Raw(_) => return None,
    }
    Some(())
}

/// Changes an operator, a payload or an order of operands in every table, so that proof and statement still agree.
fn change_everywhere(file: &mut Cbor, rng: &mut Rng) -> Option<()> {
    let mut nodes: Vec<&mut Vec<Cbor>> = tables(file).into_iter().flatten().map(Cbor::parts).collect();
    let old = rng.choice(&nodes)?.to_vec();
    let Cbor::Integer(code) = old[0] else { return None };
    let (shape, last) = (&OPS[code as usize], old.len() - 1);
    let alike = OPS.iter().filter(|other| (other.arity, other.payload) == (shape.arity, shape.payload));
    let neighbours = alike.filter(|other| (other.op as usize).abs_diff(code as usize) <= 8);
    let op = Cbor::natural(rng.choice(neighbours.collect::<Vec<_>>())?.op as usize);
    let payloads: Vec<Cbor> = nodes.iter().filter(|node| node[0] == old[0]).map(|node| node[last].clone()).collect();
    let payload = match old[last] {
        Cbor::Integer(value) if rng.bool() => Cbor::Integer(value + rng.choice([-1, 1])?),
        _ => rng.choice(payloads)?,
    };
    let swaps = shape.arity > 1 && rng.bool();
    for node in nodes.iter_mut().filter(|node| node[0] == old[0]) {
        match shape.payload {
            Payload::None if swaps => node.swap(last - 1, last),
            Payload::None => node[0] = op.clone(),
            _ if node[last] == old[last] => node[last] = payload.clone(),
            _ => {}
        }
    }
    Some(())
}

/// Returns the statements that were new, as the row `new statement`, and the files, as the row `file`.
pub fn mutate_files(seeds: &[Cbor], count: usize) -> Tally {
    let (mut tally, mut known, mut rng) = (Tally::default(), BTreeSet::new(), Rng::with_seed(5));
    for seed in seeds {
        assert!(put_on_trial("original statement", &encoded(seed), &mut known, &mut tally, &mut rng));
    }
    for seed in seeds.iter().cycle().take(count) {
        let mut file = seed.clone();
        let changed =
            if rng.bool() { change_everywhere(&mut file, &mut rng) } else { change_one_item(&mut file, &mut rng) };
        if changed.is_some() && file != *seed {
            let accepted = put_on_trial("new statement", &encoded(&file), &mut known, &mut tally, &mut rng);
            tally.count("file", accepted);
        }
    }
    println!("{tally}");
    tally
}

#[test]
fn what_a_mutated_vector_proves_is_true() {
    let valid =
        |(name, bytes): &(String, Vec<u8>)| !name.starts_with("limits") && scopecert_kernel::check(bytes, &[]).is_ok();
    let seeds: Vec<Cbor> = vectors::stored().into_iter().filter(valid).map(|(_, bytes)| decoded(&bytes)).collect();
    assert!(mutate_files(&seeds, 20_000 * effort()).0["new statement"].exercised > 100);
}
