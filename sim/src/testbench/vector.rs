//! Tables of bit vectors, as Verilog.

use ethnum::I256;

/// Bits from the lowest up.
#[derive(Clone, Default)]
pub(super) struct Vector {
    width: u32,
    nibbles: Vec<u8>,
}

impl Vector {
    /// Adds the low bits of a number in two's complement.
    pub(super) fn field(mut self, width: u32, value: impl Into<I256>) -> Self {
        let value: I256 = value.into();
        self.nibbles.resize((self.width + width).div_ceil(4) as usize, 0);
        for (bit, place) in (self.width..self.width + width).enumerate() {
            let level = (value >> bit.min(255)).as_u8() & 1;
            self.nibbles[place as usize / 4] |= level << (place % 4);
        }
        self.width += width;
        self
    }

    /// Adds one bit.
    pub(super) fn flag(self, level: bool) -> Self {
        self.field(1, u8::from(level))
    }

    /// Adds `width` bits, of which so many are ones, from the lowest up.
    pub(super) fn ones(self, width: u32, ones: u32) -> Self {
        self.field(ones, -1).field(width - ones, 0)
    }

    /// Adds zeros up to a width.
    pub(super) fn pad_to(self, width: u32) -> Self {
        let spare = width - self.width;
        self.field(spare, 0)
    }

    fn literal(&self) -> String {
        let digits = self.nibbles.iter().rev().filter_map(|&n| char::from_digit(n.into(), 16));
        format!("{}'h{}", self.width, digits.collect::<String>())
    }
}

/// One or more vectors of one width.
pub(super) struct Table {
    /// What a vector holds, from its highest bits down.
    pub legend: String,
    pub rows: Vec<Vector>,
}

impl Table {
    pub(super) fn width(&self) -> u32 {
        self.rows[0].width
    }

    pub(super) fn declaration(&self, name: &str) -> String {
        let (top, last) = (self.width() - 1, self.rows.len() - 1);
        format!("reg [{top}:0] {name} [0:{last}];  // {{{}}}", self.legend)
    }

    pub(super) fn contents(&self, name: &str) -> String {
        let line =
            |(index, row): (usize, &Vector)| format!("    {name}[{index}] = {};\n", row.literal());
        format!(
            "  initial begin\n{}  end\n",
            self.rows.iter().enumerate().map(line).collect::<String>()
        )
    }
}

/// A constant for a port.
pub(super) fn constant(width: u32, code: i128) -> String {
    Vector::default().field(width, code).literal()
}

/// Bits of a vector.
pub(super) fn bits(name: &str, low: u32, width: u32) -> String {
    if width == 1 { format!("{name}[{low}]") } else { format!("{name}[{}:{low}]", low + width - 1) }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn fields_fill_from_the_lowest_bit() {
        let vector = Vector::default().field(6, -2).pad_to(8).flag(true).field(4, 5);
        assert_eq!(vector.literal(), "13'h0b3e");
    }
}
