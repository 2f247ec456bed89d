//! Where the boxes and arrows go. One layout serves all the states of a run, so nothing moves from one to the next.
//!
//! Boxes stand in columns. An arrow leaves its cell to the right and enters its target from the left. It goes up or
//! down on a *track* of its own, in the gap between two columns. Unless its target is in the next column, it also
//! crosses on a *lane* of its own, above all the boxes. So arrows may cross, but never run along each other.

use scopecert_eval::finding::{Object, Snapshot, Target};

use super::{CHARACTER, MARGIN};

pub const ROW: usize = 24;
/// The distance between two tracks, and between two lanes.
const SPACING: usize = 10;
/// A larger memory is cut short: nobody could follow its arrows.
const MOST_OBJECTS: usize = 60;
const MOST_ROWS: usize = 16;
/// Arrows leave from the middle of a row and enter at these heights in one, so the two kinds never meet.
const PORTS: [usize; 2] = [ROW / 4, 3 * ROW / 4];
const MOST_NAME_ROWS: usize = 4;

/// The box of one variable or object.
#[derive(Default)]
pub struct Frame {
    pub name: String,
    pub in_heap: bool,
    pub is_in_state: Vec<bool>,
    /// The name takes more rows than one where many arrows enter.
    pub name_rows: usize,
    pub rows: Vec<Row>,
    column: usize,
    pub x: usize,
    pub y: usize,
    pub width: usize,
}

pub struct Row {
    pub path: String,
    /// For each state, what it shows there.
    pub texts: Vec<Option<String>>,
}

/// `from` and `to` are positions among the frames.
#[derive(Default)]
pub struct Arrow {
    pub from: usize,
    pub row: usize,
    to: usize,
    /// The part of its target that it points to, which is empty for the whole.
    path: String,
    pub is_in_state: Vec<bool>,
    pub corners: Vec<(usize, usize)>,
}

#[derive(Default)]
pub struct Layout {
    pub frames: Vec<Frame>,
    pub arrows: Vec<Arrow>,
    /// For each state, how many of its objects are left out.
    pub omitted: Vec<usize>,
    pub width: usize,
    pub height: usize,
}

/// The way of one arrow. Gap `c` lies to the left of column `c`.
struct Route {
    /// Its track in the gap after its own column.
    leaving: usize,
    /// Its lane, and its track in the gap before its target.
    detour: Option<(usize, usize)>,
}

impl Frame {
    pub fn top_of(&self, row: usize) -> usize {
        self.y + ROW * (self.name_rows + row)
    }

    fn least_width(&self) -> usize {
        let texts = self.rows.iter().flat_map(|row| row.texts.iter().flatten());
        CHARACTER * (2 + texts.map(String::len).fold(self.name.len(), usize::max))
    }

    /// The first row that is within `path`, unless that is the whole object.
    fn row_within(&self, path: &str) -> Option<usize> {
        let is_within =
            |row: &Row| row.path.strip_prefix(path).is_some_and(|rest| rest.is_empty() || rest.starts_with(['.', '[']));
        self.rows.iter().position(is_within).filter(|_| !path.is_empty())
    }

    fn show(&mut self, path: &str, state: usize, text: String) -> usize {
        let row = self.rows.iter().position(|row| row.path == path).unwrap_or_else(|| {
            self.rows.push(Row { path: path.to_owned(), texts: vec![None; self.is_in_state.len()] });
            self.rows.len() - 1
        });
        self.rows[row].texts[state] = Some(text);
        row
    }
}

impl Layout {
    pub fn new(states: &[&Snapshot]) -> Self {
        let omitted = states.iter().map(|state| state.objects.len().saturating_sub(MOST_OBJECTS)).collect();
        let mut layout = Layout { omitted, ..Layout::default() };
        for (index, state) in states.iter().enumerate() {
            state.objects.iter().take(MOST_OBJECTS).for_each(|object| layout.add_object(object, index));
        }
        layout.choose_columns();
        let (routes, tracks, lanes) = layout.choose_routes();
        let gaps = layout.place_frames(&tracks, lanes);
        layout.trace_arrows(&routes, &gaps, lanes);
        layout
    }

    /// The position of the frame of this name, which is drawn in `state`.
    fn frame(&mut self, name: &str, in_heap: bool, state: usize) -> usize {
        let position = self.frames.iter().position(|frame| frame.name == name).unwrap_or_else(|| {
            let is_in_state = vec![false; self.omitted.len()];
            self.frames.push(Frame { name: name.to_owned(), in_heap, is_in_state, ..Frame::default() });
            self.frames.len() - 1
        });
        self.frames[position].is_in_state[state] = true;
        position
    }

    fn add_object(&mut self, object: &Object, state: usize) {
        let from = self.frame(&object.name, object.in_heap, state);
        for cell in object.cells.iter().take(MOST_ROWS) {
            let path = cell.path.trim_start_matches('.');
            let text = if path.is_empty() { cell.value.clone() } else { format!("{path}: {}", cell.value) };
            let row = self.frames[from].show(&cell.path, state, text);
            if let Some(target) = &cell.target {
                self.add_arrow(from, row, target, state);
            }
        }
        let more = object.omitted + object.cells.len().saturating_sub(MOST_ROWS);
        if more > 0 {
            self.frames[from].show("more", state, format!("and {more} more"));
        }
    }

