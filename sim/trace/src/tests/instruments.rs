//! The shapes of files that oscilloscopes and logic analysers write.

use super::{Case, assert_has};

fn ila(title: &str, radix: &str, cells: &[&str]) -> String {
    let rows = cells.iter().enumerate().map(|(row, cell)| format!("{row},{row},0,{cell},1\n"));
    format!(
        "Sample in Buffer,Sample in Window,TRIGGER,{title},valid\nRadix - UNSIGNED,UNSIGNED,UNSIGNED,{radix},HEX\n{}",
        rows.collect::<String>()
    )
}

fn fill() -> Case {
    Case::new("input float fill in [0, 65535]\nfill > 0")
}

#[test]
fn vivado_states_each_radix() {
    for (radix, cells, values) in [
        ("HEX", ["0010", "ab", "1e3"], [16.0, 171.0, 483.0]),
        ("BINARY", ["0010", "1", "110"], [2.0, 1.0, 6.0]),
        ("OCTAL", ["0010", "7", "110"], [8.0, 7.0, 72.0]),
        ("UNSIGNED", ["10", "7", "110"], [10.0, 7.0, 110.0]),
        ("SIGNED", ["-10", "7", "110"], [-10.0, 7.0, 110.0]),
        ("SIGNED MAGNITUDE", ["-10", "-0", "110"], [-10.0, 0.0, 110.0]),
        ("REAL", ["-1.5", "0.125", "1e3"], [-1.5, 0.125, 1000.0]),
        ("ASCII", ["AB", "10", "no"], [16706.0, 12592.0, 28271.0]),
    ] {
        let text = ila("fill[15:0]", radix, &cells);
        assert_eq!(fill().read(&text).first_signal(), values, "{radix}");
        assert_eq!(fill().map("fill", "#4").read(text.replace(',', ";")).first_signal(), values);
    }
    assert_eq!(fill().read("fill[7:0]\nRadix - HEX\nff\nab\n").first_signal(), [255.0, 171.0]);
    assert_eq!(fill().read("a,fill\nHEX,HEX\nff,ab\nc,10\n").first_signal(), [171.0, 16.0]);
    for text in ["a,fill\n,Radix - HEX\n0,10\n", "time,fill\ns,hex\n0,10\n"] {
        assert_eq!(fill().read(text).first_signal(), [16.0]);
    }
}

#[test]
fn a_probe_is_found_by_the_end_of_its_path_and_signed_by_its_declaration() {
    let text = ila("top_i/fifo/fill[7:0]", "HEX", &["7f", "fe"]);
    let read = fill().read(&text);
    assert_eq!(read.first_signal(), [127.0, 254.0]);
    assert_has(&read.notices, "`fill` is read from column 4 (`top_i/fifo/fill[7:0]`)");
    let signed = Case::new("input int fill in [-128, 127]\nfill > 0").read(&text);
    assert_eq!(signed.first_signal(), [127.0, -2.0]);
    assert_has(&Case::new("fill > 0").read(&text).notices, "is not read as a sign");
}

#[test]
fn a_counter_in_hex_can_be_the_time() {
    let case = Case::new("valid > 0").with(|options| options.time_unit = "ms".parse().ok());
    assert_eq!(case.read(ila("timestamp[7:0]", "HEX", &["0f", "10"])).times(), "0.015 0.016");
}

#[test]
fn a_radix_that_cannot_be_read_is_refused_where_it_is_used() {
    for (radix, cell, message) in [
        ("GRAY", "10", "row 3, column 4 (`fill[7:0]`): the radix `GRAY` cannot be read"),
        ("", "10", "the radix `` cannot be read"),
        ("HEX", "100", "`100` is not a hexadecimal number of up to 8 bits"),
        ("HEX", "1.00E+02", "is not a hexadecimal number"),
        ("BINARY", "012", "is not a binary number"),
        ("ASCII", " ", "does not show each byte in ASCII"),
        ("ASCII", ".", "does not show each byte in ASCII"),
    ] {
        let text = ila("fill[7:0]", radix, &[cell]);
        fill().refuses(&text, message);
        assert_eq!(Case::new("valid > 0").read(&text).first_signal(), [1.0]);
    }
}

