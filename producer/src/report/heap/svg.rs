//! Writes the states of runs on one SVG page, one below the other.

use scopecert_eval::counterexample::{PlaceName, Trace};

use super::diagram::{Arrow, Diagram, Node, PanelId};
use super::layout::{CHARACTER_WIDTH, Layout, MARGIN, NodeBox, Point, ROW_HEIGHT};

/// How many colours the style sheet has for arrows. Those of one field have one colour, which is never the red of what
/// fails.
const COLOURS: usize = 4;
/// How far the baseline of a text lies below its middle.
const BASELINE: usize = 4;

/// The style sheet, the tip of an arrow, and the background.
const HEAD: &str = r##"<style>
text { font: 13px monospace; fill: #1f2328; white-space: pre }
.title, .name { font-weight: bold }
rect { fill: #fff; stroke: #57606a }
.page { stroke: none }
.variable { fill: #fff3cd }
.object { fill: #ddf4ff }
.dead { fill: #eaeef2; stroke-dasharray: 4 3 }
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

/// The states of each run, one below the other. Each run comes with the name of its claim.
pub fn drawing<'a>(runs: impl IntoIterator<Item = (&'a str, &'a Trace)>) -> String {
    let mut page = Page::default();
    for (name, trace) in runs {
        page.trace(name, trace);
    }
    let width = page.width + MARGIN;
    let height = page.top + MARGIN;
    let size = format!(r#"width="{width}" height="{height}" viewBox="0 0 {width} {height}""#);
    format!("<svg xmlns=\"http://www.w3.org/2000/svg\" {size}>\n{HEAD}{}</svg>\n", page.body)
}

#[derive(Default)]
struct Page {
    body: String,
    width: usize,
    /// Where the next part starts. Every `y` below is measured from here.
    top: usize,
}

/// One state of a diagram, as it is to be drawn.
struct Panel<'a> {
    id: PanelId,
    /// The cells that are marked in red.
    failing: &'a [PlaceName],
}

impl Panel<'_> {
    fn is_failing(&self, node: &Node, row: usize) -> bool {
        self.failing.iter().any(|cell| cell.object == node.name && cell.path == node.rows[row].path)
    }
}

impl Page {
    fn trace(&mut self, name: &str, trace: &Trace) {
        let states = trace.states();
        let diagram = Diagram::new(&Vec::from_iter(states.iter().map(|&(_, state)| state)));
        let layout = Layout::new(&diagram);
        for (id, (moment, _)) in diagram.omitted.indices().zip(&states) {
            // A run fails in the state in which it stops.
            let failing = if id == diagram.omitted.last_idx() { &trace.failing[..] } else { &[] };
            let mut title = format!("{name}: {}", moment.heading());
            if diagram.omitted[id] > 0 {
                title += &format!(" (without {} more objects)", diagram.omitted[id]);
            }
            if !failing.is_empty() {
                title += "; red marks what the failing part reads";
            }
            self.text("title", MARGIN, MARGIN, &title);
            self.top += MARGIN + ROW_HEIGHT;
            self.panel(&Panel { id, failing }, &diagram, &layout);
        }
    }

    fn panel(&mut self, panel: &Panel, diagram: &Diagram, layout: &Layout) {
        for (node, bounds) in diagram.nodes.iter().zip(&layout.boxes) {
            if node.is_shown[panel.id] {
                self.node(panel, node, bounds);
            }
        }
        for (arrow, corners) in diagram.arrows.iter().zip(&layout.corners) {
            if arrow.is_shown[panel.id] {
                self.arrow(panel, diagram, arrow, corners);
            }
        }
        self.top += layout.height;
        self.width = self.width.max(layout.width);
    }

    fn node(&mut self, panel: &Panel, node: &Node, bounds: &NodeBox) {
        let left = bounds.x + CHARACTER_WIDTH;
        self.rectangle("cells", bounds, bounds.y, bounds.name_rows + node.rows.len());
        let class = match (node.in_heap, node.is_dead[panel.id]) {
            (_, true) => "dead",
            (true, _) => "object",
            (false, _) => "variable",
        };
        self.rectangle(class, bounds, bounds.y, bounds.name_rows);
        self.text("name", left, bounds.y + ROW_HEIGHT * bounds.name_rows / 2, &node.name);
        for (position, row) in node.rows.iter().enumerate() {
            if panel.is_failing(node, position) {
                self.rectangle("failing", bounds, bounds.top_of(position), 1);
            }
            if let Some(text) = &row.texts[panel.id] {
                self.text("cell", left, bounds.top_of(position) + ROW_HEIGHT / 2, text);
            }
        }
    }

    fn arrow(&mut self, panel: &Panel, diagram: &Diagram, arrow: &Arrow, corners: &[Point]) {
        let class = if panel.is_failing(&diagram.nodes[arrow.from], arrow.row) {
            "failing".to_owned()
        } else {
            format!("c{}", arrow.row % COLOURS)
        };
        let corners = Vec::from_iter(corners.iter().map(|Point { x, y }| format!("{x} {}", self.top + y)));
        self.body += &format!("<path class=\"link {class}\" d=\"M{}\"/>\n", corners.join(" L"));
    }

    /// A text that starts at `x`, and whose middle is at `y`.
    fn text(&mut self, class: &str, x: usize, y: usize, text: &str) {
        self.width = self.width.max(x + CHARACTER_WIDTH * text.len());
        let y = self.top + y + BASELINE;
        let escaped = text.replace('&', "&amp;").replace('<', "&lt;").replace('>', "&gt;");
        self.body += &format!("<text class=\"{class}\" x=\"{x}\" y=\"{y}\">{escaped}</text>\n");
    }

    /// A rectangle as wide as the box, that covers so many `rows` from `y` down.
    fn rectangle(&mut self, class: &str, bounds: &NodeBox, y: usize, rows: usize) {
        let NodeBox { x, width, .. } = bounds;
        let y = self.top + y;
        let height = ROW_HEIGHT * rows;
        self.body += &format!("<rect class=\"{class}\" x=\"{x}\" y=\"{y}\" width=\"{width}\" height=\"{height}\"/>\n");
    }
}
