# The methods that ship as formulas. A config's entry of the same name sets their parameters.
halley:
  formula: [u = f(z)/df(z), L = d2f(z)*u/df(z), z - u/(1 - L/2)]
chebyshev:
  formula: [u = f(z)/df(z), L = d2f(z)*u/df(z), z - (1 + L/2)*u]
super-halley:
  formula: [u = f(z)/df(z), L = d2f(z)*u/df(z), z - u - L*u/(2 - 2*L)]
schroder:
  formula: [u = f(z)/df(z), L = d2f(z)*u/df(z), z - u/(1 - L)]
steffensen:
  formula: [z - f(z)^2/(f(z + f(z)) - f(z))]
secant:
  formula: [z - f(z)*(z - z_prev)/(f(z) - f(z_prev))]
traub-ostrowski:
  formula: [u = f(z)/df(z), y = z - u, y - u*f(y)/(f(z) - 2*f(y))]
jarratt:
  formula: [u = f(z)/df(z), d = df(z - 2/3*u), z - (3*d + df(z))*u/(6*d - 2*df(z))]
king:
  parameters: {beta: 1}
  formula: [y = z - f(z)/df(z), y - f(y)/df(z)*(f(z) + beta*f(y))/(f(z) + (beta - 2)*f(y))]
laguerre:
  parameters: {n: degree}
  formula: [u = f(z)/df(z), L = d2f(z)*u/df(z), z - n*u/(1 + sqrt((n - 1)^2 - n*(n - 1)*L))]
relaxed-newton:
  parameters: {step: 0.5}
  formula: [z - step*(f(z)/df(z))]
schmelcher-diakonos:
  parameters: {step: 0.1, matrix: 0}
  formula: [x + step*switching(matrix)*F(x)]
davidchack-lai:
  parameters: {beta: 1, matrix: 0}
  formula: [C = switching(matrix), x + C*F(x)/(beta*norm(F(x)) - C*J(x))]
