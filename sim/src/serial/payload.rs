//! Ports' codes as payloads: side by side, first on top, with zeros in front to fill a byte.

use ethnum::I256;
use rhomon_compiler::Diagnostic;
use rhomon_compiler::manifest::{Manifest, Monitor};
use rhomon_hdl::shell::protocol::PAYLOAD_BYTES;

use crate::harness::{Outputs, Reading};

/// Refuses a design whose ports would not fit in a frame.
pub fn check_payloads(manifest: &Manifest) -> Result<(), Diagnostic> {
    let lengths = [
        ("signals", byte_count(manifest.inputs.iter().map(|port| port.width))),
        ("parameters", byte_count(manifest.params.iter().map(|param| param.port.width))),
        ("monitors", results_length(&manifest.monitors)),
    ];
    match lengths.into_iter().find(|(_, length)| *length > PAYLOAD_BYTES) {
        None => Ok(()),
        Some((what, length)) => Err(Diagnostic::error(
            "frame-size",
            format!("the {what} take {length} bytes, and a frame holds at most {PAYLOAD_BYTES}"),
            "narrow them, or split the specification",
        )),
    }
}

fn byte_count(widths: impl Iterator<Item = u32>) -> usize {
    widths.map(|width| width as usize).sum::<usize>().div_ceil(8)
}

fn rob_width(monitor: &Monitor) -> u32 {
    if monitor.width == 1 { 0 } else { monitor.width }
}

fn result_widths(monitors: &[Monitor]) -> impl Iterator<Item = u32> {
    monitors.iter().map(|monitor| 3 + rob_width(monitor))
}

pub(super) fn results_length(monitors: &[Monitor]) -> usize {
    byte_count(result_widths(monitors))
}

/// The payload for these codes and widths.
pub(super) fn pack(fields: impl DoubleEndedIterator<Item = (i128, u32)>) -> Vec<u8> {
    let mut bytes = Vec::new();
    let bits = fields.rev().flat_map(|(code, width)| (0..width).map(move |bit| code >> bit & 1));
    for (place, bit) in bits.enumerate() {
        bytes.resize(place / 8 + 1, 0);
        bytes[place / 8] |= (bit as u8) << (place % 8);
    }
    bytes.reverse();
    bytes
}

/// Each monitor's outputs, from a payload of [`results_length`] bytes.
pub(super) fn unpack(monitors: &[Monitor], payload: &[u8]) -> Vec<Outputs> {
    let padding = 8 * payload.len() - result_widths(monitors).sum::<u32>() as usize;
    let bits = payload.iter().flat_map(|byte| (0..8).rev().map(move |bit| byte >> bit & 1 == 1));
    let mut bits = bits.skip(padding);
    let read = |monitor: &Monitor| {
        let [valid, partial, ok] = [(); 3].map(|()| bits.next() == Some(true));
        let mut rob = bits.by_ref().take(rob_width(monitor) as usize).map(I256::from);
        let sign = -rob.next().unwrap_or_default();
        let rob = rob.fold(sign, |high, bit| high << 1 | bit);
        Outputs { valid, reading: Reading { rob, ok, partial } }
    };
    monitors.iter().map(read).collect()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn codes_are_packed_first_on_top() {
        assert_eq!(pack([(1, 1), (-2, 4), (0x155, 9)].into_iter()), [0b11_1101, 0x55]);
        assert_eq!(pack([(-1, 127)].into_iter()), i128::MAX.to_be_bytes());
        assert!(pack([].into_iter()).is_empty());
    }
}
