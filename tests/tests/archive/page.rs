//! `show --html`, in headless Chromium. `CHROMIUM` names the browser, if it is not `chromium`.

use std::path::Path;

use scopecert_kernel::internals::{examine, files_under};
use scopecert_tests::commands::{Folder, Run, lacks, root};
use serde_json::{Value, json};

use crate::procedures::proved;

fn browser() -> String {
    std::env::var("CHROMIUM").unwrap_or("chromium".into())
}

/// What `page.js` saw in the page of a certificate, which is stored under the name `file`.
fn visit(certificate: &Path, file: &str, wanted: Value) -> Value {
    let folder = Folder::default();
    folder.write(file, std::fs::read(certificate).unwrap());
    Run::of(folder.command("scopecert").args(["show", file, "--html", "page.html"])).exits(0);
    let driver = format!("<script>{}drive({wanted});</script></body>", include_str!("page.js"));
    folder.write("driven.html", String::from_utf8(folder.read("page.html")).unwrap().replace("</body>", &driver));

    let mut browser = folder.command(&browser());
    // The sandbox needs rights that a container lacks. With no name resolved, the browser is offline.
    browser.args(["--headless", "--no-sandbox", "--disable-gpu", "--host-resolver-rules=MAP * ~NOTFOUND"]);
    browser.args(["--disable-background-networking", "--window-size=1280,800", "--virtual-time-budget=60000"]);
    browser.arg(format!("--user-data-dir={}", folder.path("profile").display()));
    let dump = Run::of(browser.arg("--dump-dom").arg(folder.path("driven.html"))).exits(0).stdout;
    let bytes = dump.split("<body data-seen=\"").nth(1).expect("the driver ends").split('"').next().unwrap();
    let seen: Value =
        serde_json::from_slice(&Vec::from_iter(bytes.split(',').map(|byte| byte.parse().unwrap()))).unwrap();
    assert_eq!(seen["error"], Value::Null);
    assert_eq!((&seen["requests"], &seen["injected"], &seen["overflows"]), (&json!(0), &json!(0), &json!(false)));
    seen
}

fn strings(list: &Value) -> Vec<&str> {
    list.as_array().unwrap().iter().map(|text| text.as_str().unwrap()).collect()
}

#[test]
fn a_reader_gets_from_the_graph_to_an_axiom() {
    if lacks(&browser()) {
        return;
    }
    let name = "<img src=x onerror=alert(1)><!--<script>&amp;\".scert";
    let seen = visit(
        &root().join("format-spec/frozen/bst_update.scert"),
        name,
        json!({"theorem": "update_outline", "rule": "while-st", "line": "p->D := d"}),
    );
    assert_eq!((&seen["title"], &seen["heading"]), (&json!(name), &json!(name)));
    assert!(["update", "update_outline"].iter().all(|claim| strings(&seen["graph"]).contains(claim)));
    assert!(seen["edges"].as_u64() > Some(0));
    let pairs: Vec<_> = seen["pairs"].as_array().unwrap().iter().map(strings).collect();
    assert!(pairs.iter().any(|pair| pair[0].starts_with("function Dom(") && pair[1].starts_with("𝔐(Dom)(x) ≜")));
    let listed = strings(&seen["listed"]);
    assert!(listed.contains(&"update_outline") && !listed.contains(&"update"), "{listed:?}");

    let code = Vec::from_iter(strings(&seen["code"]).into_iter().map(str::trim)).join(" ");
    assert_eq!(code, "p := root; while (p->K != k) { if (k < p->K) { p := p->l; } else { p := p->r; } } p->D := d;");
    assert!(seen["assertions"].as_u64() > Some(5));
    let path = strings(&seen["path"]);
    let leaf = path.last().unwrap();
    assert!(path.len() > 1 && !leaf.contains("CUT") && !leaf.ends_with("-ST"), "{path:?}");
    assert_eq!(
        (&seen["nothing"], &seen["found"], &seen["chosen"]),
        (&json!("0 steps found"), &json!(["WHILE-ST"]), &json!("WHILE-ST"))
    );
    assert!(seen["stepOfLine"].as_str().is_some_and(|text| text.contains("ASSIGN-ST") && text.contains("p->D := d;")));
}

#[test]
fn a_procedure_has_its_body_and_its_calls() {
    if lacks(&browser()) {
        return;
    }
    let folder = proved();
    let wanted = json!({"theorem": "first_even", "rule": "exit-st", "line": ":= is_even("});
    let seen = visit(&folder.path("shop.scert"), "shop.scert", wanted);
    assert!(["first_even", "bump", "entropy"].iter().all(|name| strings(&seen["graph"]).contains(name)));
    assert!(["break;", "return;"].iter().all(|exit| strings(&seen["code"]).contains(exit)), "{seen}");
    assert_eq!(seen["chosen"], "EXIT-ST");
    assert!(seen["stepOfLine"].as_str().is_some_and(|text| text.contains("CALL-ST")), "{seen}");
}

#[test]
fn the_largest_proof_is_drawn_only_where_it_is_opened() {
    if lacks(&browser()) {
        return;
    }
    let programs = files_under(&[root().join("certificates")], "scert").into_iter().flat_map(|path| {
        let theorems = examine(&std::fs::read(&path).unwrap(), 1, true).theorems.into_iter();
        theorems.filter(|one| one.text.starts_with("program ")).map(move |one| (one.steps, one.name, path.clone()))
    });
    let (_, name, path) = programs.max().unwrap();
    let seen = visit(&path, "large.scert", json!({"theorem": name, "rule": "cut", "line": ":="}));
    assert!(seen["stepsAtFirst"].as_u64() < Some(200) && strings(&seen["found"]).len() == 50, "{seen}");
    assert_eq!(strings(&seen["meanings"]).len(), 1);
}
