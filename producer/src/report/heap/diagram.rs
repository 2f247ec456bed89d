//! What is drawn of a run. One diagram merges all its states, so that nothing moves from one to the next.

use index_vec::{IndexVec, index_vec};
use scopecert_eval::counterexample::{Object, PlaceName, Snapshot};

/// A larger memory is cut short, since nobody could follow its arrows.
const MOST_OBJECTS: usize = 60;
/// The most cells that are drawn of one object.
const MOST_ROWS: usize = 16;
/// The path of the row that says how many cells are left out. No cell has it, since a path starts with `.` or `[`.
const OVERFLOW_PATH: &str = "more";
/// Likewise, the path of the row that says how much of an object is live.
const LIVENESS_PATH: &str = "live";

index_vec::define_index_type! { pub struct NodeId = u32; }
index_vec::define_index_type! {
    /// A panel is the drawing of one state.
    pub struct PanelId = u32;
}

pub struct Diagram {
    pub nodes: IndexVec<NodeId, Node>,
    /// Those of an earlier state come first.
    pub arrows: Vec<Arrow>,
    /// How many objects each panel leaves out.
    pub omitted: IndexVec<PanelId, usize>,
}

/// A variable or an object.
pub struct Node {
    pub name: String,
    pub in_heap: bool,
    pub is_shown: IndexVec<PanelId, bool>,
    pub is_dead: IndexVec<PanelId, bool>,
    pub rows: Vec<Row>,
}

/// A cell of a node.
pub struct Row {
    pub path: String,
    /// What each panel shows there.
    pub texts: IndexVec<PanelId, Option<String>>,
}

/// A pointer, from a row of one node to another node.
pub struct Arrow {
    pub from: NodeId,
    pub row: usize,
    pub to: NodeId,
    /// The part of its target that it points to. It is empty for the whole.
    pub path: String,
    pub is_shown: IndexVec<PanelId, bool>,
}

impl Node {
    /// The first row that lies within the part at `path`, unless that is the whole object.
    pub fn row_within(&self, path: &str) -> Option<usize> {
        if path.is_empty() {
            return None;
        }
        let is_within = |rest: &str| rest.is_empty() || rest.starts_with(['.', '[']);
        self.rows.iter().position(|row| row.path.strip_prefix(path).is_some_and(is_within))
    }

    /// Shows `text` in the row for `path`, which is added if it is new. Returns the position of that row.
    fn show(&mut self, panel: PanelId, path: &str, text: String) -> usize {
        let position = self.rows.iter().position(|row| row.path == path).unwrap_or(self.rows.len());
        if position == self.rows.len() {
            self.rows.push(Row { path: path.to_owned(), texts: index_vec![None; self.is_shown.len()] });
        }
        self.rows[position].texts[panel] = Some(text);
        position
    }
}

impl Diagram {
    pub fn new(states: &[&Snapshot]) -> Self {
        let omitted = states.iter().map(|state| state.objects.len().saturating_sub(MOST_OBJECTS)).collect();
        let mut diagram = Diagram { nodes: IndexVec::new(), arrows: Vec::new(), omitted };
        for (panel, state) in diagram.omitted.indices().zip(states) {
            for object in state.objects.iter().take(MOST_OBJECTS) {
                diagram.add_object(panel, object);
            }
        }
        diagram
    }

    fn shown_nowhere(&self) -> IndexVec<PanelId, bool> {
        index_vec![false; self.omitted.len()]
    }

    /// Shows the node of this name in `panel`. It is added if it is new.
    fn show_node(&mut self, panel: PanelId, name: &str, in_heap: bool) -> NodeId {
        let node = self.nodes.position(|node| node.name == name).unwrap_or(self.nodes.next_idx());
        if node == self.nodes.next_idx() {
            self.nodes.push(Node {
                name: name.to_owned(),
                in_heap,
                is_shown: self.shown_nowhere(),
                is_dead: self.shown_nowhere(),
                rows: Vec::new(),
            });
        }
        self.nodes[node].is_shown[panel] = true;
        node
    }

    fn add_object(&mut self, panel: PanelId, object: &Object) {
        let node = self.show_node(panel, &object.name, object.in_heap);
        for cell in object.cells.iter().take(MOST_ROWS) {
            let label = cell.path.trim_start_matches('.');
            let text = if label.is_empty() { cell.value.clone() } else { format!("{label}: {}", cell.value) };
            let row = self.nodes[node].show(panel, &cell.path, text);
            if let Some(target) = &cell.target {
                self.add_arrow(panel, node, row, target);
            }
        }
        if let Some(live) = object.live {
            self.nodes[node].is_dead[panel] = live == 0;
            let text = if live == 0 { "dead".to_owned() } else { format!("row of {live}") };
            self.nodes[node].show(panel, LIVENESS_PATH, text);
        }
        let left_out = object.omitted + object.cells.len().saturating_sub(MOST_ROWS);
        if left_out > 0 {
            self.nodes[node].show(panel, OVERFLOW_PATH, format!("and {left_out} more"));
        }
    }

    /// An object that is pointed to gets a node, even if the run never reads it.
    fn add_arrow(&mut self, panel: PanelId, from: NodeId, row: usize, target: &PlaceName) {
        let to = self.show_node(panel, &target.object, target.in_heap);
        let is_same =
            |arrow: &Arrow| arrow.from == from && arrow.row == row && arrow.to == to && arrow.path == target.path;
        let position = self.arrows.iter().position(is_same).unwrap_or(self.arrows.len());
        if position == self.arrows.len() {
            self.arrows.push(Arrow { from, row, to, path: target.path.clone(), is_shown: self.shown_nowhere() });
        }
        self.arrows[position].is_shown[panel] = true;
    }
}
