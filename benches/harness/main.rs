//! The library's side of `benches/run`. It answers requests in JSON, one to a line, so that the
//! scripts can interleave our runs with a peer's. Clocks run here, around the library's calls alone.

mod boxes;
mod certify;
mod fitting;
mod kernel;
mod request;
mod solvers;
mod workload;

fn main() -> request::Result<()> {
    // `cargo bench` and `cargo test` start every target, and send no requests.
    if std::env::args().nth(1).as_deref() != Some("--serve") {
        eprintln!("benches/run drives this target.");
        return Ok(());
    }
    request::serve(|request| match request.text("command")? {
        "adagrad" => solvers::adagrad(request),
        "box_cost" => boxes::box_cost(request),
        "certify" => certify::certify(request),
        "data_term" => kernel::data_term(request),
        "fit" => fitting::fit(request),
        "instruction_set" => kernel::instruction_set(),
        "log_density" => fitting::log_density(request),
        "race" => solvers::race(request),
        "scores" => fitting::scores(request),
        "solve" => solvers::solve(request),
        "solve_then_certify" => solvers::solve_then_certify(request),
        "unique" => certify::unique(request),
        other => Err(format!("no command is called `{other}`").into()),
    })
}
