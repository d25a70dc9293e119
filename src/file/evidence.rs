//! The keys of a proof's evidence. The library writes it and never reads it: that is a checker's job.

use crate::proof::Evidence;
use crate::proof::evidence::NodeRecord;
use alloc::string::String;
use alloc::vec::Vec;
use serde::Serialize;

/// The version of the format, which is apart from that of models and solutions.
const FORMAT: u32 = 1;

impl Evidence {
    /// The evidence as one line of JSON, which docs/evidence.md describes.
    pub fn to_json(&self) -> String {
        // Only a map with keys that are not strings could fail, and these types have none.
        serde_json::to_string(&EvidenceFile::new(self)).unwrap_or_default()
    }
}

#[derive(Serialize)]
struct EvidenceFile<'a> {
    evidence: u32,
    rows: usize,
    total_weight: f64,
    weight_scale: f64,
    missing: bool,
    min_std_devs: &'a [f64],
    same_count: bool,
    bic: f64,
    least_bic: f64,
    bic_gap: f64,
    tail: usize,
    lines: &'a [usize],
    trees: Vec<TreeFile>,
    planes: Vec<PlaneFile<'a>>,
}

#[derive(Serialize)]
struct TreeFile {
    count: usize,
    nodes: Vec<NodeFile>,
}

#[derive(Serialize)]
#[serde(untagged)]
enum NodeFile {
    Leaf(usize),
    Cut(usize, usize, f64),
}

#[derive(Serialize)]
struct PlaneFile<'a> {
    gains: &'a [Option<f64>],
    excess: f64,
    guess: &'a [i64],
}

impl<'a> EvidenceFile<'a> {
    fn new(evidence: &'a Evidence) -> Self {
        let Evidence { table, claim, .. } = evidence;
        let node = |node: &NodeRecord| match *node {
            NodeRecord::Leaf { plane } => NodeFile::Leaf(plane),
            NodeRecord::Cut {
                cell,
                coordinate,
                at,
            } => NodeFile::Cut(cell, coordinate, at),
        };
        let trees = evidence.trees.iter().map(|tree| TreeFile {
            count: tree.count,
            nodes: tree.nodes.iter().map(node).collect(),
        });
        let planes = evidence.planes.iter().map(|plane| PlaneFile {
            gains: &plane.gains,
            excess: plane.excess,
            guess: &plane.guess,
        });

        Self {
            evidence: FORMAT,
            rows: table.rows,
            total_weight: table.total_weight,
            weight_scale: table.weight_scale,
            missing: table.has_missing,
            min_std_devs: &claim.min_std_devs,
            same_count: claim.same_count,
            bic: claim.bic,
            least_bic: claim.least_bic,
            bic_gap: claim.bic_gap,
            tail: claim.tail,
            lines: &evidence.lines,
            trees: trees.collect(),
            planes: planes.collect(),
        }
    }
}
