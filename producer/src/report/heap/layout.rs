//! Where the boxes and arrows of a diagram go, in pixels.
//!
//! Boxes stand in columns, and *gap* `c` lies to the left of column `c`. An arrow leaves its cell to the right and
//! enters its target from the left. It goes up or down on a *track* of its own in a gap. Unless its target is in the
//! next column, it also crosses on a *lane* of its own, above all the boxes. So arrows may cross, but never run along
//! each other.

use std::collections::HashMap;
use std::ops::RangeInclusive;

use index_vec::IndexVec;

use super::diagram::{Arrow, Diagram, Node, NodeId};

pub const CHARACTER_WIDTH: usize = 8;
pub const ROW_HEIGHT: usize = 24;
/// The space around the page, and between a box and the nearest track.
pub const MARGIN: usize = 20;
/// The distance between two tracks, and between two lanes.
const SPACING: usize = 10;
/// The heights in a row at which arrows enter. They leave from the middle, so the two kinds never meet.
const PORTS: [usize; 2] = [ROW_HEIGHT / 4, 3 * ROW_HEIGHT / 4];
/// The name of a box grows to give each entering arrow a port, up to so many rows.
const MOST_NAME_ROWS: usize = 4;

#[derive(Clone, Copy)]
pub struct Point {
    pub x: usize,
    pub y: usize,
}

pub struct NodeBox {
    column: usize,
    pub x: usize,
    pub y: usize,
    pub width: usize,
    /// How many rows the name takes.
    pub name_rows: usize,
}

impl NodeBox {
    /// The `y` at which the cell at this position starts.
    pub fn top_of(&self, row: usize) -> usize {
        self.y + ROW_HEIGHT * (self.name_rows + row)
    }
}

pub struct Layout {
    pub boxes: IndexVec<NodeId, NodeBox>,
    /// The way of each arrow of the diagram, from its tail to its tip.
    pub corners: Vec<Vec<Point>>,
    pub width: usize,
    pub height: usize,
}

/// The tracks and the lane that one arrow takes.
struct Route {
    /// Its track in the gap after its own column.
    leaving_track: usize,
    detour: Option<Detour>,
}

struct Detour {
    lane: usize,
    /// Its track in the gap before its target.
    entering_track: usize,
}

/// The tracks and lanes that are taken.
struct Router {
    /// How many tracks each gap has.
    tracks: Vec<usize>,
    /// For each lane, the gaps that each arrow on it passes.
    lanes: Vec<Vec<RangeInclusive<usize>>>,
}

impl Router {
    fn route(&mut self, from_column: usize, to_column: usize) -> Route {
        let leaving_gap = from_column + 1;
        let entering_gap = to_column;
        let leaving_track = self.take_track(leaving_gap);
        if leaving_gap == entering_gap {
            return Route { leaving_track, detour: None };
        }
        let lane = self.take_lane(leaving_gap.min(entering_gap)..=leaving_gap.max(entering_gap));
        Route { leaving_track, detour: Some(Detour { lane, entering_track: self.take_track(entering_gap) }) }
    }

    fn take_track(&mut self, gap: usize) -> usize {
        self.tracks[gap] += 1;
        self.tracks[gap] - 1
    }

    /// The lowest lane that is free over all these gaps.
    fn take_lane(&mut self, gaps: RangeInclusive<usize>) -> usize {
        let is_apart = |taken: &RangeInclusive<usize>| taken.end() < gaps.start() || gaps.end() < taken.start();
        let lane = self.lanes.iter().position(|lane| lane.iter().all(is_apart)).unwrap_or(self.lanes.len());
        if lane == self.lanes.len() {
            self.lanes.push(Vec::new());
        }
        self.lanes[lane].push(gaps);
        lane
    }
}

impl Layout {
    pub fn new(diagram: &Diagram) -> Self {
        let columns = choose_columns(diagram);
        let column_count = columns.iter().map(|column| column + 1).max().unwrap_or(0);
        let mut router = Router { tracks: vec![0; column_count + 1], lanes: Vec::new() };
        let mut routes = Vec::new();
        for arrow in &diagram.arrows {
            routes.push(router.route(columns[arrow.from], columns[arrow.to]));
        }
        let unplaced = |(node, &column)| NodeBox { column, x: 0, y: 0, width: 0, name_rows: name_rows(diagram, node) };
        let boxes = columns.iter_enumerated().map(unplaced).collect();
        let mut layout = Layout { boxes, corners: Vec::new(), width: 0, height: 0 };
        let first_tracks = layout.place_boxes(diagram, &router);
        layout.place_arrows(diagram, &routes, &first_tracks, router.lanes.len());
        layout
    }

