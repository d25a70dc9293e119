//! The chart of a proof, read back by an XML parser.

use approx::assert_abs_diff_eq;
use cpgd_plot::{Count, Data, Mixture, Proof, mixture, proof, proved_mixture};
use roxmltree::{Document, Node};

const MODEL_BIC: f64 = 400.0;

fn count(label: &str, least_bic: f64, best_bic: Option<f64>) -> Count {
    Count {
        label: label.into(),
        best_bic,
        least_bic,
        is_ruled_out: least_bic > MODEL_BIC,
    }
}

/// One component is far worse than the others.
fn counts() -> [Count; 4] {
    [
        count("1", 9000.0, Some(9000.0)),
        count("2", 396.0, Some(MODEL_BIC)),
        count("3", 402.0, Some(410.0)),
        count("4+", 415.0, None),
    ]
}

fn of(counts: &[Count]) -> Proof<'_> {
    Proof {
        captions: &[],
        model_bic: MODEL_BIC,
        counts,
    }
}

fn attribute(node: Node, name: &str) -> f64 {
    node.attribute(name).unwrap().parse().unwrap()
}

/// The panel, which is the one `svg` inside the page.
fn panel<'a>(document: &'a Document) -> Node<'a, 'a> {
    let mut children = document.root_element().children();
    children.find(|node| node.has_tag_name("svg")).unwrap()
}

/// The marks of a class in the panel, from left to right.
fn marks<'a>(document: &'a Document, class: &str) -> Vec<Node<'a, 'a>> {
    let children = panel(document).children();
    children
        .filter(|node| node.attribute("class") == Some(class))
        .collect()
}

/// The BIC of each mark of a class, as read off the ticks that are labelled 400 and 410.
fn read_off(document: &Document, class: &str) -> Vec<f64> {
    // A tick is written as `M x y h-4`, just before its label. A line is `M x y h width`.
    let start = |path: Node| -> f64 {
        let mut words = path.attribute("d").unwrap().split([' ', 'h']);
        words.nth(1).unwrap().parse().unwrap()
    };
    let tick = |label| {
        let mut nodes = document.descendants();
        let text = nodes.find(|node| node.text() == Some(label)).unwrap();
        start(text.prev_sibling_element().unwrap()) - attribute(panel(document), "y")
    };

    let bic = |mark: Node| {
        let y = if mark.has_tag_name("circle") {
            attribute(mark, "cy")
        } else {
            start(mark)
        };
        400.0 + 10.0 * (y - tick("400")) / (tick("410") - tick("400"))
    };
    marks(document, class).into_iter().map(bic).collect()
}

#[test]
fn each_mark_reads_as_its_bic_and_a_far_one_is_an_arrow() {
    let svg = proof(&of(&counts())).unwrap();
    let document = Document::parse(&svg).unwrap();

    // A mark and two ticks are each written to 0.05 of a pixel, and a unit of BIC is 13 pixels.
    for (class, expected) in [
        ("bound", vec![396.0, 402.0, 415.0]),
        ("best", vec![MODEL_BIC, 410.0]),
        ("model", vec![MODEL_BIC]),
    ] {
        assert_abs_diff_eq!(read_off(&document, class), expected, epsilon = 0.012);
    }
    assert_eq!(marks(&document, "above").len(), 1);

    let bounds = marks(&document, "bound");
    let [possible, ruled_out, also] = [0, 1, 2].map(|i| bounds[i].attribute("stroke"));
    assert!(possible != ruled_out && ruled_out == also);
}

#[test]
fn extreme_bics_and_odd_captions_give_a_sound_plot() {
    let captions = ["</text><script>&".into(), "w".repeat(1 << 20)];
    for (least_bic, model_bic) in [
        (0.0, 0.0),
        (1e15, 1e15 + 0.125),
        (-1e300, 1e300),
        (f64::MIN, f64::MAX),
        (500.0, -500.0),
    ] {
        let svg = proof(&Proof {
            captions: &captions,
            model_bic,
            counts: &[count("1+", least_bic, None)],
        })
        .unwrap();

        let document = Document::parse(&svg).unwrap();
        let mut texts = document.descendants().filter_map(|node| node.text());
        assert!(texts.any(|text| text == captions[0]));
        assert!(svg.len() < 10_000 && !svg.contains("NaN") && !svg.contains("inf"));
    }
}

#[test]
fn the_chart_goes_under_a_mixture_and_leaves_it_as_it_is() {
    let data = Data {
        names: &["x".into()],
        rows: 20,
        cell: &|row, _| row as f64,
        weights: None,
        are_intervals: false,
        sampled_from: None,
    };
    let gaussian = Mixture {
        weights: &[1.0],
        means: &[10.0],
        std_devs: &[6.0],
        correlation: &|_, _, _| 0.0,
        groups: &[0],
        group_of_row: &|_| Some(0),
    };
    let upper = mixture(&data, &gaussian).unwrap();
    let lower = proof(&of(&counts())).unwrap();
    let both = proved_mixture(&data, &gaussian, &of(&counts())).unwrap();

    // The first three lines set up a page.
    for part in [&upper, &lower] {
        assert!(part.lines().skip(3).all(|line| both.contains(line)));
    }

    let height = |svg: &str| attribute(Document::parse(svg).unwrap().root_element(), "height");
    assert_abs_diff_eq!(height(&both), height(&upper) + height(&lower));
    assert!(both.contains(&format!("translate(0 {})", height(&upper))));
}

#[test]
fn no_counts_too_many_and_nan_are_errors() {
    assert!(proof(&of(&[])).is_err());
    assert!(proof(&of(&vec![count("1", 1.0, None); 25])).is_err());
    assert!(proof(&of(&[count("1", f64::NEG_INFINITY, None)])).is_err());
    assert!(proof(&of(&[count("1", 1.0, Some(f64::NAN))])).is_err());
}
