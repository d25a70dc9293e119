//! The transportation problem, by successive shortest paths.
//!
//! Potentials keep every reduced cost non-negative, so each path comes from Dijkstra's algorithm and
//! the plan is optimal for the mass that it has moved so far.

use alloc::vec;
use alloc::vec::Vec;

/// The least cost of moving `supply` to `demand`, at `costs[i * demand.len() + j]` ≥ 0 a unit.
pub(super) fn least_cost(supply: &[f64], demand: &[f64], costs: &[f64]) -> f64 {
    let mut network = Network {
        sources: supply.len(),
        sinks: demand.len(),
        costs,
        left: [supply, demand].concat(),
        plan: vec![0.0; costs.len()],
        potential: vec![0.0; supply.len() + demand.len()],
    };

    while let Some(source) = (0..network.sources).find(|&node| network.left[node] > 0.0) {
        // Without a sink, what is left is the rounding of the two totals.
        let Some(path) = network.cheapest_path(source) else {
            break;
        };
        network.send_along(&path);
    }

    network
        .plan
        .iter()
        .zip(costs)
        .map(|(mass, cost)| mass * cost)
        .sum()
}

/// The nodes are the sources and then the sinks. An edge joins each source to each sink.
struct Network<'a> {
    sources: usize,
    sinks: usize,
    /// For each edge.
    costs: &'a [f64],
    /// The mass sent along each edge.
    plan: Vec<f64>,
    /// The mass that each node has yet to send or to receive.
    left: Vec<f64>,
    /// For each node.
    potential: Vec<f64>,
}

impl Network<'_> {
    fn is_source(&self, node: usize) -> bool {
        node < self.sources
    }

    fn edge(&self, a: usize, b: usize) -> usize {
        a.min(b) * self.sinks + a.max(b) - self.sources
    }

    /// The reduced cost of a unit from `node` to `next`. Mass goes forward on any edge, and back
    /// only where some was sent.
    fn reduced_cost(&self, node: usize, next: usize) -> Option<f64> {
        let edge = self.edge(node, next);
        let cost = if self.is_source(node) {
            self.costs[edge]
        } else if self.plan[edge] > 0.0 {
            -self.costs[edge]
        } else {
            return None;
        };
        Some((cost + self.potential[node] - self.potential[next]).max(0.0))
    }

    /// The nodes from `source` to the nearest sink that has room. Updates the potentials.
    fn cheapest_path(&mut self, source: usize) -> Option<Vec<usize>> {
        let nodes = self.sources + self.sinks;
        let mut distance = vec![f64::INFINITY; nodes];
        let mut previous = vec![source; nodes];
        let mut done = vec![false; nodes];
        distance[source] = 0.0;

        let sink = loop {
            let open = (0..nodes).filter(|&node| !done[node] && distance[node].is_finite());
            let node = open.min_by(|&a, &b| distance[a].total_cmp(&distance[b]))?;
            done[node] = true;
            if !self.is_source(node) && self.left[node] > 0.0 {
                break node;
            }

            let other_side = if self.is_source(node) {
                self.sources..nodes
            } else {
                0..self.sources
            };
            for next in other_side {
                if let Some(cost) = self.reduced_cost(node, next)
                    && distance[node] + cost < distance[next]
                {
                    distance[next] = distance[node] + cost;
                    previous[next] = node;
                }
            }
        };

        for (potential, own) in self.potential.iter_mut().zip(&distance) {
            *potential += own.min(distance[sink]);
        }

        let backward =
            core::iter::successors(Some(sink), |&node| (node != source).then(|| previous[node]));
        let mut path: Vec<usize> = backward.collect();
        path.reverse();
        Some(path)
    }

    /// Sends as much along `path` as its ends and its backward edges allow.
    fn send_along(&mut self, path: &[usize]) {
        let (source, sink) = (path[0], path[path.len() - 1]);
        let mut amount = self.left[source].min(self.left[sink]);
        for leg in path.windows(2) {
            if !self.is_source(leg[0]) {
                amount = amount.min(self.plan[self.edge(leg[0], leg[1])]);
            }
        }

        for leg in path.windows(2) {
            let edge = self.edge(leg[0], leg[1]);
            self.plan[edge] += if self.is_source(leg[0]) {
                amount
            } else {
                -amount
            };
        }
        self.left[source] -= amount;
        self.left[sink] -= amount;
    }
}
