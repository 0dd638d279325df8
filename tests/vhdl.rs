//! The VHDL package, analysed and run in GHDL.

use std::collections::BTreeMap;
use std::fmt::Write;
use std::process::Command;

use rhomon_compiler::deliver::Build;
use rhomon_compiler::fixed::Format;
use serde_json::Value;

use crate::support::{Finished, Sandbox};

const SPEC: &str = "
    period 10us
    input float lambda in [0, 2] step 0.001
    input int   rpm in [-10, 8000]
    input bool  brake
    input enum  gear {park, drive}
    input float cell[2] in [0, 5000] step 4
    input int   psl in [0, 9]
    param float limit = -2.625 in [-100, 100] step 0.25
    param bool  armed = true
    monitor signal = abs(lambda - 1) > 0.1 -> eventually[0,50us] (gear == park and cell[0] > cell[1])
    monitor out = once[0,30us] (rpm + psl < limit) or brake and armed";

fn compile(sandbox: &Sandbox, flags: &str) -> Finished {
    let command = "compile pump.stl -o . --vhdl".split(' ');
    sandbox.run(command.chain(flags.split_whitespace()))
}

/// Any warning is an error.
fn ghdl(sandbox: &Sandbox, command: &str, standard: &str, args: &str) -> Finished {
    let mut ghdl = Command::new("ghdl");
    ghdl.args([command, &format!("--std={standard}"), "-Werror", "-Wunused", "-Wno-binding"]);
    Finished::from(ghdl.args(args.split(' ')).current_dir(sandbox.path("")))
}

/// Runs a test bench that uses these packages, and gives the lines that it prints with `say`.
fn run(sandbox: &Sandbox, standard: &str, names: &[&str], body: &str) -> Finished {
    let uses: String = names.iter().map(|name| format!("use work.{name}_pkg.all;\n")).collect();
    let files: String = names.iter().map(|name| format!("{name}_pkg.vhd ")).collect();
    sandbox.write(
        "bench.vhd",
        format!(
            "library ieee; use ieee.std_logic_1164.all; use ieee.numeric_std.all;\n{uses}\
             entity bench is end;\narchitecture test of bench is\n{body}\nend;"
        ),
    );
    ghdl(sandbox, "-c", standard, &format!("{files}bench.vhd -r bench --assert-level=warning"))
}

/// Each port's name, whether it is an output, and its width, from Yosys's reading of the Verilog.
fn verilog_ports(sandbox: &Sandbox, module: &str) -> BTreeMap<String, (bool, usize)> {
    let mut yosys = Command::new(rhomon_sim::tool::YOSYS.find().unwrap());
    yosys.args(["-q", "-p", &format!("read_verilog -lib {module}.v; write_json ports.json")]);
    Finished::from(yosys.current_dir(sandbox.path(""))).exits(0);
    let netlist: Value = serde_json::from_str(&sandbox.read("ports.json")).unwrap();
    let ports = netlist["modules"][module]["ports"].as_object().unwrap().iter();
    let shape = |it: &Value| (it["direction"] == "output", it["bits"].as_array().unwrap().len());
    ports.map(|(name, port)| (name.clone(), shape(port))).collect()
}

fn component_ports(package: &str) -> BTreeMap<String, (bool, usize)> {
    let list = package.split_once("    port (\n").unwrap().1.split_once("\n    );").unwrap().0;
    let port = |line: &str| {
        let words: Vec<_> = line.split([' ', '(', ';']).filter(|word| !word.is_empty()).collect();
        let width =
            if words[3] == "std_logic" { 1 } else { words[4].parse::<usize>().unwrap() + 1 };
        (words[0].to_owned(), (words[2] == "out", width))
    };
    list.lines().map(port).collect()
}

/// Field by field, since GHDL 2.0 fails on a comparison of two such constant records.
fn has_format(stem: &str, (width, field_width): (usize, usize), described: &Value) -> String {
    let is_monitor = described["signed"].is_null();
    let fields = [
        format!("width = {width}"),
        format!("field_width = {field_width}"),
        format!("is_signed = {}", is_monitor || described["signed"] == true),
        format!("frac_bits = {}", described["frac_bits"]),
        format!("has_infinity = {is_monitor}"),
    ];
    fields.map(|field| format!("{stem}_FORMAT.{field}")).join(" and ")
}

