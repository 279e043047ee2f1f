//! The public states, in lanes.

use crate::{MaterialState, PressureState, State, VolumeState, lanes};

lanes!(pub PressureLanes of PressureState { tau, e, dtau_dp, dtau_dt, de_dp, de_dt });
lanes!(pub VolumeLanes of VolumeState { pressure, e, dp_dtau, dp_dt, de_dtau, de_dt });
lanes!(pub StateLanes of State { pressure, temperature, tau, e, dp_dtau, dp_dt, de_dtau, de_dt });
lanes!(pub MaterialLanes of MaterialState { volume_fraction, density, e });

/// Release 0.1 converted the states to and from arrays, and a program may have found that.
macro_rules! as_array {
    ($name:ty, $count:literal: $($field:ident),+) => {
        #[doc(hidden)]
        impl From<[f64; $count]> for $name {
            fn from([$($field),+]: [f64; $count]) -> Self {
                Self { $($field),+ }
            }
        }
        #[doc(hidden)]
        impl From<$name> for [f64; $count] {
            fn from(state: $name) -> Self {
                [$(state.$field),+]
            }
        }
    };
}
as_array!(PressureState, 6: tau, e, dtau_dp, dtau_dt, de_dp, de_dt);
as_array!(VolumeState, 6: pressure, e, dp_dtau, dp_dt, de_dtau, de_dt);
as_array!(State, 8: pressure, temperature, tau, e, dp_dtau, dp_dt, de_dtau, de_dt);
