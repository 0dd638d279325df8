use super::*;

#[test]
fn files_are_read_as_editors_save_them() {
    let text = "// 90 °C – hot\r\nt > 90";
    let utf16 =
        |text: &str, order: fn(u16) -> [u8; 2]| text.encode_utf16().flat_map(order).collect();
    let marked = format!("\u{feff}{text}");
    let files: [Vec<u8>; 7] = [
        text.into(),
        marked.clone().into(),
        utf16(text, u16::to_le_bytes),
        utf16(text, u16::to_be_bytes),
        utf16(&marked, u16::to_le_bytes),
        utf16(&marked, u16::to_be_bytes),
        b"// 90 \xb0C \x96 hot\r\nt > 90".into(),
    ];
    for bytes in files {
        assert_eq!(decode(&bytes).unwrap(), text);
    }
    assert!(decode(b"\x7fELF\x02\0\0\0").unwrap_err().help.contains("UTF-8"));
}

#[test]
fn a_missing_or_huge_file_is_refused() {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("a.stl");
    assert!(read(&path).unwrap_err().message.starts_with("cannot read"));
    std::fs::write(&path, "x > 1").unwrap();
    assert_eq!(read(&path).unwrap(), "x > 1");
    std::fs::File::create(&path).unwrap().set_len(1 << 30).unwrap();
    assert!(read(&path).unwrap_err().message.contains("longer than the limit"));
}

#[test]
fn numbers_and_durations_are_exact() {
    for text in ["0", "-0.05", "120", "0.0009765625", "-12345678901234567890.5"] {
        assert_eq!(format_number(&number(text)), text);
    }
    assert_eq!(format_number(&(number("-2") / number("6"))), "-1/3");
    for text in ["", "-", ".", "1e", "--1", "1,5", "0x", "1_", "nan", "inf"] {
        assert_eq!(parse_number(text).unwrap_err().code, "number", "{text}");
    }
    for (text, seconds) in [("10ms", "0.01"), (" 2.5 us", "2.5e-6"), ("1e3ns", "1e-6"), ("2", "2")]
    {
        assert_eq!(parse_duration(text), Ok(number(seconds)));
    }
    for text in ["", "ms", "0s", "-1s", "10Hz", "1 samples"] {
        assert_eq!(parse_duration(text).unwrap_err().code, "duration", "{text}");
    }
}
