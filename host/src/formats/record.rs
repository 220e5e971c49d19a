//! How the objects of JSON files are declared.

/// Declares a record whose keys after the `;` may be absent, and are not written if they are.
macro_rules! record {
    ($name:ident {
        $($required:ident: $required_type:ty),*; $($(#[$attribute:meta])* $key:ident: $type:ty),* $(,)?
    }) => {
        #[derive(Clone, Debug, Default, PartialEq, serde::Deserialize, serde::Serialize)]
        #[serde(deny_unknown_fields, expecting = "an object")]
        pub(crate) struct $name {
            $(pub $required: $required_type,)*
            $($(#[$attribute])* #[serde(skip_serializing_if = "Option::is_none")] pub $key: Option<$type>,)*
        }
    };
}
pub(crate) use record;
