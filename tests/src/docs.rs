//! The fenced blocks of the Markdown pages, so that tests can run what the pages show.

use pulldown_cmark::{CodeBlockKind, Event, Parser, Tag};

use crate::commands::root;

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Block {
    /// The first word after the opening fence, or nothing.
    pub language: String,
    /// The other words there, such as a file's name. Markdown viewers do not show them.
    pub tags: Vec<String>,
    pub text: String,
    /// The line of the opening fence, from 1.
    pub line: usize,
}

/// The text of a file of the repository, such as `docs/language.md`.
pub fn read(relative: &str) -> String {
    std::fs::read_to_string(root().join(relative)).unwrap_or_else(|error| panic!("cannot read {relative}: {error}"))
}

/// Every fenced block of `markdown`, in order.
pub fn blocks(markdown: &str) -> Vec<Block> {
    let (mut blocks, mut events) = (Vec::new(), Parser::new(markdown).into_offset_iter());
    while let Some((event, range)) = events.next() {
        let Event::Start(Tag::CodeBlock(CodeBlockKind::Fenced(info))) = event else { continue };
        let mut words = info.split_whitespace().map(str::to_owned);
        let lines = events.by_ref().map_while(|(event, _)| match event {
            Event::Text(text) => Some(text.into_string()),
            _ => None,
        });
        blocks.push(Block {
            language: words.next().unwrap_or_default(),
            tags: words.collect(),
            text: lines.collect(),
            line: markdown[..range.start].matches('\n').count() + 1,
        });
    }
    blocks
}

/// The blocks in `language` of the page at `relative`. There must be one, or a test of them would test nothing.
pub fn blocks_in(relative: &str, language: &str) -> Vec<Block> {
    let mut found = blocks(&read(relative));
    found.retain(|block| block.language == language);
    assert!(!found.is_empty(), "{relative} has no `{language}` block");
    found
}
