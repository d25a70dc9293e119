//! Step 8: the roundings of the grid. Its analytic constants have checks of their own.

use super::*;
use crate::Counted;
use crate::numeric::matrix::Matrix;
use crate::observation::grid_errors::*;
use crate::observation::shape::STENCIL;
use crate::observation::smoothing::PEAK_ROUNDINGS_PER_AXIS;
use crate::probes::{self, Probe, compensated_sums, most_roundings, watch};
use crate::report::*;

const TAU: f64 = 0.3;
/// The place of the rows. It is far from 0, so that a formula that cancels it shows.
const MEAN: f64 = 1000.0;

/// Equal rows, and a feature beside them that reaches every node. The rows stand on a node, so their
/// stencil reaches as far as any can.
struct Case {
    d: usize,
    x: Vec<Counted>,
    cells: Vec<Counted>,
    weights: Vec<Counted>,
}

impl Case {
    fn new(d: usize, rows: usize) -> Self {
        let (t, u) = (Counted::signed(MEAN + 0.07), Counted::input(0.4));
        Self {
            d,
            x: [vec![t; d], vec![u; d]].concat(),
            cells: vec![Counted::signed(MEAN); rows * d],
            weights: vec![Counted::input(0.7); rows],
        }
    }

    fn sample(&self) -> Sample<'_> {
        let data = Matrix::row_major(&self.cells, self.weights.len(), self.d).unwrap();
        let sample = Sample::new(data, Counted::input(TAU)).unwrap();
        sample.with_weights(&self.weights).unwrap()
    }

    fn shape(&self) -> Shape {
        Shape::covering(&self.sample().rows, Counted::input(TAU)).unwrap()
    }

    /// Runs `work` on the grid of the rows.
    fn on_grid<T>(&self, work: impl FnOnce(&CompressedSample) -> T) -> T {
        let memory = &mut vec![Counted::NAN; memory_len(&self.shape())];
        let grid = CompressedSample::new(self.sample(), &mut Control::new(), memory);
        work(&grid.unwrap().unwrap())
    }

    /// Runs `work` on a grid whose first `nodes` are exact, and whose others are absent.
    fn on_exact_grid<T>(&self, nodes: usize, work: impl FnOnce(&CompressedSample) -> T) -> T {
        let mut grid = vec![Counted::literal(0.0); self.shape().node_count()];
        grid[..nodes].fill(Counted::input(0.7));
        work(&CompressedSample {
            sample: self.sample(),
            shape: self.shape(),
            grid: &grid,
            normaliser: Counted::input(0.9),
        })
    }

    /// The jet, and its stated errors.
    fn jet(&self, y: &CompressedSample, order: Order) -> (Vec<Counted>, JetErrors) {
        let mut jet = vec![Counted::NAN; order.jet_len(self.d)];
        let scratch = &mut vec![Counted::NAN; y.scratch_len()];
        let errors = y.data_term(&self.x, order, &mut jet, scratch);
        (jet, errors.unwrap())
    }

    /// The roundings of h over τ, for which `SPACING` stands in the formulas.
    fn spacing_roundings(&self) -> f64 {
        most_roundings(Probe::Spacing, || self.shape())
    }

    /// The sum of the axes' lengths M.
    fn girth(&self) -> f64 {
        self.shape().nodes[AXES - self.d..].iter().sum::<usize>() as f64
    }

    /// The proof's count for a node.
    fn allowed_node_roundings(&self) -> f64 {
        let rows = self.weights.len();
        (rows + NODE_ROUNDINGS_PER_AXIS * self.d) as f64 + Sum::roundings(rows).value
    }

    /// The proof's bound for a value, but for its relative part.
    fn allowed_value_error(&self) -> f64 {
        let placement = relative(VALUE_PLACEMENT_ROUNDINGS().value * self.girth());
        self.d as f64 * VALUE_ERROR_PER_AXIS().value + placement
    }
}

fn norm_squared(y: &CompressedSample) -> Interval {
    y.norm_squared(&mut Control::new(), &mut []).unwrap()
}

/// The normalised node of the most roundings.
fn worst_node(y: &CompressedSample) -> Counted {
    let reached = y.grid.iter().filter(|node| node.value > 0.0);
    let counted = reached.map(|node| (node.roundings(), node));
    let (_, node) = counted.max_by(|a, b| a.0.total_cmp(&b.0)).unwrap();
    node * y.normaliser
}

#[test]
fn a_position_and_a_features_exponent_are_within_their_counts() {
    let case = Case::new(1, 1);
    let jet = || case.on_exact_grid(1, |y| case.jet(y, Order::Value));
    let exponent = most_roundings(Probe::Exponent, jet);
    at_most("8.4: the feature's exponent", exponent, 15.0);

    let shape = case.shape();
    let place = most_roundings(Probe::Place, || shape.locate(AXES - 1, case.x[0]));
    at_most("8.5: a position", place, 3.0);
}

