//! Output files, pipes, signals and memory.

#![cfg(unix)]

mod common;

use common::{Run, Scratch, number};
use serde_json::Value;
use std::fs;
use std::io::{BufRead, BufReader, Read};
use std::os::unix::fs::{PermissionsExt, symlink};
use std::os::unix::process::ExitStatusExt;
use std::process::Child;
use std::time::Duration;

const SIGINT: i32 = 2;
const SIGTERM: i32 = 15;

fn signal(scratch: &Scratch, child: &Child, signal: i32) {
    assert_eq!(
        scratch
            .shell(&format!("kill -{signal} {}", child.id()))
            .code,
        Some(0)
    );
}

#[test]
fn an_unwritable_output_fails_before_the_table_is_read() {
    let scratch = Scratch::new();
    for flags in [
        "-o absent/model.json",
        "--plot absent/plot.svg",
        "--better absent/better.json",
        "-o .",
        "-o new/",
        "-o cross.csv/model.json",
    ] {
        scratch.fails(&format!("fit absent.csv {flags}"), 1, "cannot write");
    }

    for flags in [
        "-o same --plot ./same",
        "-o same --better ./same",
        "--plot same --better same",
        "--json --better -",
    ] {
        scratch.fails(&format!("fit absent.csv {flags}"), 1, "the same place");
    }
}

#[test]
fn an_input_is_never_overwritten_under_any_name() {
    let scratch = Scratch::with_blobs();
    let before = [scratch.read("blobs.csv"), scratch.read("truth.json")];
    symlink("blobs.csv", scratch.path("soft.csv")).unwrap();
    fs::hard_link(scratch.path("blobs.csv"), scratch.path("hard.csv")).unwrap();

    for line in [
        "fit blobs.csv -o ./blobs.csv",
        "fit blobs.csv --plot soft.csv",
        "solve blobs.csv --tau 1 --kappa 1 -o hard.csv",
        "certify blobs.csv truth.json -o truth.json",
        "prove truth.json blobs.csv --better truth.json",
        "predict truth.json blobs.csv -o blobs.csv",
        "sample truth.json -n 1 -o truth.json",
    ] {
        scratch.fails(line, 1, "it is an input");
    }
    assert!(
        scratch
            .shell("\"$0\" fit - -o blobs.csv < blobs.csv")
            .err
            .contains("it is an input")
    );
    assert_eq!(
        [scratch.read("blobs.csv"), scratch.read("truth.json")],
        before
    );
}

#[test]
fn a_failed_run_or_a_failed_write_leaves_the_old_file_and_no_other() {
    let scratch = Scratch::new();
    scratch.write("out", "old");
    let before = scratch.files();
    scratch.fails("fit cross.csv --columns z -o out", 1, "\"z\"");

    // A limit on the size of files stands in for a full disk.
    let run = scratch.shell("trap '' XFSZ; ulimit -f 8; \"$0\" sample truth.json -n 100000 -o out");
    assert!(
        run.code == Some(1) && run.err.contains("cannot write"),
        "{}",
        run.err
    );
    assert_eq!(
        (scratch.read("out"), scratch.files()),
        ("old".into(), before)
    );
}

#[test]
fn a_replaced_file_keeps_its_link_and_its_permissions() {
    let scratch = Scratch::new();
    scratch.write("real.csv", "old");
    fs::set_permissions(scratch.path("real.csv"), fs::Permissions::from_mode(0o640)).unwrap();
    symlink("real.csv", scratch.path("link.csv")).unwrap();
    scratch.shell(
        "umask 022; for f in link.csv new.csv; do \"$0\" sample truth.json -n 0 -o $f; done",
    );
    assert!(scratch.path("link.csv").is_symlink() && scratch.read("real.csv") == "a,b\n");

    let mode = |name| {
        fs::metadata(scratch.path(name))
            .unwrap()
            .permissions()
            .mode()
            & 0o777
    };
    assert_eq!([mode("real.csv"), mode("new.csv")], [0o640, 0o644]);
}

