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

/// The least and greatest x and y of a straight piece of an arrow, or of a box.
type Extent = [[i64; 2]; 2];

fn pieces(arrow: Node) -> Vec<Extent> {
    let numbers = Vec::from_iter(arrow.attribute("d").unwrap().split(['M', 'L', ' ']).flat_map(str::parse::<i64>));
    let corners = Vec::from_iter(numbers.chunks(2));
    corners
        .windows(2)
        .map(|ends| [0, 1].map(|axis| [ends[0][axis].min(ends[1][axis]), ends[0][axis].max(ends[1][axis])]))
        .collect()
}

/// How far two extents overlap along each axis. It is negative where they are apart.
fn overlap(one: &Extent, other: &Extent) -> [i64; 2] {
    [0, 1].map(|axis| one[axis][1].min(other[axis][1]) - one[axis][0].max(other[axis][0]))
}

#[test]
fn no_arrow_runs_along_another_or_through_a_box() {
    let graph = "record N { l, r: ptr<N> } var a, b: ptr<N>; program p { a->l := b->r; }";
    let inputs = "a=N#1;b=N#3;N#1={l:N#2,r:N#3};N#2={l:N#2,r:N#1};N#3={l:N#2,r:N#4};N#4={l:N#1,r:N#3}";
    for svg in [drawn(UNLINK, "prove a.scope", 1), drawn(graph, &format!("run a.scope p {inputs}"), 0)] {
        let document = Document::parse(&svg).unwrap();
        let arrows = Vec::from_iter(with_class(&document, "link").map(pieces));
        assert!(arrows.len() > 12);
        for (index, arrow) in arrows.iter().enumerate() {
            for (one, other) in
                arrow.iter().flat_map(|one| arrows[..index].iter().flatten().map(move |other| (one, other)))
            {
                assert!(!matches!(overlap(one, other), [0, (1..)] | [(1..), 0]), "{one:?} and {other:?}");
            }
            for frame in with_class(&document, "cells") {
                let inside = [("x", "width"), ("y", "height")]
                    .map(|(at, size)| [number(frame, at) + 1, number(frame, at) + number(frame, size) - 1]);
                assert!(arrow.iter().all(|piece| !matches!(overlap(piece, &inside), [(0..), (0..)])), "{arrow:?}");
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
