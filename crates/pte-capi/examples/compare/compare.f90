! The Fortran side of the comparison that main.rs describes.
program compare
  use, intrinsic :: iso_fortran_env, only: dp => real64
  use pte
  implicit none
  real(dp), allocatable :: cells(:, :), P(:), T(:), c(:)
  integer, allocatable :: status(:)
  real(dp) :: start, finish, least
  integer :: n, unit, i
  type(pte_closure) :: closure

  n = argument(1)
  allocate (cells(n, 6), P(n), T(n), c(n), status(n))
  open (newunit=unit, file="cells.bin", access="stream", status="old")
  read (unit) cells
  close (unit)

  call pte_from_file(closure, "water-air.toml")
  least = huge(least)
  do i = 1, argument(2)
    call cpu_time(start)
    call pte_solve(closure, tau=cells(:, 1), e=cells(:, 2), Y=cells(:, 3:4), &
                   P_guess=cells(:, 5), T_guess=cells(:, 6), P=P, T=T, c=c, status=status)
    call cpu_time(finish)
    least = min(least, finish - start)
  end do
  call pte_free(closure)
  print *, least

  open (newunit=unit, file="answers.bin", access="stream", status="replace")
  write (unit) P, T, c, status
  close (unit)

contains

  integer function argument(position)
    integer, intent(in) :: position
    character(20) :: word
    call get_command_argument(position, word)
    read (word, *) argument
  end function

end program
