//! The root of a harness that only certifies. `benches/run` builds it inside an older commit.

mod certify;
mod request;

fn main() -> request::Result<()> {
    request::serve(certify::certify)
}
