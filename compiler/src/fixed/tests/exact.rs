//! Predicates in exact arithmetic, straight from their definitions. The end-to-end tests use this
//! file too.

use num_bigint::BigInt;
use num_traits::{Signed, Zero};

use super::{Comparison, Expr, ExprId, HalfSpace, Predicate, Rational, Spec};

/// The fractional bits of an irrational root.
const ROOT_BITS: u32 = 192;

/// The robustness and the verdict at the last of `samples`, which each hold every input's value.
pub(crate) fn robustness(
    spec: &Spec,
    predicate: &Predicate,
    samples: &[Vec<Rational>],
) -> (Rational, bool) {
    let of = |id: &ExprId| value(spec, *id, samples);
    match predicate {
        Predicate::Flag(_) => unreachable!("a flag has no arithmetic"),
        Predicate::Compare(a, comparison, b) => {
            let (a, b) = (of(a), of(b));
            match comparison {
                Comparison::Greater => (&a - &b, a > b),
                Comparison::GreaterOrEqual => (&a - &b, a >= b),
                Comparison::Less => (&b - &a, a < b),
                Comparison::LessOrEqual => (&b - &a, a <= b),
                Comparison::Equal => (-(&a - &b).abs(), a == b),
                Comparison::NotEqual => ((&a - &b).abs(), a != b),
            }
        }
        Predicate::Within { value, low, high } => {
            let margin = (of(value) - of(low)).min(of(high) - of(value));
            (margin.clone(), !margin.is_negative())
        }
        Predicate::Inside(faces) => distance(faces, of),
    }
}

/// Whether the robustness is within `bound` of the truth, but for this file's own rounded roots.
pub(crate) fn is_within(computed: &Rational, truth: &Rational, bound: f64) -> bool {
    (computed - truth).abs() <= Rational::from_float(bound * (1.0 + 1e-14)).unwrap()
}

fn distance(faces: &[HalfSpace], of: impl Fn(&ExprId) -> Rational) -> (Rational, bool) {
    let dot = |a: &HalfSpace, b: &HalfSpace| -> Rational {
        let pairs = a.normal.iter().flat_map(|a| b.normal.iter().map(move |b| (a, b)));
        pairs.filter(|(a, b)| a.0 == b.0).map(|(a, b)| &a.1 * &b.1).sum()
    };
    let parallel = |a, b| dot(a, b) * dot(a, b) == dot(a, a) * dot(b, b);
    let depth = |face: &HalfSpace| {
        let height: Rational = face.normal.iter().map(|(id, c)| c * of(id)).sum();
        (of(&face.bound) - height) / root(&dot(face, face))
    };
    let depths: Vec<_> = faces.iter().map(depth).collect();
    let inside =
        faces.iter().zip(&depths).all(|(f, d)| d.is_positive() || d.is_zero() && !f.strict);
    let least = depths.iter().min().unwrap().clone();
    let is_box = faces.iter().all(|a| faces.iter().all(|b| parallel(a, b) || dot(a, b).is_zero()));
    if !(is_box && least.is_negative()) {
        return (least, inside);
    }
    let is_worst_on_axis = |&i: &usize| {
        (0..faces.len())
            .all(|j| !parallel(&faces[i], &faces[j]) || (&depths[i], i) <= (&depths[j], j))
    };
    let violated = (0..faces.len()).filter(|&i| depths[i].is_negative()).filter(is_worst_on_axis);
    (-root(&violated.map(|i| &depths[i] * &depths[i]).sum()), false)
}

fn value(spec: &Spec, id: ExprId, samples: &[Vec<Rational>]) -> Rational {
    let of = |id: &ExprId| value(spec, *id, samples);
    match &spec[id].expr {
        Expr::Const(number) => number.clone(),
        Expr::Input(input) => samples[samples.len() - 1][input.0].clone(),
        Expr::Neg(a) => -of(a),
        Expr::Add(a, b) => of(a) + of(b),
        Expr::Sub(a, b) => of(a) - of(b),
        Expr::Mul(a, b) => of(a) * of(b),
        Expr::Div(a, divisor) => of(a) / divisor,
        Expr::Abs(a) => of(a).abs(),
        Expr::Min(a, b) => of(a).min(of(b)),
        Expr::Max(a, b) => of(a).max(of(b)),
        Expr::Sqrt(a) => root(&of(a)),
        Expr::Pow(a, exponent) => of(a).pow(*exponent as i32),
        Expr::Norm(parts) => root(&parts.iter().map(|part| of(part).pow(2)).sum()),
        Expr::Prev(a) => value(spec, *a, &samples[..(samples.len() - 1).max(1)]),
    }
}

/// Exact where the root is rational: √(n/d) = √(nd) / d.
fn root(square: &Rational) -> Rational {
    let product = (square.numer() * square.denom()).max(BigInt::zero());
    let fine: BigInt = product << (2 * ROOT_BITS);
    Rational::new(fine.sqrt(), square.denom() << ROOT_BITS)
}
