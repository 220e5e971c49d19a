//! Indices that know which table they belong to.

use core::marker::PhantomData;
use core::ops::Range;

use bytemuck::{Pod, Zeroable};

/// A 16-bit index.
pub(crate) trait Id: Pod + Ord {
    fn new(index: usize) -> Self;
    fn index(self) -> usize;
}

impl Id for u16 {
    #[inline]
    fn new(index: usize) -> Self {
        index as u16
    }

    #[inline]
    fn index(self) -> usize {
        self.into()
    }
}

/// Declares an [`Id`].
macro_rules! id {
    ($(#[$doc:meta])* $name:ident) => {
        $(#[$doc])*
        #[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, bytemuck::Pod, bytemuck::Zeroable)]
        #[repr(transparent)]
        pub(crate) struct $name(pub u16);

        impl $crate::id::Id for $name {
            #[inline]
            fn new(index: usize) -> Self {
                Self(index as u16)
            }

            #[inline]
            fn index(self) -> usize {
                self.0.into()
            }
        }
    };
}
pub(crate) use id;

/// An `Option` of an [`Id`] that a table can hold. Nothing sorts last.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Pod, Zeroable)]
#[repr(transparent)]
pub(crate) struct Maybe<I>(I);

impl<I: Id> Maybe<I> {
    #[inline]
    pub fn none() -> Self {
        Self(I::new(u16::MAX.into()))
    }

    #[inline]
    pub fn some(id: I) -> Self {
        Self(id)
    }

    #[inline]
    pub fn is_some(self) -> bool {
        self != Self::none()
    }

    #[inline]
    pub fn get(self) -> Option<I> {
        self.is_some().then_some(self.0)
    }
}

impl<I: Id> From<Option<I>> for Maybe<I> {
    fn from(id: Option<I>) -> Self {
        id.map_or(Self::none(), Self)
    }
}

/// A `bool` that a table can hold.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Pod, Zeroable)]
#[repr(transparent)]
pub(crate) struct Flag(u16);

impl Flag {
    #[inline]
    pub fn is_set(self) -> bool {
        self.0 != 0
    }
}

impl From<bool> for Flag {
    fn from(set: bool) -> Self {
        Self(set.into())
    }
}

/// A range of consecutive [`Id`]s.
#[derive(Clone, Debug)]
pub(crate) struct Ids<I>(Range<usize>, PhantomData<I>);

impl<I: Id> Ids<I> {
    #[inline]
    pub fn new(indices: Range<usize>) -> Self {
        Self(indices, PhantomData)
    }

    #[inline]
    pub fn contains(&self, id: I) -> bool {
        self.0.contains(&id.index())
    }
}

impl<I: Id> Iterator for Ids<I> {
    type Item = I;

    #[inline]
    fn next(&mut self) -> Option<I> {
        self.0.next().map(I::new)
    }

    #[inline]
    fn nth(&mut self, skipped: usize) -> Option<I> {
        self.0.nth(skipped).map(I::new)
    }

    #[inline]
    fn size_hint(&self) -> (usize, Option<usize>) {
        self.0.size_hint()
    }
}

impl<I: Id> ExactSizeIterator for Ids<I> {}

/// Some consecutive items of a table.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Pod, Zeroable)]
#[repr(C)]
pub(crate) struct Span {
    start: u32,
    end: u32,
}

impl Span {
    pub fn new(range: Range<usize>) -> Self {
        Self { start: range.start as u32, end: range.end as u32 }
    }

    #[inline]
    pub fn range(self) -> Range<usize> {
        self.start as usize..self.end as usize
    }

    #[inline]
    pub fn of<T>(self, items: &[T]) -> &[T] {
        &items[self.range()]
    }

    /// Takes in one more item, and returns its index.
    pub fn grow(&mut self) -> usize {
        self.end += 1;
        self.end as usize - 1
    }

    /// Empties the spans and sets them apart, so that each can grow to its length again. Returns the
    /// sum of the lengths.
    pub fn allot<'s>(spans: impl Iterator<Item = &'s mut Self>) -> usize {
        spans.fold(0, |start, span| start + core::mem::replace(span, Self::new(start..start)).range().len())
    }
}
