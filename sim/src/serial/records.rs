//! An engine's words, beats and runs as bytes.

use ethnum::I256;
use rhomon_hdl::engine::Size;
use rhomon_hdl::shell::protocol::engine::{Layout, RUN_FLAGS};

use crate::engine::{Beat, Run};
use crate::harness::Reading;

pub(super) fn word(word: u32, last: bool) -> Vec<u8> {
    [&[last.into()], &word.to_be_bytes()[..]].concat()
}

pub(super) fn beat(size: Size, beat: Beat) -> Vec<u8> {
    let layout = Layout::of(size);
    let signal = beat.signal % (1 << size.signal_bits());
    let head = u32::from(beat.last) << (8 * layout.signal - 1) | signal;
    let field = |number: I256, bytes| number.to_be_bytes()[size_of::<I256>() - bytes..].to_vec();
    let (head, value) = (field(head.into(), layout.signal), field(beat.value.into(), layout.value));
    [head, value, beat.ticks.to_be_bytes().into()].concat()
}

/// Takes a run from the front of `bytes`, unless they end within it.
pub(super) fn take_run(size: Size, bytes: &mut &[u8]) -> Option<Run> {
    let layout = Layout::of(size);
    let unsigned = |bytes: &[u8]| bytes.iter().fold(0, |high, &byte| high << 8 | u32::from(byte));
    let head = unsigned(bytes.split_off(..layout.monitor)?);
    let monitor_bits = 8 * layout.monitor as u32 - RUN_FLAGS;
    let [has_ticks, lost, partial, ok] =
        [3, 2, 1, 0].map(|flag| head >> monitor_bits >> flag & 1 == 1);
    let (&top, rest) = bytes.split_off(..layout.value)?.split_first()?;
    let rob = rest.iter().fold(I256::from(top as i8), |high, &byte| high << 8 | I256::from(byte));
    let ticks = if has_ticks { unsigned(bytes.split_off(..size_of::<u32>())?) } else { 1 };
    let monitor = (head % (1 << monitor_bits)) as usize;
    Some(Run { monitor, ticks, reading: Reading { rob, ok, partial }, lost })
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_documented_records_are_what_is_sent_and_read() {
        let size = Size::default();
        let sent = beat(size, Beat { signal: 3, value: -2, ticks: 500, last: true });
        assert_eq!(sent, [0x80, 3, 0xff, 0xff, 0xff, 0xfe, 0, 0, 1, 0xf4]);

        let bytes = [0x10, 5, 0, 0, 0, 9, 0xa0, 99, 0xff, 0xff, 0xff, 0xfe, 0, 0, 1, 0xf4, 0x80, 0];
        let mut bytes = &bytes[..];
        let run = |monitor, ticks, rob: i32, ok, partial| {
            let reading = Reading { rob: rob.into(), ok, partial };
            Some(Run { monitor, ticks, reading, lost: false })
        };
        assert_eq!(take_run(size, &mut bytes), run(5, 1, 9, true, false));
        assert_eq!(take_run(size, &mut bytes), run(99, 500, -2, false, true));
        assert_eq!(take_run(size, &mut bytes), None);
    }

    #[test]
    fn the_widest_words_keep_their_sign() {
        let size = Size::default().with_word_bits(256);
        let sent = beat(size, Beat { value: -1, ..Beat::default() });
        assert_eq!(sent[2..34], [0xff; 32]);
        let bytes = [&[0, 0], &(-I256::MAX).to_be_bytes()[..]].concat();
        assert_eq!(take_run(size, &mut &bytes[..]).unwrap().reading.rob, -I256::MAX);
    }
}