fn signal_tap(below_header: &str, cells: &[&str]) -> String {
    let rows = (1..).zip(cells).map(|(row, cell)| format!("{row}0, {cell}, 1, \n"));
    format!(
        "Groups:\nfifo:a|fill[7..0] = fifo:a|fill[7], fifo:a|fill[0]\n\nData:\ntime unit: ns, fifo:a|fill[7..0], fifo:a|fill[0], \n{below_header}0, XX, X, \n{}",
        rows.collect::<String>()
    )
}

#[test]
fn signal_tap_shows_its_radix_only_by_the_digits() {
    for cells in [["10", "0C"], ["16", "12"], ["020", "014"], ["00010000", "00001100"]] {
        let tail = if cells[0] == "16" { "0" } else { &"00000000"[..cells[0].len()] };
        let read = fill().read(signal_tap("", &[cells[0], cells[1], tail]));
        assert_eq!(read.first_signal(), [16.0, 12.0, 0.0]);
        assert_eq!(read.times(), "0.00000001 0.00000002 0.00000003");
        assert_has(&read.notices, "has no stated radix");
        assert_has(&read.notices, "row 6: rows with X for every signal are skipped");
    }
    assert_eq!(fill().read(signal_tap("", &["-12", "10"])).first_signal(), [-12.0, 10.0]);
    fill()
        .refuses(signal_tap("", &["10", "20"]), "`10` could be a hexadecimal or a decimal number");
    let stated = signal_tap("UNSIGNED,HEX,BINARY\n", &["10", "20"]);
    assert_eq!(fill().read(&stated).first_signal(), [16.0, 32.0]);
    assert_eq!(Case::new("fill0 > 0").read(&stated).first_signal(), [1.0, 1.0]);
}

#[track_caller]
fn assert_channel(text: &str, column: &str) {
    let case = || Case::new("period 1ms\nCH1 > 0");
    for case in [case(), case().map("CH1", column), Case::new("ch1 > 0")] {
        let read = case.read(text);
        assert_eq!(read.first_signal(), [1.5, 2.5, -0.5], "{text}");
        assert_eq!(read.times(), "-0.001 0 0.001", "{text}");
    }
    assert_eq!(case().map("time", "").read(text).times(), "0 0.001 0.002", "{text}");
}

const ROWS: &str = "-1.000E-03,+1.5E+00\n+0.0E+00,2.5\n+1.000E-03,-500.0E-03\n";

#[test]
fn rigol() {
    let head = "X,CH2,CH1,Start,Increment,\nSequence,Volt,Volt,-3.0e-03,1.0e-03,\n";
    let counted = format!("{head}2,0,1.5,\n3,0,2.5,\n4,0,-0.5,\n");
    assert_channel(&counted, "#3");
    assert_channel(&counted.replace(',', ";").replace('.', ","), "#3");
    assert_channel("X,CH1,Start,Increment\n,Volt,-1e-3,1e-3\n,1.5\n,2.5\n,-0.5\n", "#2");
    assert_channel("CH1V,t0 =-1.0e-03, tInc = 1.0e-03,\n1.5,,\n2.5,,\n-0.5,,\n", "#1");
    assert_channel(&format!("X,CH1,\nSecond,Volt,\n{ROWS}"), "#2");
    Case::new("CH1 > 0").refuses(format!("{head}0.5,0,1\n"), "give this row no time");
}

