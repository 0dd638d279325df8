//! A board: its FPGA, clock and pins.

use std::collections::HashMap;
use std::fs::File;
use std::io::Read;
use std::ops::RangeInclusive;
use std::path::Path;

use rhomon_hdl::shell::{Pinout, Pull};
use rhomon_sim::{Error, Result};

use super::file::{BoardFile, FORMAT, Versioned};
use crate::synth::{Device, Family};

const BUILT_IN: [(&str, &str); 4] = [
    ("icebreaker", include_str!("../../constraints/icebreaker.toml")),
    ("ulx3s", include_str!("../../constraints/ulx3s.toml")),
    ("arty-a7", include_str!("../../constraints/arty-a7.toml")),
    ("ulx3s-v316", include_str!("../../constraints/ulx3s-v316.toml")),
];

const FILE_BYTES: u64 = 64 * 1024;
const CLOCK_HZ: RangeInclusive<u32> = 1_000_000..=1_000_000_000;
/// With fewer, the receiver could not find the middle of a bit well enough.
const CLOCKS_PER_BIT: RangeInclusive<u32> = 8..=u16::MAX as u32;
/// How far the board's bit rate may be from the host's. Three per cent is tested.
const RATE_ERROR: f64 = 0.02;

/// A checked description of a board.
#[derive(Clone, Debug)]
pub struct Board {
    /// Its name, for people.
    pub name: String,
    /// The FPGAs that it comes with, the usual one first.
    pub fpgas: Vec<Fpga>,
    pub(super) pinout: Pinout,
    pub(super) program: Vec<String>,
}

/// An FPGA, and the tools that build for it.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Fpga {
    /// Yosys and nextpnr.
    Open {
        /// The device.
        device: Device,
        /// Its package, as nextpnr names it.
        package: String,
    },
    /// Vivado, which names the part thus.
    Vivado(String),
}

impl Fpga {
    /// Its name in a board file and on the command line.
    pub fn name(&self) -> &str {
        match self {
            Self::Open { device, .. } => device.name(),
            Self::Vivado(part) => part,
        }
    }

    pub(super) fn family(&self) -> Family {
        match self {
            Self::Open { device, .. } => device.family(),
            Self::Vivado(_) => Family::Xc7,
        }
    }

    fn new(name: &str, package: Option<&str>) -> Result<Self, String> {
        let placeable = Device::ALL.into_iter().filter(|device| device.placer().is_some());
        match (placeable.clone().find(|device| device.name() == name), package) {
            (Some(device), Some(package)) => Ok(Self::Open { device, package: package.to_owned() }),
            (Some(_), None) => Err(format!("{name} needs a `package`, as nextpnr names it")),
            (None, None) if name.starts_with("xc7") && name != "xc7" => {
                Ok(Self::Vivado(name.into()))
            }
            (None, _) => {
                let names: Vec<&str> = placeable.map(Device::name).collect();
                Err(format!(
                    "the device {name} is none of {}, nor a whole 7-series part name with no \
                     `package` beside it",
                    names.join(", ")
                ))
            }
        }
    }
}

impl Board {
    /// The built-in board of this name, or else the board that this file describes.
    pub fn load(choice: &Path) -> Result<Self> {
        if let Some((name, text)) = BUILT_IN.iter().find(|(name, _)| choice.as_os_str() == *name) {
            return Self::parse(name, text);
        }
        if choice.extension().is_none() && !choice.is_file() {
            let names = BUILT_IN.map(|(name, _)| name).join(", ");
            let help = format!("choose one of {names}, or give the path of a board file");
            return Err(Error::input("board", format!("there is no board {choice:?}"), help));
        }
        let mut text = String::new();
        let read =
            File::open(choice).and_then(|f| f.take(FILE_BYTES + 1).read_to_string(&mut text));
        let origin = choice.display().to_string();
        if read.map_err(|cause| Error::file("read", choice, &cause))? as u64 > FILE_BYTES {
            return Err(invalid(&origin, &format!("it is longer than {FILE_BYTES} bytes")));
        }
        Self::parse(&origin, &text)
    }