/// What the package must say of the design `name`, by its manifest.
fn claims(name: &str, manifest: &Value, ports: &BTreeMap<String, (bool, usize)>) -> Vec<String> {
    let list = |key: &str| manifest[key].as_array().unwrap().iter();
    let number = |value: &Value| value.as_u64().unwrap_or(1) as usize;
    let (axi, lanes) = (&manifest["axi"], number(&manifest["lanes"]));
    let engine = ports.contains_key("in_value").then_some(&manifest["engine"]);
    let mut claims = vec![format!("{name}_LANES = {lanes} and {name}_PERIOD = 1.0e-5")];

    for (place, input) in list("inputs").chain(list("params")).enumerate() {
        let (port, width) = (input["port"].as_str().unwrap(), number(&input["width"]));
        let is_signal = input["default"].is_null();
        let field_width = if let Some(engine) = engine {
            claims.push(format!("{name}_{port}_INDEX = {}", input["index"]));
            number(&engine["value_bits"])
        } else if axi.is_null() {
            assert_eq!(ports[port], (false, if is_signal { lanes * width } else { width }));
            width
        } else if is_signal {
            let field = &axi["samples"]["fields"][place];
            claims.push(format!("{name}_{port}_LOW_BIT = 8 * {}", field["offset"]));
            8 * number(&field["bytes"])
        } else {
            32
        };
        claims.push(has_format(&format!("{name}_{port}"), (width, field_width), input));
    }
    // -2.625 is half way between two codes.
    for (param, value) in [("LIMIT", -2.5), ("ARMED", 1.0)] {
        let param = format!("{name}_PAR_{param}");
        claims.push(format!("to_real({param}_DEFAULT, {param}_FORMAT) = {value:?}"));
    }

    for (place, monitor) in list("monitors").enumerate() {
        let prefix = monitor["port_prefix"].as_str().unwrap();
        for key in ["horizon", "history", "latency", "result_clocks", "error_bound"] {
            claims.extend(monitor.get(key).map(|value| format!("{name}_{prefix}_{key} = {value}")));
        }
        let width = number(&monitor["width"]);
        let widths = if let Some(engine) = engine {
            claims.push(format!("{name}_{prefix}_INDEX = {place}"));
            Some((number(&engine["rob_bits"]), ports["out_rob"].1))
        } else if let Some(fields) = axi["results"][place].get("fields") {
            claims.push(format!("{name}_{prefix}_FLAGS_LOW_BIT = 8 * {}", fields[1]["offset"]));
            Some((width.max(2), 8 * number(&fields[0]["bytes"])))
        } else {
            let rob = ports.get(&format!("{prefix}_rob"));
            rob.map(|rob| (width, rob.1 / ports[&format!("{prefix}_valid")].1))
        };
        claims.extend(widths.map(|it| has_format(&format!("{name}_{prefix}_ROB"), it, monitor)));
    }

    for register in axi["registers"].as_array().into_iter().flatten() {
        let stem = match (register["kind"].as_str().unwrap(), register["of"].as_str()) {
            ("param", Some(of)) => format!("PAR_{of}"),
            (kind, Some(of)) => format!("{of}_{kind}"),
            (kind, None) => kind.to_owned(),
        };
        claims.push(format!("{name}_{stem}_ADDRESS = {}", register["offset"]));
    }
    claims
}

/// One bench uses all the packages, and makes an instance of each component.
#[test]
fn every_top_level_agrees_with_its_verilog_and_its_manifest() {
    let styles = [
        ("plain", ""),
        ("verdicts", "--bits 1 --mode now --reset-polarity low --reset async"),
        ("laned", "--lanes 4"),
        ("ahead", "--lanes 2 --mode predict"),
        ("streams", "--interface axi --lanes 2"),
        ("flags", "--interface axi --bits 1 --mode predict"),
        ("buffer", "--engine"),
        ("alarms", "--engine --standalone --reset-polarity low"),
    ];
    let sandbox = Sandbox::new();
    sandbox.write("pump.stl", SPEC);
    let (mut signals, mut statements) = (String::new(), String::new());
    for (name, flags) in styles {
        compile(&sandbox, &format!("--module {name} {flags}")).exits(0).prints("_pkg.vhd");
        let manifest: Value = serde_json::from_str(&sandbox.read(&format!("{name}.json"))).unwrap();
        let module = manifest["module"].as_str().unwrap();
        let ports = verilog_ports(&sandbox, module);
        assert_eq!(component_ports(&sandbox.read(&format!("{name}_pkg.vhd"))), ports, "{flags}");
        for claim in claims(name, &manifest, &ports) {
            writeln!(statements, "assert {claim};").unwrap();
        }

        // The parameters are left to their defaults.
        let mut wires = Vec::new();
        for (port, (_, width)) in ports.iter().filter(|(port, _)| !port.starts_with("par_")) {
            let vector =
                if *width > 1 { format!("_vector({width} - 1 downto 0)") } else { "".into() };
            writeln!(signals, "signal {name}_{port} : std_logic{vector};").unwrap();
            wires.push(format!("{port} => {name}_{port}"));
        }
        let generics = if name == "alarms" { "generic map (QUEUE_DEPTH => 4)" } else { "" };
        writeln!(statements, "u_{name} : {module} {generics} port map ({});", wires.join(", "))
            .unwrap();
    }
    for standard in ["93", "08"] {
        let body =
            format!("{signals}begin\n{statements}assert false report \"ran\" severity note;");
        run(&sandbox, standard, &styles.map(|style| style.0), &body).exits(0).prints("ran");
    }
    assert!(sandbox.read("plain_pkg.vhd").contains("-- \"psl\""), "a comment is no directive");
}

