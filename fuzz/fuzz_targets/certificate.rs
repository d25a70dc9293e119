//! Soundness: no probed point and no probed measure refutes a certificate, or a proof of uniqueness.

#![no_main]

use arbitrary::{Result, Unstructured};
use cpgd::{
    CertifySettings, Control, Domain, Interval, Measure, Order, Problem, Sample, Solver,
    SolverSettings, Status,
};
use cpgd_fuzz::{Table, magnitude, number, several, show};

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    if let Ok(case) = Case::draw(&mut Unstructured::new(bytes)) {
        show(&case);
        // A refusal is sound.
        let _ = case.check();
    }
});

#[derive(Debug)]
struct Case {
    table: Table,
    tau: f64,
    kappa: f64,
    corners: [Vec<f64>; 2],
    omega: Vec<f64>,
    atoms: Vec<f64>,
    probes: Vec<f64>,
    gap: f64,
    settings: CertifySettings,
    /// Whether to judge the solver's measure, for which the bounds are tight, and not the drawn one.
    solved: bool,
}

impl Case {
    fn draw(input: &mut Unstructured) -> Result<Self> {
        let (solved, gap) = (
            input.arbitrary()?,
            *input.choose(&[1e-6, 1e-2, 1e-12, 0.0, 0.5])?,
        );
        let settings = CertifySettings::default()
            .gap(gap)
            .max_boxes(400 - input.int_in_range(0..=400)?)
            .open_boxes(256 - input.int_in_range(0..=255)?);
        let table = Table::draw(input, 10, 3)?;
        let (d, scale) = (table.columns, table.scale);
        // ω, κ and ‖y‖ scale as a length to the power -d/2.
        let unit = scale.powf(-0.5 * d as f64);
        let (tau, kappa) = (scale * magnitude(input, 30)?, unit * magnitude(input, 30)?);
        let sides = several(2 * d, |i| {
            let mut end = || {
                Ok(if i < d {
                    table.offset + scale * number(input)?
                } else {
                    scale * magnitude(input, 30)?
                })
            };
            let (a, b): (f64, f64) = (end()?, end()?);
            Ok([a.min(b), a.max(b)])
        })?;
        let count = input.int_in_range(0..=3)?;
        let omega = several(count, |_| Ok(unit * magnitude(input, 30)?))?;
        let mut points = |count: usize| {
            several(count * 2 * d, |i| {
                let [low, high] = sides[i % (2 * d)];
                Ok(
                    (low + (high - low) * f64::from(input.arbitrary::<u8>()?) / 255.0)
                        .max(low)
                        .min(high),
                )
            })
        };
        let (atoms, probes) = (points(count)?, points(4)?);
        let corners = [0, 1].map(|end| sides.iter().map(|side| side[end]).collect());
        Ok(Self {
            table,
            tau,
            kappa,
            corners,
            omega,
            atoms,
            probes,
            gap,
            settings,
            solved,
        })
    }

    /// The least J' that `measure` can have if it is proved near the optimum, whose J' is not
    /// negative; or else -∞.
    fn least_if_unique(&self, problem: &Problem, measure: &Measure) -> cpgd::Result<f64> {
        let (d, atoms) = (self.table.columns, measure.len());
        let proof = problem.certify_unique(
            measure,
            &self.settings,
            &mut Control::new(),
            &mut vec![0.0; 2 * d],
            &mut vec![0.0; problem.uniqueness_workspace_len(&self.settings, atoms, 1)],
        )?;
        assert_eq!(proof.status == Status::Proved, proof.radius.is_some());
        let Some(radius) = proof.radius else {
            return Ok(f64::NEG_INFINITY);
        };
        assert!(radius.is_finite(), "{proof:?}");

        // Along t or u a feature moves at most at the speed 1/(v √2), and v √2 ≥ τ. The factor 2 is
        // for the rounding here.
        let through_points = measure.mass() * (2 * d) as f64 * (radius / self.tau);
        Ok(-2.0 * (atoms as f64 * radius + through_points))
    }

    fn check(&self) -> cpgd::Result<()> {
        let (d, domain) = (
            self.table.columns,
            Domain::new(&self.corners[0], &self.corners[1])?,
        );
        let sample = Sample::new(self.table.matrix()?, self.tau)?;
        let sample = self
            .table
            .weights
            .as_ref()
            .map_or(Ok(sample), |weights| sample.with_weights(weights))?;
        let problem = Problem::new(&sample, self.kappa, domain)?;
        let drawn = Measure::new(d, &self.omega, &self.atoms)?;
        let options = SolverSettings::default()
            .max_particles(8)
            .max_iterations(30);
        let mut room = vec![0.0; options.workspace_len(&problem)];
        let mut solver = Solver::new(problem, options, &mut room)?;
        let _ = solver.run(&mut Control::new());
        let best = solver.measure();
        let measure = if self.solved { best } else { drawn };

        let mut best_point = vec![0.0; 2 * d];
        let mut search = vec![0.0; self.settings.workspace_len(&problem, 1)];
        let certificate = problem.certify(
            &measure,
            &self.settings,
            &mut Control::new(),
            &mut best_point,
            &mut search,
        )?;
        let (bounds, least) = (certificate.bounds, certificate.least_first_variation);
        assert!(
            0.0 <= bounds.lower_bound && bounds.lower_bound <= bounds.upper_bound,
            "{certificate:?}"
        );
        assert!(
            least.lower() <= least.upper() && domain.contains(&best_point),
            "{certificate:?}"
        );
        assert_eq!(
            certificate.status == Status::Certified,
            bounds.relative_gap <= self.gap
        );

        let least_if_unique = self.least_if_unique(&problem, &measure)?;

        let mut probes = [
            &self.probes,
            &best_point,
            best.points(),
            &self.corners[0],
            &self.corners[1],
        ]
        .concat();
        // J' is least near the rows, at the narrowest width.
        for row in self.table.cells.chunks(d) {
            let mut x = [row, &self.corners[0][d..]].concat();
            domain.project(&mut x)?;
            probes.extend(x);
        }
        let mut workspace = vec![0.0; problem.workspace_len()];
        let mut rivals = vec![(Vec::new(), Vec::new())];
        rivals.extend([drawn, best].map(|rival| (rival.omega().to_vec(), rival.points().to_vec())));
        for x in probes.chunks(2 * d) {
            let mut value = [Interval::ENTIRE];
            problem.enclose_first_variation(
                &measure,
                x,
                Order::Value,
                &mut value,
                &mut workspace,
            )?;
            assert!(
                value[0].upper() >= least.lower(),
                "J'({x:?}) is in {value:?}, against {certificate:?}"
            );
            assert!(
                value[0].upper() >= least_if_unique,
                "J'({x:?}) is in {value:?}, though the optimum is proved near"
            );
            // As K(x, x) = 1, the best new atom at x has the weight -J'(x).
            let weight = (-value[0].midpoint()).max(0.0);
            rivals.push((
                [measure.omega(), &[weight]].concat(),
                [measure.points(), x].concat(),
            ));
        }
        for (omega, points) in &rivals {
            let Ok(rival) = Measure::new(d, omega, points) else {
                continue;
            };
            let objective = problem.enclose(&rival, &mut workspace)?.objective;
            assert!(
                bounds.lower_bound <= objective.upper(),
                "{rival:?} has {objective:?}, against {bounds:?}"
            );
        }
        Ok(())
    }
}
