//! Curves that can be thinned without losing a spike.

use std::ops::Range;

/// Where the next values go.
#[derive(Clone, Copy)]
pub(super) struct Position<'a> {
    /// Each value's samples.
    pub(super) rows: &'a [Range<u64>],
    /// The samples to a point, a power of two.
    pub(super) stride: u64,
}

impl Position<'_> {
    /// For each row, whether it adds to the latest point, and how many points there are after it.
    fn points(self) -> impl Iterator<Item = (bool, usize)> {
        let (within, shift) = (self.stride - 1, self.stride.ilog2());
        let points = move |row: &Range<u64>| {
            (row.start & within != 0, ((row.end + within) >> shift) as usize)
        };
        self.rows.iter().map(points)
    }
}

/// The least and the greatest value at each point. NaN stands for no value.
#[derive(Default)]
pub(super) struct Series {
    low: Vec<f64>,
    /// Empty while each point is one sample.
    high: Vec<f64>,
}

impl Series {
    pub(super) fn extend(&mut self, at: Position, values: impl Iterator<Item = f64>) {
        for (value, (joins, points)) in values.zip(at.points()) {
            if joins && let Some((low, high)) = self.low.last_mut().zip(self.high.last_mut()) {
                (*low, *high) = (low.min(value), high.max(value));
            }
            self.low.resize(points, value);
            if at.stride > 1 {
                self.high.resize(points, value);
            }
        }
    }

    /// Joins the points in pairs.
    pub(super) fn halve(&mut self) {
        self.high = pairs(if self.high.is_empty() { &self.low } else { &self.high }, f64::max);
        self.low = pairs(&self.low, f64::min);
    }

    /// The lows and then any highs, as little-endian floats of this many bytes.
    pub(super) fn bytes(&self, width: usize) -> Vec<u8> {
        let values = self.low.iter().chain(&self.high);
        match width {
            4 => values.flat_map(|&value| (value as f32).to_le_bytes()).collect(),
            _ => values.flat_map(|value| value.to_le_bytes()).collect(),
        }
    }

    /// 4 if single floats keep every whole number, every sign and a millionth of the span; else 8.
    pub(super) fn width(&self) -> usize {
        let finite =
            || self.low.iter().chain(&self.high).copied().filter(|value| value.is_finite());
        let span = finite().fold(f64::MIN, f64::max) - finite().fold(f64::MAX, f64::min);
        let fits = |value: f64| {
            let error = (f64::from(value as f32) - value).abs();
            error == 0.0 || error <= span.min(value.abs()) * 1e-6 && value.abs() < 1e6
        };
        if finite().all(fits) { 4 } else { 8 }
    }
}

/// What happened at each point, as bits. `page/series.js` has the same ones.
#[derive(Default)]
pub(super) struct Marks(pub(super) Vec<u8>);

impl Marks {
    const VIOLATED: u8 = 1;
    const UNDECIDED: u8 = 2;
    pub(super) const MISMATCH: u8 = 4;
    pub(super) const EXCUSED: u8 = 8;
    pub(super) const LOST: u8 = 16;

    pub(super) fn of_false_result(is_undecided: bool) -> u8 {
        if is_undecided { Self::UNDECIDED } else { Self::VIOLATED }
    }

    pub(super) fn extend(&mut self, at: Position, marks: impl Iterator<Item = u8>) {
        for (mark, (joins, points)) in marks.zip(at.points()) {
            if joins && let Some(last) = self.0.last_mut() {
                *last |= mark;
            }
            self.0.resize(points, mark);
        }
    }

    pub(super) fn halve(&mut self) {
        self.0 = pairs(&self.0, |a, b| a | b);
    }
}

fn pairs<T: Copy>(values: &[T], join: impl Fn(T, T) -> T) -> Vec<T> {
    values.chunks(2).map(|pair| join(pair[0], pair[pair.len() - 1])).collect()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn each_point_keeps_the_extremes_of_its_samples_whenever_it_is_thinned() {
        let mut random = fastrand::Rng::with_seed(1);
        let mark = |value: &f64| u8::from(*value > 0.49);
        let (mut series, mut marks) = (Series::default(), Marks::default());
        let (mut values, mut stride) = (Vec::new(), 1);
        for _ in 0..4 {
            let levels: Vec<f64> = (0..301).map(|_| random.f64() - 0.5).collect();
            let mut rows = Vec::new();
            for &level in &levels {
                let start = values.len();
                values.resize(start + if random.bool() { 1 } else { random.usize(1..40) }, level);
                rows.push(start as u64..values.len() as u64);
            }
            let at = Position { rows: &rows, stride };
            series.extend(at, levels.iter().copied());
            marks.extend(at, levels.iter().map(mark));
            series.halve();
            marks.halve();
            stride *= 2;
        }
        let points = values.chunks(stride as usize);
        let extremes =
            |pick| points.clone().flat_map(move |point| point.iter().copied().reduce(pick));
        assert!(extremes(f64::min as fn(f64, f64) -> f64).eq(series.low));
        assert!(extremes(f64::max).eq(series.high));
        assert!(points.flat_map(|point| point.iter().map(mark).max()).eq(marks.0));
    }

    #[test]
    fn single_floats_are_used_only_where_they_hide_nothing() {
        let width = |low: &[f64]| Series { low: low.to_vec(), high: Vec::new() }.width();
        assert_eq!(width(&[0.1, -0.3, f64::INFINITY, f64::NAN]), 4);
        for hidden in [[1_000.0, 1_000.000_01], [0.0, 16_777_217.0], [1.0, -1e-60], [0.0, 1e300]] {
            assert_eq!(width(&hidden), 8);
        }
    }
}
