//! Hands the settled values to the event model, which finds the best case in time that does not
//! go with the samples that never came.

use super::settled::Settled;
use crate::events::Network;
use crate::feed::Numbers;
use crate::graph::Graph;
use crate::runs::Runs;
use crate::value::Bounds;

/// As [`Network::outlook`].
pub(super) fn outlook<N: Numbers>(graph: &Graph, settled: &Settled<N>) -> Network<Bounds<bool>> {
    let known = |value| Bounds::exactly(N::holds(value));
    let nodes = (0..graph.nodes.len()).map(|id| {
        let series = settled.series(id);
        let mut values = Runs::starting_at(series.first);
        series.values.iter().for_each(|&value| values.push(values.end() + 1, known(value)));
        let mut covered = None;
        settled.operator(id).recall(|sample, held, reached| {
            let covered = covered.get_or_insert_with(|| Runs::starting_at(sample));
            covered.push(sample + 1, (known(held), known(reached)));
        });
        (values, covered.unwrap_or_else(|| Runs::starting_at(series.end())))
    });
    Network::looking_ahead(graph, settled.length(), nodes)
}