#[test]
fn a_named_pipe_is_written_and_not_replaced() {
    let run = Scratch::new()
        .shell("mkfifo pipe; cat pipe & \"$0\" sample truth.json -n 0 -o pipe; wait; test -p pipe");
    assert_eq!((run.code, &*run.out), (Some(0), "a,b\n"));
}

#[test]
fn closed_pipes_end_the_output_quietly_and_files_are_still_written() {
    let scratch = Scratch::with_blobs();

    for line in [
        "sample truth.json -n 1000000000000000",
        "predict truth.json blobs.csv",
        "fit blobs.csv -o model.json --plot plot.svg",
    ] {
        let (reader, writer) = std::io::pipe().unwrap();
        drop(reader);
        let status = scratch
            .command(line)
            .stdout(writer.try_clone().unwrap())
            .stderr(writer)
            .status();
        assert_eq!(status.unwrap().code(), Some(0), "{line}");
    }

    assert!(scratch.path("model.json").exists() && scratch.path("plot.svg").exists());
}

/// Interrupts a certificate that cannot end: a gap of 1e-9 in 12 dimensions.
fn interrupt_a_proof(scratch: &Scratch) -> Run {
    let line = |i: u64| {
        (1..=12)
            .map(|k| format!("{:.3}", ((i * i * k) as f64).sin()))
            .collect::<Vec<_>>()
            .join(",")
    };
    scratch.write(
        "wide.csv",
        (1..=60).map(|i| line(i) + "\n").collect::<String>(),
    );

    let solve = "solve wide.csv --no-header --tau 1 --kappa 1e-6 --gap 1e-9";
    interrupt(scratch, &format!("{solve} --json -o out.json"))
}

/// Presses Ctrl-C during the computation of the command `line`.
fn interrupt(scratch: &Scratch, line: &str) -> Run {
    // Just after its note the program may not be computing yet, and then the signal ends it.
    for pause in (0..10).map(|attempt| Duration::from_millis(20 << attempt)) {
        let mut child = scratch.spawn(&format!("{line} --time-limit inf"));
        let mut notes = BufReader::new(child.stderr.take().unwrap());
        let mut err = String::new();
        notes.read_line(&mut err).unwrap();

        std::thread::sleep(pause);
        signal(scratch, &child, SIGINT);
        let run = Run::from(child.wait_with_output().unwrap());
        notes.read_to_string(&mut err).unwrap();
        if run.code.is_some() {
            return Run { err, ..run };
        }
    }
    panic!("Ctrl-C always killed the program");
}

#[test]
fn ctrl_c_gives_the_best_result_so_far_and_spares_an_earlier_file() {
    let scratch = Scratch::new();
    let first = interrupt_a_proof(&scratch);
    assert!(
        first.code == Some(0) && first.err.contains("interrupted"),
        "{}",
        first.err
    );
    assert_eq!(
        serde_json::from_str::<Value>(&first.out).unwrap()["status"],
        "interrupted"
    );
    assert_eq!(scratch.read("out.json"), first.out);

    scratch.write("out.json", "old");
    let second = interrupt_a_proof(&scratch);
    assert_eq!(
        [
            scratch.read("out.json"),
            scratch.read("out.interrupted.json")
        ],
        ["old".into(), second.out]
    );
    assert!(second.err.contains("out.interrupted.json"));
}

#[test]
fn ctrl_c_leaves_a_proof_of_the_mixture_with_true_bounds() {
    let scratch = Scratch::with_blobs();
    let fit = scratch.json("fit blobs.csv -o model.json");

    // A floor this low leaves the search with no end in sight.
    let line = "prove model.json blobs.csv --min-std 0.1,0.4 -o proof.json";
    let run = interrupt(&scratch, line);
    assert_eq!(run.code, Some(0), "{}", run.err);
    assert!(run.out.contains("Status of the proof: interrupted"));

    let proof: Value = serde_json::from_str(&scratch.read("proof.json")).unwrap();
    assert!(number(&proof["bic_lower_bound"]) < number(&fit["bic"]));
    assert!(number(&proof["log_likelihood_bounds"][1]) > number(&fit["log_likelihood"]));
}

