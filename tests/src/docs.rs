//! The blocks, links and headings of the Markdown pages, so that tests can try what the pages show.

use pulldown_cmark::{CodeBlockKind, Event, Parser, Tag, TagEnd};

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

/// Where the links and the pictures of `markdown` lead.
pub fn targets(markdown: &str) -> Vec<String> {
    let target = |event| match event {
        Event::Start(Tag::Link { dest_url, .. } | Tag::Image { dest_url, .. }) => Some(dest_url.into_string()),
        _ => None,
    };
    Parser::new(markdown).filter_map(target).collect()
}

/// The pieces of code that stand within a line.
pub fn code_spans(markdown: &str) -> Vec<String> {
    let code = |event| if let Event::Code(code) = event { Some(code.into_string()) } else { None };
    Parser::new(markdown).filter_map(code).collect()
}

/// The anchor that GitHub gives a heading.
pub fn anchor(heading: &str) -> String {
    let kept = heading.chars().filter(|&letter| letter.is_alphanumeric() || " -_".contains(letter));
    kept.collect::<String>().to_lowercase().replace(' ', "-")
}

/// The anchor of each heading of `markdown`.
pub fn anchors(markdown: &str) -> Vec<String> {
    let (mut anchors, mut events) = (Vec::new(), Parser::new(markdown));
    while events.any(|event| matches!(event, Event::Start(Tag::Heading { .. }))) {
        let parts = events.by_ref().take_while(|event| !matches!(event, Event::End(TagEnd::Heading(_))));
        let words = parts.filter_map(|event| match event {
            Event::Text(text) | Event::Code(text) => Some(text.into_string()),
            _ => None,
        });
        anchors.push(anchor(&words.collect::<String>()));
    }
    anchors
}
