//! The links of the specification and of the audit page lead somewhere.

use scopecert_kernel::internals::files_under;

use crate::repository;

/// The anchor that GitHub gives a heading.
pub fn anchor(heading: &str) -> String {
    let kept = heading.chars().filter(|&letter| letter.is_alphanumeric() || " -".contains(letter));
    kept.collect::<String>().to_lowercase().replace(' ', "-")
}

pub fn targets(page: &str) -> impl Iterator<Item = &str> {
    page.split("](").skip(1).map(|link| link.split(')').next().unwrap())
}

#[test]
fn every_link_leads_to_a_file_and_a_heading() {
    for page in files_under(&[repository().join("format-spec"), repository().join("kernel/AUDIT.md")], "md") {
        for target in targets(&std::fs::read_to_string(&page).unwrap()).filter(|target| !target.contains("://")) {
            let (file, wanted) = target.split_once('#').unwrap_or((target, ""));
            let file = if file.is_empty() { page.clone() } else { page.with_file_name(file) };
            assert!(file.exists(), "{} links to {target}", page.display());
            if !wanted.is_empty() {
                let text = std::fs::read_to_string(file).unwrap();
                let mut headings = text.lines().filter_map(|line| Some(line.strip_prefix('#')?.split_once(' ')?.1));
                assert!(headings.any(|heading| anchor(heading) == wanted), "{} links to {target}", page.display());
            }
        }
    }
}
