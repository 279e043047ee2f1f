//! Turns four lanes' own numbers into rows. No compiler finds this, and it takes a quarter of the stores.
#![allow(unsafe_code)]

use thermo_core::Simd;
use thermo_core::kernel::Row;

/// Writes number `k` of `quads[lane]` to `rows[k][first + lane]`.
#[inline(always)]
pub(super) fn transpose(simd: Simd, quads: [&[f64; 4]; 4], first: usize, rows: &mut [Row]) {
    #[cfg(target_arch = "x86_64")]
    if simd.doubles() >= 4 {
        use std::arch::x86_64::*;

        let [a, b, c, d] =
            [quads[0].as_ptr(), quads[1].as_ptr(), quads[2].as_ptr(), quads[3].as_ptr()];
        // SAFETY: a `Simd` this wide has detected AVX, and every quad and target has four numbers.
        unsafe {
            let low = (_mm256_loadu2_m128d(c, a), _mm256_loadu2_m128d(d, b));
            let high =
                (_mm256_loadu2_m128d(c.add(2), a.add(2)), _mm256_loadu2_m128d(d.add(2), b.add(2)));
            let columns = [
                _mm256_unpacklo_pd(low.0, low.1),
                _mm256_unpackhi_pd(low.0, low.1),
                _mm256_unpacklo_pd(high.0, high.1),
                _mm256_unpackhi_pd(high.0, high.1),
            ];
            for (row, column) in rows.iter_mut().zip(columns) {
                _mm256_storeu_pd(row[first..first + 4].as_mut_ptr(), column);
            }
        }
        return;
    }
    let _ = simd;
    for (k, row) in rows.iter_mut().enumerate().take(4) {
        row[first..first + 4].copy_from_slice(&quads.map(|quad| quad[k]));
    }
}
