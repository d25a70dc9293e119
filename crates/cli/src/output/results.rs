//! Delivering a result in each form that was asked for.

use super::destination::Destination;
use crate::args::ProveArgs;
use crate::{interrupt, text};
use anyhow::{Result, ensure};
use cpgd::Proof;
use std::path::{Path, PathBuf};

/// The outputs of `fit`, `prove`, `solve` and `certify`: a report, a JSON file and a plot, and for
/// a proof its evidence and the mixture that refutes the model.
pub struct Outputs<'a> {
    inputs: &'a [&'a Path],
    printed: Printed,
    /// Where the JSON is saved. It is never standard output, which `printed` speaks for.
    file: Option<Destination>,
    plot: Option<Destination>,
    better: Option<Destination>,
    evidence: Option<Destination>,
}

/// What standard output gets.
#[derive(Clone, Copy, PartialEq)]
enum Printed {
    Report,
    Json,
    Plot,
    /// The better mixture or the evidence.
    PartOfProof,
}

impl<'a> Outputs<'a> {
    /// Checks the outputs that the flags `--json`, `--output` and `--plot` ask for.
    pub fn new(
        inputs: &'a [&'a Path],
        json: bool,
        file: Option<&Path>,
        plot: Option<&Path>,
    ) -> Result<Self> {
        let check = |path: Option<&Path>| match path {
            Some(path) => Destination::new(path, inputs).map(Some),
            None => Ok(None),
        };
        let mut file = check(file)?;
        let plot = check(plot)?;

        // `--output -` is another way to say `--json`.
        let mut prints_json = json;
        if file == Some(Destination::Stdout) {
            prints_json = true;
            file = None;
        }

        let clash = match &plot {
            Some(Destination::Stdout) => prints_json,
            Some(Destination::File(_)) => plot == file,
            _ => false,
        };
        ensure!(
            !clash,
            "the JSON and the plot would go to the same place; give --plot another name"
        );

        let printed = if prints_json {
            Printed::Json
        } else if plot == Some(Destination::Stdout) {
            Printed::Plot
        } else {
            Printed::Report
        };

        Ok(Self {
            inputs,
            printed,
            file,
            plot,
            better: None,
            evidence: None,
        })
    }

    /// Checks the outputs that the flags `--better` and `--evidence` ask for too.
    pub fn with_proof(mut self, flags: &ProveArgs) -> Result<Self> {
        self.better = self.claim(flags.better.as_deref(), "the better mixture", "--better")?;
        self.evidence = self.claim(flags.evidence.as_deref(), "the evidence", "--evidence")?;
        Ok(self)
    }

    /// The place for `what` a `flag` asks for, unless another output has it.
    fn claim(
        &mut self,
        path: Option<&Path>,
        what: &str,
        flag: &str,
    ) -> Result<Option<Destination>> {
        let Some(path) = path else {
            return Ok(None);
        };
        let place = Some(Destination::new(path, self.inputs)?);

        let clash = match &place {
            Some(Destination::Stdout) => self.printed != Printed::Report,
            Some(Destination::File(_)) => [&self.file, &self.plot, &self.better].contains(&&place),
            _ => false,
        };
        ensure!(
            !clash,
            "{what} and another output would go to the same place; give {flag} another name"
        );

        if place == Some(Destination::Stdout) {
            self.printed = Printed::PartOfProof;
        }
        Ok(place)
    }

    /// Tries every output, so that one failure does not lose the result of long work.
    pub fn deliver(
        &self,
        json: &str,
        report: impl FnOnce() -> String,
        plot: impl FnOnce() -> Result<String>,
    ) -> Result<()> {
        let saved = match &self.file {
            Some(destination) => self.save_json(destination, json),
            None => Ok(()),
        };

        let printed = match self.printed {
            Printed::Report => Destination::Stdout.write_text(&report()),
            Printed::Json => self.save_json(&Destination::Stdout, json),
            Printed::Plot | Printed::PartOfProof => Ok(()),
        };

        let drawn = match &self.plot {
            Some(destination) => plot().and_then(|svg| self.save(destination, &svg)),
            None => Ok(()),
        };

        saved.and(printed).and(drawn)
    }

    /// Saves the parts of a `proof` that were asked for, as far as it has them.
    pub fn deliver_proof(&self, proof: &Proof) -> Result<()> {
        let evidence = match (&self.evidence, &proof.evidence) {
            (Some(destination), Some(evidence)) => self.save(destination, &evidence.to_json()),
            _ => Ok(()),
        };
        self.deliver_better(proof).and(evidence)
    }

    fn deliver_better(&self, proof: &Proof) -> Result<()> {
        let Some(destination) = &self.better else {
            return Ok(());
        };
        let below_floor = proof.below_floor.as_ref().map(|below| &below.mixture);
        let Some(better) = proof.better.as_ref().or(below_floor) else {
            text::note("the model is not refuted, so --better writes nothing");
            return Ok(());
        };
        self.save_json(destination, &better.to_json())
    }

    fn save_json(&self, destination: &Destination, json: &str) -> Result<()> {
        if destination.is_terminal() {
            destination.write_text(&text::safe_json(json))
        } else {
            self.save(destination, json)
        }
    }

    /// The result of an interrupted run does not displace an earlier one, which may be better.
    fn save(&self, destination: &Destination, contents: &str) -> Result<()> {
        let earlier = match destination {
            Destination::File(path) if interrupt::requested() && path.exists() => path,
            _ => return destination.write_text(contents),
        };

        let other = interrupted_name(earlier);
        Destination::new(&other, self.inputs)?.write_text(contents)?;
        text::warning(format_args!(
            "left {} as it was, and wrote {}",
            earlier.display(),
            other.display()
        ));
        Ok(())
    }
}

/// `model.interrupted.json` for `model.json`.
fn interrupted_name(path: &Path) -> PathBuf {
    match path.extension() {
        Some(extension) => path.with_extension(format!("interrupted.{}", extension.display())),
        None => path.with_extension("interrupted"),
    }
}
