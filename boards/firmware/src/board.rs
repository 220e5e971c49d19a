use crate::link::Link;
use crate::second_core::SecondCore;
use crate::stack::Stack;

/// What the service needs of a chip.
pub struct Board<'a> {
    /// For `Hello`.
    pub name: &'static str,
    /// Where requests come from.
    pub link: &'a mut dyn Link,
    /// Milliseconds since any moment. It may wrap round.
    pub clock: &'a dyn Fn() -> u32,
    /// Core 1.
    pub second_core: &'a SecondCore,
    /// The stacks of both cores.
    pub stacks: [Stack; 2],
}