#[test]
fn a_signal_during_a_write_leaves_the_old_file_and_no_other() {
    let scratch = Scratch::new();
    scratch.write("out.csv", "old");
    let before = scratch.files();
    for number in [SIGINT, SIGTERM] {
        let mut child = scratch.spawn("sample truth.json -n 1000000000000000 -o out.csv");
        let is_growing = |name: &String| {
            !before.contains(name)
                && fs::metadata(scratch.path(name)).is_ok_and(|file| file.len() > 0)
        };
        while !scratch.files().iter().any(is_growing) {
            assert!(child.try_wait().unwrap().is_none());
            std::thread::yield_now();
        }

        signal(&scratch, &child, number);
        assert_eq!(child.wait().unwrap().signal(), Some(number));
        assert_eq!(
            (&*scratch.read("out.csv"), &scratch.files()),
            ("old", &before)
        );
    }
}

#[test]
#[cfg(target_os = "linux")]
fn memory_that_cannot_be_had_is_an_error() {
    let scratch = Scratch::new();
    for script in [
        "ulimit -v 300000; yes 1.5,2,3,4,5,6,7,8 | \"$0\" fit - --threads 1",
        "ulimit -v 300000; \"$0\" solve cross.csv --tau 1 --kappa 1 --gap 0.1 --open-boxes 1000000000 --threads 1",
    ] {
        let run = scratch.shell(script);
        assert!(
            run.code == Some(1) && run.err.contains("memory"),
            "{script}: {}",
            run.err
        );
    }
}

#[test]
fn a_temporary_copy_that_cannot_be_written_is_an_error_and_leaves_nothing() {
    let scratch = Scratch::new();
    let before = scratch.files();

    // A limit on the size of files stands in for a full disk.
    for (setting, command) in [
        (
            "trap '' XFSZ; ulimit -f 8; export TMPDIR=.",
            "fit - --stream",
        ),
        (
            "export TMPDIR=absent",
            "predict truth.json - --columns x1,x2",
        ),
    ] {
        let run = scratch.shell(&format!(
            "{setting}; yes 1,2 | head -n 2000000 | \"$0\" {command} -o out"
        ));
        let names_the_cure = run.err.contains("temporary copy") && run.err.contains("TMPDIR");
        assert!(run.code == Some(1) && names_the_cure, "{}", run.err);
        assert_eq!(scratch.files(), before);
    }
}

#[test]
#[cfg(target_os = "linux")]
fn long_work_shows_a_bar_on_a_terminal() {
    use rustix::pty::{OpenptFlags, ioctl_tiocgptpeer, openpt, unlockpt};
    let flags = OpenptFlags::RDWR | OpenptFlags::NOCTTY | OpenptFlags::CLOEXEC;
    let screen = openpt(flags).unwrap();
    unlockpt(&screen).unwrap();
    let (scratch, terminal) = (Scratch::new(), ioctl_tiocgptpeer(&screen, flags).unwrap());

    let line = "sample truth.json -n 1000000000 -o /dev/null";
    let mut child = scratch
        .command(line)
        .env("TERM", "xterm")
        .stderr(terminal)
        .spawn()
        .unwrap();

    let mut shown = Vec::new();
    let _ = BufReader::new(fs::File::from(screen)).read_until(b'%', &mut shown);
    child.kill().and_then(|()| child.wait()).unwrap();
    assert!(
        String::from_utf8_lossy(&shown).contains("sampling ["),
        "{shown:?}"
    );
}
