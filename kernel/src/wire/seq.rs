use serde::ser::{Error, SerializeTuple};
use serde::{Deserialize, Deserializer, Serialize, Serializer};

/// A list in a message: a slice when it is sent, and still packed in its frame when it arrives.
/// On the wire it is its length, its size in bytes, and its items.
#[derive(Clone, Copy, Debug)]
pub struct Seq<'a, T> {
    items: &'a [T],
    packed: &'a [u8],
    len: usize,
}

impl<'a, T> From<&'a [T]> for Seq<'a, T> {
    fn from(items: &'a [T]) -> Self {
        Self { items, packed: &[], len: items.len() }
    }
}

impl<T> Default for Seq<'_, T> {
    fn default() -> Self {
        Self { items: &[], packed: &[], len: 0 }
    }
}

impl<'a, T: Copy + Deserialize<'a>> Seq<'a, T> {
    /// The number of items.
    pub fn len(&self) -> usize {
        self.len
    }

    /// Whether there are none.
    pub fn is_empty(&self) -> bool {
        self.len == 0
    }

    /// The items.
    pub fn iter(&self) -> impl Iterator<Item = T> + use<'a, T> {
        let mut packed = self.packed;
        let unpacked = core::iter::from_fn(move || {
            postcard::take_from_bytes(packed).ok().map(|(item, rest)| {
                packed = rest;
                item
            })
        });
        self.items.iter().copied().chain(unpacked).take(self.len)
    }
}

impl<'a, T: Copy + Serialize + Deserialize<'a>> Serialize for Seq<'a, T> {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        let size: Result<usize, _> =
            self.iter().map(|item| postcard::experimental::serialized_size(&item)).sum();
        let mut tuple = serializer.serialize_tuple(2 + self.len)?;
        tuple.serialize_element(&self.len)?;
        tuple.serialize_element(&size.map_err(S::Error::custom)?)?;
        self.iter().try_for_each(|item| tuple.serialize_element(&item))?;
        tuple.end()
    }
}

impl<'de: 'a, 'a, T: Copy + Deserialize<'a>> Deserialize<'de> for Seq<'a, T> {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        let (len, packed) = <(usize, &[u8])>::deserialize(deserializer)?;
        let seq = Self { items: &[], packed, len };
        // Checked once here, so that a list can never come out shorter than it claims.
        if len <= packed.len() && seq.iter().count() == len {
            Ok(seq)
        } else {
            Err(serde::de::Error::custom("a list is cut short"))
        }
    }
}