/// A double in three exact parts, since a tool may round a long decimal literal in its own way.
fn exactly(value: f64) -> String {
    let (exponent, fraction) = ((value.to_bits() >> 52) & 0x7ff, value.to_bits() & ((1 << 52) - 1));
    let whole = fraction | u64::from(exponent > 0) << 52;
    let sign = if value < 0.0 { "-" } else { "" };
    let (high, low, exponent) = (whole >> 26, whole & ((1 << 26) - 1), exponent.max(1) as i64);
    format!("exactly({sign}{high}, {sign}{low}, {})", exponent - 1075)
}

const EXACTLY: &str = "
    function exactly(high, low, exponent : integer) return real is
    begin
      return (real(high) * 67108864.0 + real(low)) * 2.0 ** (exponent / 2)
        * 2.0 ** (exponent - exponent / 2);
    end;";

fn literal(code: i128, width: u32) -> String {
    let bit = |place: u32| if code >> place.min(127) & 1 == 1 { '1' } else { '0' };
    format!("std_logic_vector'(\"{}\")", (0..width).rev().map(bit).collect::<String>())
}

#[test]
fn conversions_are_those_of_the_fixed_point_model() {
    let mut random = fastrand::Rng::with_seed(16);
    let mut checks = String::new();
    let shapes = [(1, 0), (2, 1), (12, 10), (11, -2), (32, 16), (33, 0), (54, 3), (64, -9)];
    let extremes = [(127, 60), (127, -890), (20, 1020)];
    for (width, frac_bits) in shapes.into_iter().chain(extremes) {
        for signed in [false, true] {
            let format = Format { width, signed, frac_bits };
            let field = if signed { width } else { width + 9 };
            let record = format!("pump_format'({width}, {field}, {signed}, {frac_bits}, false)");
            let (low, high) = format.codes().into_inner();
            // Past 53 bits: a tie that rounds down, one that rounds up, and one just above a tie.
            let ties = [(1 << 53) + 1, (1 << 53) + 3, (1 << 60) + (1 << 7) + 1];
            let mut codes = vec![low, high, 0, 1, -1, 2];
            codes.extend(ties.into_iter().flat_map(|code: i128| [code, -code]));
            codes.extend((0..6).map(|_| random.i128(low..=high) >> random.u32(0..width)));
            codes.retain(|code| format.codes().contains(code));

            let mut values = vec![f64::MAX, f64::MIN, f64::MIN_POSITIVE, -1e-300];
            for code in codes {
                let (value, bits) = (code as f64 * format.step(), literal(code, field));
                writeln!(checks, "assert to_real({bits}, {record}) = {};", exactly(value)).unwrap();
                let tie = value + format.step() / 2.0;
                values.extend([value, tie, tie.next_up(), tie.next_down(), tie - format.step()]);
            }
            for value in values {
                let bits = literal(format.quantise_f64(value).code, field);
                writeln!(checks, "assert to_code({}, {record}) = {bits};", exactly(value)).unwrap();
            }
        }
    }
    let sandbox = Sandbox::new();
    sandbox.write("pump.stl", SPEC);
    compile(&sandbox, "").exits(0);
    let body = format!("{EXACTLY} begin process begin\n{checks}report \"ran\"; wait; end process;");
    run(&sandbox, "93", &["pump"], &body).exits(0).prints("ran");
}

