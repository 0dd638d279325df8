//! A robustness in another format, as an expression on its ones' complement code.

use num_bigint::BigInt;
use rhomon_hdl::netlist::Expr;

/// −∞ where `sign` is set, and +∞ elsewhere.
pub(super) fn infinity(sign: &Expr, width: u32) -> Expr {
    if width == 1 {
        sign.clone()
    } else {
        Expr::concat([sign.clone(), sign.not().repeat(width - 1)])
    }
}

/// In ones' complement, new bits on either side are copies of the sign.
pub(super) fn rescaled(code: &Expr, extra_frac_bits: u32, width: u32) -> Expr {
    let finer = match extra_frac_bits {
        0 => code.clone(),
        _ => Expr::concat([code.clone(), code.sign().repeat(extra_frac_bits)]),
    };
    if width >= finer.width() {
        finer.resize(width, true)
    } else {
        sign_and_low_bits(&finer, width)
    }
}

fn sign_and_low_bits(code: &Expr, width: u32) -> Expr {
    if width == 1 { code.sign() } else { Expr::concat([code.sign(), code.slice(0, width - 1)]) }
}

/// The code at `width` bits, or ±∞ where it does not fit.
pub(super) fn clipped(code: &Expr, width: u32) -> Expr {
    if width == 1 || width == code.width() {
        return sign_and_low_bits(code, width);
    }
    let dropped = code.slice(width - 1, code.width() - width);
    let fits = dropped.equals(&code.sign().repeat(dropped.width()));
    fits.select(&sign_and_low_bits(code, width), &infinity(&code.sign(), width))
}

/// Like [`rescaled`], for a code that may be ±∞.
pub(super) fn widened(code: &Expr, extra_frac_bits: u32, width: u32) -> Expr {
    let least = BigInt::from(1) << (code.width() - 1);
    let is_infinite = code.is(least.clone()).or(&code.is(least - 1));
    is_infinite.select(&infinity(&code.sign(), width), &rescaled(code, extra_frac_bits, width))
}