    /// Places the gaps and the columns from left to right. Returns the `x` of the first track of each gap.
    fn place_boxes(&mut self, diagram: &Diagram, router: &Router) -> Vec<usize> {
        let mut first_tracks = Vec::new();
        for (column, &tracks) in router.tracks.iter().enumerate() {
            first_tracks.push(self.width + MARGIN);
            let is_mere_margin = column == 0 && tracks == 0;
            self.width += if is_mere_margin { MARGIN } else { 2 * MARGIN + SPACING * tracks.saturating_sub(1) };
            let members = Vec::from_iter(self.boxes.indices().filter(|&node| self.boxes[node].column == column));
            let column_width = members.iter().map(|&node| least_width(&diagram.nodes[node])).max().unwrap_or(0);
            let mut y = SPACING * (router.lanes.len() + 1);
            for node in members {
                let bounds = &mut self.boxes[node];
                bounds.x = self.width;
                bounds.y = y;
                bounds.width = column_width;
                // One empty row separates two boxes.
                y = bounds.top_of(diagram.nodes[node].rows.len() + 1);
            }
            self.width += column_width;
            self.height = self.height.max(y);
        }
        first_tracks
    }

    fn place_arrows(&mut self, diagram: &Diagram, routes: &[Route], first_tracks: &[usize], lanes: usize) {
        let mut ports = Ports::default();
        for (arrow, route) in diagram.arrows.iter().zip(routes) {
            let from = &self.boxes[arrow.from];
            let to = &self.boxes[arrow.to];
            let tail = Point { x: from.x + from.width, y: from.top_of(arrow.row) + ROW_HEIGHT / 2 };
            let tip = Point { x: to.x, y: ports.take(diagram, arrow, to) };
            let mut x = first_tracks[from.column + 1] + SPACING * route.leaving_track;
            let mut corners = vec![tail, Point { x, y: tail.y }];
            if let Some(Detour { lane, entering_track }) = route.detour {
                let y = SPACING * (lanes - lane);
                corners.push(Point { x, y });
                x = first_tracks[to.column] + SPACING * entering_track;
                corners.push(Point { x, y });
            }
            corners.extend([Point { x, y: tip.y }, tip]);
            self.corners.push(corners);
        }
    }
}

/// How many arrows have entered each row of each box, or without a row its name.
#[derive(Default)]
struct Ports {
    entered: HashMap<(NodeId, Option<usize>), usize>,
}

impl Ports {
    /// The `y` at which an arrow enters the box of its target. When all ports there are taken, they are used again.
    fn take(&mut self, diagram: &Diagram, arrow: &Arrow, target: &NodeBox) -> usize {
        let row = diagram.nodes[arrow.to].row_within(&arrow.path);
        let top = row.map_or(target.y, |row| target.top_of(row));
        let rows = if row.is_some() { 1 } else { target.name_rows };
        let entered = self.entered.entry((arrow.to, row)).or_default();
        let port = *entered % (rows * PORTS.len());
        *entered += 1;
        top + ROW_HEIGHT * (port / PORTS.len()) + PORTS[port % PORTS.len()]
    }
}

/// Variables are in the first column. Each object is one to the right of the first pointer to it, or in the second
/// column if there is none.
fn choose_columns(diagram: &Diagram) -> IndexVec<NodeId, usize> {
    let mut columns: IndexVec<NodeId, Option<usize>> =
        diagram.nodes.iter().map(|node| if node.in_heap { None } else { Some(0) }).collect();
    while let Some(unplaced) = columns.position(Option::is_none) {
        match diagram.arrows.iter().find(|arrow| columns[arrow.from].is_some() && columns[arrow.to].is_none()) {
            Some(arrow) => columns[arrow.to] = columns[arrow.from].map(|column| column + 1),
            None => columns[unplaced] = Some(1),
        }
    }
    columns.into_iter().flatten().collect()
}

fn name_rows(diagram: &Diagram, node: NodeId) -> usize {
    let enters_name = |arrow: &&Arrow| arrow.to == node && diagram.nodes[node].row_within(&arrow.path).is_none();
    diagram.arrows.iter().filter(enters_name).count().div_ceil(PORTS.len()).clamp(1, MOST_NAME_ROWS)
}

/// The width of its longest text, with room for a character on each side.
fn least_width(node: &Node) -> usize {
    let texts = node.rows.iter().flat_map(|row| row.texts.iter().flatten());
    CHARACTER_WIDTH * (2 + texts.map(String::len).fold(node.name.len(), usize::max))
}
