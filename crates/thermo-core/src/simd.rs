//! The choice of vector instructions, made at run time.

use std::fmt;

/// A set of vector instructions that this processor has.
///
/// Every set gives the same bits, since no kernel fuses a multiplication with an addition.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Simd(Level);

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum Level {
    Portable,
    #[cfg(target_arch = "x86_64")]
    Avx2,
    #[cfg(target_arch = "x86_64")]
    Avx512,
}

impl Simd {
    /// Only the instructions that the program was compiled for.
    pub const PORTABLE: Self = Self(Level::Portable);

    /// The widest set available.
    pub fn detect() -> Self {
        Self::available().last().unwrap_or(Self::PORTABLE)
    }

    /// Every set available, narrowest first.
    pub fn available() -> impl Iterator<Item = Self> {
        [
            (Level::Portable, true),
            #[cfg(target_arch = "x86_64")]
            (Level::Avx2, is_x86_feature_detected!("avx2")),
            #[cfg(target_arch = "x86_64")]
            (
                Level::Avx512,
                is_x86_feature_detected!("avx512f")
                    && is_x86_feature_detected!("avx512dq")
                    && is_x86_feature_detected!("avx512vl")
                    && is_x86_feature_detected!("avx512bw"),
            ),
        ]
        .into_iter()
        .filter_map(|(level, present)| present.then_some(Self(level)))
    }

    /// `portable`, `avx2` or `avx512`.
    pub fn name(self) -> &'static str {
        match self.0 {
            Level::Portable => "portable",
            #[cfg(target_arch = "x86_64")]
            Level::Avx2 => "avx2",
            #[cfg(target_arch = "x86_64")]
            Level::Avx512 => "avx512",
        }
    }

    /// Compiles `kernel`, which must be `#[inline(always)]`, for each set, and runs this one's.
    /// Passing `output` as an argument tells the compiler that nothing else points into it.
    #[doc(hidden)]
    #[inline(always)]
    #[allow(unsafe_code)]
    pub fn run<O: ?Sized, R>(self, output: &mut O, kernel: impl FnOnce(&mut O) -> R) -> R {
        #[inline(never)]
        fn portable<O: ?Sized, R>(output: &mut O, kernel: impl FnOnce(&mut O) -> R) -> R {
            kernel(output)
        }
        #[cfg(target_arch = "x86_64")]
        #[target_feature(enable = "avx2")]
        fn avx2<O: ?Sized, R>(output: &mut O, kernel: impl FnOnce(&mut O) -> R) -> R {
            kernel(output)
        }
        #[cfg(target_arch = "x86_64")]
        #[target_feature(enable = "avx512f,avx512dq,avx512vl,avx512bw")]
        fn avx512<O: ?Sized, R>(output: &mut O, kernel: impl FnOnce(&mut O) -> R) -> R {
            kernel(output)
        }
        match self.0 {
            Level::Portable => portable(output, kernel),
            // SAFETY: `available`, the only source of this level, has detected the feature.
            #[cfg(target_arch = "x86_64")]
            Level::Avx2 => unsafe { avx2(output, kernel) },
            // SAFETY: likewise, for all four features.
            #[cfg(target_arch = "x86_64")]
            Level::Avx512 => unsafe { avx512(output, kernel) },
        }
    }

    /// The doubles in one of the set's registers, or 1 for the portable set.
    #[doc(hidden)]
    #[inline(always)]
    pub fn doubles(self) -> usize {
        match self.0 {
            Level::Portable => 1,
            #[cfg(target_arch = "x86_64")]
            Level::Avx2 => 4,
            #[cfg(target_arch = "x86_64")]
            Level::Avx512 => 8,
        }
    }
}

impl fmt::Display for Simd {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(self.name())
    }
}

/// Starts to fetch the memory at `address`, which need not be valid.
#[inline(always)]
#[allow(unsafe_code)]
pub fn prefetch<T>(_address: *const T) {
    #[cfg(target_arch = "x86_64")]
    // SAFETY: every x86-64 processor has the instruction, and it neither reads nor faults.
    unsafe {
        use std::arch::x86_64::{_MM_HINT_T0, _mm_prefetch};
        _mm_prefetch::<_MM_HINT_T0>(_address.cast());
    }
}
