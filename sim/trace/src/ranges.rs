//! The inputs that the error bound is promised for.

use rhomon_compiler::fixed::Format;
use rhomon_compiler::spec::Spec;

use super::port::covered_range;
use super::quantizer::Quantizer;

/// The values for which the error bound holds: each input's declared range, or else its port's.
#[derive(Clone, Debug)]
pub struct Ranges(Vec<(f64, f64)>);

impl Ranges {
    /// The ranges of [`Spec::inputs`], whose ports have these formats.
    pub fn new(spec: &Spec, formats: &[Format]) -> Self {
        let range = |(input, &format)| covered_range(input, Quantizer::new(format));
        Self(spec.inputs.iter().zip(formats).map(range).collect())
    }

    /// Whether the error bound covers this value of `Spec::inputs[input]`.
    pub fn contains(&self, input: usize, value: f64) -> bool {
        let (low, high) = self.0[input];
        low <= value && value <= high
    }
}
