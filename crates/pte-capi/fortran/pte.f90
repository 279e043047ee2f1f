!> The pte closure for Fortran 2018. Compile this file with your program, and link with -lpte.
!>
!> Every subroutine that can fail takes an optional `stat`. It receives PTE_SUCCESS or a PTE_ERROR_
!> code, which pte_last_error() explains. Without `stat`, a failure stops the program with that message.
!> pte.h has the details of each operation.
module pte
  use, intrinsic :: iso_c_binding
  implicit none
  private

  public :: pte_from_file, pte_from_string, pte_from_bytes, pte_to_bytes, pte_free
  public :: pte_set_threads, pte_set_method, pte_set_floor
  public :: pte_material_count, pte_material_name, pte_units
  public :: pte_solve, pte_solve_cell, pte_solve_conserved, pte_admits, pte_limit
  public :: pte_status_name, pte_status_message, pte_last_error, pte_version

  integer, parameter, public :: PTE_SUCCESS = 0, PTE_ERROR_ARGUMENT = 1, PTE_ERROR_MATERIALS = 2
  integer, parameter, public :: PTE_ERROR_THREADS = 3, PTE_ERROR_STATE = 4, PTE_ERROR_INTERNAL = 5

  !> A status's tens are one of these. Its units tell the side of the range, or the fault.
  integer, parameter, public :: PTE_OK = 0, PTE_INADMISSIBLE = 10, PTE_OUT_OF_RANGE = 20
  integer, parameter, public :: PTE_INVALID = 30, PTE_NOT_CONVERGED = 40

  integer, parameter, public :: PTE_GIVEN_TAU_E = 0, PTE_GIVEN_P_T = 1, PTE_GIVEN_TAU_T = 2
  integer, parameter, public :: PTE_GIVEN_TAU_P = 3, PTE_GIVEN_P_E = 4

  integer, parameter :: PTE_TAU = 1, PTE_E = 2, PTE_P = 3, PTE_T = 4
  integer, parameter :: PTE_Y = 20, PTE_ALPHA_RHO = 21, PTE_MOMENTUM = 22, PTE_TOTAL_ENERGY = 23
  integer, parameter :: PTE_P_GUESS = 24, PTE_T_GUESS = 25
  integer, parameter :: PTE_C = 40, PTE_CV = 41, PTE_CP = 42, PTE_GRUNEISEN = 43
  integer, parameter :: PTE_FLOOR_ENERGY = 44, PTE_FLOOR_VOLUME = 45
  integer, parameter :: PTE_ALPHA = 60, PTE_MATERIAL_RHO = 61, PTE_MATERIAL_E = 62
  integer, parameter :: PTE_STATUS = 80, PTE_EVALUATIONS = 81

  !> Materials that are ready to solve, which threads may share. Assignment copies only the handle.
  type, public :: pte_closure
    private
    type(c_ptr) :: handle = c_null_ptr
  end type

  !> The answer for one cell. What is not known is NaN.
  type, bind(c), public :: pte_solution
    integer(c_int32_t) :: status, evaluations
    real(c_double) :: P, T, tau, e, c, cv, cp, gruneisen, floor_energy, floor_volume
    real(c_double) :: reserved(5)
  end type

  !> One material's share of a solved cell.
  type, bind(c), public :: pte_material_state
    real(c_double) :: alpha, rho, e
    real(c_double) :: reserved(5)
  end type

  ! Both pte_input and pte_output.
  type, bind(c) :: array
    integer(c_int32_t) :: quantity
    type(c_ptr) :: data = c_null_ptr
    integer(c_size_t) :: cells
    integer(c_ptrdiff_t) :: cell_stride = 0
    integer(c_size_t) :: columns = 1
    integer(c_ptrdiff_t) :: column_stride = 0
  end type

  type :: array_list
    integer(c_size_t) :: count = 0
    type(array) :: items(15)
  end type

  type, bind(c) :: conserved
    type(c_ptr) :: alpha_rho = c_null_ptr
    integer(c_size_t) :: materials
    type(c_ptr) :: momentum = c_null_ptr
    integer(c_size_t) :: dimensions
    real(c_double) :: total_energy
  end type

  include "pte_interfaces.inc"

