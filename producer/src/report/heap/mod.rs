//! Drawings of memories, as SVG: a box for each variable and object, and an arrow for each pointer.

mod layout;

use scopecert_eval::finding::{Snapshot, Story, Target};

use layout::{Frame, Layout, ROW};

const CHARACTER: usize = 8;
const MARGIN: usize = 20;
/// The arrows of one field have one colour, which is never the red of what fails.
const COLOURS: usize = 4;

const HEAD: &str = r##"<style>
text { font: 13px monospace; fill: #1f2328; white-space: pre }
.title, .name { font-weight: bold }
rect { fill: #fff; stroke: #57606a }
.page { stroke: none }
.variable { fill: #fff3cd }
.object { fill: #ddf4ff }
.link { fill: none; stroke: #0969da; stroke-width: 1.4; marker-end: url(#tip) }
.link.c1 { stroke: #1a7f37 }
.link.c2 { stroke: #8250df }
.link.c3 { stroke: #9a6700 }
rect.failing { fill: #ffebe9; stroke: #cf222e; stroke-width: 2.5 }
.link.failing { stroke: #cf222e; stroke-width: 2.5 }
</style>
<marker id="tip" viewBox="0 0 8 8" refX="8" refY="4" markerWidth="9" markerHeight="9" markerUnits="userSpaceOnUse" orient="auto"><path d="M0 0L8 4L0 8z" fill="#1f2328"/></marker>
<rect class="page" width="100%" height="100%"/>
"##;

#[derive(Default)]
struct Page {
    body: String,
    width: usize,
    /// Where the next state starts.
    top: usize,
}

impl Page {
    fn text(&mut self, class: &str, x: usize, middle: usize, text: &str) {
        self.width = self.width.max(x + CHARACTER * text.len());
        let text = text.replace('&', "&amp;").replace('<', "&lt;").replace('>', "&gt;");
        self.body += &format!("<text class=\"{class}\" x=\"{x}\" y=\"{}\">{text}</text>\n", self.top + middle + 4);
    }

    fn rectangle(&mut self, class: &str, frame: &Frame, y: usize, rows: usize) {
        let (Frame { x, width, .. }, y, height) = (frame, self.top + y, ROW * rows);
        self.body += &format!("<rect class=\"{class}\" x=\"{x}\" y=\"{y}\" width=\"{width}\" height=\"{height}\"/>\n");
    }

    /// Draws the `index`th state of the layout, with the `failing` cells marked.
    fn state(&mut self, title: &str, layout: &Layout, index: usize, failing: &[Target]) {
        self.text("title", MARGIN, MARGIN, title);
        self.top += MARGIN + ROW;
        let is_failing = |frame: &Frame, row: usize| {
            failing.iter().any(|cell| cell.object == frame.name && cell.path == frame.rows[row].path)
        };
        for frame in layout.frames.iter().filter(|frame| frame.is_in_state[index]) {
            self.rectangle("cells", frame, frame.y, frame.name_rows + frame.rows.len());
            self.rectangle(if frame.in_heap { "object" } else { "variable" }, frame, frame.y, frame.name_rows);
            self.text("name", frame.x + CHARACTER, frame.y + ROW * frame.name_rows / 2, &frame.name);
            for (number, row) in frame.rows.iter().enumerate() {
                if is_failing(frame, number) {
                    self.rectangle("failing", frame, frame.top_of(number), 1);
                }
                if let Some(text) = &row.texts[index] {
                    self.text("cell", frame.x + CHARACTER, frame.top_of(number) + ROW / 2, text);
                }
            }
        }
        for arrow in layout.arrows.iter().filter(|arrow| arrow.is_in_state[index]) {
            let class = match is_failing(&layout.frames[arrow.from], arrow.row) {
                true => "failing".to_owned(),
                false => format!("c{}", arrow.row % COLOURS),
            };
            let corners = Vec::from_iter(arrow.corners.iter().map(|(x, y)| format!("{x} {}", self.top + y)));
            self.body += &format!("<path class=\"link {class}\" d=\"M{}\"/>\n", corners.join(" L"));
        }
        self.top += layout.height;
        self.width = self.width.max(layout.width);
    }

    fn story(&mut self, name: &str, story: &Story) {
        let (words, states): (Vec<&str>, Vec<&Snapshot>) = story.states().into_iter().unzip();
        let layout = Layout::new(&states);
        for (index, word) in words.iter().enumerate() {
            // A run fails in the state in which it stops.
            let failing = if index + 1 == words.len() { &story.failing[..] } else { &[] };
            let mut title = format!("{name}: {word}");
            if layout.omitted[index] > 0 {
                title += &format!(" (without {} more objects)", layout.omitted[index]);
            }
            if !failing.is_empty() {
                title += "; red marks what the failing part reads";
            }
            self.state(&title, &layout, index, failing);
        }
    }
}

/// The states of each run, one below the other. Each run has the name of its claim.
pub fn drawing<'a>(runs: impl IntoIterator<Item = (&'a str, &'a Story)>) -> String {
    let mut page = Page::default();
    for (name, story) in runs {
        page.story(name, story);
    }
    let (width, height) = (page.width + MARGIN, page.top + MARGIN);
    let size = format!(r#"width="{width}" height="{height}" viewBox="0 0 {width} {height}""#);
    format!("<svg xmlns=\"http://www.w3.org/2000/svg\" {size}>\n{HEAD}{}</svg>\n", page.body)
}
