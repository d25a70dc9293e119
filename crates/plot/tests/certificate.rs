//! The certificate plot, read back by an XML parser.

use approx::assert_relative_eq;
use cpgd_plot::{Certificate, certificate};
use roxmltree::Document;

/// A certificate with one atom, on a domain whose sides both span 4 units of t and of log u.
fn over<'a>(eta: &'a dyn Fn(f64, f64) -> f64) -> Certificate<'a> {
    Certificate {
        name: "<x>",
        t_range: (-2.0, 2.0),
        u_range: (0.01, 100.0),
        atoms: &[(0.51, 1.1)],
        eta,
    }
}

/// The points of the contour at `level`, if there is one.
fn contour(svg: &str, level: &str) -> Option<Vec<f64>> {
    let document = Document::parse(svg).unwrap();
    let node = document
        .descendants()
        .find(|node| node.attribute("data-level") == Some(level))?;
    Some(
        node.attribute("d")?
            .split(['M', 'z', ' '])
            .filter_map(|word| word.parse().ok())
            .collect(),
    )
}

#[test]
fn a_paraboloid_has_its_contour_on_the_ellipse_around_the_atom() {
    let paraboloid = |t: f64, u: f64| 1.0 - (t - 0.51).powi(2) - (u / 1.1).log10().powi(2);
    let svg = certificate(&over(&paraboloid)).unwrap();

    let document = Document::parse(&svg).unwrap();
    let find = |tag, names: [&str; 2]| {
        let node = document
            .root_element()
            .children()
            .find(|node| node.has_tag_name(tag))
            .unwrap();
        names.map(|name| node.attribute(name).unwrap().parse::<f64>().unwrap())
    };
    let [left, top] = find("svg", ["x", "y"]);
    let [width, height] = find("svg", ["width", "height"]);
    let [x, y] = find("circle", ["cx", "cy"]);

    let points = contour(&svg, "0").unwrap();
    assert!(points.len() > 100);
    for point in points.chunks(2) {
        // Both sides of the panel span 4 units. Coordinates are written to 0.05 of 95 pixels a
        // unit, and the chord across a cell errs by about as much.
        let radius = ((left + point[0] - x) / width).hypot((top + point[1] - y) / height) * 4.0;
        assert_relative_eq!(radius, 1.0, epsilon = 0.0, max_relative = 0.0029);
    }

    assert_eq!(contour(&svg, "1.001"), None);
}

#[test]
fn a_violation_narrower_than_the_grid_shows_at_an_atom() {
    let svg = certificate(&over(&|t, _| 1.5 - (1e4 * (t - 0.51)).powi(2))).unwrap();
    assert!(contour(&svg, "1.001").is_some() && svg.contains("1.5000"));
}

#[test]
fn rough_or_extreme_certificates_give_a_small_sound_plot() {
    let etas: [&dyn Fn(f64, f64) -> f64; 4] = [
        &|t, u| 300.0 * (1e4 * t * u).sin(),
        &|t, _| if t > 0.0 { f64::NEG_INFINITY } else { 1.0 },
        &|_, _| 1.0,
        &|_, _| -1e300,
    ];

    for eta in etas {
        for (t_range, u_range) in [
            ((-2.0, 2.0), (0.01, 100.0)),
            ((1e12, 1e12 + 1.0), (1.0, 1.5)),
            ((0.0, 1e-9), (1e-300, 1e-9)),
            ((3.0, 3.0), (2.0, 2.0)),
        ] {
            let inside = |t: f64, u: f64| {
                assert!(
                    (t_range.0..=t_range.1).contains(&t) && (u_range.0..=u_range.1).contains(&u)
                );
                eta(t, u)
            };
            let svg = certificate(&Certificate {
                t_range,
                u_range,
                ..over(&inside)
            })
            .unwrap();

            Document::parse(&svg).unwrap();
            assert!(svg.len() < 300_000 && !svg.contains("NaN") && !svg.contains("inf"));
        }
    }
}

#[test]
fn bad_ranges_and_nan_are_errors() {
    let flat = over(&|_, _| 0.0);
    let reversed = Certificate {
        t_range: (1.0, 0.0),
        ..flat
    };
    let u_from_zero = Certificate {
        u_range: (0.0, 1.0),
        ..flat
    };
    let negative_atom = Certificate {
        atoms: &[(0.0, -1.0)],
        ..flat
    };
    let partly_nan = over(&|t, _| t.sqrt());

    assert!(certificate(&reversed).is_err());
    assert!(certificate(&u_from_zero).is_err());
    assert!(certificate(&negative_atom).is_err());
    assert!(certificate(&partly_nan).is_err());
}
