//! A caller that depends on every detail of the released types that cannot grow. It has only to
//! compile. If it does not, a user's program would not either: undo the change, and leave this be.

/// Matches each enum with no wildcard, and builds each variant that has fields.
macro_rules! enums {
    ($($($path:ident)::+ {$(
        $variant:ident $(($($item:ty),+))? $({ $($field:ident: $type:ty),+ })?
    ),+ $(,)?})+) => {$(
        const _: fn() = || {
            use $($path)::+ as Released;
            match $crate::caller::any::<Released>() {
                $(Released::$variant { .. } => {})+
            }
            $(
                $(let _ = Released::$variant($($crate::caller::any::<$item>()),+);)?
                $(let _ = Released::$variant { $($field: $crate::caller::any::<$type>()),+ };)?
            )+
        };
    )+};
}

/// Builds each struct from all its fields.
macro_rules! structs {
    ($($($path:ident)::+ { $($field:tt: $type:ty),+ $(,)? })+) => {$(
        const _: fn() = || {
            let _ = $($path)::+ { $($field: $crate::caller::any::<$type>()),+ };
        };
    )+};
}

mod compiler;
mod flow;
mod hdl;
mod sim;

fn any<T>() -> T {
    unreachable!("the caller is never run")
}
