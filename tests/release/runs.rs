//! `runs.jsonl` has a command on each line, with what the released program made of it.
//!
//! To add one, add the line `{"command": "..."}` and record them all again:
//!
//! ```sh
//! RHOMON_RELEASED=/path/to/released/rhomon cargo test --test release -- --ignored record
//! ```

use std::collections::BTreeMap;
use std::path::Path;
use std::process::Command;
use std::{env, fs};

use rhomon_compiler::manifest::Manifest;
use serde::{Deserialize, Serialize};
use serde_json::{Value, json};

const ROOT: &str = env!("CARGO_MANIFEST_DIR");
const RUNS: &str = concat!(env!("CARGO_MANIFEST_DIR"), "/tests/release/runs.jsonl");

#[derive(Serialize, Deserialize)]
struct Run {
    command: String,
    #[serde(default)]
    outcome: Value,
}

fn released(subcommand: &str) -> Vec<Run> {
    let text = fs::read_to_string(RUNS).unwrap();
    let runs = text.lines().map(|line| serde_json::from_str::<Run>(line).unwrap());
    let runs: Vec<_> = runs.filter(|run| run.command.starts_with(subcommand)).collect();
    assert!(!runs.is_empty());
    runs
}

fn checksum(bytes: impl AsRef<[u8]>) -> Value {
    format!("{:08x}", crc32fast::hash(bytes.as_ref())).into()
}

/// Verilog without its comments and layout.
fn logic(verilog: &str) -> String {
    let code = verilog.lines().map(|line| line.split_once("//").map_or(line, |(code, _)| code));
    code.flat_map(str::split_whitespace).collect::<Vec<_>>().join(" ")
}

/// What must not change of a file. A board's top level has the fingerprint among its logic.
fn essence(path: &Path) -> Value {
    let text = fs::read_to_string(path).unwrap();
    match path.extension().unwrap().to_str().unwrap() {
        "json" => serde_json::from_str(&text).unwrap(),
        "v" => checksum(logic(&text)),
        "pcf" | "lpf" | "xdc" => checksum(text),
        _ => "is written".into(),
    }
}

fn outcome(program: &Path, command: &str) -> Value {
    let folder = tempfile::tempdir().unwrap();
    let mut rhomon = Command::new(program);
    rhomon.current_dir(ROOT).args(command.split(' '));
    if command.starts_with("eval") {
        let output = rhomon.output().unwrap();
        return json!({ "status": output.status.code(), "results": checksum(output.stdout) });
    }
    // `board` writes its sources first, and without Yosys it stops there.
    rhomon.arg("-o").arg(folder.path()).env("RHOMON_YOSYS", folder.path().join("no-yosys"));
    let status = rhomon.output().unwrap().status.code();
    let files: BTreeMap<_, _> = (fs::read_dir(folder.path()).unwrap().map(Result::unwrap))
        .map(|file| (file.file_name().into_string().unwrap(), essence(&file.path())))
        .collect();
    json!({ "status": status, "files": files })
}

/// The places where `new` loses or changes a part of `old`. An object may gain fields.
fn changes(place: &str, old: &Value, new: Option<&Value>) -> Vec<String> {
    match (old, new) {
        (Value::Object(old), Some(Value::Object(new))) => (old.iter())
            .flat_map(|(key, old)| changes(&format!("{place}/{key}"), old, new.get(key)))
            .collect(),
        (Value::Array(old), Some(Value::Array(new))) if old.len() == new.len() => (0..old.len())
            .flat_map(|index| changes(&format!("{place}/{index}"), &old[index], new.get(index)))
            .collect(),
        (_, Some(new)) if old == new => Vec::new(),
        (_, Some(new)) => vec![format!("{place} was {old}, and is {new}")],
        (_, None) => vec![format!("{place} is gone")],
    }
}

fn assert_as_released(subcommand: &str) {
    let mut found = Vec::new();
    for Run { command, outcome: old } in released(subcommand) {
        let new = outcome(env!("CARGO_BIN_EXE_rhomon").as_ref(), &command);
        found.extend(changes(&format!("{command}: "), &old, Some(&new)));
    }
    assert!(found.is_empty(), "{found:#?}");
}

#[test]
fn logic_and_manifests_are_as_released() {
    assert_as_released("compile");
}

#[test]
fn results_are_as_released() {
    assert_as_released("eval");
}

#[test]
#[cfg(feature = "board")]
fn board_files_give_the_released_logic_fingerprints_and_pins() {
    assert_as_released("board");
}

#[test]
fn released_manifests_are_read_whole() {
    for Run { command, outcome } in released("compile") {
        let mut files = outcome["files"].as_object().unwrap().values();
        let stored = files.find(|file| file.is_object()).unwrap();
        let manifest: Manifest = serde_json::from_value(stored.clone()).unwrap();
        let mut read = json!(manifest);
        // This only marks the file as rhomon's.
        read["generator"] = "rhomon".into();
        assert_eq!(changes(&command, stored, Some(&read)), [""; 0]);
    }
}

#[test]
fn only_a_new_field_is_no_change() {
    let old = json!({ "ports": [{ "width": 1 }] });
    let changed = |new| changes("", &old, Some(&new));
    assert_eq!(changed(json!({ "ports": [{ "width": 1, "new": 0 }], "new": 0 })), [""; 0]);
    assert_eq!(changed(json!({ "ports": [{ "width": 2 }] })), ["/ports/0/width was 1, and is 2"]);
    assert_eq!(changed(json!({ "ports": [{}] })), ["/ports/0/width is gone"]);
    assert_eq!(changed(json!({ "ports": [{ "width": 1 }, { "width": 1 }] })).len(), 1);
}

#[test]
#[ignore = "rewrites runs.jsonl with the program that RHOMON_RELEASED names"]
fn record() {
    let program =
        env::var_os("RHOMON_RELEASED").expect("RHOMON_RELEASED names the released program");
    let mut lines = String::new();
    for Run { command, .. } in released("") {
        let outcome = outcome(program.as_ref(), &command);
        assert_ne!(outcome["status"], 2, "`{command}` is refused");
        lines += &(serde_json::to_string(&Run { command, outcome }).unwrap() + "\n");
    }
    fs::write(RUNS, lines).unwrap();
}
