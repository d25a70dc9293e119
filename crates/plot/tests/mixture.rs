//! The mixture plot, read back by an XML parser.

use approx::{assert_abs_diff_eq, assert_relative_eq};
use cpgd_plot::{Data, Error, Mixture, mixture};
use roxmltree::Document;

const MAX_BYTES: usize = 300_000;
/// The shift and scale that leave the data as they are.
const UNCHANGED: (f64, f64) = (0.0, 1.0);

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
            are_intervals: false,
            sampled_from: None,
        },
        &Mixture {
            weights: &[0.5, 0.5],
            means: &means,
            std_devs: &vec![0.6 * scale; 2 * d],
            correlation: &|_, _, _| 0.0,
            groups: &[0, 1],
            group_of_row: &|row| Some(usize::from(cell(row, 0) > 2.5)),
        },
    )
}

/// Plots `d` columns of `cell` as they are, with the blobs' mixture.
fn plain(d: usize, rows: usize, cell: &dyn Fn(usize, usize) -> f64) -> String {
    plot(&vec!["x"; d], rows, cell, UNCHANGED, None).unwrap()
}

fn numbers(path: &str) -> Vec<f64> {
    path.split(|c: char| c.is_ascii_alphabetic() || c == ' ')
        .filter_map(|word| word.parse().ok())
        .collect()
}

/// The numbers in the first path of a class.
fn path(svg: &str, class: &str) -> Vec<f64> {
    let document = Document::parse(svg).unwrap();
    let node = document
        .descendants()
        .find(|node| node.attribute("class") == Some(class))
        .unwrap();
    numbers(node.attribute("d").unwrap())
}

/// A bar of a histogram, in pixels.
#[derive(Debug, PartialEq)]
struct Bar {
    left: f64,
    width: f64,
    height: f64,
}

fn bars(svg: &str) -> Vec<Bar> {
    // A bar is written as `M left floor V top h width V floor`.
    let bar = |numbers: &[f64]| Bar {
        left: numbers[0],
        width: numbers[3],
        height: numbers[1] - numbers[2],
    };
    path(svg, "bars").chunks(5).map(bar).collect()
}

/// Each ellipse's centre and radii, in pixels.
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
    let in_bars: f64 = bars(&svg).iter().map(|bar| bar.width * bar.height).sum();

    let floor = path(&svg, "bars")[1];
    let curve = path(&svg, "total");
    let trapezium = |p: &[f64]| (p[2] - p[0]) * (floor - (p[1] + p[3]) / 2.0);
    let under_curve: f64 = curve.windows(4).step_by(2).map(trapezium).sum();

    // A bar's width of 6 pixels is written to 0.05.
    assert_relative_eq!(in_bars, under_curve, epsilon = 0.0, max_relative = 0.0099);
}

#[test]
fn rounded_uniform_data_gives_level_bars() {
    for (levels, step) in [(7, 1.0), (50, 0.1), (333, 0.001)] {
        let bars = bars(&plain(1, 3 * levels, &|row, _| {
            (row % levels) as f64 * step
        }));

        // The last bar may hold fewer levels.
        let (_, full) = bars.split_last().unwrap();
        assert!(
            full.len() > 5 && full.iter().all(|bar| bar.height == full[0].height),
            "{bars:?}"
        );

        // Each of the three is written to 0.05 of a pixel, wherever on the page it is.
        for pair in full.windows(2) {
            assert_abs_diff_eq!(pair[0].left + pair[0].width, pair[1].left, epsilon = 0.16);
        }
    }
}

#[test]
fn a_weight_counts_as_copies_and_zero_as_no_row() {
    let weights: Vec<f64> = (0..=40)
        .map(|row| if row == 40 { 0.0 } else { [1.0, 3.0][row % 2] })
        .collect();
    let cell = |row, column| if row == 40 { 9.0 } else { blobs(row, column) };
    let weighted = plot(&["x"], 41, &cell, UNCHANGED, Some(&weights)).unwrap();

    let copies: Vec<usize> = (0..40)
        .flat_map(|row| vec![row; weights[row] as usize])
        .collect();
    let copied = plain(1, 80, &|row, column| blobs(copies[row], column));

    assert_eq!(bars(&weighted), bars(&copied));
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
    assert_eq!(expected.len(), 2);

    for (units, label) in [
        ((1e12, 1.0), "x − 1e12"),
        ((-1e9, 1.0), "x + 1e9"),
        ((0.0, 1e-9), "2e−9"),
        ((0.0, 1e300), "2e300"),
    ] {
        let svg = plot(&["x", "y"], 500, &blobs, units, None).unwrap();
        assert!(svg.contains(&format!(">{label}<")), "{label}");

        // Both are written to 0.05 of a pixel.
        assert_abs_diff_eq!(ellipses(&svg).concat(), expected.concat(), epsilon = 0.11);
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
        for units in [UNCHANGED, (1e12, 1e-9), (0.0, 1e-310), (1e307, 1e307)] {
            for rows in [1, 2, 100] {
                assert_sound(&plot(&vec!["x"; d], rows, cell, units, None).unwrap());
            }
        }
    }
}

