! Closes three cells of water and air.
program client
  use, intrinsic :: iso_fortran_env, only: dp => real64
  use pte
  implicit none
  real(dp), parameter :: P0(3) = [1e5_dp, 1e7_dp, 1e9_dp], T0(3) = [300, 400, 600]
  real(dp) :: Y(3, 2), tau(3), e(3), P(3) = 1e6_dp, T(3) = 350, c(3)
  integer :: status(3), i
  type(pte_closure) :: closure

  Y(:, 1) = [0.0_dp, 0.5_dp, 0.999_dp]
  Y(:, 2) = [1.0_dp, 0.5_dp, 0.001_dp]

  call pte_from_file(closure, "water-air.toml")
  ! The initial state, from pressure and temperature.
  call pte_solve(closure, P_given=P0, T_given=T0, Y=Y, tau_found=tau, e_found=e)
  ! Each step starts from the pressures and temperatures of the last.
  call pte_solve(closure, tau=tau, e=e, Y=Y, P=P, T=T, c=c, status=status, warm=.true.)
  call pte_free(closure)

  do i = 1, 3
    if (status(i) /= PTE_OK) error stop pte_status_message(status(i))
    if (abs(P(i)/P0(i) - 1) > 1e-9_dp .or. abs(T(i)/T0(i) - 1) > 1e-9_dp) error stop "wrong state"
    print "(3es25.16)", P(i), T(i), c(i)
  end do
end program
