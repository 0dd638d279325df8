//! Values in memory, as a caller may have them.

/// A signal's value at one sample.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub enum Value {
    /// A finite number.
    Float(f64),
    /// A whole number, which reaches a port with every digit. A `bool` is 0 or 1.
    Integer(i128),
    /// A name of an enum.
    Name(String),
}

macro_rules! value_from {
    ($variant:ident: $($type:ty),*) => {$(
        impl From<$type> for Value {
            fn from(value: $type) -> Self {
                Self::$variant(value.into())
            }
        }
    )*};
}

value_from!(Float: f32, f64);
value_from!(Integer: bool, i32, u32, i64, u64, i128);
value_from!(Name: &str, String);

/// The values of a column.
#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub enum Values<'a> {
    /// Finite numbers, which are the fastest to read.
    Floats(&'a [f64]),
    /// Whole numbers.
    Integers(&'a [i64]),
    /// Times. Only the time column may have them.
    Nanoseconds(&'a [i64]),
    /// Values of any kind.
    Mixed(&'a [Value]),
}

/// A column that [`Columns`](crate::Columns) reads where it is, without a copy.
pub trait Array: Send + Sync + 'static {
    /// How many values it has.
    fn rows(&self) -> usize;

    /// The same values at each call, or why it cannot give them. It is called often, and only for
    /// a column that is read. So a conversion can wait for the first call.
    fn values(&self) -> Result<Values<'_>, String>;
}

macro_rules! array {
    ($($type:ty: $variant:ident),*) => {$(
        impl Array for Vec<$type> {
            fn rows(&self) -> usize {
                self.len()
            }

            fn values(&self) -> Result<Values<'_>, String> {
                Ok(Values::$variant(self))
            }
        }
    )*};
}

array!(f64: Floats, i64: Integers, Value: Mixed);

impl Values<'_> {
    pub(crate) fn len(self) -> usize {
        match self {
            Self::Floats(values) => values.len(),
            Self::Integers(values) | Self::Nanoseconds(values) => values.len(),
            Self::Mixed(values) => values.len(),
        }
    }
}
