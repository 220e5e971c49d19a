//! Statements that compile only while a type has the given shape. A closed type is exhaustive. An
//! open one may gain fields or variants.

macro_rules! implements {
    ($type:ty: $($bound:path),+ $(,)?) => {{
        fn holds<'a, T: ?Sized $(+ $bound)+>() {}
        holds::<$type>();
    }};
}

/// Each field can be moved out, and has exactly this type.
macro_rules! open_struct {
    ($name:ident $(<$($argument:tt),+>)? { $($field:ident: $type:ty),+ $(,)? }) => {
        let _ = |value: $name $(<$($argument),+>)?| {
            let fields = ($(value.$field,)+);
            let _: ($($type,)+) = fields;
        };
    };
}

/// A literal needs no other field.
macro_rules! closed_struct {
    ($name:ident $(<$($argument:tt),+>)? { $($field:ident: $type:ty),+ $(,)? }) => {
        open_struct!($name $(<$($argument),+>)? { $($field: $type),+ });
        let _ = |$($field: $type),+| $name { $($field),+ };
    };
}

macro_rules! variant {
    ($name:ident::$variant:ident) => {
        let _ = |value: &mut $name| *value = $name::$variant;
    };
    ($name:ident::$variant:ident($($type:ty),+)) => {
        let _: fn($($type),+) -> _ = $name::$variant;
    };
    ($name:ident::$variant:ident { $($field:ident: $type:ty),+ }) => {
        let _ = |$($field: $type),+| $name::$variant { $($field),+ };
    };
}

/// Each variant can be written with these fields and no other.
macro_rules! open_enum {
    ($name:ident { $($variant:ident $(($($tuple:tt)+))? $({ $($named:tt)+ })?),+ $(,)? }) => {
        $(variant!($name::$variant $(($($tuple)+))? $({ $($named)+ })?);)+
    };
}

/// A match needs no wildcard.
macro_rules! closed_enum {
    ($name:ident { $($variant:ident $(($($tuple:tt)+))? $({ $($named:tt)+ })?),+ $(,)? }) => {
        open_enum!($name { $($variant $(($($tuple)+))? $({ $($named)+ })?),+ });
        let _ = |value: $name| match value {
            $($name::$variant { .. } => {})+
        };
    };
}
