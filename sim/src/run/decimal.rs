//! Robustness as a plain decimal, written fast.

use std::io::Write;

use ethnum::I256;
use num_bigint::BigUint;

/// Appends the shortest decimal that reads back as `value`, or `inf` or `-inf`.
pub(super) fn write_real(value: f64, out: &mut Vec<u8>) {
    // Ryu writes an exponent outside this range, and `.0` after a whole number.
    if !(1e-5..1e15).contains(&value.abs()) && value != 0.0 {
        write!(out, "{value}").expect("a vector takes any bytes");
    } else if value == value as i64 as f64 {
        out.extend_from_slice(itoa::Buffer::new().format(value as i64).as_bytes());
    } else {
        out.extend_from_slice(ryu::Buffer::new().format_finite(value).as_bytes());
    }
}

/// Appends `code` × 2^−frac_bits, exactly.
pub(super) fn write_fixed(code: I256, frac_bits: i32, out: &mut Vec<u8>) {
    if code.is_negative() {
        out.push(b'-');
    }
    let magnitude = code.unsigned_abs();
    // An odd number of 2^−n has exactly n decimal places, since 2^−n = 5^n × 10^−n.
    let zeros = if magnitude == 0 { frac_bits } else { magnitude.trailing_zeros() as i32 };
    let shift = zeros.min(frac_bits).max(0).unsigned_abs();
    let (magnitude, places) =
        (magnitude >> (shift % 256), (frac_bits - zeros).max(0).unsigned_abs());

    let mut digits = itoa::Buffer::new();
    match u64::try_from(magnitude) {
        Ok(narrow) if frac_bits >= 0 && (places as usize) < POWERS_OF_FIVE.len() => {
            out.extend_from_slice(digits.format(narrow >> places).as_bytes());
            if places > 0 {
                // A leading 1 keeps the fraction's zeros, and then makes way for the point.
                let one = 1 << places;
                let fraction =
                    u128::from(one | (narrow & (one - 1))) * POWERS_OF_FIVE[places as usize];
                let point = out.len();
                out.extend_from_slice(match u64::try_from(fraction) {
                    Ok(short) => digits.format(short).as_bytes(),
                    Err(_) => digits.format(fraction).as_bytes(),
                });
                out[point] = b'.';
            }
        }
        _ => {
            let wide = BigUint::from_bytes_le(&magnitude.to_le_bytes());
            let scaled =
                (wide << frac_bits.min(0).unsigned_abs()) * BigUint::from(5_u8).pow(places);
            let text = scaled.to_string();
            let zeros = "0".repeat((places as usize + 1).saturating_sub(text.len()));
            out.extend_from_slice((zeros + &text).as_bytes());
            if places > 0 {
                out.insert(out.len() - places as usize, b'.');
            }
        }
    }
}

/// As far as 2 × 10^n fits in 128 bits.
const POWERS_OF_FIVE: [u128; 39] = {
    let mut powers = [1; 39];
    let mut n = 1;
    while n < powers.len() {
        powers[n] = 5 * powers[n - 1];
        n += 1;
    }
    powers
};

#[cfg(test)]
mod tests {
    use num_bigint::BigInt;
    use rhomon_compiler::fixed::Format;
    use rhomon_compiler::spec::format_number;

    use super::*;

    fn text(write: impl Fn(&mut Vec<u8>)) -> String {
        let mut out = Vec::new();
        write(&mut out);
        String::from_utf8(out).unwrap()
    }

    #[test]
    fn real_numbers_have_no_exponent() {
        let values = [0.0, -3.0, 0.1, 1e-5, -1.5e-7, 1e15, 2e21, f64::INFINITY, f64::NEG_INFINITY];
        assert_eq!(
            values.map(|value| text(|out| write_real(value, out))).join(" "),
            "0 -3 0.1 0.00001 -0.00000015 1000000000000000 2000000000000000000000 inf -inf"
        );
    }

    #[test]
    fn fixed_numbers_are_exact_at_every_width() {
        let mut random = fastrand::Rng::with_seed(1);
        for _ in 0..5000 {
            let wide = I256::from_words(random.i128(..), random.i128(..));
            let code = (wide >> random.u32(21..256)) << random.u32(0..20);
            let frac_bits = [random.i32(-5..45), random.i32(-300..300)][random.usize(..2)];
            let exact = BigInt::from_signed_bytes_le(&code.to_le_bytes());
            let value = Format { width: 255, signed: true, frac_bits }.value(exact);
            let written = text(|out| write_fixed(code, frac_bits, out));
            assert_eq!(written, format_number(&value), "{code} at {frac_bits}");
        }
    }
}
