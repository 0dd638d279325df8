//! The README and the tutorial do what they say.

use std::os::unix::fs::symlink;
use std::path::Path;
use std::process::Command;
use std::{env, fs};

use crate::support::{Finished, Sandbox};

const README: &str = include_str!("../README.md");
const TUTORIAL: &str = include_str!("../docs/tutorial.md");

/// Each fenced block of a page: the prose before it, its language and its text.
fn fenced(page: &str) -> impl Iterator<Item = (&str, &str, &str)> {
    let parts = || page.split("```");
    parts().step_by(2).zip(parts().skip(1).step_by(2)).map(|(prose, block)| {
        let (language, text) = block.split_once('\n').unwrap();
        (prose, language, text)
    })
}

/// The README's blocks in this language.
fn blocks(wanted: &str) -> Vec<&'static str> {
    fenced(README).filter(|(_, language, _)| *language == wanted).map(|(.., text)| text).collect()
}

/// Runs a line as a reader would, with the command under test first on `PATH`.
fn shell(sandbox: &Sandbox, line: &str) -> Finished {
    let folder = Path::new(env!("CARGO_BIN_EXE_rhomon")).parent().unwrap();
    let path = format!("{}:{}", folder.display(), env::var("PATH").unwrap());
    let mut shell = Command::new("sh");
    Finished::from(shell.args(["-c", line]).env("PATH", path).current_dir(sandbox.path("")))
}

/// Whether the lines are those shown, where `...` stands for any lines.
fn is_shown(shown: &[&str], lines: &[&str]) -> bool {
    match shown {
        [] => lines.is_empty(),
        ["...", rest @ ..] => (0..=lines.len()).any(|skipped| is_shown(rest, &lines[skipped..])),
        [first, rest @ ..] => lines.first() == Some(first) && is_shown(rest, &lines[1..]),
    }
}

#[test]
fn the_tutorial_prints_what_it_shows() {
    let (sandbox, mut last_output) = (Sandbox::new(), String::new());
    for (prose, language, text) in fenced(TUTORIAL) {
        if language != "console" {
            let name = prose.trim_end().strip_suffix("`:").expect("a file follows its name");
            sandbox.write(name.rsplit('`').next().unwrap(), text);
            continue;
        }
        for session in format!("\n{text}").split("\n$ ").skip(1) {
            let lines: Vec<_> = session.lines().collect();
            last_output = shell(&sandbox, &format!("exec 2>&1; {}", lines[0])).exits(0).stdout;
            let printed: Vec<_> = last_output.lines().map(str::trim_end).collect();
            assert!(is_shown(&lines[1..], &printed), "$ {}\n{last_output}", lines[0]);
        }
    }
    assert!(last_output.contains("motor off"), "the top level was simulated last");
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
    assert_eq!(lines.len(), 11);
    for line in lines {
        // `.ci/run` runs the scripts, one of which is running this test.
        let Some(arguments) = line.strip_prefix("rhomon ") else {
            let script = line.split(' ').next().unwrap();
            assert!(include_str!("../.ci/run").contains(&format!("step {script}\n")), "{line}");
            continue;
        };
        if cfg!(feature = "board") || !arguments.starts_with("board") {
            shell(&sandbox, line).exits(0);
        }
    }
    for made in [
        "pipeline.svg",
        "rtl/air_fuel.v",
        "rtl/air_fuel_pkg.vhd",
        "waves.vcd",
        "report.html",
        "air_fuel.fmu",
    ] {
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