    /// Reads the text of a board file, which errors call `origin`.
    pub fn parse(origin: &str, text: &str) -> Result<Self> {
        let placed = |error: toml::de::Error| {
            let before = text.bytes().take(error.span().map_or(0, |span| span.start));
            let line = 1 + before.filter(|&byte| byte == b'\n').count();
            invalid(&format!("{origin}, line {line}"), error.message())
        };
        let Versioned { format } = toml::from_str(text).map_err(placed)?;
        if format != FORMAT {
            let cause = format!("it has format {format}, and this rhomon reads format {FORMAT}");
            return Err(invalid(origin, &cause));
        }
        Self::checked(toml::from_str(text).map_err(placed)?)
            .map_err(|cause| invalid(origin, &cause))
    }

    fn checked(file: BoardFile) -> Result<Self, String> {
        let package = file.package.as_ref().map(|word| word.0.as_str());
        let fpgas = file.devices.iter().map(|name| Fpga::new(&name.0, package));
        let fpgas = fpgas.collect::<Result<Vec<_>, _>>()?;
        if fpgas.is_empty() {
            return Err("`devices` is empty".to_owned());
        }
        if !CLOCK_HZ.contains(&file.clock_hz) {
            return Err(format!("`clock_hz` is {}, and must be 1 MHz to 1 GHz", file.clock_hz));
        }
        let pinout = file.pins.into_pinout(file.clock_hz);
        let is_ice40 = fpgas.iter().any(|fpga| fpga.family() == Family::Ice40);
        let mut users = HashMap::new();
        for (port, pin) in pinout.ports() {
            if let Some(other) = users.insert(&pin.location, port.clone()) {
                return Err(format!("pin {} is both {other} and {port}", pin.location));
            }
            if is_ice40 && pin.pull == Some(Pull::Down) {
                return Err(format!("{port} is pulled down, but an iCE40 can only pull up"));
            }
        }
        let program = file.program.into_iter().map(|word| word.0).collect();
        Ok(Self { name: file.name.0, fpgas, pinout, program })
    }

    /// The FPGA whose name is or starts with `wanted`, or else the usual one.
    pub fn fpga(&self, wanted: Option<&str>) -> Result<&Fpga> {
        let Some(wanted) = wanted else { return Ok(&self.fpgas[0]) };
        let matching = self.fpgas.iter().filter(|fpga| fpga.name().starts_with(wanted));
        let exact = matching.clone().find(|fpga| fpga.name() == wanted);
        if let (Some(fpga), _) | (None, &[fpga]) = (exact, &matching.collect::<Vec<_>>()[..]) {
            return Ok(fpga);
        }
        let names: Vec<&str> = self.fpgas.iter().map(Fpga::name).collect();
        let message = format!("{wanted:?} does not name one of the devices of {}", self.name);
        Err(Error::input("device", message, format!("choose from {}", names.join(", "))))
    }

    /// How many clocks a bit of the serial line lasts.
    pub(super) fn clocks_per_bit(&self, baud: u32) -> Result<u16> {
        let clock_hz = self.pinout.clock_hz;
        let divide = |baud: u32| {
            let exact = f64::from(clock_hz) / f64::from(baud);
            let close = (exact / exact.round() - 1.0).abs() <= RATE_ERROR;
            (close && CLOCKS_PER_BIT.contains(&(exact.round() as u32)))
                .then_some(exact.round() as u16)
        };
        divide(baud).ok_or_else(|| {
            let usual = [3_000_000, 2_000_000, 1_000_000, 500_000, 230_400, 115_200, 57_600, 9600];
            let usable: Vec<_> = usual.iter().filter(|&&baud| divide(baud).is_some()).collect();
            Error::input(
                "baud",
                format!("the {clock_hz} Hz clock of {} cannot make {baud} baud", self.name),
                format!(
                    "a bit needs 8 to 65535 clocks, to within 2%; try --baud with one of {usable:?}"
                ),
            )
        })
    }
}

