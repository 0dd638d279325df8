//! Copying the logic node by node, which is how every pass works.

use super::{Edge, Logic, Node, Op, Origin, Role};

/// Where each live node of the old logic went in the new.
#[derive(Default)]
pub(super) struct Images(Vec<Option<Edge>>);

impl Images {
    pub(super) fn of(&self, edge: Edge) -> Edge {
        self.0[edge.node].expect("a live node's operands are live").negated_if(edge.negated)
    }

    pub(super) fn set(&mut self, node: usize, image: Edge) {
        self.0.resize(node, None);
        self.0.push(Some(image));
    }
}

impl Logic {
    /// The nodes that some root reaches, with their indices.
    pub(crate) fn live_nodes(&self) -> impl DoubleEndedIterator<Item = (usize, &Node)> {
        let readers = self.readers();
        self.nodes.iter().enumerate().filter(move |(index, _)| readers[*index] > 0)
    }

    /// A copy in which `replace` builds each live node, from its index and its operator on the
    /// new operands.
    pub(super) fn rewrite(
        &self,
        mut replace: impl FnMut(&mut Self, usize, Op, Origin) -> Edge,
    ) -> Self {
        let mut new = Self::default();
        let mut images = Images::default();
        for (index, &Node { ref op, origin }) in self.live_nodes() {
            let image = replace(&mut new, index, op.map(|edge| images.of(edge)), origin);
            new.inherit(image, origin);
            images.set(index, image);
        }
        new.roots = self.roots.iter().map(|&root| images.of(root)).collect();
        new
    }

    /// Lets `image` stand for whatever the node that it replaces stood for.
    pub(super) fn inherit(&mut self, image: Edge, origin: Origin) {
        if let Role::Whole { negated } = origin.role {
            self.mark_whole(image.negated_if(negated), origin.formula);
        }
    }
}