#[test]
fn a_node_is_within_its_count() {
    let per_axis = |d: usize| {
        let case = Case::new(d, 1);
        let computed = case.on_grid(worst_node).roundings() - probes::sum_roundings();

        // h enters the normaliser once, and the row's exponent as its square.
        let largest_exponent = (0.5 * STENCIL as f64 * SPACING().value).powi(2);
        computed / d as f64 + case.spacing_roundings() * (1.0 + 2.0 * largest_exponent)
    };
    let derived = largest((1..=AXES).map(per_axis));
    at_most(
        "8.6: a node, for each axis",
        derived,
        NODE_ROUNDINGS_PER_AXIS as f64,
    );

    let [one, all] = [1, 20].map(|rows| Case::new(1, rows).on_grid(worst_node).chain);
    at_most("8.6: the additions of a node for 20 rows", all - one, 20.0);

    let sums = compensated_sums(|| Case::new(1, 3).on_grid(worst_node));
    at_most("8.6: the compensated sums of a node", sums, 1.0);
}

#[test]
fn a_nodes_term_is_within_its_count() {
    let count = |d: usize| {
        let case = Case::new(d, 1);
        let (jet, _) = case.on_exact_grid(1, |y| case.jet(y, Order::Hessian));
        assert!(jet[0].value > 0.0, "the feature must reach the node");
        largest(jet.iter().map(|entry| entry.chain))
    };
    let derived = largest((1..=AXES).map(count));
    at_most("8.6: a node's term", derived, TERM_ROUNDINGS().value);
}

#[test]
fn the_sum_over_the_nodes_is_no_deeper_than_is_counted() {
    // Every order runs the same loops, so the largest grid takes the cheapest.
    for (d, order) in [(1, Order::Hessian), (2, Order::Hessian), (3, Order::Value)] {
        let case = Case::new(d, 1);
        let moments = |y: &CompressedSample| {
            let scratch = &mut vec![Counted::NAN; y.scratch_len()];
            let moments = y.moments(Point::new(&case.x), order, scratch);
            moments.as_flattened().as_flattened().to_vec()
        };

        let nodes = case.shape().node_count();
        let [one, all] = [1, nodes].map(|nodes| case.on_exact_grid(nodes, moments));
        let additions = largest(one.iter().zip(all).map(|(one, all)| all.chain - one.chain));
        at_most(
            &format!("8.6: the additions, d = {d}"),
            additions,
            case.girth(),
        );
    }
}

#[test]
fn the_norm_is_within_its_count() {
    let mean = |case: &Case| watch(Probe::Centre, || case.on_exact_grid(9, norm_squared))[0];
    let count = |d: usize| {
        let case = Case::new(d, 1);
        mean(&case).chain - probes::sum_roundings() + d as f64 * case.spacing_roundings()
    };
    let derived = largest((1..=AXES).map(count));
    at_most("8.8: the norm", derived, NORM_ROUNDINGS().value);

    let sums = compensated_sums(|| mean(&Case::new(1, 1)));
    at_most("8.8: the compensated sums beside the nodes'", sums, 1.0);
}

/// Three axes, because `girth` rounds an unused one up, which would hide a missing term.
#[test]
fn the_stated_errors_have_every_term() {
    let case = Case::new(AXES, 7);
    case.on_exact_grid(9, |y| {
        let (jet, stated) = case.jet(y, Order::Value);
        let peak = y.peak(Point::new(&case.x)).value;
        let sums = relative(case.allowed_node_roundings() + case.girth() + TERM_ROUNDINGS().value);

        let value = sums * jet[0].value + peak * case.allowed_value_error();
        covers("the error of a value", stated[0].value, value);
        let stated_for_one = y.errors().of_jet(Counted::input(1.0))[0].value;
        covers(
            "the error of the value 1",
            stated_for_one,
            sums + case.allowed_value_error(),
        );

        let derivative = DERIVATIVE_MAJORANT().value * sums
            + AXES as f64 * DERIVATIVE_ERROR_PER_AXIS().value
            + relative(DERIVATIVE_PLACEMENT_ROUNDINGS().value * case.girth());
        for stated in &stated[1..] {
            covers("the error of a derivative", stated.value, peak * derivative);
        }
    });
}

#[test]
fn the_enclosure_of_the_norm_has_every_term() {
    let case = Case::new(AXES, 7);
    case.on_exact_grid(9, |y| {
        let mean = watch(Probe::Centre, || norm_squared(y))[0].value;
        let mean_error = || {
            let count = 2.0 * case.allowed_node_roundings()
                + Sum::roundings(y.grid.len()).value
                + NORM_ROUNDINGS().value;
            relative(count) * mean + case.allowed_value_error()
        };
        let stated = watch(Probe::Radius, || norm_squared(y))[0];
        covers("the error of ‖y‖² / W₀²", stated.value, mean_error());

        // At the real ε, the outward steps of the intervals would hide the error of W₀.
        probes::with_roundoff(probes::MAGNIFIED_ROUNDOFF, || {
            let peak = y.sample.smoothing.peak.value;
            let peak_error = relative((PEAK_ROUNDINGS_PER_AXIS * AXES) as f64);
            let stated = norm_squared(y).upper().value / (peak * peak) - mean;
            covers(
                "the error of ‖y‖²",
                stated,
                mean_error() + 2.0 * peak_error * mean,
            );
        });
    });
}
