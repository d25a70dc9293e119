//! The mixture plot, read back by an XML parser.

use cpgd_plot::{Data, Error, Mixture, mixture};
use roxmltree::Document;

const MAX_BYTES: usize = 300_000;

/// Evenly spread in (-1, 1), differently in each column.
fn noise(row: usize, column: usize) -> f64 {
    2.0 * (row as f64 * (2.0 + column as f64 * 4.0).sqrt()).fract() - 1.0
}

/// Two clusters, around 0 and 5 in each column.
fn blobs(row: usize, column: usize) -> f64 {
    5.0 * (row % 2) as f64 + noise(row, column)
}

/// Plots `cell` with the blobs' mixture, both scaled and then shifted.
fn plot(
    names: &[&str],
    rows: usize,
    cell: &dyn Fn(usize, usize) -> f64,
    (shift, scale): (f64, f64),
    weights: Option<&[f64]>,
) -> Result<String, Error> {
    let d = names.len();
    let names: Vec<String> = names.iter().map(|&name| name.into()).collect();
    let means = [vec![shift; d], vec![shift + 5.0 * scale; d]].concat();
    mixture(
        &Data {
            names: &names,
            rows,
            cell: &|row, column| shift + scale * cell(row, column),
            weights,
        },
        &Mixture {
            weights: &[0.5, 0.5],
            means: &means,
            std_devs: &vec![0.6 * scale; 2 * d],
        },
    )
}

fn plain(d: usize, rows: usize, cell: &dyn Fn(usize, usize) -> f64) -> String {
    plot(&vec!["x"; d], rows, cell, (0.0, 1.0), None).unwrap()
}

fn numbers(path: &str) -> Vec<f64> {
    path.split(|c: char| c.is_ascii_alphabetic() || c == ' ')
        .filter_map(|word| word.parse().ok())
        .collect()
}

fn path(svg: &str, class: &str) -> Vec<f64> {
    let document = Document::parse(svg).unwrap();
    let node = document
        .descendants()
        .find(|node| node.attribute("class") == Some(class))
        .unwrap();
    numbers(node.attribute("d").unwrap())
}

/// Each bar's left edge, width and height, in pixels.
fn bars(svg: &str) -> Vec<[f64; 3]> {
    path(svg, "bars")
        .chunks(5)
        .map(|bar| [bar[0], bar[3], bar[1] - bar[2]])
        .collect()
}

fn ellipses(svg: &str) -> Vec<[f64; 4]> {
    let document = Document::parse(svg).unwrap();
    let nodes = document
        .descendants()
        .filter(|node| node.has_tag_name("ellipse"));
    nodes
        .map(|node| {
            ["cx", "cy", "rx", "ry"].map(|name| node.attribute(name).unwrap().parse().unwrap())
        })
        .collect()
}

#[track_caller]
fn assert_sound(svg: &str) {
    Document::parse(svg).unwrap();
    assert!(!svg.contains("NaN") && !svg.contains("inf"));
    assert!(svg.len() < MAX_BYTES, "{} bytes", svg.len());
}

#[test]
fn bars_and_density_enclose_the_same_area() {
    // Narrow rows would cut off the curve's tails; these two reach past 4 standard deviations.
    let svg = plain(1, 2000, &|row, column| {
        [-3.0, 8.0].get(row).copied().unwrap_or(blobs(row, column))
    });
    let floor = path(&svg, "bars")[1];
    let in_bars: f64 = bars(&svg)
        .iter()
        .map(|[_, width, height]| width * height)
        .sum();
    let curve = path(&svg, "total");
    let trapezium = |p: &[f64]| (p[2] - p[0]) * (floor - (p[1] + p[3]) / 2.0);
    let under_curve: f64 = curve.windows(4).step_by(2).map(trapezium).sum();
    // A bar's width of 6 pixels is written to 0.05.
    assert!(
        (in_bars / under_curve - 1.0).abs() < 0.01,
        "{in_bars} {under_curve}"
    );
}

#[test]
fn rounded_uniform_data_gives_level_bars() {
    for (levels, step) in [(7, 1.0), (50, 0.1), (333, 0.001)] {
        let bars = bars(&plain(1, 3 * levels, &|row, _| {
            (row % levels) as f64 * step
        }));
        let (_, full) = bars.split_last().unwrap();
        assert!(
            full.len() > 5 && full.iter().all(|bar| bar[2] == full[0][2]),
            "{bars:?}"
        );
        assert!(
            full.windows(2)
                .all(|pair| (pair[0][0] + pair[0][1] - pair[1][0]).abs() < 0.16)
        );
    }
}

#[test]
fn a_weight_counts_as_copies_and_zero_as_no_row() {
    let weights: Vec<f64> = (0..=40)
        .map(|row| if row == 40 { 0.0 } else { [1.0, 3.0][row % 2] })
        .collect();
    let cell = |row, column| if row == 40 { 9.0 } else { blobs(row, column) };
    let weighted = plot(&["x"], 41, &cell, (0.0, 1.0), Some(&weights)).unwrap();
    let copies: Vec<usize> = (0..40)
        .flat_map(|row| vec![row; weights[row] as usize])
        .collect();
    assert_eq!(
        bars(&weighted),
        bars(&plain(1, 80, &|row, column| blobs(copies[row], column)))
    );
}

