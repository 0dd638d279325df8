//! A layered drawing of an acyclic graph, after Sugiyama: layers, then order, then position.

use std::collections::BTreeMap;

/// Between neighbouring boxes. A wire needs half as much.
const SPACING: f64 = 24.0;
/// The least room for wires between two layers.
const CHANNEL: f64 = 38.0;
const SWEEPS: usize = 12;

/// A box to place.
pub(super) struct Node {
    pub width: f64,
    pub height: f64,
    /// Earlier nodes, each once.
    pub operands: Vec<usize>,
}

/// A box, or a wire's way through a layer.
#[derive(Clone, Default)]
pub(super) struct Slot {
    /// The node that stands here, or whose wire passes.
    pub node: usize,
    /// The middle.
    pub x: f64,
    /// The top of the layer.
    pub top: f64,
    /// The bottom of the layer.
    pub bottom: f64,
    /// Slots of the layer above that lead here.
    pub above: Vec<usize>,
    /// Slots of the layer below that this leads to.
    pub below: Vec<usize>,
    /// 0 for a wire.
    width: f64,
}

/// A finished drawing. Slot i holds node i, and the rest are wires.
pub(super) struct Layout {
    pub slots: Vec<Slot>,
    pub width: f64,
    pub height: f64,
    layers: Vec<Vec<usize>>,
}

impl Layout {
    pub(super) fn new(nodes: &[Node]) -> Self {
        let mut layout = Self::in_layers(nodes);
        layout.untangle();
        layout.place_across();
        layout.place_down(nodes);
        layout
    }

    /// Gives each node a slot, and one more in each layer that its wire passes.
    fn in_layers(nodes: &[Node]) -> Self {
        let depths = depths(nodes);
        let slot = |node, width| Slot { node, width, ..Slot::default() };
        let mut slots: Vec<_> = nodes.iter().enumerate().map(|(i, n)| slot(i, n.width)).collect();
        let mut layers = vec![Vec::new(); depths.iter().max().map_or(0, |depth| depth + 1)];
        let mut wires = BTreeMap::new();
        for (user, node) in nodes.iter().enumerate() {
            for &operand in &node.operands {
                let mut from = operand;
                let passed =
                    layers.iter_mut().enumerate().take(depths[user]).skip(depths[operand] + 1);
                for (depth, layer) in passed {
                    from = *wires.entry((operand, depth)).or_insert_with(|| {
                        let wire = slots.len();
                        slots.push(slot(operand, 0.0));
                        layer.push(wire);
                        link(&mut slots, from, wire);
                        wire
                    });
                }
                link(&mut slots, from, user);
            }
            layers[depths[user]].push(user);
        }
        Self { slots, width: 0.0, height: 0.0, layers }
    }

    /// Sorts each layer by where its neighbours are, and keeps the order with fewest crossings.
    fn untangle(&mut self) {
        (0..self.layers.len()).for_each(|depth| self.number(depth));
        let mut best = (self.crossings(), self.layers.clone());
        for sweep in 0..SWEEPS {
            let downward = sweep % 2 == 1;
            for depth in self.sweep(downward) {
                let slots = &self.slots;
                let key = |&slot: &usize| {
                    let Slot { above, below, x, .. } = &slots[slot];
                    let neighbours = if downward { above } else { below };
                    let sum: f64 = neighbours.iter().map(|&other| slots[other].x).sum();
                    if neighbours.is_empty() { *x } else { sum / neighbours.len() as f64 }
                };
                self.layers[depth].sort_by(|a, b| key(a).total_cmp(&key(b)));
                self.number(depth);
            }
            let crossings = self.crossings();
            if crossings < best.0 {
                best = (crossings, self.layers.clone());
            }
        }
        self.layers = best.1;
    }

    fn sweep(&self, downward: bool) -> impl Iterator<Item = usize> + use<> {
        let count = self.layers.len();
        (0..count).map(move |step| if downward { step } else { count - 1 - step })
    }

    /// Spreads a layer evenly between 0 and 1.
    fn number(&mut self, depth: usize) {
        let layer = &self.layers[depth];
        for (rank, &slot) in layer.iter().enumerate() {
            self.slots[slot].x = (rank as f64 + 0.5) / layer.len() as f64;
        }
    }

    fn crossings(&self) -> usize {
        let below_layer = |layer: &Vec<usize>| {
            let mut ends: Vec<f64> = Vec::new();
            let mut count = 0;
            for &slot in layer {
                let new = self.slots[slot].below.iter().map(|&end| self.slots[end].x);
                count +=
                    new.clone().map(|x| ends.iter().filter(|&&old| old > x).count()).sum::<usize>();
                ends.extend(new);
            }
            count
        };
        self.layers.iter().map(below_layer).sum()
    }

