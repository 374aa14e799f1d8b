! Bratu's problem by differences, from u = 0 at lambda = 0.
subroutine func(n, u, icp, par, ijac, f, dfdu, dfdp)
  integer :: n, icp(*), ijac
  double precision :: u(n), par(*), f(n), dfdu(n, n), dfdp(n, *)
  f = eoshift(u, -1) - 2 * u + eoshift(u, 1) + par(1) * exp(u) / (n + 1)**2
end

subroutine stpnt(n, u, par, t)
  integer :: n
  double precision :: u(n), par(*), t
  par(1) = 0
  u = 0
end
