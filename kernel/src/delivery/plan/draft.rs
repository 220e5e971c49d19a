//! New routes, written out before the old ones go.

use heapless::Vec;

use crate::delivery::problem::{Instance, KindId, NodeId};
use crate::list::List;
use crate::{Error, Memory};

/// No move rebuilds more routes at once.
const MOST_ROUTES: usize = 2;

/// The depots and orders of one or two routes.
#[derive(Default)]
pub struct Draft<'a> {
    pub(super) nodes: List<'a, NodeId>,
    /// Each route's kind, and where its nodes begin.
    routes: Vec<(KindId, usize), MOST_ROUTES>,
}

impl<'a> Draft<'a> {
    pub(super) fn new(instance: &Instance, memory: &mut dyn Memory<'a>) -> Result<Self, Error> {
        Ok(Self { nodes: List::new(memory, 2 * instance.orders().len() + 2)?, routes: Vec::new() })
    }

    pub(super) fn clear(&mut self) {
        self.nodes.clear();
        self.routes.clear();
    }

    /// Begins a route for a vehicle of `kind`.
    pub fn route(&mut self, kind: KindId) -> &mut Self {
        let begun = self.routes.push((kind, self.nodes.len()));
        debug_assert!(begun.is_ok());
        self
    }

    /// Goes on to these depots and orders.
    #[inline]
    pub fn then(&mut self, nodes: impl IntoIterator<Item = NodeId>) -> &mut Self {
        self.nodes.extend(nodes);
        self
    }

    pub(super) fn routes(&self) -> impl Iterator<Item = (KindId, &[NodeId])> {
        self.routes.iter().enumerate().map(|(index, &(kind, start))| {
            let end = self.routes.get(index + 1).map_or(self.nodes.len(), |&(_, next)| next);
            (kind, &self.nodes[start..end])
        })
    }
}
