//! The README does what it says.

use std::fs;
use std::os::unix::fs::symlink;
use std::path::Path;
use std::process::Command;

use crate::support::{Finished, Sandbox};

const README: &str = include_str!("../README.md");

/// The fenced blocks with this language.
fn blocks(language: &str) -> Vec<&'static str> {
    let fenced = README.split("```").skip(1).step_by(2);
    fenced.filter_map(|block| block.strip_prefix(language)?.strip_prefix('\n')).collect()
}

#[test]
fn its_specification_runs_on_the_example_trace() {
    let sandbox = Sandbox::new();
    sandbox.write("settles.stl", blocks("")[0]);
    let trace = concat!(env!("CARGO_MANIFEST_DIR"), "/examples/air_fuel.csv");
    sandbox.run(["eval", "settles.stl", trace]).exits(0).prints("time,settles,settles_ok,");
}

#[test]
fn its_commands_succeed() {
    let root = Path::new(env!("CARGO_MANIFEST_DIR"));
    let sandbox = Sandbox::new();
    symlink(root.join("examples"), sandbox.path("examples")).unwrap();
    let lines: Vec<&str> = blocks("sh").into_iter().flat_map(str::lines).collect();
    assert_eq!(lines.len(), 10);
    for line in lines {
        // `.ci/run` runs the scripts, one of which is running this test.
        let Some(arguments) = line.strip_prefix("rhomon ") else {
            let script = line.split(' ').next().unwrap();
            assert!(include_str!("../.ci/run").contains(&format!("step {script}\n")), "{line}");
            continue;
        };
        if cfg!(feature = "board") || !arguments.starts_with("board") {
            let mut shell = Command::new("sh");
            shell.args(["-c", &format!("\"$0\" {arguments}"), env!("CARGO_BIN_EXE_rhomon")]);
            Finished::from(shell.current_dir(sandbox.path(""))).exits(0);
        }
    }
    for made in ["pipeline.svg", "rtl/air_fuel.v", "waves.vcd", "report.html"] {
        assert!(sandbox.path(made).exists(), "{made}");
    }
}

#[test]
fn links_in_the_manual_lead_somewhere() {
    let root = Path::new(env!("CARGO_MANIFEST_DIR"));
    let docs = fs::read_dir(root.join("docs")).unwrap().map(|entry| entry.unwrap().path());
    let pages = docs.chain([root.join("README.md"), root.join("examples/README.md")]);
    for page in pages.filter(|page| page.extension().is_some_and(|extension| extension == "md")) {
        let text = fs::read_to_string(&page).unwrap();
        let prose: String = text.split('`').step_by(2).collect();
        for link in prose.split("](").skip(1).map(|rest| rest.split([')', '#']).next().unwrap()) {
            let exists = link.starts_with("https://") || page.with_file_name(link).exists();
            assert!(exists, "{}: {link}", page.display());
        }
    }
}
