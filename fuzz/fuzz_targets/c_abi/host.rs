//! A careless C caller: any values, sizes, constants and null pointers, but every buffer valid.

use arbitrary::Unstructured;
use cpgd_capi::*;
use std::any::Any;
use std::ffi::{CStr, c_void};
use std::ptr::{null, null_mut};

/// What an output holds before a call.
const UNWRITTEN: f64 = -7.654321e77;
/// No buffer is longer. A size is far below this, or so large that no array can have it.
const LONGEST: usize = 1 << 17;

pub struct Host<'a> {
    pub bytes: Unstructured<'a>,
    /// The dimension of every observation and mixture.
    pub d: usize,
    buffers: Vec<Box<dyn Any>>,
    outputs: Vec<(*const f64, usize)>,
    /// Whether a callback may have given a number that is not finite.
    pub has_callbacks: bool,
}

unsafe extern "C" fn on_progress(user: *mut c_void, _: cpgd_stage, _: u64, _: u64) -> i32 {
    let left = unsafe { &mut *user.cast::<u8>() };
    *left = left.saturating_sub(1);
    (*left == 0).into()
}

impl<'a> Host<'a> {
    pub fn new(bytes: &'a [u8]) -> Self {
        let mut host = Self {
            bytes: Unstructured::new(bytes),
            d: 1,
            buffers: vec![],
            outputs: vec![],
            has_callbacks: false,
        };
        host.d += host.byte() as usize % 3;
        host
    }

    pub fn byte(&mut self) -> u8 {
        self.bytes.arbitrary().unwrap_or(0)
    }

    /// Mistakes are rare, so that most calls get far.
    pub fn slips(&mut self) -> bool {
        self.byte() >= 250
    }

    pub fn number(&mut self) -> f64 {
        match self.byte() {
            255 => self.bytes.arbitrary().unwrap_or(0.0),
            254 => [
                0.0,
                -1.0,
                f64::NAN,
                f64::INFINITY,
                1e130,
                1e-130,
                -1e130,
                5e-324,
            ][self.byte() as usize % 8],
            byte => (f64::from(byte) + 8.0) / 64.0,
        }
    }

    pub fn size(&mut self, usual: usize) -> usize {
        if self.slips() {
            [0, usize::MAX, 1 << 61, 1 << 63, (1 << 63) + 1][self.byte() as usize % 5]
        } else {
            usual
        }
    }

    pub fn count(&mut self, most: usize) -> usize {
        let usual = 1 + self.byte() as usize % most;
        self.size(usual)
    }

    pub fn dimension(&mut self) -> usize {
        self.size(self.d)
    }

    pub fn constant(&mut self, variants: u8) -> i32 {
        if self.slips() {
            self.bytes.arbitrary().unwrap_or(-2)
        } else {
            (self.byte() % variants).into()
        }
    }

    /// A flag that is usually left at its default, since many pairs of flags are refused.
    pub fn rare_flag(&mut self) -> i32 {
        if self.byte() < 192 {
            CPGD_DEFAULT
        } else {
            self.constant(2)
        }
    }

    pub fn rare_limit(&mut self, most: usize) -> i64 {
        if self.byte() < 192 {
            CPGD_DEFAULT.into()
        } else {
            self.limit(most)
        }
    }

    pub fn limit(&mut self, most: usize) -> i64 {
        if self.slips() {
            [0, -2, i64::MIN, i64::MAX][self.byte() as usize % 4]
        } else {
            self.count(most) as i64
        }
    }

    pub fn setting(&mut self) -> f64 {
        if self.byte() < 128 {
            -1.0
        } else {
            self.number()
        }
    }

    pub fn maybe<T>(&mut self, pointer: *mut T) -> *mut T {
        if self.slips() { null_mut() } else { pointer }
    }

