"""The interpreter that the other checks rely on: it agrees with rustc, and refuses what it does not model."""

import subprocess
import tempfile
from pathlib import Path

from proofs.tools.claims import Unproved, require
from proofs.tools.doubles import from_bits, in_doubles
from proofs.tools.symbolic import exactly

# Bodies of a function from a double x to a double.
MODELLED = [
    "let y = x * 3.0; let y = y - 0.1; y / 7.0",
    "(-7 / 2) as f64 + (-7 % 4) as f64 * x",
    "(300u64 as u8) as f64 + (-1i64 as u32) as f64",
    "(x * 1e30) as i64 as f64 + (-x) as usize as f64 + (-x) as i32 as f64",
    "let mut sum = 0.0; for i in 1..=4 { if i == 2 { continue; } sum += x / i as f64; } sum",
    "let f = |y: f64| { if y > 0.0 { return 1.0; } 2.0 }; f(x) + 10.0 * f(-x)",
    "let mut a = [x, 1.0]; let b = a; a[0] = 5.0; a[0] - b[0]",
    "let y = 1.0; let f = || y; let y = x; f() + y",
    "if x > 9.0 { 1.0 } else if x > 1.0 && !(x > 5.0) { return 2.0; } else { 3.0 }",
    "[x, 2.0, 3.0].iter().rev().skip(1).fold(0.0, |sum, y| 2.0 * sum + y)",
]

# Each has a function `f` of a double, which would run if part of it were ignored.
REFUSED = [
    "fn f(x: f64) -> f64 { x as f32 as f64 }",
    "fn f(x: f64) -> f64 { let y: f32 = 0.1; x * f64::from(y) }",
    "fn f(x: f64) -> f64 { x * 0.1f32 }",
    "fn f(x: f64) -> f64 { x as i32 as f64 }",
    "fn f(x: f64) -> f64 { #[cfg(debug_assertions)] let x = x + 1.0; x }",
    "#[cfg(debug_assertions)] fn f(x: f64) -> f64 { x }",
    "#[cfg(unix)] const C: f64 = 1.0; fn f(x: f64) -> f64 { x * C }",
    '#[cfg(feature = "a")] fn f(x: f64) -> f64 { x } #[cfg(not(feature = "a"))] fn f(x: f64) -> f64 { -x }',
    "struct S; #[cfg(unix)] impl S { fn g(x: f64) -> f64 { x } } fn f(x: f64) -> f64 { S::g(x) }",
    "fn f(x: f64) -> f64 { 'a: for _ in 0..2 { for _ in 0..2 { continue 'a; } } x }",
    "fn f(x: f64) -> f64 { x * (!1) as f64 }",
    "fn f(x: f64) -> f64 { if cfg!(unix) { x } else { -x } }",
    "fn f(x: f64) -> f64 { while x > 1.0 {} x }",
    "fn f(x: f64) -> f64 { x.hypot(1.0) }",
]
ARGUMENT = 2.7


def check_it_agrees_with_rustc() -> None:
    functions = [f"fn f{i}(x: f64) -> f64 {{ {body} }}" for i, body in enumerate(MODELLED)]
    prints = [f'println!("{{}}", f{i}({ARGUMENT}).to_bits());' for i in range(len(MODELLED))]

    with tempfile.TemporaryDirectory() as folder:
        source, program = Path(folder, "cases.rs"), Path(folder, "cases")
        source.write_text("\n".join([*functions, "fn main() {", *prints, "}"]))
        subprocess.run(["rustc", "-Awarnings", source, "-o", program], check=True)
        printed = subprocess.run([program], capture_output=True, text=True, check=True).stdout.split()

        for i, (body, bits) in enumerate(zip(MODELLED, printed, strict=True)):
            found = in_doubles().call(str(source), f"f{i}", ARGUMENT)
            require(found == from_bits(int(bits)), f"`{body}` gives {from_bits(int(bits))}, not {found}")


def is_refused(source: str, let: str | None = None) -> bool:
    rust = exactly()
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder, "case.rs")
        path.write_text(source)
        try:
            x = rust.number(ARGUMENT)
            rust.let(str(path), "f", let, x=x) if let else rust.call(str(path), "f", x)
        except Unproved:
            return True
    return False


def check_it_refuses_what_it_does_not_model() -> None:
    require(not is_refused("#[inline] fn f(x: f64) -> f64 { let y = x; y }", let="y"), "plain code runs")
    for source in REFUSED:
        require(is_refused(source), f"`{source}` is refused")
    require(
        is_refused("fn f(x: f64) -> f64 { let mut y = x; y += 1.0; y }", let="y"), "a `let mut` is refused"
    )
