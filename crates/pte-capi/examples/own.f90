! A model and a table of one's own, beside water and air.
module dense_gas
  use, intrinsic :: iso_c_binding
  implicit none

  ! P = a/tau^2 + RT/tau and e = a/tau + cv T.
  type :: parameters
    real(c_double) :: a, R, cv
  end type

contains

  recursive integer(c_int32_t) function evaluate(user, count, tau, T, P, e, dP_dtau, dP_dT, de_dtau, de_dT) bind(c)
    type(c_ptr), value :: user
    integer(c_size_t), value :: count
    real(c_double), intent(in), dimension(count) :: tau, T
    real(c_double), intent(out), dimension(count) :: P, e, dP_dtau, dP_dT, de_dtau, de_dT
    type(parameters), pointer :: gas
    call c_f_pointer(user, gas)
    associate (cold => gas%a/(tau*tau), warm => (gas%R*T)/tau)
      P = cold + warm
      e = gas%a/tau + gas%cv*T
      dP_dtau = -(2*cold + warm)/tau
      dP_dT = gas%R/tau
      de_dtau = -cold
      de_dT = gas%cv
    end associate
    evaluate = 0
  end function

end module

program own_materials
  use, intrinsic :: iso_fortran_env, only: dp => real64
  use dense_gas
  use pte
  implicit none
  integer, parameter :: N = 100
  real(dp), parameter :: rho(2) = [0.001_dp, 1000.0_dp], isotherms(2) = [100, 2000]
  real(dp) :: P_nodes(2, 2), e_nodes(2, 2), Y(N, 4), P0(N), T0(N), tau(N), e(N), P(N), T(N), c(N)
  type(parameters), target, save :: gas = parameters(500, 190, 650)
  type(pte_table) :: helium
  type(pte_own_materials) :: own
  type(pte_closure) :: closure
  integer :: i

  do i = 1, 2
    P_nodes(:, i) = (2077*rho)*isotherms(i)
    e_nodes(:, i) = 3116*isotherms(i)
  end do
  call pte_table_on_density_grid(helium, rho, isotherms, P_nodes, e_nodes, units="si")
  call pte_add_eos(own, "dense", PTE_GIVEN_TAU_T, evaluate, user=c_loc(gas), reference_tau=0.1_dp, &
                   keeps_maxwell=.true., holds_no_tension=.true.)
  call pte_add_table(own, "helium", helium)
  call pte_from_file(closure, "water-air.toml", own=own)
  call pte_own_materials_free(own)
  call pte_table_free(helium)

  P0 = [(1e5_dp*(1 + i*i)/16, i=0, N - 1)]
  T0 = [(300 + 10*i, i=0, N - 1)]
  Y = spread([0.0_dp, 0.25_dp, 0.5_dp, 0.25_dp], 1, N)
  call pte_solve(closure, P_given=P0, T_given=T0, Y=Y, tau_found=tau, e_found=e)
  call pte_solve(closure, tau=tau, e=e, Y=Y, P=P, T=T, c_frozen=c)
  call pte_free(closure)

  print "(3es25.16)", (P(i), T(i), c(i), i=1, N)
end program
