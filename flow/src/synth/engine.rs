//! Where an engine's memories go on a device.

use std::cmp::Reverse;

use rhomon_compiler::manifest::Manifest;
use rhomon_hdl::engine::Size;

use super::Device;

/// The words and the width of one single-port RAM of the iCE40 UltraPlus.
const SINGLE_PORT_WORDS: u32 = 16_384;
const SINGLE_PORT_BITS: u32 = 16;

/// The size of the engine in a design, if it has one.
pub(super) fn size(manifest: &Manifest) -> Option<Size> {
    let engine = manifest.engine.as_ref()?;
    let size = Size::default().with_word_bits(engine.value_bits);
    Some(size.with_program_words(engine.program_words).with_rows(engine.rows))
}

/// An engine's rows are two memories, each of which lies whole in one kind of RAM.
pub(super) struct RowMemories {
    /// The instances that go into single-port RAM.
    pub(super) single_port: Vec<&'static str>,
    /// Their bits.
    pub(super) single_port_bits: u64,
}

impl RowMemories {
    /// Fills the device's single-port RAMs, the wider memory first.
    pub(super) fn on(device: Device, size: Size) -> Self {
        let mut memories =
            [("values", size.word_bits()), ("times", size.row_bits() - size.word_bits())];
        memories.sort_by_key(|&(_, width)| Reverse(width));
        let mut placed = Self { single_port: Vec::new(), single_port_bits: 0 };
        let mut free = device.single_port_rams();
        for (name, width) in memories {
            let rams = width.div_ceil(SINGLE_PORT_BITS) * size.rows().div_ceil(SINGLE_PORT_WORDS);
            if let Some(left) = free.checked_sub(rams.into()) {
                free = left;
                placed.single_port.push(name);
                placed.single_port_bits += u64::from(width) * u64::from(size.rows());
            }
        }
        placed
    }
}

/// The most rows, as a power of two below the present number, with which the engine's memories and
/// `other_bits` more fit the device's RAM.
pub(super) fn rows_that_fit(device: Device, size: Size, other_bits: u64) -> Option<u32> {
    // Words of 32 bits leave a block's parity bits unused.
    let room = device.capacity()?.ram_blocks << device.family().block_bits().ilog2();
    let fits = |&rows: &u32| {
        let size = size.with_rows(rows);
        size.ram_bits() + other_bits - RowMemories::on(device, size).single_port_bits <= room
    };
    let powers = Size::ROWS.start().ilog2()..=(size.rows() - 1).ilog2();
    powers.rev().map(|power| 1 << power).find(fits)
}