#[test]
fn each_dot_lies_in_the_ellipse_of_its_colour() {
    let svg = plain(2, 60_000, &|row, column| {
        5.0 * (row % 2) as f64 + 0.8 * noise(row, column)
    });
    let document = Document::parse(&svg).unwrap();
    let colours = document
        .descendants()
        .filter(|node| node.has_tag_name("ellipse"));
    for (ellipse, [cx, cy, rx, ry]) in colours.zip(ellipses(&svg)) {
        let paths = document.descendants().filter(|node| {
            node.has_tag_name("path") && node.attribute("stroke") == ellipse.attribute("stroke")
        });
        let dots: Vec<f64> = paths
            .flat_map(|node| numbers(node.attribute("d").unwrap()))
            .collect();
        // The clusters alternate, so a sample at a fixed stride would miss one.
        assert!((2900..3100).contains(&(dots.len() / 3)));
        assert!(
            dots.chunks(3)
                .all(|dot| ((dot[0] - cx) / rx).hypot((dot[1] - cy) / ry) < 1.0)
        );
    }
    assert_eq!(ellipses(&svg).len(), 2);
}

#[test]
fn shifts_and_scales_change_only_the_labels() {
    let expected = ellipses(&plain(2, 500, &blobs));
    for (units, label) in [
        ((1e12, 1.0), "x − 1e12"),
        ((-1e9, 1.0), "x + 1e9"),
        ((0.0, 1e-9), "2e−9"),
        ((0.0, 1e300), "2e300"),
    ] {
        let svg = plot(&["x", "y"], 500, &blobs, units, None).unwrap();
        assert!(svg.contains(&format!(">{label}<")), "{label}");
        let moved = ellipses(&svg).concat();
        assert_eq!(moved.len(), 8);
        assert!(
            moved
                .iter()
                .zip(expected.concat())
                .all(|(a, b)| (a - b).abs() < 0.11)
        );
    }
}

#[test]
fn a_far_outlier_is_counted_and_does_not_squeeze_the_rest() {
    for rows in [20, 50_000] {
        let svg = plain(2, rows + 1, &|row, column| {
            if row == rows { 1e6 } else { blobs(row, column) }
        });
        assert!(svg.contains("1 far row outside"));
        assert_eq!(ellipses(&svg), ellipses(&plain(2, rows, &blobs)));
    }
}

#[test]
fn degenerate_data_gives_a_sound_plot() {
    let cells: [&dyn Fn(usize, usize) -> f64; 6] = [
        &blobs,
        &|_, _| 0.0,
        &|row, _| f64::from(row == 3),
        &|row, _| [f64::MAX, f64::MIN][row % 2],
        &|row, _| row as f64 * 5e-324,
        &|row, _| [f64::NAN, f64::INFINITY, 1.0][row % 3],
    ];
    for (cell, d) in cells.iter().flat_map(|cell| (1..4).map(move |d| (cell, d))) {
        for units in [(0.0, 1.0), (1e12, 1e-9), (0.0, 1e-310), (1e307, 1e307)] {
            for rows in [1, 2, 100] {
                assert_sound(&plot(&vec!["x"; d], rows, cell, units, None).unwrap());
            }
        }
    }
}

#[test]
fn many_rows_columns_and_components_stay_small() {
    for d in [1, 2, 3, 6, 9] {
        let (names, k) = (vec![String::from("x"); d], 200);
        let means: Vec<f64> = (0..k * d).map(|at| blobs(at / d, at % d)).collect();
        let svg = mixture(
            &Data {
                names: &names,
                rows: 1_000_000,
                cell: &blobs,
                weights: None,
            },
            &Mixture {
                weights: &vec![1.0 / k as f64; k],
                means: &means,
                std_devs: &vec![0.02; k * d],
            },
        )
        .unwrap();
        assert_sound(&svg);
        assert!(svg.contains("1,000,000 rows") && svg.contains("30 heaviest"));
        assert_eq!(svg.contains("first 6 of"), d > 6);
    }
}

#[test]
fn names_stay_text() {
    let long = "w".repeat(1 << 20);
    let svg = plot(
        &["</text><script>&'\"", "a\0\x1b\u{ffff}\n]]>", &long],
        50,
        &blobs,
        (0.0, 1.0),
        None,
    )
    .unwrap();
    assert_sound(&svg);
    let document = Document::parse(&svg).unwrap();
    for name in ["</text><script>&'\"", "a\u{fffd}\u{fffd}\u{fffd} ]]>"] {
        assert!(
            document.descendants().any(|node| node.text() == Some(name)),
            "{name}"
        );
    }
}

#[test]
fn inconsistent_arguments_are_errors() {
    assert!(plot(&[], 5, &blobs, (0.0, 1.0), None).is_err());
    assert!(plot(&["x"], 0, &blobs, (0.0, 1.0), None).is_err());
    assert!(plot(&["x"], 5, &blobs, (0.0, 0.0), None).is_err());
    assert!(plot(&["x"], 5, &blobs, (f64::NAN, 1.0), None).is_err());
    for weights in [&[1.0][..], &[0.0, 0.0], &[1.0, -1.0]] {
        assert!(plot(&["x"], 2, &blobs, (0.0, 1.0), Some(weights)).is_err());
    }
}
