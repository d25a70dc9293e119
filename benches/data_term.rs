//! `cargo bench --bench data_term`: the value and gradient of the data term, against a scalar loop.

#[path = "harness/workload.rs"]
mod workload;

use criterion::{BenchmarkId, Criterion, Throughput, criterion_group, criterion_main};
use std::hint::black_box;
use std::time::Duration;
use workload::{ROWS, Workload};

fn data_term(criterion: &mut Criterion) {
    let mut group = criterion.benchmark_group("data_term");
    group.throughput(Throughput::Elements(ROWS as u64));
    for d in [1, 2, 10, 50] {
        let workload = Workload::new(d).expect("the rows are valid");
        let (mut jet, mut vector) = (
            workload.jet(),
            workload.vector().expect("the rows are valid"),
        );
        group.bench_function(BenchmarkId::new("vector", d), |b| {
            b.iter(|| vector(black_box(&mut jet)))
        });
        group.bench_function(BenchmarkId::new("scalar", d), |b| {
            b.iter(|| workload.scalar(black_box(&mut jet)))
        });
    }
    group.finish();
}

criterion_group! {
    name = benches;
    config = Criterion::default().warm_up_time(Duration::from_millis(500)).measurement_time(Duration::from_secs(2));
    targets = data_term
}
criterion_main!(benches);
