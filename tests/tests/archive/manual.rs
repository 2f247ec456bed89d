//! The commands and recipes of `docs/commands.md` and `docs/ci.md`.

use scopecert_tests::commands::{Folder, Run, lacks};
use scopecert_tests::docs::{blocks_in, read};
use scopecert_tests::manual::follow;
use yaml_rust2::{Yaml, YamlLoader};

use crate::assembled::{WRONG, bytes};

const INSTALL: &str = r#"cargo install --locked --git "$SCOPECERT_GIT" --rev "$SCOPECERT_REV" "#;

#[test]
fn the_commands_print_what_is_shown() {
    if lacks("python3") {
        return;
    }
    assert!(follow("docs/commands.md", &Folder::default()) > 10);
}

#[test]
fn every_option_is_in_the_manual() {
    let (folder, commands) = (Folder::default(), read("docs/commands.md"));
    let both = commands.clone() + &read("docs/diagnostics.md");
    let described = ["-check", " prove", " check", " show", " diff", " lock"].map(|command| (command, &commands));
    for (command, page) in described.into_iter().chain([(" run", &both), (" scope", &both)]) {
        let help = folder.run(&format!("scopecert{command} --help")).exits(0).stdout;
        for option in help.split_whitespace().filter(|word| word.starts_with("--")) {
            assert!(page.contains(option.trim_end_matches(|c: char| !c.is_alphabetic())), "{option}");
        }
    }
}

/// A repository in which all of `docs/ci.md` was done.
fn repository() -> Folder {
    let folder = Folder::default();
    folder.shell("git init --quiet; git config user.name Test; git config user.email test@example.com").exits(0);
    assert!(follow("docs/ci.md", &folder) > 10);
    folder
}

#[test]
fn the_history_of_a_certificate_is_readable() {
    if lacks("git") {
        return;
    }
    let folder = repository();
    folder.shell("git commit -qam weaken; git mv proofs/swap.scert proofs/moved.scert; git commit -qm move").exits(0);
    let moved = folder.shell("git difftool --tool scert --dir-diff HEAD~ HEAD").exits(0);
    moved.says("swap.scert: swap -> proofs/moved.scert: swap");
    folder
        .write("proofs/moved.scert", bytes(WRONG))
        .shell("git commit -qam spoil; git rm -q proofs/moved.scert")
        .exits(0);
    let log = folder.shell("git commit -qm remove; git log -p -- '*.scert'").exits(0);
    let log = log.says("\n+REJECTED: wrong: step 0").says("\n+  ensures b == old(a);").says("\n+  t := a;");
    assert!(!log.stdout.contains("Binary files"));
    let added = folder.shell("git difftool --tool scert -y --no-renames HEAD~3 HEAD~2 -- '*.scert'").exits(0);
    added.says("added              swap").says("removed            swap");
}

/// The commands of each machine that a recipe starts.
fn machines(recipe: &str) -> Vec<Vec<String>> {
    let yaml = &YamlLoader::load_from_str(recipe).unwrap()[0];
    let strings = |list: &Yaml, key: Option<&str>| -> Vec<String> {
        let items = list.as_vec().unwrap().iter().map(|item| key.map_or(item, |key| &item[key]));
        items.filter_map(Yaml::as_str).map(str::to_owned).collect()
    };
    let with =
        |lines: Vec<String>, name: &str, value: String| lines.iter().map(|line| line.replace(name, &value)).collect();
    if let Some(jobs) = yaml["jobs"].as_hash() {
        let job = |job: &Yaml| -> Vec<Vec<String>> {
            let shards = job["strategy"]["matrix"]["shard"].as_vec().cloned().unwrap_or(vec![Yaml::Integer(1)]);
            let numbers = shards.iter().map(|shard| shard.as_i64().unwrap().to_string());
            numbers.map(|shard| with(strings(&job["steps"], Some("run")), "${{ matrix.shard }}", shard)).collect()
        };
        jobs.values().flat_map(job).collect()
    } else if let Some(total) = yaml["proofs"]["parallel"].as_i64() {
        let script = || strings(&yaml["proofs"]["script"], None);
        (1..=total).map(|index| with(script(), "$CI_NODE_INDEX/$CI_NODE_TOTAL", format!("{index}/{total}"))).collect()
    } else {
        vec![strings(&yaml["repos"][0]["hooks"], Some("entry"))]
    }
}

/// Runs a machine's commands. `tests/scripts/install.sh` tries the installation, so here it only has to be the right
/// one.
fn run(folder: &Folder, commands: &[String]) -> Run {
    if let [install, check] = commands {
        let needed = if check.starts_with("scopecert-check") { "scopecert-kernel" } else { "scopecert" };
        assert_eq!(install.strip_prefix(INSTALL), Some(needed));
    }
    assert!(commands.len() <= 2);
    folder.shell(commands.last().unwrap())
}

#[test]
fn each_recipe_passes_and_fails_when_it_should() {
    if lacks("git") {
        return;
    }
    let folder = repository();
    let recipes: Vec<_> = blocks_in("docs/ci.md", "yaml").iter().map(|block| machines(&block.text)).collect();
    assert_eq!(Vec::from_iter(recipes.iter().map(Vec::len)), [5, 4, 1]);
    let assert_all_fail = |message: &str| {
        for machines in &recipes {
            let mut runs = machines.iter().map(|commands| run(&folder, commands));
            runs.find(|run| run.code != Some(0)).expect("a machine fails").exits(1).says(message);
        }
    };
    recipes.iter().flatten().for_each(|commands| drop(run(&folder, commands).exits(0)));
    assert!(folder.path("proofs.xml").exists());
    folder.shell("sed -i 's/b == old(a)/b == t/' proofs/swap.scope").exits(0);
    assert_all_fail("swap: stale");
    folder.run("scopecert prove proofs").exits(0);
    assert_all_fail("swap: the statement is not the locked one");
    folder.run("scopecert lock proofs -o proofs.lock").exits(0);
    for (edit, message) in [
        ("rm proofs/swap.scope", "swap: stale: no source has this claim"),
        (": > proofs/swap.scope", "swap: stale: no source has this claim"),
        ("sed -i 's/^lemma/axiom/; s/use square(n);//' proofs/swap.scope", "its source now has an axiom of this name"),
    ] {
        folder.shell(&format!("git commit -qam edit --allow-empty; {edit}")).exits(0);
        assert_all_fail(message);
        folder.shell("git checkout -q .").exits(0);
    }
}

#[test]
fn the_hook_refuses_a_certificate_that_is_not_tracked() {
    if lacks("git") {
        return;
    }
    let folder = repository();
    let hook = &machines(&blocks_in("docs/ci.md", "yaml")[2].text)[0];
    folder.write("proofs/né.scope", "lemma new() ensures true;").write("proofs/.#new.scope", "");
    folder.shell("scopecert prove proofs; git add proofs/né.scope").exits(0);
    run(&folder, hook).exits(1).says(".scert").says("not tracked");
    folder.write(".gitignore", "*.scert");
    run(&folder, hook).exits(1).says("not tracked");
    folder.shell("git add --force proofs/né.scert").exits(0);
    run(&folder, hook).exits(0);
}
