! The forced Duffing oscillator, from rest without forcing. A stable circle in u(3:4) stands for the time.
subroutine func(n, u, icp, par, ijac, f, dfdu, dfdp)
  integer :: n, icp(*), ijac
  double precision :: u(n), par(*), f(n), dfdu(n, n), dfdp(n, *)
  associate (x => u(1), v => u(2), s => u(3), c => u(4), w => par(1))
    f = [v, -0.1d0 * v - x - x**3 + par(2) * c, s + w * c - s * (s**2 + c**2), c - w * s - c * (s**2 + c**2)]
  end associate
end

subroutine stpnt(n, u, par, t)
  integer :: n
  double precision :: u(n), par(*), t
  double precision, parameter :: turn = 8 * atan(1d0)
  par(1:2) = [0.8d0, 0d0]
  par(11) = turn / par(1)
  u = [0d0, 0d0, sin(turn * t), cos(turn * t)]
end
