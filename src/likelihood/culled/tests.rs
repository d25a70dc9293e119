use super::*;
use crate::numeric::normal;
use crate::numeric::random::Random;
use approx::assert_abs_diff_eq;

const ACCURACY: f64 = 0.01;

fn random_mixture(count: usize, d: usize, reach: f64, random: &mut Random) -> Components {
    let mut mixture = Components::empty(d);
    for _ in 0..count {
        let mut point: Vec<f64> = (0..d).map(|_| reach * random.signed()).collect();
        point.extend((0..d).map(|_| 0.5 + random.uniform()));
        mixture.push(0.2 + random.uniform(), &point);
    }
    mixture.rescale(1.0);
    mixture
}

fn rows_of(mixture: &Components, rows: usize, random: &mut Random) -> Table {
    let mut cells = Vec::new();
    for k in 0..mixture.d {
        let sources = (0..rows).map(|row| row % mixture.len());
        cells.extend(
            sources.map(|j| mixture.mean(j)[k] + mixture.std_devs(j)[k] * normal::draw(random)),
        );
    }
    Table {
        d: mixture.d,
        kind: Cells::Complete,
        cells,
        weights: (0..rows).map(|_| 2.0 * random.uniform()).collect(),
    }
}

/// One of the changes that a search makes.
fn change(mixture: &mut Components, step: usize, reach: f64, random: &mut Random) {
    let count = mixture.len();
    match step % 5 {
        0 => mixture
            .points
            .iter_mut()
            .for_each(|x| *x += 0.01 * random.signed()),
        1 => *mixture = mixture.select((0..count).filter(|j| j % 9 != 3)),
        2 => mixture.extend(&random_mixture(12, mixture.d, reach, random)),
        3 => *mixture = mixture.select((0..count).rev()),
        _ => {
            mixture.std_devs_mut(0).fill(6.0);
            mixture.mean_mut(1)[0] += 5.0;
            mixture.weights[2] *= 1e-9;
            mixture.weights[count - 3] *= 1e6;
        }
    }
    mixture.rescale(1.0);
}

#[test]
fn a_culled_pass_follows_every_change_to_within_its_accuracy() {
    let mut random = Random::new(5);
    for (d, reach) in [(1, 150.0), (2, 20.0), (7, 4.0)] {
        let mut mixture = random_mixture(60, d, reach, &mut random);
        let table = rows_of(&mixture, 4501, &mut random);
        let culled = Culled::new(&table, Crew::solo(), ACCURACY);

        for step in 0..15 {
            let moments = culled.moments(&mixture).unwrap();
            let whole = culled.whole().moments(&mixture).unwrap();
            let shortfall = whole.log_likelihood() - moments.log_likelihood();
            assert!(
                (-1e-8..ACCURACY).contains(&shortfall),
                "{d} {step}: {shortfall}"
            );

            for j in (0..mixture.len()).filter(|&j| whole.count(j) > 1.0) {
                assert_abs_diff_eq!(moments.count(j), whole.count(j), epsilon = ACCURACY);
                let [own, exact] = [&moments, &whole].map(|sums| sums.standardised(j, d - 1));
                assert_abs_diff_eq!(own.mean, exact.mean, epsilon = ACCURACY);
                assert_abs_diff_eq!(own.mean_square, exact.mean_square, epsilon = ACCURACY);
            }

            if step % 4 == 1 {
                assert_same_shares(&culled, &mixture);
            }
            change(&mut mixture, step, reach, &mut random);
        }
    }
}

fn assert_same_shares(culled: &Culled, mixture: &Components) {
    let shares = culled.shares(mixture, -8.0).unwrap();
    let [more, fewer] = [-8.01, -7.99].map(|faint| culled.whole_shares(mixture, faint).unwrap());
    assert_abs_diff_eq!(shares.levels, more.levels, epsilon = 1e-3);

    for (j, rows) in shares.rows.iter().enumerate() {
        assert!(rows.iter().all(|row| more.rows[j].contains(row)));
        assert!(fewer.rows[j].iter().all(|row| rows.contains(row)));
    }
}

#[test]
fn most_terms_are_left_out_where_the_clusters_are_many() {
    let mut random = Random::new(6);
    let mixture = random_mixture(128, 2, 60.0, &mut random);
    let table = rows_of(&mixture, 4000, &mut random);
    let culled = Culled::new(&table, Crew::solo(), ACCURACY);
    culled.shares(&mixture, -8.0).unwrap();
    culled.moments(&mixture).unwrap();

    let mut lists = culled.lists.borrow_mut();
    let reach = &mut lists.as_mut().unwrap().reach;
    let words = reach.chunks(1).flat_map(|lists| lists.words.to_vec());
    let listed: u32 = words.map(u64::count_ones).sum();
    assert!(listed < 500 * 128 / 20, "{listed}");
}
