//! Drawings of memories, as SVG: a box for each variable and object, and an arrow for each pointer.

use std::collections::BTreeMap;

use crate::eval::finding::{Object, Snapshot, Story};

const CHARACTER: usize = 8;
const ROW: usize = 22;
const MARGIN: usize = 20;
const COLUMN_GAP: usize = 56;
/// A larger memory is cut short: nobody could follow its arrows.
const MOST_OBJECTS: usize = 60;
const MOST_ROWS: usize = 16;

const HEAD: &str = r##"<style>
text { font: 13px monospace; fill: #1f2328; white-space: pre }
.title, .name { font-weight: bold }
rect { fill: #fff; stroke: #57606a }
.page { stroke: none }
.variable { fill: #fff3cd }
.object { fill: #ddf4ff }
.link { fill: none; stroke: #0969da; stroke-width: 1.4; marker-end: url(#tip) }
</style>
<marker id="tip" viewBox="0 0 8 8" refX="8" refY="4" markerWidth="7" markerHeight="7" orient="auto"><path d="M0 0L8 4L0 8z" fill="#0969da"/></marker>
<rect class="page" width="100%" height="100%"/>
"##;

struct Frame {
    name: String,
    in_heap: bool,
    /// The text of each row, and the object and the path that it points to.
    rows: Vec<(String, Option<(String, String)>)>,
    paths: Vec<String>,
    column: usize,
    x: usize,
    y: usize,
    width: usize,
}

impl Frame {
    fn new(name: &str, in_heap: bool) -> Self {
        Frame { name: name.to_owned(), in_heap, rows: Vec::new(), paths: Vec::new(), column: 0, x: 0, y: 0, width: 0 }
    }

    fn of(object: &Object) -> Self {
        let mut frame = Frame::new(&object.name, object.in_heap);
        for cell in object.cells.iter().take(MOST_ROWS) {
            let path = cell.path.trim_start_matches('.');
            let text = if path.is_empty() { cell.value.clone() } else { format!("{path}: {}", cell.value) };
            frame.rows.push((text, cell.target.clone()));
            frame.paths.push(cell.path.clone());
        }
        let more = object.omitted + object.cells.len().saturating_sub(MOST_ROWS);
        frame.rows.extend((more > 0).then(|| (format!("and {more} more"), None)));
        frame
    }

    fn least_width(&self) -> usize {
        CHARACTER * (2 + self.rows.iter().map(|row| row.0.len()).fold(self.name.len(), usize::max))
    }

    /// The middle of a row; the name is row 0.
    fn middle(&self, row: usize) -> usize {
        self.y + ROW * row + ROW / 2
    }
}

/// A frame for each object, also for one that is pointed to and never read. Variables are in the first column, and
/// each object is one column right of the first pointer to it that a walk from them meets.
fn frames(state: &Snapshot) -> Vec<Frame> {
    let mut frames: Vec<Frame> = state.objects.iter().take(MOST_OBJECTS).map(Frame::of).collect();
    let mut pending: Vec<usize> = (0..frames.len()).rev().collect();
    while let Some(index) = pending.pop() {
        frames[index].column = frames[index].column.max(frames[index].in_heap.into());
        for (name, _) in frames[index].rows.clone().into_iter().filter_map(|row| row.1) {
            let target = frames.iter().position(|frame| frame.name == name).unwrap_or_else(|| {
                frames.push(Frame::new(&name, name.contains('#') && !name.starts_with("var#")));
                frames.len() - 1
            });
            if frames[target].in_heap && frames[target].column == 0 {
                frames[target].column = frames[index].column + 1;
                pending.push(target);
            }
        }
    }
    frames
}

#[derive(Default)]
struct Page {
    body: String,
    width: usize,
    height: usize,
}

impl Page {
    fn text(&mut self, class: &str, x: usize, middle: usize, text: &str) {
        self.width = self.width.max(x + CHARACTER * text.len());
        let text = text.replace('&', "&amp;").replace('<', "&lt;").replace('>', "&gt;");
        self.body += &format!("<text class=\"{class}\" x=\"{x}\" y=\"{}\">{text}</text>\n", middle + 4);
    }

    fn rectangle(&mut self, class: &str, frame: &Frame, rows: usize) {
        let (Frame { x, y, width, .. }, height) = (frame, ROW * rows);
        self.body += &format!("<rect class=\"{class}\" x=\"{x}\" y=\"{y}\" width=\"{width}\" height=\"{height}\"/>\n");
    }

    /// An arrow to the right enters its target from the left. Any other curves back, and enters from the right.
    fn link(&mut self, from: &Frame, row: usize, to: &Frame, path: &str) {
        let is_within =
            |own: &String| own.strip_prefix(path).is_some_and(|rest| rest.is_empty() || rest.starts_with(['.', '[']));
        let entered = to.paths.iter().position(is_within).filter(|_| !path.is_empty()).map_or(0, |at| at + 1);
        let (x, y, end_y, bend) = (from.x + from.width, from.middle(row), to.middle(entered), COLUMN_GAP * 3 / 4);
        let end_x = if to.column > from.column { to.x } else { to.x + to.width };
        let curve = if to.column == from.column {
            format!("C{} {y} {} {end_y}", x + bend, end_x + bend)
        } else if to.column == from.column + 1 {
            format!("C{} {y} {} {end_y}", x + bend, end_x - bend)
        } else {
            // It passes through the gap above its target's row, so as to cross few boxes.
            let (lane, turn) =
                (to.y.min(from.y) - MARGIN / 2, if end_x > x { end_x - bend / 2 } else { end_x + bend / 2 });
            format!("H{} V{lane} H{turn} V{end_y} L", x + 8 + 3 * row.min(6))
        };
        self.body += &format!("<path class=\"link\" d=\"M{x} {y} {curve} {end_x} {end_y}\"/>\n");
    }

    fn state(&mut self, title: &str, state: &Snapshot) {
        let more = state.objects.len().saturating_sub(MOST_OBJECTS);
        let title = if more > 0 { format!("{title} (without {more} more objects)") } else { title.to_owned() };
        self.text("title", MARGIN, self.height + MARGIN, &title);
        let (mut frames, top, mut x) = (frames(state), self.height + MARGIN + ROW + 8, MARGIN);
        self.height = top;
        for column in 0..=frames.iter().map(|frame| frame.column).max().unwrap_or(0) {
            let widths = frames.iter().filter(|frame| frame.column == column).map(Frame::least_width);
            let (mut y, width) = (top, widths.max().unwrap_or(0));
            for frame in frames.iter_mut().filter(|frame| frame.column == column) {
                (frame.x, frame.y, frame.width) = (x, y, width);
                y += ROW * (1 + frame.rows.len()) + MARGIN;
            }
            x += width + COLUMN_GAP;
            (self.width, self.height) = (self.width.max(x), self.height.max(y));
        }
        let named: BTreeMap<&str, &Frame> = frames.iter().map(|frame| (frame.name.as_str(), frame)).collect();
        for frame in &frames {
            self.rectangle("cells", frame, 1 + frame.rows.len());
            self.rectangle(if frame.in_heap { "object" } else { "variable" }, frame, 1);
            self.text("name", frame.x + CHARACTER, frame.middle(0), &frame.name);
            for (row, (text, _)) in (1..).zip(&frame.rows) {
                self.text("cell", frame.x + CHARACTER, frame.middle(row), text);
            }
        }
        for frame in &frames {
            for (row, (name, path)) in (1..).zip(&frame.rows).filter_map(|(row, cell)| Some((row, cell.1.as_ref()?))) {
                self.link(frame, row, named[name.as_str()], path);
            }
        }
    }
}

/// The states of each run, one below the other. Each run has the name of its claim.
pub fn drawing<'a>(runs: impl IntoIterator<Item = (&'a str, &'a Story)>) -> String {
    let mut page = Page::default();
    for (name, story) in runs {
        story.states().into_iter().for_each(|(word, state)| page.state(&format!("{name}: {word}"), state));
    }
    let (width, height) = (page.width + MARGIN, page.height + MARGIN);
    let size = format!(r#"width="{width}" height="{height}" viewBox="0 0 {width} {height}""#);
    format!("<svg xmlns=\"http://www.w3.org/2000/svg\" {size}>\n{HEAD}{}</svg>\n", page.body)
}