contains

  !> Reads a materials file.
  subroutine pte_from_file(closure, path, stat)
    type(pte_closure), intent(out) :: closure
    character(*), intent(in) :: path
    integer, intent(out), optional :: stat
    call report(c_from_file(trim(path)//c_null_char, closure%handle), stat)
  end subroutine

  !> Reads the text of a materials file, whose tables are in `folder` or else the working directory.
  subroutine pte_from_string(closure, text, folder, stat)
    type(pte_closure), intent(out) :: closure
    character(*), intent(in) :: text
    character(*), intent(in), optional :: folder
    integer, intent(out), optional :: stat
    character(:), allocatable :: place
    place = ""
    if (present(folder)) place = trim(folder)
    call report(c_from_string(text//c_null_char, place//c_null_char, closure%handle), stat)
  end subroutine

  !> Restores a closure from pte_to_bytes, without reading any file.
  subroutine pte_from_bytes(closure, bytes, stat)
    type(pte_closure), intent(out) :: closure
    integer(c_int8_t), intent(in) :: bytes(:)
    integer, intent(out), optional :: stat
    call report(c_from_bytes(bytes, size(bytes, kind=c_size_t), closure%handle), stat)
  end subroutine

  !> Turns a closure into bytes, with its tables, method and floor.
  subroutine pte_to_bytes(closure, bytes, stat)
    type(pte_closure), intent(in) :: closure
    integer(c_int8_t), allocatable, intent(out) :: bytes(:)
    integer, intent(out), optional :: stat
    integer(c_int8_t), pointer :: encoded(:)
    type(c_ptr) :: address
    integer(c_size_t) :: length
    call report(c_to_bytes(closure%handle, address, length), stat)
    if (.not. c_associated(address)) return
    call c_f_pointer(address, encoded, [length])
    allocate (bytes, source=encoded)
    call c_bytes_free(address, length)
  end subroutine

  !> Releases a closure. One that is empty or already released is ignored.
  subroutine pte_free(closure)
    type(pte_closure), intent(inout) :: closure
    call c_free(closure%handle)
    closure%handle = c_null_ptr
  end subroutine

  !> Gives the closure its own threads for batches; 0 means one for each core, and 1 starts none.
  subroutine pte_set_threads(closure, count, stat)
    type(pte_closure), intent(inout) :: closure
    integer, intent(in) :: count
    integer, intent(out), optional :: stat
    call report(c_set_threads(closure%handle, int(count, c_size_t)), stat)
  end subroutine

  !> Chooses the method by its name on the command line.
  subroutine pte_set_method(closure, name, stat)
    type(pte_closure), intent(inout) :: closure
    character(*), intent(in) :: name
    integer, intent(out), optional :: stat
    call report(c_set_method(closure%handle, trim(name)//c_null_char), stat)
  end subroutine

  !> Gives cells without a solution the nearest valid state no colder than `temperature`.
  subroutine pte_set_floor(closure, temperature, stat)
    type(pte_closure), intent(inout) :: closure
    real(c_double), intent(in) :: temperature
    integer, intent(out), optional :: stat
    call report(c_set_floor(closure%handle, temperature), stat)
  end subroutine

  !> The number of materials; 0 for an empty closure.
  integer function pte_material_count(closure)
    type(pte_closure), intent(in) :: closure
    pte_material_count = int(c_material_count(closure%handle))
  end function

  !> The name of a material, counted from 1; empty if there is no such material.
  function pte_material_name(closure, index) result(text)
    type(pte_closure), intent(in) :: closure
    integer, intent(in) :: index
    character(:), allocatable :: text
    call copy_text(c_material_name(closure%handle, int(index, c_size_t) - 1), text)
  end function

  !> The units of cells and answers: gpa, si or cgs.
  function pte_units(closure) result(text)
    type(pte_closure), intent(in) :: closure
    character(:), allocatable :: text
    call copy_text(c_units(closure%handle), text)
  end function

  !> Solves a batch in your own arrays, or in any sections of them with positive strides.
  !>
  !> Give, by keyword, Y and two of tau, e, P_given and T_given (but not e with T_given); or alpha_rho,
  !> total_energy and perhaps momentum. Then name the answers that you want. With `warm`, each cell starts
  !> from what P and T hold. Arrays of rank 2 are (cell, material) and (cell, component), or the other way
  !> round with `materials_first`. `failed` counts the cells that are not PTE_OK.
  subroutine pte_solve(closure, tau, e, Y, P_given, T_given, alpha_rho, momentum, total_energy, &
                       P_guess, T_guess, P, T, c, cv, cp, gruneisen, tau_found, e_found, &
                       floor_energy, floor_volume, alpha, material_rho, material_e, &
                       status, evaluations, warm, materials_first, failed, stat)
    type(pte_closure), intent(in) :: closure
    real(c_double), intent(in), optional, target, dimension(:) :: &
      tau, e, P_given, T_given, total_energy, P_guess, T_guess
    real(c_double), intent(in), optional, target, dimension(:, :) :: Y, alpha_rho, momentum
    real(c_double), intent(inout), optional, target, dimension(:) :: &
      P, T, c, cv, cp, gruneisen, tau_found, e_found, floor_energy, floor_volume
    real(c_double), intent(inout), optional, target, dimension(:, :) :: alpha, material_rho, material_e
    integer(c_int32_t), intent(inout), optional, target, dimension(:) :: status, evaluations
    logical, intent(in), optional :: warm, materials_first
    integer, intent(out), optional :: failed, stat
    type(array_list) :: inputs, outputs
    integer(c_size_t) :: failures

    call add_vector(inputs, PTE_TAU, tau)
    call add_vector(inputs, PTE_E, e)
    call add_vector(inputs, PTE_P, P_given)
    call add_vector(inputs, PTE_T, T_given)
    call add_vector(inputs, PTE_TOTAL_ENERGY, total_energy)
    call add_matrix(inputs, PTE_Y, Y, is_true(materials_first))
    call add_matrix(inputs, PTE_ALPHA_RHO, alpha_rho, is_true(materials_first))
    call add_matrix(inputs, PTE_MOMENTUM, momentum, is_true(materials_first))
    call add_vector(inputs, PTE_P_GUESS, P_guess)
    call add_vector(inputs, PTE_T_GUESS, T_guess)
    if (is_true(warm)) then
      call add_vector(inputs, PTE_P_GUESS, P)
      call add_vector(inputs, PTE_T_GUESS, T)
    end if

    call add_vector(outputs, PTE_P, P)
    call add_vector(outputs, PTE_T, T)
    call add_vector(outputs, PTE_C, c)
    call add_vector(outputs, PTE_CV, cv)
    call add_vector(outputs, PTE_CP, cp)
    call add_vector(outputs, PTE_GRUNEISEN, gruneisen)
    call add_vector(outputs, PTE_TAU, tau_found)
    call add_vector(outputs, PTE_E, e_found)
    call add_vector(outputs, PTE_FLOOR_ENERGY, floor_energy)
    call add_vector(outputs, PTE_FLOOR_VOLUME, floor_volume)
    call add_matrix(outputs, PTE_ALPHA, alpha, is_true(materials_first))
    call add_matrix(outputs, PTE_MATERIAL_RHO, material_rho, is_true(materials_first))
    call add_matrix(outputs, PTE_MATERIAL_E, material_e, is_true(materials_first))
    call add_integers(outputs, PTE_STATUS, status)
    call add_integers(outputs, PTE_EVALUATIONS, evaluations)

    failures = -1
    call report(c_solve(closure%handle, inputs%items, inputs%count, outputs%items, outputs%count, &
                        failures), stat)
    if (present(failed)) failed = int(min(failures, int(huge(0), c_size_t)))
  end subroutine

  !> Solves one cell from a PTE_GIVEN_ pair. `states` is allocated with an entry for each material.
  subroutine pte_solve_cell(closure, given, first, second, Y, solution, P_guess, T_guess, states, stat)
    type(pte_closure), intent(in) :: closure
    integer, intent(in) :: given
    real(c_double), intent(in) :: first, second, Y(:)
    type(pte_solution), intent(out) :: solution
    real(c_double), intent(in), optional :: P_guess, T_guess
    type(pte_material_state), allocatable, intent(out), optional, target :: states(:)
    integer, intent(out), optional :: stat
    type(c_ptr) :: room
    room = c_null_ptr
    if (present(states)) call make_room(states, size(Y), room)
    call report(c_solve_cell(closure%handle, int(given, c_int32_t), first, second, Y, &
                             size(Y, kind=c_size_t), or_nan(P_guess), or_nan(T_guess), solution, room), stat)
  end subroutine

  !> Solves one cell from its conserved variables, and is otherwise like pte_solve_cell.
  subroutine pte_solve_conserved(closure, alpha_rho, momentum, total_energy, solution, P_guess, T_guess, &
                                 states, stat)
    type(pte_closure), intent(in) :: closure
    real(c_double), intent(in), contiguous, target :: alpha_rho(:), momentum(:)
    real(c_double), intent(in) :: total_energy
    type(pte_solution), intent(out) :: solution
    real(c_double), intent(in), optional :: P_guess, T_guess
    type(pte_material_state), allocatable, intent(out), optional, target :: states(:)
    integer, intent(out), optional :: stat
    type(c_ptr) :: room
    room = c_null_ptr
    if (present(states)) call make_room(states, size(alpha_rho), room)
    call report(c_solve_conserved(closure%handle, state_of(alpha_rho, momentum, total_energy), &
                                  or_nan(P_guess), or_nan(T_guess), solution, room), stat)
  end subroutine

  !> Tells whether a conserved state is admissible.
  subroutine pte_admits(closure, alpha_rho, momentum, total_energy, is_admissible, stat)
    type(pte_closure), intent(in) :: closure
    real(c_double), intent(in), contiguous, target :: alpha_rho(:), momentum(:)
    real(c_double), intent(in) :: total_energy
    logical, intent(out) :: is_admissible
    integer, intent(out), optional :: stat
    logical(c_bool) :: answer
    answer = .false.
    call report(c_admits(closure%handle, state_of(alpha_rho, momentum, total_energy), answer), stat)
    is_admissible = answer
  end subroutine

  !> Finds the largest share in [0, 1] of the update d_* that keeps the state admissible.
  subroutine pte_limit(closure, alpha_rho, momentum, total_energy, d_alpha_rho, d_momentum, &
                       d_total_energy, share, stat)
    type(pte_closure), intent(in) :: closure
    real(c_double), intent(in), contiguous, target :: alpha_rho(:), momentum(:), d_alpha_rho(:), d_momentum(:)
    real(c_double), intent(in) :: total_energy, d_total_energy
    real(c_double), intent(out) :: share
    integer, intent(out), optional :: stat
    share = 0
    call report(c_limit(closure%handle, state_of(alpha_rho, momentum, total_energy), &
                        state_of(d_alpha_rho, d_momentum, d_total_energy), share), stat)
  end subroutine

  !> A status's name, such as ok or out_of_range.
  function pte_status_name(status) result(text)
    integer(c_int32_t), intent(in) :: status
    character(:), allocatable :: text
    call copy_text(c_status_name(status), text)
  end function

  !> A status as a sentence.
  function pte_status_message(status) result(text)
    integer(c_int32_t), intent(in) :: status
    character(:), allocatable :: text
    call copy_text(c_status_message(status), text)
  end function

  !> Why this thread's last failed call failed.
  function pte_last_error() result(text)
    character(:), allocatable :: text
    call copy_text(c_last_error(), text)
  end function

  !> The library's version.
  function pte_version() result(text)
    character(:), allocatable :: text
    call copy_text(c_version(), text)
  end function

  subroutine report(code, stat)
    integer(c_int32_t), intent(in) :: code
    integer, intent(out), optional :: stat
    character(:), allocatable :: message
    if (present(stat)) then
      stat = code
    else if (code /= PTE_SUCCESS) then
      call copy_text(c_last_error(), message)
      error stop "pte: "//message
    end if
  end subroutine

  ! Fortran does not tell an array's strides, but the addresses of neighbouring elements do.
  integer(c_ptrdiff_t) function distance(from, to)
    type(c_ptr), intent(in) :: from, to
    distance = transfer(to, 0_c_intptr_t) - transfer(from, 0_c_intptr_t)
  end function

  subroutine add(list, item)
    type(array_list), intent(inout) :: list
    type(array), intent(in) :: item
    list%count = list%count + 1
    list%items(list%count) = item
  end subroutine

  ! These arrays have no intent, since the library writes to some through the address taken here.
  subroutine add_vector(list, quantity, x)
    type(array_list), intent(inout) :: list
    integer, intent(in) :: quantity
    real(c_double), optional, target :: x(:)
    type(array) :: item
    if (.not. present(x)) return
    item = array(quantity=quantity, cells=size(x, kind=c_size_t))
    if (item%cells > 0) item%data = c_loc(x(1))
    if (item%cells > 1) item%cell_stride = distance(item%data, c_loc(x(2)))
    call add(list, item)
  end subroutine

  subroutine add_integers(list, quantity, x)
    type(array_list), intent(inout) :: list
    integer, intent(in) :: quantity
    integer(c_int32_t), optional, target :: x(:)
    type(array) :: item
    if (.not. present(x)) return
    item = array(quantity=quantity, cells=size(x, kind=c_size_t))
    if (item%cells > 0) item%data = c_loc(x(1))
    if (item%cells > 1) item%cell_stride = distance(item%data, c_loc(x(2)))
    call add(list, item)
  end subroutine

  subroutine add_matrix(list, quantity, x, materials_first)
    type(array_list), intent(inout) :: list
    integer, intent(in) :: quantity
    real(c_double), optional, target :: x(:, :)
    logical, intent(in) :: materials_first
    type(c_ptr) :: data
    integer(c_size_t) :: extents(2)
    integer(c_ptrdiff_t) :: strides(2)
    integer :: along
    if (.not. present(x)) return
    extents = shape(x, kind=c_size_t)
    data = c_null_ptr
    strides = 0
    if (all(extents > 0)) then
      data = c_loc(x(1, 1))
      if (extents(1) > 1) strides(1) = distance(data, c_loc(x(2, 1)))
      if (extents(2) > 1) strides(2) = distance(data, c_loc(x(1, 2)))
    end if
    along = merge(2, 1, materials_first)
    call add(list, array(quantity, data, extents(along), strides(along), extents(3 - along), strides(3 - along)))
  end subroutine

  type(conserved) function state_of(alpha_rho, momentum, total_energy) result(state)
    real(c_double), intent(in), target :: alpha_rho(:), momentum(:)
    real(c_double), intent(in) :: total_energy
    state = conserved(materials=size(alpha_rho), dimensions=size(momentum), total_energy=total_energy)
    if (size(alpha_rho) > 0) state%alpha_rho = c_loc(alpha_rho(1))
    if (size(momentum) > 0) state%momentum = c_loc(momentum(1))
  end function

  subroutine make_room(states, count, address)
    type(pte_material_state), allocatable, intent(inout), target :: states(:)
    integer, intent(in) :: count
    type(c_ptr), intent(inout) :: address
    allocate (states(count))
    if (count > 0) address = c_loc(states(1))
  end subroutine

  logical function is_true(flag)
    logical, intent(in), optional :: flag
    is_true = .false.
    if (present(flag)) is_true = flag
  end function

  real(c_double) function or_nan(x)
    real(c_double), intent(in), optional :: x
    ! By its bits, since using ieee_arithmetic makes callers save the floating-point state at each call.
    or_nan = transfer(-1_c_int64_t, or_nan)
    if (present(x)) or_nan = x
  end function

  subroutine copy_text(address, text)
    type(c_ptr), intent(in) :: address
    character(:), allocatable, intent(out) :: text
    character(kind=c_char), pointer :: letters(:)
    text = ""
    if (.not. c_associated(address)) return
    call c_f_pointer(address, letters, [c_strlen(address)])
    if (size(letters) > 0) text = transfer(letters, repeat(" ", size(letters)))
  end subroutine

end module