#[test]
fn tektronix() {
    for settings in [
        "Model,Scope\nLabel,CH1\nSample Interval,1e-3\nRecord Length,3\n\n",
        "Model,Scope\nFirmware Version,1.2\n\nChannel,CH1\nWaveform Type,ANALOG\nHorizontal Units,s\nSample Interval,1e-3\nZero Index,1\nVertical Units,V\n,\nLabel,CH1\n",
        "Name,CH1\nGain,10\nOffset,0\n",
    ] {
        assert_channel(&format!("{settings}TIME,CH1\n{ROWS}"), "#2");
    }
    let older = "Record Length,3.0e+00,,  -0.001,  1.5,\nSample Interval,1.0e-03,,  0.0,  2.5,\nSource,CH1,,  0.001,  -0.5,\n";
    assert_channel(older, "#5");
    let unnamed = "\"Record Length\",2,\"Points\",0,1.5\n,,,1e-9,2.5\n";
    assert_eq!(Case::new("value > 0").read(unnamed).first_signal(), [1.5, 2.5]);
}

#[test]
fn keysight_and_siglent() {
    assert_channel(&format!("x-axis,1\nsecond,Volt\n{ROWS}"), "1");
    assert_channel(&format!("x-axis,1\nsecond,Volt\n{ROWS}"), "#2");
    let settings = "Record Length,Analog:3\nSample Interval,CH1:1e-3\nVertical Scale,CH1:0.5\nHorizontal Scale,0.001\nModel Number,Scope\n";
    let siglent = format!("{settings}Source,CH1\nSecond,Value\n{ROWS}");
    assert_channel(&siglent, "#2");
    let by_units = Case::new("v > 0").map("v", "Value").map("time", "Second").read(&siglent);
    assert_eq!(by_units.times(), "-0.001 0 0.001");
    let older = "Record Length,3,,Source,CH1\nSample Interval,1e-3,,Second,Volt\nVertical Unit,V,,-0.001,1.5\n,,,0,2.5\n,,,0.001,-0.5\n";
    assert_channel(older, "#5");
}

#[test]
fn saleae() {
    for text in [
        "Time[s], Channel 0, Channel 1\n0.000000000000000, 0, 1\n0.000003000000000, 1, 0\n",
        "Time [s],Channel 0,Channel 1\n0.000000000,0,1\n0.000003000,1,0\n",
        "Time [s],Channel 1\n2024-03-01T12:00:00.000001000+00:00,1\n2024-03-01T12:00:00.000004000+00:00,0\n",
    ] {
        let read = Case::new("period 1us\nchannel1 > 0").read(text);
        assert_eq!(read.first_signal(), [1.0, 1.0, 1.0, 0.0]);
        assert_eq!(read.times(), "0 0.000001 0.000002 0.000003");
    }
    let word = Case::new("data > 0").read("Time[s], Data[Hex]\n0, 10\n1, 0x1F\n");
    assert_eq!(word.first_signal(), [16.0, 31.0]);
}

#[test]
fn sigrok() {
    let head = "; CSV generated by libsigrok 0.5.2\n; from Demo on Fri Mar  1 12:00:00 2024\n; Channels (2/8): D0, D3\n; Samplerate: 200 kHz\n";
    for body in [
        "logic,logic\n1,0\n0,0\n1,1\n",
        "D0,D3\n1,0\n0,0\n1,1\n",
        "1,0\n0,0\n1,1\n",
        "microseconds,logic,logic\n0,1,0\n5,0,0\n10,1,1\n",
    ] {
        let read = Case::new("D0 > D3").read(format!("{head}{body}"));
        assert_eq!(read.block.values, [[1.0, 0.0, 1.0], [0.0, 0.0, 1.0]], "{body}");
        assert_eq!(read.times(), "0 0.000005 0.00001", "{body}");
    }
    let fast = format!("{}{}", head.replace("200 kHz", "24 MHz"), "1,0\n".repeat(25));
    assert_eq!(Case::new("period 1us\nD0 > 0").read(fast).times(), "0 0.000001");
}

fn older_ila(title: &str, cells: &[&str]) -> String {
    ila(title, "", cells).replace("Radix - UNSIGNED,UNSIGNED,UNSIGNED,,HEX\n", "")
}

