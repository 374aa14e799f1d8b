! Lorenz's flow, from the origin at rho = 0.
subroutine func(n, u, icp, par, ijac, f, dfdu, dfdp)
  integer :: n, icp(*), ijac
  double precision :: u(n), par(*), f(n), dfdu(n, n), dfdp(n, *)
  f = [10 * (u(2) - u(1)), u(1) * (par(1) - u(3)) - u(2), u(1) * u(2) - 8d0 / 3 * u(3)]
end

subroutine stpnt(n, u, par, t)
  integer :: n
  double precision :: u(n), par(*), t
  par(1) = 0
  u = 0
end