    /// An object that is pointed to gets a frame even if it is never read.
    fn add_arrow(&mut self, from: usize, row: usize, Target { object, path }: &Target, state: usize) {
        let to = self.frame(object, object.contains('#') && !object.starts_with("var#"), state);
        let is_same = |arrow: &Arrow| (arrow.from, arrow.row, arrow.to, &arrow.path) == (from, row, to, path);
        let position = self.arrows.iter().position(is_same).unwrap_or_else(|| {
            let is_in_state = vec![false; self.omitted.len()];
            self.arrows.push(Arrow { from, row, to, path: path.clone(), is_in_state, corners: Vec::new() });
            self.arrows.len() - 1
        });
        self.arrows[position].is_in_state[state] = true;
    }

    /// Variables are in the first column. Each object is one to the right of the first pointer to it, and the arrows
    /// of an earlier state come first.
    fn choose_columns(&mut self) {
        let is_placed = |frame: &Frame| !frame.in_heap || frame.column > 0;
        while let Some(unplaced) = self.frames.iter().position(|frame| !is_placed(frame)) {
            let leads_on = |arrow: &&Arrow| is_placed(&self.frames[arrow.from]) && !is_placed(&self.frames[arrow.to]);
            match self.arrows.iter().find(leads_on) {
                Some(arrow) => self.frames[arrow.to].column = self.frames[arrow.from].column + 1,
                None => self.frames[unplaced].column = 1,
            }
        }
    }

    /// The route of each arrow, the number of tracks in each gap, and the number of lanes.
    fn choose_routes(&self) -> (Vec<Route>, Vec<usize>, usize) {
        let columns = self.frames.iter().map(|frame| frame.column + 1).max().unwrap_or(0);
        let mut tracks = vec![0; columns + 1];
        let mut next_track = |gap: usize| {
            tracks[gap] += 1;
            tracks[gap] - 1
        };
        // For each lane, the first and the last gap of each arrow on it.
        let mut lanes: Vec<Vec<(usize, usize)>> = Vec::new();
        let mut routes = Vec::new();
        for arrow in &self.arrows {
            let (after, before) = (self.frames[arrow.from].column + 1, self.frames[arrow.to].column);
            let mut route = Route { leaving: next_track(after), detour: None };
            if after != before {
                let (first, last) = (after.min(before), after.max(before));
                let is_free = |lane: &Vec<(usize, usize)>| lane.iter().all(|&(from, to)| to < first || last < from);
                let lane = lanes.iter().position(is_free).unwrap_or(lanes.len());
                lanes.resize(lanes.len().max(lane + 1), Vec::new());
                lanes[lane].push((first, last));
                route.detour = Some((lane, next_track(before)));
            }
            routes.push(route);
        }
        (routes, tracks, lanes.len())
    }

    /// Gives each frame its place, and returns where the first track of each gap is.
    fn place_frames(&mut self, tracks: &[usize], lanes: usize) -> Vec<usize> {
        for index in 0..self.frames.len() {
            let frame = &self.frames[index];
            let entering =
                self.arrows.iter().filter(|arrow| arrow.to == index && frame.row_within(&arrow.path).is_none());
            self.frames[index].name_rows = entering.count().div_ceil(PORTS.len()).clamp(1, MOST_NAME_ROWS);
        }
        let (mut gaps, mut x) = (Vec::new(), 0);
        for (column, &count) in tracks.iter().enumerate() {
            gaps.push(x + MARGIN);
            x += if column == 0 && count == 0 { MARGIN } else { 2 * MARGIN + SPACING * count.saturating_sub(1) };
            let widths = self.frames.iter().filter(|frame| frame.column == column).map(Frame::least_width);
            let (mut y, width) = (SPACING * (lanes + 1), widths.max().unwrap_or(0));
            for frame in self.frames.iter_mut().filter(|frame| frame.column == column) {
                (frame.x, frame.y, frame.width) = (x, y, width);
                y = frame.top_of(frame.rows.len() + 1);
            }
            x += width;
            self.height = self.height.max(y);
        }
        self.width = x;
        gaps
    }

    fn trace_arrows(&mut self, routes: &[Route], gaps: &[usize], lanes: usize) {
        // Each frame and row that an arrow has entered so far, once for each such arrow.
        let mut entered = Vec::new();
        for (arrow, route) in self.arrows.iter_mut().zip(routes) {
            let (from, to) = (&self.frames[arrow.from], &self.frames[arrow.to]);
            let row = to.row_within(&arrow.path);
            let (top, rows) = row.map_or((to.y, to.name_rows), |row| (to.top_of(row), 1));
            let port = entered.iter().filter(|&&earlier| earlier == (arrow.to, row)).count() % (rows * PORTS.len());
            entered.push((arrow.to, row));
            let start_y = from.top_of(arrow.row) + ROW / 2;
            let end_y = top + ROW * (port / PORTS.len()) + PORTS[port % PORTS.len()];
            let mut x = gaps[from.column + 1] + SPACING * route.leaving;
            arrow.corners = vec![(from.x + from.width, start_y), (x, start_y)];
            if let Some((lane, track)) = route.detour {
                let lane_y = SPACING * (lanes - lane);
                arrow.corners.push((x, lane_y));
                x = gaps[to.column] + SPACING * track;
                arrow.corners.push((x, lane_y));
            }
            arrow.corners.extend([(x, end_y), (to.x, end_y)]);
        }
    }
}
