//! However a run ends, it leaves no process and no temporary file, and its cache stays sound.

use std::fs;
use std::io::{BufRead, BufReader, Read, Write};
use std::os::unix::fs::PermissionsExt;
use std::os::unix::process::ExitStatusExt;
use std::process::{Child, Command, Stdio};
use std::thread;

use crate::support::{Finished, Sandbox};

fn piped(sandbox: &Sandbox, args: &[&str]) -> Command {
    fs::create_dir_all(sandbox.path("tmp")).unwrap();
    let mut command = sandbox.command(args);
    command.env("TMPDIR", sandbox.path("tmp"));
    command.stdin(Stdio::piped()).stdout(Stdio::piped()).stderr(Stdio::piped());
    command
}

#[track_caller]
fn assert_empty(sandbox: &Sandbox, folder: &str) {
    let left: Vec<_> = fs::read_dir(sandbox.path(folder)).unwrap().collect();
    assert!(left.is_empty(), "{left:?}");
}

#[test]
fn a_signal_ends_the_tools_and_their_children() {
    for (name, number) in [("INT", 2), ("TERM", 15), ("KILL", 9)] {
        let sandbox = Sandbox::new();
        // The stand-in for Verilator, and its child, hold a named pipe open for as long as they live.
        let script = "#!/bin/sh\nexec 4>\"$0.alive\"\nsleep 1000 &\necho started >&4\nwait\n";
        sandbox.write("log.csv", "x\n1\n").write("slow", script);
        fs::set_permissions(sandbox.path("slow"), fs::Permissions::from_mode(0o755)).unwrap();
        Finished::from(Command::new("mkfifo").arg(sandbox.path("slow.alive"))).exits(0);

        let mut command = piped(&sandbox, &["sim", "--formula", "x > 0", "log.csv"]);
        command.env("RHOMON_VERILATOR", "./slow").env("RHOMON_CACHE_DIR", "cache");
        let child = command.spawn().unwrap();
        let mut alive = BufReader::new(fs::File::open(sandbox.path("slow.alive")).unwrap());
        alive.read_line(&mut String::new()).unwrap();
        let kill = format!("kill -s {name} {}", child.id());
        Finished::from(Command::new("sh").args(["-c", &kill])).exits(0);

        let output = child.wait_with_output().unwrap();
        assert_eq!((output.status.signal(), output.stderr), (Some(number), Vec::new()));
        assert_eq!(alive.read(&mut [0]).unwrap(), 0);
        if name != "KILL" {
            assert_empty(&sandbox, "tmp");
            assert_empty(&sandbox, "cache/rhomon-builds-1/work");
        }
    }
}

/// Reads one line of the results and closes their pipe, while `rows` samples are written.
fn close_early(mut child: Child, rows: usize) -> (Option<i32>, String) {
    let mut stdin = child.stdin.take().unwrap();
    thread::spawn(move || {
        let lines = std::iter::repeat_n("1\n", rows);
        ["x\n"]
            .into_iter()
            .chain(lines)
            .chain(["-1\n"])
            .try_for_each(|line| stdin.write_all(line.as_bytes()))
    });
    BufReader::new(child.stdout.take().unwrap()).read_line(&mut String::new()).unwrap();
    let output = child.wait_with_output().unwrap();
    (output.status.code(), String::from_utf8(output.stderr).unwrap())
}

#[test]
fn a_closed_pipe_ends_an_endless_run_quietly_but_never_hides_a_violation() {
    let sandbox = Sandbox::new();
    sandbox.write("s.stl", "input int x in [-5,5]\nx > 0");
    for command in ["eval", "sim"] {
        let child = piped(&sandbox, &[command, "s.stl", "-"]).spawn().unwrap();
        assert_eq!(close_early(child, usize::MAX), (Some(0), String::new()));
        assert_empty(&sandbox, "tmp");
    }
    let child = piped(&sandbox, &["eval", "s.stl", "-", "--fail-on-violation"]).spawn().unwrap();
    assert_eq!(close_early(child, 50_000).0, Some(1));
}

#[test]
fn parallel_runs_share_a_cache_with_an_odd_path_and_it_heals() {
    let sandbox = Sandbox::new();
    let odd = sandbox.path("a b'\"$(c);é#");
    fs::create_dir(&odd).unwrap();
    sandbox.write("log.csv", "x\n3\n");
    let simulate_in = |simulator| {
        let mut command =
            sandbox.command(["sim", "--formula", "x > 1", "log.csv", "--simulator", simulator]);
        Finished::from(command.env("RHOMON_CACHE_DIR", &odd).env("TMPDIR", &odd))
            .exits(0)
            .prints("0,2,1,0");
    };
    simulate_in("icarus");
    let simulate = || simulate_in("verilator");
    thread::scope(|scope| (0..3).for_each(|_| drop(scope.spawn(simulate))));

    let entries = fs::read_dir(odd.join("rhomon-builds-1/entries")).unwrap();
    let programs = entries.map(|entry| entry.unwrap().path().join("program"));
    let [program] = &programs.filter(|path| path.exists()).collect::<Vec<_>>()[..] else {
        panic!("one program")
    };
    fs::write(program, vec![0; fs::read(program).unwrap().len()]).unwrap();
    simulate();
}
