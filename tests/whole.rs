//! Requirements on a whole trace, through the commands. `hardware` and `engine` run random ones.

use rhomon_sim::random::{Generator, Numbers, Shape};

use crate::support::{Finished, Sandbox};

/// Monitors whose sets of pending subformulas feed each other, so that no chain of `since` gives them.
pub(crate) const LINKED: &str = "\
input int a in [-20, 20]
input int b in [-20, 20]
input int c in [-20, 20]
monitor nested = (a > -9 until b > 5) until c > 12
monitor mixed = always ((a > 0 unless b > 0) or next eventually c > 9)
monitor bounded = initially (a > -15 until b > 9) release[2,11] (b > -15 unless[2,inf) c > 3)
";

/// A random specification. Its windows are short, as the oracle takes cubic time in the trace's length.
pub(crate) fn random_text(seed: u64, numbers: &[Numbers]) -> String {
    let (depth, numbers) = ([1, 2, 3, 3, 4][(seed % 5) as usize], numbers.to_vec());
    let shape = Shape { depth, numbers, windows: vec![1, 2, 3, 5], ..Shape::default() };
    Generator::new(seed, shape).whole_spec_text()
}

const GRANTS: &str = "\
input bool request
input int level in [0, 100]
monitor granted = always (request -> eventually level > 50)
monitor starts_low = initially always[0,2] level < 70
";

fn run(sandbox: &Sandbox, line: &str) -> Finished {
    sandbox.run(line.split(' ').chain(["spec.stl", "trace.csv"]))
}

#[test]
fn every_command_gives_the_same_results_and_verdicts() {
    let sandbox = Sandbox::new();
    sandbox.write("spec.stl", GRANTS).write("trace.csv", "request,level\n1,10\n0,60\n0,75\n1,45\n");
    let expected = "\
time,granted,granted_ok,granted_partial,starts_low,starts_low_ok,starts_low_partial
0,-40,0,0,60,1,0
1,10,1,0,10,1,0
2,25,1,0,-5,0,0
3,-5,0,0,-5,0,0
";
    let commands = [
        "eval",
        "eval --fixed",
        "eval --changes",
        "eval --mode now",
        "sim --simulator icarus",
        "sim --engine",
    ];
    for command in commands {
        let ended = (run(&sandbox, &format!("{command} --fail-on-violation")).exits(1))
            .says("granted: violated at the end of the trace")
            .says("starts_low: violated at 2 samples");
        assert_eq!(ended.stdout, expected, "{command}");
    }
    run(&sandbox, "compare --simulator icarus").exits(0).prints("no mismatch");
}

#[test]
fn bounds_of_two_billion_samples_cost_nothing() {
    let sandbox = Sandbox::new();
    sandbox
        .write("spec.stl", "period 1ms\ninput int x in [0, 99]\ninitially always[1e6,2e6] x < 50");
    sandbox.write("trace.csv", "time,x\n0,90\n10,20\n1500000,30\n2000000.001,90\n3000000,0\n");
    let expected = "time,out,out_ok,out_partial\n\
                    0,inf,1,0\n1000000,30,1,0\n1500000,20,1,0\n3000000,20,1,0\n";
    for command in ["eval --changes", "sim --changes --engine"] {
        assert_eq!(run(&sandbox, command).exits(0).stdout, expected, "{command}");
    }
}

#[test]
fn what_has_no_meaning_is_refused_with_what_to_use() {
    let sandbox = Sandbox::new();
    sandbox.write("spec.stl", "x > 0 until always[0,3] x > 5").write("trace.csv", "x\n1\n");
    for command in ["eval --mode now", "sim --mode now"] {
        run(&sandbox, command).exits(2).says("has no `now` mode").says("use `--mode exact`");
    }
    run(&sandbox, "eval --table 0").exits(2).says("leave out --table");
}
