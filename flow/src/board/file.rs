//! The layout of a board file. Each text is checked as it is read, so that an error has its line
//! and nothing from the file can mean more than it should in a script.

use rhomon_hdl::shell::{Pin, Pinout, Pull};
use serde::Deserialize;

/// The version of the layout.
pub(super) const FORMAT: i64 = 1;

/// What every version has.
#[derive(Deserialize)]
pub(super) struct Versioned {
    pub(super) format: i64,
}

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
pub(super) struct BoardFile {
    #[serde(rename = "format")]
    _format: i64,
    pub(super) name: Line,
    pub(super) devices: Vec<Word>,
    pub(super) package: Option<Word>,
    pub(super) clock_hz: u32,
    #[serde(default)]
    pub(super) program: Vec<Line>,
    pub(super) pins: Pins,
}

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
pub(super) struct Pins {
    clock: PinEntry,
    rx: PinEntry,
    tx: PinEntry,
    reset_button: Option<PinEntry>,
    run_led: Option<PinEntry>,
    #[serde(default)]
    alarm_leds: Vec<PinEntry>,
    #[serde(default)]
    held: Vec<PinEntry>,
}

#[derive(Deserialize)]
#[serde(deny_unknown_fields, expecting = "a table such as { pin = \"35\" }")]
struct PinEntry {
    pin: Word,
    #[serde(default)]
    active_low: bool,
    pull: Option<PullEntry>,
    io_standard: Option<Word>,
}

#[derive(Deserialize)]
#[serde(rename_all = "lowercase")]
enum PullEntry {
    Up,
    Down,
}

/// The name of a pin, device, package or standard.
#[derive(Deserialize)]
#[serde(try_from = "String")]
pub(super) struct Word(pub(super) String);

impl TryFrom<String> for Word {
    type Error = String;

    fn try_from(text: String) -> Result<Self, String> {
        let plain = text.starts_with(|c: char| c.is_ascii_alphanumeric())
            && text.chars().all(|c| c.is_ascii_alphanumeric() || "_-".contains(c));
        if plain {
            return Ok(Self(text));
        }
        Err(format!("{text:?} must be a letter or digit, then only letters, digits, `_` and `-`"))
    }
}

/// Text that is shown to the user.
#[derive(Deserialize)]
#[serde(try_from = "String")]
pub(super) struct Line(pub(super) String);

impl TryFrom<String> for Line {
    type Error = String;

    fn try_from(text: String) -> Result<Self, String> {
        if text.is_empty() || text.contains(char::is_control) {
            return Err(format!("{text:?} must be one line of text"));
        }
        Ok(Self(text))
    }
}

impl From<PinEntry> for Pin {
    fn from(entry: PinEntry) -> Self {
        let pull = entry.pull.map(|pull| match pull {
            PullEntry::Up => Pull::Up,
            PullEntry::Down => Pull::Down,
        });
        let io_standard = entry.io_standard.map_or("LVCMOS33".to_owned(), |word| word.0);
        let location = entry.pin.0.to_ascii_uppercase();
        Self { location, active_low: entry.active_low, pull, io_standard }
    }
}

impl Pins {
    pub(super) fn into_pinout(self, clock_hz: u32) -> Pinout {
        Pinout {
            clock: self.clock.into(),
            clock_hz,
            rx: self.rx.into(),
            tx: self.tx.into(),
            reset_button: self.reset_button.map(Pin::from),
            run_led: self.run_led.map(Pin::from),
            alarm_leds: self.alarm_leds.into_iter().map(Pin::from).collect(),
            held: self.held.into_iter().map(Pin::from).collect(),
        }
    }
}
