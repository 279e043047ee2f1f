//! Asking for memory beforehand, since an allocation that fails ends the process.

use std::hint::black_box;

/// What the small allocations beside the large ones may take, the allocator's own included.
const MARGIN: usize = 2 << 20;

/// Whether the system would grant `bytes` more just now. No page is touched, so asking is cheap.
pub fn has_room(bytes: usize) -> bool {
    let mut room = Vec::<u8>::new();
    let is_granted = room.try_reserve_exact(bytes.saturating_add(MARGIN)).is_ok();
    // The compiler may remove an allocation that nothing uses, and take it to succeed.
    black_box(&mut room);
    is_granted
}
