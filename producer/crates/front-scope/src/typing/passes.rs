//! Takes the checker through all files, and sets what each of them can see.

use rustc_hash::FxHashSet;

use super::checker::{Checker, Context};
use super::declarations::Declared;
use super::lost::LostNames;
use super::symbols::Locals;
use crate::unit::Unit;

/// What is kept of one file from one pass to the next.
struct FileState<'a> {
    unit: &'a Unit,
    /// For each file, whether this one is it or imports it, directly or not.
    visible: Vec<bool>,
    unknown_names: FxHashSet<String>,
    declared: Declared<'a>,
}

pub struct Passes<'a> {
    units: &'a [&'a Unit],
    states: Vec<FileState<'a>>,
}

impl<'a> Passes<'a> {
    /// Each of `units` comes after those that it imports.
    pub fn new(units: &'a [&'a Unit], file_count: usize) -> Self {
        let mut visible_from: Vec<Vec<bool>> = vec![Vec::new(); file_count];
        let mut states = Vec::new();
        for &unit in units {
            let sees = |file: usize| file == unit.file || unit.imports.iter().any(|&import| visible_from[import][file]);
            let visible: Vec<bool> = (0..file_count).map(sees).collect();
            visible_from[unit.file].clone_from(&visible);
            states.push(FileState {
                unit,
                visible,
                unknown_names: FxHashSet::default(),
                declared: Declared::default(),
            });
        }
        Passes { units, states }
    }

    /// Runs `pass` on each file that is not dropped. A copy that imports a dropped one is dropped too.
    pub fn run(&mut self, checker: &mut Checker<'a>, pass: impl Fn(&mut Checker<'a>, &'a Unit, &mut Declared<'a>)) {
        for FileState { unit, visible, unknown_names, declared } in &mut self.states {
            let sees_dropped = checker.dropped.iter().any(|&file| visible[file]);
            if sees_dropped && unit.instance.is_some() {
                checker.dropped.insert(unit.file);
                checker.silence(unit);
                continue;
            }
            checker.visible.clone_from(visible);
            checker.in_instance = unit.instance.is_some();
            checker.lost = LostNames::of(self.units.iter().copied().filter(|other| visible[other.file]));
            checker.lost.any_name |= sees_dropped;
            checker.only_record_with.clear();
            checker.locals = Locals::default();
            checker.context = Context::default();
            checker.in_procedure = false;
            checker.unknown_names = std::mem::take(unknown_names);
            pass(checker, unit, declared);
            *unknown_names = std::mem::take(&mut checker.unknown_names);
        }
    }
}