#[test]
fn many_rows_columns_and_components_stay_small() {
    for d in [1, 2, 3, 6, 9] {
        let k = 200;
        let names = vec![String::from("x"); d];
        let means: Vec<f64> = (0..k * d).map(|at| blobs(at / d, at % d)).collect();
        let svg = mixture(
            &Data {
                names: &names,
                rows: 1_000_000,
                cell: &blobs,
                weights: None,
                are_intervals: false,
                sampled_from: None,
            },
            &Mixture {
                weights: &vec![1.0 / k as f64; k],
                means: &means,
                std_devs: &vec![0.02; k * d],
                correlation: &|_, _, _| 0.5,
                groups: &Vec::from_iter(0..k),
                group_of_row: &|row| Some(row % k),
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
        UNCHANGED,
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
    assert!(plot(&[], 5, &blobs, UNCHANGED, None).is_err());
    assert!(plot(&["x"], 0, &blobs, UNCHANGED, None).is_err());
    assert!(plot(&["x"], 5, &blobs, (0.0, 0.0), None).is_err());
    assert!(plot(&["x"], 5, &blobs, (f64::NAN, 1.0), None).is_err());
    for weights in [&[1.0][..], &[0.0, 0.0], &[1.0, -1.0]] {
        assert!(plot(&["x"], 2, &blobs, UNCHANGED, Some(weights)).is_err());
    }
}

/// Two components, around 0 and 5, that form one group.
fn one_group(data: &Data, correlation: f64) -> String {
    let d = data.names.len();
    let components = Mixture {
        weights: &[0.5, 0.5],
        means: &[vec![0.0; d], vec![5.0; d]].concat(),
        std_devs: &vec![0.6; 2 * d],
        correlation: &|_, _, _| correlation,
        groups: &[0, 0],
        group_of_row: &|_| Some(0),
    };
    mixture(data, &components).unwrap()
}

fn intervals(ends: &[[f64; 2]], weights: &[f64]) -> String {
    let data = Data {
        names: &["x".into()],
        rows: ends.len(),
        cell: &|row, end| ends[row][end],
        weights: Some(weights),
        are_intervals: true,
        sampled_from: None,
    };
    one_group(&data, 0.0)
}

#[test]
fn a_tilted_ellipse_has_the_covariance_of_its_component_and_the_colour_of_its_group() {
    let data = Data {
        names: &["x".into(), "y".into()],
        rows: 100,
        cell: &blobs,
        weights: None,
        are_intervals: false,
        sampled_from: None,
    };
    let [.., width, height] = ellipses(&one_group(&data, 0.0))[0];

    for correlation in [-0.9, 0.4] {
        let svg = one_group(&data, correlation);
        let document = Document::parse(&svg).unwrap();
        let nodes = document.descendants();
        let nodes: Vec<_> = nodes.filter(|node| node.has_tag_name("ellipse")).collect();
        assert_eq!(nodes[0].attribute("fill"), nodes[1].attribute("fill"));
        assert!(svg.contains("2 components in 1 group") && svg.contains("1: 100.0%"));

        let turn = nodes[0].attribute("transform").unwrap().replace('(', " ");
        let (sin, cos) = numbers(&turn)[0].to_radians().sin_cos();
        let [.., a, b] = ellipses(&svg)[0];
        assert_abs_diff_eq!(f64::hypot(a * cos, b * sin), width, epsilon = 0.2);
        assert_abs_diff_eq!(f64::hypot(a * sin, b * cos), height, epsilon = 0.2);

        // The page's y runs downwards.
        let drawn = -(a * a - b * b) * sin * cos / (width * height);
        assert_abs_diff_eq!(drawn, correlation, epsilon = 0.01);
    }
}

#[test]
fn given_bins_are_drawn_as_they_are_and_open_ones_are_counted() {
    let ends = [[1.0, 5.0], [-1.0, 1.0], [5.0, f64::NAN], [-1.0, 1.0]];
    let svg = intervals(&ends, &[30.0, 10.0, 7.0, 20.0]);
    assert_sound(&svg);
    assert!(svg.contains("1 open interval not drawn"));

    let [narrow, wide] = &bars(&svg)[..] else {
        panic!("{:?}", bars(&svg));
    };
    assert_abs_diff_eq!(narrow.left + narrow.width, wide.left, epsilon = 0.2);
    assert_abs_diff_eq!(2.0 * narrow.width, wide.width, epsilon = 0.2);
    assert_abs_diff_eq!(narrow.height, 2.0 * wide.height, epsilon = 0.2);
}

#[test]
fn overlapping_intervals_are_spread_evenly() {
    let bars = bars(&intervals(&[[0.0, 6.0], [3.0, 6.0]], &[50.0, 50.0]));
    let (left, right) = (&bars[1], &bars[bars.len() - 2]);
    assert_abs_diff_eq!(3.0 * left.height, right.height, epsilon = 0.3);
}

#[test]
fn missing_cells_leave_the_histogram_of_the_others_as_it_is() {
    let gappy = plain(1, 8000, &|row, column| match row {
        ..4000 => blobs(row, column),
        _ => f64::NAN,
    });
    assert_eq!(bars(&gappy), bars(&plain(1, 4000, &blobs)));
    assert!(gappy.contains("4,000 incomplete rows") && !gappy.contains("far row"));
}