#[test]
fn infinities_and_wrong_codes_are_told_apart() {
    let sandbox = Sandbox::new();
    sandbox.write("pump.stl", "input int x in [0, 99]; input bool p; x > 50 or p");
    compile(&sandbox, "--bits 4").exits(0);
    let check = |statements: &str| {
        let body = format!(
            "constant F : pump_format := PUMP_OUT_ROB_FORMAT;
             constant RISING : std_logic_vector(3 to 6) := \"LHHL\";
             begin process begin {statements} wait; end process;"
        );
        run(&sandbox, "08", &["pump"], &body)
    };
    check(
        r#"assert to_real("0111", F) = real'high and to_real("1001", F) = real'low;
           assert to_real(RISING, F) = 6.0 and to_real("1010", F) = -6.0;
           assert to_code(real'high, F) = "0111" and to_code(real'low, F) = "1001";
           assert to_code(-8.0, F) = "1001" and to_code(1.0, PUMP_SIG_P_FORMAT)(0) = '1';"#,
    )
    .exits(0);
    check(r#"assert to_real(RISING(4 to 6) & 'U', F) = 0.0;"#).exits(1).prints("an unknown bit");
    check("assert to_real(RISING & RISING, F) = 0.0;").exits(1).prints("the code has 8 bits");
}

#[test]
fn the_largest_numbers_fit() {
    let sandbox = Sandbox::new();
    sandbox.write(
        "pump.stl",
        "param int big = -1e30 in [-1e37, 1e37]; input int x in [0, 1e37]; x * x > big",
    );
    compile(&sandbox, "").exits(0);
    sandbox.write("pump.stl", "input bool p; eventually[0,2147483648] p");
    compile(&sandbox, "--engine --capacity 4 --module long").exits(0);
    let body = format!(
        "{EXACTLY} constant F : pump_format := PUMP_OUT_ROB_FORMAT; begin
         assert PUMP_PAR_BIG_DEFAULT = {};
         assert F.width > 240 and to_real(to_code(-{big}, F), F) = -{big};
         assert LONG_OUT_HORIZON = 2.0 ** 31;",
        literal(-(10_i128.pow(30)), 124),
        big = exactly(1e70),
    );
    run(&sandbox, "93", &["pump", "long"], &body).exits(0);
}

#[test]
fn names_that_vhdl_cannot_take_are_refused() {
    let refused = [
        ("x_ > 0", "", "`sig_x_`", "rename `x_`"),
        ("input bool _x; _x", "--engine", "`PUMP_SIG__X_FORMAT`", "rename `_x`"),
        ("monitor a__b = x > 0", "--interface axi", "`m_axis_a__b_tdata`", "rename `a__b`"),
        ("monitor _a = true", "--engine --standalone", "`_a_alarm`", "rename `_a`"),
        ("x > 0 and X_ok > 0 and x_ok > 0", "", "`sig_x_ok` from `sig_X_ok`", "rename `x_ok`"),
        ("v > 0 and V > 0", "--interface axi", "both be `PUMP_SIG_V_FORMAT`", "rename `V`"),
        ("monitor In = x > 0", "", "`In_valid` from `in_valid`", "rename `In`"),
        (
            "input bool x_rob; monitor Sig_x = x_rob",
            "--engine",
            "SIG_X_ROB_FORMAT",
            "rename `Sig_x`",
        ),
        ("x > 0", "--module Entity", "`Entity` already has a meaning", "--module"),
        ("x > 0", "--module resize", "`resize` already has a meaning", "--module"),
        ("true", "--engine --module a_", "`a_` cannot name a design", "--module"),
    ];
    let sandbox = Sandbox::new();
    for (spec, flags, cause, help) in refused {
        sandbox.write("pump.stl", spec);
        compile(&sandbox, flags).exits(2).says(cause).says(help);
        assert_eq!(sandbox.path("").read_dir().unwrap().count(), 1, "nothing is written");
    }
}

/// A module may have the name of anything that is local to the package.
#[test]
fn each_word_of_the_package_is_refused_or_works_as_a_modules_name() {
    let sandbox = Sandbox::new();
    let design = |name: &str| {
        let options = rhomon::Options::new().vhdl(true).module(name);
        let spec = rhomon::Spec::parse_with("param int k = 1 in [0, 3]; k > 0", &options)?;
        spec.compile()?.write(sandbox.path(""))
    };
    design("pump").unwrap();
    let text = sandbox.read("pump_pkg.vhd").to_lowercase();
    let code = text.lines().map(|line| line.split("--").next().unwrap());
    let words = code.flat_map(|line| line.split(|c: char| !c.is_alphanumeric() && c != '_'));
    let words: std::collections::BTreeSet<_> = words.collect();
    let taken = words.into_iter().filter(|word| design(word).is_ok());
    let files: Vec<_> = taken.map(|word| format!("{word}_pkg.vhd")).collect();
    assert!(files.contains(&"value_pkg.vhd".to_owned()));
    ghdl(&sandbox, "-s", "08", &format!("-Wno-hide {}", files.join(" "))).exits(0);
}

#[test]
fn a_build_script_writes_it_and_a_compile_without_it_removes_it() {
    let sandbox = Sandbox::new();
    sandbox.write("pump.stl", SPEC);
    for flags in ["", "--engine"] {
        compile(&sandbox, flags).exits(0);
        let without = "compile pump.stl -o .".split(' ').chain(flags.split_whitespace());
        sandbox.run(without).exits(0);
        assert!(!sandbox.path("pump_pkg.vhd").exists());
    }
    Build::new(sandbox.path("pump.stl")).vhdl(true).out_dir(sandbox.path("built")).run().unwrap();
    compile(&sandbox, "").exits(0);
    assert_eq!(sandbox.read("built/pump_pkg.vhd"), sandbox.read("pump_pkg.vhd"));
    assert!(sandbox.read("pump.core").contains("[\"pump_pkg.vhd\"]"));
}