fn invalid(place: &str, cause: &str) -> Error {
    let help = "docs/boards.md describes board files, and constraints/ holds examples";
    Error::input("board-file", format!("{place}: {cause}"), help)
}

#[cfg(test)]
mod tests {
    use super::*;

    fn built_in(name: &str) -> Board {
        Board::load(Path::new(name)).unwrap()
    }

    #[test]
    fn every_built_in_board_can_make_the_default_baud() {
        let clocks = BUILT_IN.map(|(name, _)| built_in(name).clocks_per_bit(1_000_000).unwrap());
        assert_eq!(clocks, [12, 25, 100, 25]);
        let icebreaker = built_in("icebreaker");
        assert_eq!(icebreaker.clocks_per_bit(115_200).unwrap(), 104);
        for baud in [0, 100, 1_400_000, 3_000_000] {
            assert!(icebreaker.clocks_per_bit(baud).is_err(), "{baud}");
        }
    }

    #[test]
    fn a_device_is_chosen_by_the_start_of_its_name() {
        let (ulx3s, arty) = (built_in("ulx3s"), built_in("arty-a7"));
        assert_eq!(ulx3s.fpga(None).unwrap().name(), "ecp5-85k");
        assert_eq!(ulx3s.fpga(Some("ecp5-12k")).unwrap().name(), "ecp5-12k");
        assert_eq!(arty.fpga(Some("xc7a100t")).unwrap().name(), "xc7a100tcsg324-1");
        assert!(ulx3s.fpga(Some("ecp5")).is_err() && ulx3s.fpga(Some("ice40-up5k")).is_err());
    }

    #[test]
    fn the_revisions_of_the_ulx3s_differ_only_in_the_held_pin() {
        let [mut old, new] = ["ulx3s", "ulx3s-v316"].map(|name| built_in(name).pinout);
        assert_eq!(old.held[0].location, "L2");
        old.held[0].location = "F1".to_owned();
        assert_eq!(old, new);
    }

    #[test]
    fn a_file_may_be_saved_as_windows_saves_it() {
        let text = format!("\u{feff}{}", BUILT_IN[0].1.replace('\n', "\r\n"));
        assert_eq!(Board::parse("b.toml", &text).unwrap().pinout, built_in("icebreaker").pinout);
    }

    #[test]
    fn a_wrong_file_is_refused_with_its_place_and_cause() {
        let cases = [
            ("format = 1", "format = 2\nnew = 1", "b.toml: it has format 2"),
            ("format = 1", "", "missing field `format`"),
            ("run_led", "run_lde", "line 16: unknown field `run_lde`"),
            ("\"35\"", "\"35]; exit\"", "line 12: \"35]; exit\" must be"),
            ("{ pin = \"35\" }", "35", "line 12: invalid type: integer `35`, expected a table"),
            ("\"sg48\"", "\"--help\"", "line 7: \"--help\" must be"),
            ("\"iCEBreaker\"", "\"a\\nb\"", "line 5: \"a\\nb\" must be one line"),
            ("\"9\"", "\"6\"", "pin 6 is both uart_rx and uart_tx"),
            ("\"6\" }", "\"6\", pull = \"down\" }", "can only pull up"),
            ("12_000_000", "12", "`clock_hz` is 12"),
            ("[\"ice40-up5k\"]", "[]", "`devices` is empty"),
            ("ice40-up5k", "up5k", "the device up5k is none of ice40-hx8k,"),
            ("package = \"sg48\"", "", "needs a `package`"),
        ];
        for (old, new, words) in cases {
            let error = Board::parse("b.toml", &BUILT_IN[0].1.replace(old, new)).unwrap_err();
            assert!(error.to_string().contains(words), "{error}");
            assert_eq!(error.exit_status(), 2);
        }
    }
}
