//! `--heap`: each arrow can be followed, nothing moves between states, and what fails is marked.

use roxmltree::{Document, Node};

use crate::folder_with;

const UNLINK: &str = r#"import "std/dlist";
var x, p: ptr<Link>;
program unlink requires isDList(x, nil) and len(Items(x)) == 4; ensures isDList(x, nil);
{ p := x->next; x->next := p->next; }"#;

fn drawn(source: &str, command: &str, code: i32) -> String {
    let folder = folder_with(source);
    folder.run(&format!("scopecert {command} --heap a.svg")).exits(code);
    String::from_utf8(folder.read("a.svg")).unwrap()
}

fn with_class<'a>(document: &'a Document, class: &'a str) -> impl Iterator<Item = Node<'a, 'a>> {
    document
        .descendants()
        .filter(move |node| node.attribute("class").is_some_and(|own| own.split(' ').any(|one| one == class)))
}

fn number(node: Node, attribute: &str) -> i64 {
    node.attribute(attribute).unwrap().parse().unwrap()
}

/// The least and the greatest coordinate along one axis.
#[derive(Clone, Copy, Debug)]
struct Stretch {
    low: i64,
    high: i64,
}

impl Stretch {
    fn between(one: i64, other: i64) -> Stretch {
        Stretch { low: one.min(other), high: one.max(other) }
    }

    /// The length that the two share. It is 0 where they only touch, and negative where they are apart.
    fn overlap(self, other: Stretch) -> i64 {
        self.high.min(other.high) - self.low.max(other.low)
    }
}

/// What a straight piece of an arrow, or a box, covers.
#[derive(Debug)]
struct Extent {
    x: Stretch,
    y: Stretch,
}

impl Extent {
    fn touches(&self, other: &Extent) -> bool {
        self.x.overlap(other.x) >= 0 && self.y.overlap(other.y) >= 0
    }

    /// Whether two pieces share more than a point.
    fn runs_along(&self, other: &Extent) -> bool {
        self.touches(other) && (self.x.overlap(other.x) > 0 || self.y.overlap(other.y) > 0)
    }
}

fn pieces(arrow: Node) -> Vec<Extent> {
    let numbers = Vec::from_iter(arrow.attribute("d").unwrap().split(['M', 'L', ' ']).flat_map(str::parse::<i64>));
    let piece = |ends: &[i64]| {
        let &[x1, y1, x2, y2] = ends else { unreachable!() };
        Extent { x: Stretch::between(x1, x2), y: Stretch::between(y1, y2) }
    };
    numbers.windows(4).step_by(2).map(piece).collect()
}

/// A box without its border, at which arrows begin and end.
fn inside(rectangle: Node) -> Extent {
    let stretch = |start: &str, size: &str| {
        let start = number(rectangle, start);
        Stretch::between(start + 1, start + number(rectangle, size) - 1)
    };
    Extent { x: stretch("x", "width"), y: stretch("y", "height") }
}

#[test]
fn no_arrow_runs_along_another_or_through_a_box() {
    let graph = "record N { l, r: ptr<N> } var a, b: ptr<N>; program p { a->l := b->r; }";
    let inputs = "a=N#1;b=N#3;N#1={l:N#2,r:N#3};N#2={l:N#2,r:N#1};N#3={l:N#2,r:N#4};N#4={l:N#1,r:N#3}";
    for svg in [drawn(UNLINK, "prove a.scope", 1), drawn(graph, &format!("run a.scope p {inputs}"), 0)] {
        let document = Document::parse(&svg).unwrap();
        let arrows = Vec::from_iter(with_class(&document, "link").map(pieces));
        let boxes = Vec::from_iter(with_class(&document, "cells").map(inside));
        assert!(arrows.len() > 12);
        for (index, arrow) in arrows.iter().enumerate() {
            for piece in arrow {
                assert!(!arrows[..index].iter().flatten().any(|earlier| piece.runs_along(earlier)), "{piece:?}");
                assert!(!boxes.iter().any(|cells| piece.touches(cells)), "{piece:?}");
            }
        }
    }
}

#[test]
fn nodes_stay_in_place_and_the_failing_link_is_marked() {
    let svg = drawn(UNLINK, "prove a.scope", 1);
    let document = Document::parse(&svg).unwrap();
    let titles = Vec::from_iter(with_class(&document, "title").map(|title| number(title, "y")));
    for name in ["x", "Link#1", "Link#2", "Link#3", "Link#4"] {
        let boxes = with_class(&document, "name").filter(|node| node.text() == Some(name));
        let places = Vec::from_iter(boxes.zip(&titles).map(|(node, top)| (number(node, "x"), number(node, "y") - top)));
        assert!(places.len() == 2 && places[0] == places[1], "{name}: {places:?}");
    }
    let [cell, arrow] = Vec::from_iter(with_class(&document, "failing"))[..] else { panic!("{svg}") };
    assert!(number(cell, "y") > titles[1] && arrow.has_tag_name("path"));
    assert_eq!(cell.next_sibling_element().unwrap().text(), Some("prev: Link#2"));
}