#[test]
fn older_vivado_shows_its_radix_only_by_the_digits() {
    for (cells, values, base) in [
        (["010", "020"], [16.0, 32.0], "hexadecimal"),
        (["abc", "100"], [2748.0, 256.0], "hexadecimal"),
        (["0x10", "0x2"], [16.0, 2.0], "hexadecimal"),
        (["000000000010", "000000000011"], [2.0, 3.0], "binary"),
        (["10", "200"], [10.0, 200.0], "decimal"),
        (["100", "-1.5"], [100.0, -1.5], "decimal"),
    ] {
        let read = fill().read(older_ila("top/fill[11:0]", &cells));
        assert_eq!(read.first_signal(), values);
        assert_has(&read.notices, &format!("its digits show a {base} number"));
    }
    fill().refuses(older_ila("fill[11:0]", &["100", "200"]), "a hexadecimal or a decimal number");
    let bare = fill().read(older_ila("fill", &["10", "20"]));
    assert_eq!(bare.first_signal(), [10.0, 20.0]);
    assert_has(&bare.notices, "no stated radix and no width, so it is read as decimal");
    assert_eq!(fill().read(older_ila("fill", &["0", "1"])).notices, "");
}

#[test]
fn a_probe_beats_a_title_in_another_case() {
    let case = || Case::new("input bool trigger\ntrigger");
    for probe in ["top/trigger", "top/trigger[0:0]"] {
        for text in [ila(probe, "HEX", &["1"]), older_ila(probe, &["1"])] {
            let read = case().read(&text);
            assert_eq!(read.first_signal(), [1.0]);
            assert_has(&read.notices, "`trigger` is read from column 4");
            assert_eq!(case().map("trigger", "TRIGGER").read(&text).first_signal(), [0.0]);
        }
    }
    case().refuses(ila("top/Trigger", "HEX", &["1"]), "as in --map 'trigger=#3'");
    assert_eq!(case().read(ila("other", "HEX", &["1"])).first_signal(), [0.0]);
    assert_has(&case().read("TRIGGER,top.trigger\n0,1\n").notices, "is read from column 1");
}

#[test]
fn types_are_no_radixes_and_truth_values_fit_any() {
    let case = Case::new("x > 0");
    assert_eq!(case.read("time,x\nreal,binary\n0,true\n1,false\n").first_signal(), [1.0, 0.0]);
    assert_eq!(case.read("time,x\nreal,binary\n0,1.0\n1,10\n").first_signal(), [1.0, 10.0]);
    for radix in ["HEX", "BINARY", "OCTAL", "ASCII", "GRAY"] {
        let text = ila("x[7:0]", radix, &["true", "FALSE"]);
        assert_eq!(case.read(text).first_signal(), [1.0, 0.0]);
    }
}

#[test]
fn a_row_past_the_record_length_draws_a_warning() {
    let case = Case::new("value > 0");
    let rows = "Record Length,2.0e+00,,0,1.5\n,,,1,2.5\n";
    assert!(!case.read(rows).notices.contains("record length"));
    assert_has(&case.read(format!("{rows}Total,,,1,4\n")).notices, "row 3: the record length is 2");
}

#[test]
fn sigrok_keeps_its_rate_beside_added_columns() {
    let head = "; Channels (2/8): D0, D3\n; Samplerate: 200 kHz\n";
    for body in [
        "D0,D3,a,b\n1,0,7,7\n0,1,7,7\n",
        "logic,logic,a\n1,0,7\n0,1,7\n",
        "a,logic,logic\n7,1,0\n7,0,1\n",
        "microseconds,logic,logic,a\n0,1,0,7\n5,0,1,7\n",
    ] {
        let read = Case::new("D0 > D3").read(format!("{head}{body}"));
        assert_eq!(read.block.values, [[1.0, 0.0], [0.0, 1.0]], "{body}");
        assert_eq!(read.times(), "0 0.000005", "{body}");
    }
    let unlabelled = Case::new("D0 > D3").read(format!("{head}0,1,0\n1,0,1\n"));
    assert_has(&unlabelled.notices, "the time is read from column 1, not from the sample rate");
}
