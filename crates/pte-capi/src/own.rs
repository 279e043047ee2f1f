//! The list of a program's own materials, from which closures are made.

use std::ffi::c_char;
use std::mem;

use ::pte_closure::OwnMaterials;

use crate::eos::pte_eos;
use crate::error::{Failure, guard, pte_error};
use crate::table::pte_table;
use crate::{callback, pointer};

/// Named materials of your own, for `pte_closure_from_file_with` and `pte_closure_from_string_with`.
///
/// If the materials file has a section of the same name with neither `model` nor `file`, the material
/// takes that place and that section's keys, such as `energy_shift`, or `tension` for a table. The others
/// follow the file's materials, in the order in which they were added. Names are checked when a closure
/// is made.
pub struct pte_own_materials {
    pub(crate) inner: OwnMaterials,
}

/// Makes an empty list.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn pte_own_materials_new(own: *mut *mut pte_own_materials) -> pte_error {
    // SAFETY: the header's rules for pointers.
    unsafe { pointer::give("own", own, || Ok(pte_own_materials { inner: OwnMaterials::new() })) }
}

/// Adds a table, which you may free afterwards.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn pte_own_materials_add_table(
    own: *mut pte_own_materials,
    name: *const c_char,
    table: *const pte_table,
) -> pte_error {
    guard(|| {
        // SAFETY: the header's rules for pointers.
        unsafe {
            let (name, table) = (pointer::text("name", name)?, pointer::value("table", table)?);
            extend(own, |list| list.with_table(name, table.inner.clone()))
        }
    })
}

/// Adds an equation of state. `eos` is copied, but its function and what its `user` leads to must last
/// as long as any closure that is made from the list.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn pte_own_materials_add_eos(
    own: *mut pte_own_materials,
    name: *const c_char,
    eos: *const pte_eos,
) -> pte_error {
    guard(|| {
        // SAFETY: the header's rules for pointers, and for the function of a `pte_eos`.
        unsafe {
            let name = pointer::text("name", name)?;
            let material = callback::material(pointer::value("eos", eos)?)
                .map_err(|fault| Failure::argument(format_args!("material `{name}`: {fault}")))?;
            extend(own, |list| list.with_material(name, material))
        }
    })
}

/// Releases a list. The closures made from it keep their materials. Null is ignored.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn pte_own_materials_free(own: *mut pte_own_materials) {
    // SAFETY: the header's rules for pointers.
    unsafe { pointer::release(own) }
}

/// Unless null, `own` must be a live list that nothing else is using.
unsafe fn extend(
    own: *mut pte_own_materials,
    add: impl FnOnce(OwnMaterials) -> OwnMaterials,
) -> Result<(), Failure> {
    pointer::check("own", own)?;
    // SAFETY: it is aligned and not null, and the caller vouches for the rest.
    let list = unsafe { &mut (*own).inner };
    *list = add(mem::take(list));
    Ok(())
}
