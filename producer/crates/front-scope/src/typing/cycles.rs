//! Definitions that lead back to themselves: finding them, and saying how.

use scopecert_base::diagnostic::Diagnostic;
use scopecert_syntax::ast::Name;

/// The first of `names` has a `fault`, since each `verb`s the next and the last the first.
pub fn cycle_error(fault: &str, verb: &str, names: &[&Name]) -> Diagnostic {
    const SHOWN: usize = 8;
    let first = names[0];
    let error = Diagnostic::error(format!("`{}` {fault}", first.text)).at(first.span, "");
    if names.len() == 1 {
        return error;
    }
    let through: Vec<String> = names[1..].iter().take(SHOWN).map(|name| format!("`{}`", name.text)).collect();
    let last = if names.len() > SHOWN + 1 { "leads back to" } else { verb };
    error.note(format!("it {verb} {}, which {last} `{}`", through.join(&format!(", which {verb} ")), first.text))
}

/// The vertices, each after those that its edges lead to; or else the vertices of a cycle.
pub fn in_dependency_order(edges: &[Vec<usize>]) -> Result<Vec<usize>, Vec<usize>> {
    let (mut order, mut entered, mut left) = (Vec::new(), vec![false; edges.len()], vec![false; edges.len()]);
    for root in 0..edges.len() {
        if std::mem::replace(&mut entered[root], true) {
            continue;
        }
        let mut path = vec![(root, edges[root].iter())];
        while let Some((vertex, targets)) = path.last_mut() {
            match targets.next() {
                None => {
                    left[*vertex] = true;
                    order.push(*vertex);
                    path.pop();
                }
                Some(&next) if left[next] => {}
                Some(&next) if entered[next] => {
                    return Err(path.into_iter().map(|(vertex, _)| vertex).skip_while(|&on| on != next).collect());
                }
                Some(&next) => {
                    entered[next] = true;
                    path.push((next, edges[next].iter()));
                }
            }
        }
    }
    Ok(order)
}
