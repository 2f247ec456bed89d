//! Mutations that keep enough structure to get past the first stage of reading.

pub mod certificate;
pub mod source;

/// Puts `mutated` in libFuzzer's buffer, or falls back on its own mutation of bytes. Returns the new size.
pub fn or_bytes(mutated: Option<Vec<u8>>, data: &mut [u8], size: usize, max_size: usize) -> usize {
    match mutated {
        Some(mutated) if mutated.len() <= max_size => {
            data[..mutated.len()].copy_from_slice(&mutated);
            mutated.len()
        }
        _ => libfuzzer_sys::fuzzer_mutate(data, size, max_size),
    }
}
