//! The transportation problem, by successive shortest paths.
//!
//! Potentials keep every reduced cost non-negative, so each path comes from Dijkstra's algorithm and
//! the plan is optimal for the mass that it has moved so far.

use alloc::vec;

/// The least cost of moving `supply` to `demand`, at `costs[i * demand.len() + j]` ≥ 0 a unit.
pub(super) fn least_cost(supply: &[f64], demand: &[f64], costs: &[f64]) -> f64 {
    let (m, n) = (supply.len(), demand.len());
    // Sources are the nodes below m, and sinks the rest.
    let mut left = [supply, demand].concat();
    let (mut plan, mut potential) = (vec![0.0; m * n], vec![0.0; m + n]);
    let edge = |a: usize, b: usize| a.min(b) * n + a.max(b) - m;
    while let Some(source) = (0..m).find(|&i| left[i] > 0.0) {
        let (mut distance, mut previous, mut done) = (
            vec![f64::INFINITY; m + n],
            vec![source; m + n],
            vec![false; m + n],
        );
        distance[source] = 0.0;
        let sink = loop {
            let open = (0..m + n).filter(|&node| !done[node] && distance[node].is_finite());
            let Some(node) = open.min_by(|&a, &b| distance[a].total_cmp(&distance[b])) else {
                break None;
            };
            done[node] = true;
            if node >= m && left[node] > 0.0 {
                break Some(node);
            }
            // Mass goes forward on any edge, and back only where some was sent.
            for next in (if node < m { m..m + n } else { 0..m })
                .filter(|&next| node < m || plan[edge(node, next)] > 0.0)
            {
                let cost = if node < m {
                    costs[edge(node, next)]
                } else {
                    -costs[edge(node, next)]
                };
                let through = distance[node] + (cost + potential[node] - potential[next]).max(0.0);
                if through < distance[next] {
                    (distance[next], previous[next]) = (through, node);
                }
            }
        };
        // Without a sink, what is left is the rounding of the two totals.
        let Some(sink) = sink else { break };
        potential
            .iter_mut()
            .zip(&distance)
            .for_each(|(potential, own)| *potential += own.min(distance[sink]));
        let path = || {
            core::iter::successors(Some(sink), |&node| (node != source).then(|| previous[node]))
                .filter(|&node| node != source)
        };
        let returned = path()
            .filter(|&node| node < m)
            .map(|node| plan[edge(node, previous[node])]);
        let amount = returned.fold(left[source].min(left[sink]), f64::min);
        path().for_each(|node| {
            plan[edge(node, previous[node])] += if node < m { -amount } else { amount }
        });
        left[source] -= amount;
        left[sink] -= amount;
    }
    plan.iter().zip(costs).map(|(mass, cost)| mass * cost).sum()
}