    /// A block of its own, so that the sanitizer sees any access past its end.
    pub fn keep<T: 'static>(&mut self, mut values: Vec<T>) -> *mut T {
        values.shrink_to_fit();
        let pointer = values.as_mut_ptr();
        self.buffers.push(Box::new(values));
        pointer
    }

    pub fn one<T: 'static>(&mut self, value: T) -> *mut T {
        let pointer = self.keep(vec![value]);
        self.maybe(pointer)
    }

    fn len(factors: &[usize]) -> usize {
        Some(
            factors
                .iter()
                .fold(1, |len: usize, &n| len.saturating_mul(n)),
        )
        .filter(|&len| len <= LONGEST)
        .unwrap_or(1)
    }

    pub fn input(&mut self, factors: &[usize]) -> *mut f64 {
        let values = (0..Self::len(factors)).map(|_| self.number()).collect();
        let pointer = self.keep(values);
        self.maybe(pointer)
    }

    pub fn room<T: Copy + 'static>(&mut self, factors: &[usize], value: T) -> *mut T {
        let pointer = self.keep(vec![value; Self::len(factors)]);
        self.maybe(pointer)
    }

    pub fn output(&mut self, factors: &[usize]) -> *mut f64 {
        let pointer = self.room(factors, UNWRITTEN);
        if !pointer.is_null() {
            self.outputs.push((pointer, Self::len(factors)));
        }
        pointer
    }

    /// As much memory as `query` asks for, or too little.
    pub fn memory(
        &mut self,
        query: impl FnOnce(*mut usize, *mut cpgd_error) -> cpgd_code,
    ) -> (*mut f64, usize) {
        let mut len = 16;
        query(&mut len, null_mut());
        let len = if len > LONGEST {
            16
        } else {
            len.saturating_sub(self.slips().into())
        };
        (self.room(&[len], f64::NAN), self.size(len))
    }

    /// A struct with a `size`, which may be that of an older version, in a block that ends there.
    pub fn sized<T>(&mut self, value: T) -> *mut T {
        let whole = size_of::<T>() / 8;
        let words = if self.slips() {
            1 + self.byte() as usize % whole
        } else {
            whole
        };
        let block = self.keep(vec![0usize; words]);
        unsafe {
            std::ptr::copy((&raw const value).cast(), block, words);
            block.write(self.size(8 * words));
        }
        self.maybe(block.cast())
    }

    pub fn result<T>(&mut self) -> *mut T {
        self.sized(unsafe { std::mem::zeroed() })
    }

    pub fn matrix(&mut self) -> (*const cpgd_matrix, *const f64, usize) {
        let (n, d) = (1 + self.byte() as usize % 12, self.d);
        let (row, column) = if self.byte() < 128 { (d, 1) } else { (1, n) };
        let (data, rows, columns) = (self.input(&[n, d]), self.size(n), self.dimension());
        if !data.is_null() && self.byte() >= 224 {
            let missing = self.byte() as usize % (n * d);
            unsafe { data.add(missing).write(f64::NAN) };
        }
        let matrix = cpgd_matrix {
            data,
            rows,
            columns,
            row_stride: self.size(row),
            column_stride: self.size(column),
        };
        let weights = if self.byte() < 128 {
            null()
        } else {
            self.input(&[n])
        };
        (self.one(matrix), weights, rows)
    }

    /// The usual dimension, or a wrong one that the arrays match.
    fn own_dimension(&mut self) -> usize {
        if self.slips() { self.count(3) } else { self.d }
    }

    pub fn measure_of(&mut self, dimension: usize) -> (*const cpgd_measure, usize) {
        let len = self.count(3);
        let measure = cpgd_measure {
            dimension,
            len,
            omega: self.input(&[len]),
            points: self.input(&[2, dimension, len]),
        };
        (self.one(measure), len)
    }

    pub fn measure(&mut self) -> *const cpgd_measure {
        let dimension = self.own_dimension();
        self.measure_of(dimension).0
    }

    pub fn domain_of(&mut self, dimension: usize) -> *const cpgd_domain {
        let [lower, upper] = [0.125, 4.25].map(|usual| {
            if self.slips() {
                self.input(&[2, dimension])
            } else {
                self.room(&[2, dimension], usual)
            }
        });
        self.one(cpgd_domain {
            dimension,
            lower,
            upper,
        })
    }

    pub fn domain(&mut self) -> *const cpgd_domain {
        let dimension = self.own_dimension();
        self.domain_of(dimension)
    }

    /// Always with its callback, which is what keeps a run short.
    pub fn control(&mut self) -> *const cpgd_control {
        let polls = self.byte() % 32;
        let (user, threads) = (self.keep(vec![polls]).cast(), self.limit(2).min(3));
        let time_limit = if self.slips() { self.number() } else { -1.0 };
        let size = self.size(size_of::<cpgd_control>());
        self.keep(vec![cpgd_control {
            size,
            on_progress: Some(on_progress),
            user,
            threads,
            time_limit,
            ..Default::default()
        }])
    }

    pub fn proof(&mut self) -> *const cpgd_certify_settings {
        let (gap, max_boxes, open_boxes) = (self.setting(), self.limit(200), self.limit(200));
        self.sized(cpgd_certify_settings {
            size: 0,
            gap,
            max_boxes,
            open_boxes,
        })
    }

    /// Checks the header's promises about one call, and returns whether it succeeded.
    pub fn judge(&mut self, name: &str, code: cpgd_code, error: &cpgd_error) -> bool {
        let message = unsafe { CStr::from_ptr(error.message.as_ptr()) }
            .to_str()
            .unwrap();
        assert_eq!(
            (error.code, message.is_empty()),
            (code, code == CPGD_OK),
            "{name}"
        );
        assert!(
            code != CPGD_ERROR_PANIC && code != CPGD_ERROR_BUSY,
            "{name}: {message}"
        );
        let midway = code == CPGD_ERROR_OVERFLOW
            || self.has_callbacks
                && [
                    CPGD_ERROR_OBSERVATION,
                    CPGD_ERROR_INVALID_VALUE,
                    CPGD_ERROR_NO_ERROR_BOUNDS,
                ]
                .contains(&code);
        for (at, len) in self.outputs.drain(..) {
            for &value in unsafe { std::slice::from_raw_parts(at, len) } {
                if code == CPGD_OK {
                    assert!(
                        !value.is_nan() && value != UNWRITTEN,
                        "{name} succeeded with {value}"
                    );
                } else {
                    assert!(
                        midway || value == UNWRITTEN,
                        "{name} wrote an output and failed: {message}"
                    );
                }
            }
        }
        code == CPGD_OK
    }
}