    fn place_across(&mut self) {
        for sweep in 0..4 * SWEEPS {
            self.sweep(sweep % 2 == 1).for_each(|depth| self.settle(depth));
        }
        let left = self.slots.iter().map(|slot| slot.x - slot.width / 2.0).fold(f64::MAX, f64::min);
        for slot in &mut self.slots {
            slot.x = (slot.x - left).round();
            self.width = self.width.max(slot.x + slot.width / 2.0);
        }
    }

    /// Moves a layer's slots as near their neighbours as their order and sizes allow. With the
    /// sizes taken out, that is isotonic regression, solved by pooling adjacent violators.
    fn settle(&mut self, depth: usize) {
        struct Pool {
            moment: f64,
            weight: f64,
            slots: usize,
        }
        let mut pools: Vec<Pool> = Vec::new();
        let mut offsets = Vec::new();
        let mut edge = 0.0;
        for slot in self.layers[depth].iter().map(|&slot| &self.slots[slot]) {
            let room = if slot.width > 0.0 { slot.width + SPACING } else { SPACING / 2.0 };
            let offset = edge + room / 2.0;
            offsets.push(offset);
            edge += room;
            // A faint pull to the middle keeps unconnected parts together.
            let mut pool = Pool { moment: -0.001 * offset, weight: 0.001, slots: 1 };
            for other in slot.above.iter().chain(&slot.below).map(|&other| &self.slots[other]) {
                // A long wire reads best when straight.
                let weight = if slot.width + other.width == 0.0 { 4.0 } else { 1.0 };
                pool.moment += weight * (other.x - offset);
                pool.weight += weight;
            }
            while let Some(last) =
                pools.pop_if(|last| last.moment / last.weight > pool.moment / pool.weight)
            {
                pool.moment += last.moment;
                pool.weight += last.weight;
                pool.slots += last.slots;
            }
            pools.push(pool);
        }
        let shifts = pools
            .iter()
            .flat_map(|pool| std::iter::repeat_n(pool.moment / pool.weight, pool.slots));
        for ((&slot, offset), shift) in self.layers[depth].iter().zip(offsets).zip(shifts) {
            self.slots[slot].x = offset + shift;
        }
    }

    fn place_down(&mut self, nodes: &[Node]) {
        let mut top = 0.0;
        for layer in &self.layers {
            let boxes = layer.iter().filter_map(|&slot| nodes.get(slot));
            self.height = top + boxes.map(|node| node.height).fold(0.0, f64::max);
            let mut longest_run: f64 = 0.0;
            for &slot in layer {
                (self.slots[slot].top, self.slots[slot].bottom) = (top, self.height);
                for &end in &self.slots[slot].below {
                    longest_run = longest_run.max((self.slots[end].x - self.slots[slot].x).abs());
                }
            }
            // Wires that run far sideways need more room to stay apart.
            top = self.height + CHANNEL + (longest_run / 16.0).min(3.0 * CHANNEL).round();
        }
    }
}

fn link(slots: &mut [Slot], from: usize, to: usize) {
    slots[from].below.push(to);
    slots[to].above.push(from);
}

/// Each node's layer: as early as it can be if nothing reads it, and otherwise as late.
fn depths(nodes: &[Node]) -> Vec<usize> {
    let mut depths: Vec<usize> = Vec::new();
    for node in nodes {
        depths.push(node.operands.iter().map(|&operand| depths[operand] + 1).max().unwrap_or(0));
    }
    let mut latest = vec![None; nodes.len()];
    for (index, node) in nodes.iter().enumerate().rev() {
        depths[index] = latest[index].unwrap_or(depths[index]);
        for &operand in &node.operands {
            let above = depths[index] - 1;
            latest[operand] = Some(above.min(latest[operand].unwrap_or(above)));
        }
    }
    depths
}

#[cfg(test)]
mod tests {
    use super::*;

    fn lay_out(operands: impl Iterator<Item = Vec<usize>>) -> Layout {
        let node = |operands| Node { width: 100.0, height: 40.0, operands };
        Layout::new(&operands.map(node).collect::<Vec<_>>())
    }

    #[test]
    fn nothing_overlaps_and_wires_run_downward() {
        let layout = lay_out((0..60).map(|i| if i < 5 { vec![] } else { vec![i % 5, i * 3 / 4] }));
        for (index, a) in layout.slots.iter().enumerate() {
            for b in layout.slots[..index].iter().filter(|b| b.top == a.top) {
                assert!((a.x - b.x).abs() > (a.width + b.width) / 2.0);
            }
            assert!(a.below.iter().all(|&end| layout.slots[end].top > a.bottom));
            assert!(a.x - a.width / 2.0 >= 0.0 && a.x + a.width / 2.0 <= layout.width);
        }
    }

    #[test]
    fn a_shuffled_tree_has_no_crossing() {
        let joins = [vec![0, 2], vec![1, 3], vec![4, 5]];
        assert_eq!(lay_out(std::iter::repeat_n(vec![], 4).chain(joins)).crossings(), 0);
    }
}
