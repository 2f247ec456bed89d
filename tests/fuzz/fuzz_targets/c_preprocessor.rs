//! The lexer and the preprocessor of C. Every token has a place in a file, and every annotation has its end.
#![no_main]

use libfuzzer_sys::fuzz_target;
use scopecert_base::source::SourceFile;
use scopecert_fuzz::c::{check_error, preprocess};
use scopecert_syntax_c::token::{Token, TokenKind};

fuzz_target!(|input: &[u8]| {
    let mut files = Vec::new();
    match preprocess(input, &mut files) {
        Ok(tokens) => check_tokens(&tokens, &files),
        Err(error) => check_error(&error, &files),
    }
});

fn check_tokens(tokens: &[Token], files: &[SourceFile]) {
    let mut open_annotations = 0_usize;
    for token in tokens {
        assert!(files[token.span.file].text.get(token.span.start..token.span.end).is_some(), "{token:?}");
        match token.kind {
            TokenKind::AnnotationStart => open_annotations += 1,
            TokenKind::AnnotationEnd => open_annotations = open_annotations.checked_sub(1).expect("it has no start"),
            _ => assert!(!token.text.is_empty() && !token.text.contains('\n'), "{token:?}"),
        }
    }
    assert_eq!(open_annotations, 0);
}
