// The benchmark's problems, derived by hand. Define one of CUBIC, HENON, DUFFING and SIN_EXP.
// evaluate() gives the residual at p, and the Jacobian too unless its pointer is null.
#include <math.h>

#define HOT static inline __attribute__((always_inline))

typedef struct { double x, y; } Vec;
typedef struct { Vec top, bottom; } Mat;

HOT double dot(Vec a, Vec b) { return a.x * b.x + a.y * b.y; }
HOT Vec scale(double t, Vec a) { return (Vec){t * a.x, t * a.y}; }
HOT Vec axpy(double t, Vec a, Vec b) { return (Vec){t * a.x + b.x, t * a.y + b.y}; }
HOT Vec minus(Vec a, Vec b) { return (Vec){a.x - b.x, a.y - b.y}; }

#if defined CUBIC
HOT Vec evaluate(Vec p, Mat *jacobian) {
    Vec square = {p.x * p.x - p.y * p.y, 2 * p.x * p.y};
    if (jacobian) *jacobian = (Mat){{3 * square.x, -3 * square.y}, {3 * square.y, 3 * square.x}};
    return (Vec){square.x * p.x - square.y * p.y - 1, square.x * p.y + square.y * p.x};
}

#elif defined HENON
HOT Vec evaluate(Vec p, Mat *jacobian) {
    const double c = 0.24, s = sqrt(1 - c * c);
    Vec q = p, dx = {1, 0}, dy = {0, 1};
    for (int step = 0; step < 5; step++) {
        double bent = q.y - q.x * q.x;
        Vec dbent = axpy(-2 * q.x, dx, dy);
        dy = axpy(s, dx, scale(c, dbent));
        dx = axpy(c, dx, scale(-s, dbent));
        q = (Vec){c * q.x - s * bent, s * q.x + c * bent};
    }
    if (jacobian) *jacobian = (Mat){{dx.x - 1, dx.y}, {dy.x, dy.y - 1}};
    return minus(q, p);
}

#elif defined SIN_EXP
HOT Vec evaluate(Vec p, Mat *jacobian) {
    double growth = exp(p.x), angle = 2 * p.x * p.y;
    if (jacobian) {
        double wave = 4 * cos(angle);
        *jacobian = (Mat){{2 * p.x + wave * p.y, 2 * p.y + wave * p.x}, {growth, -1}};
    }
    return (Vec){dot(p, p) + 2 * sin(angle) - 3, growth - p.y - 2};
}

#elif defined DUFFING
// Classical Runge–Kutta with a tabulated forcing. A state is x and v, then their derivatives by the start.
enum { STEPS = 64 };
static double forcing[2 * STEPS + 1];

__attribute__((constructor)) static void tabulate(void) {
    for (int half = 0; half <= 2 * STEPS; half++) forcing[half] = 0.05 * cos(half * M_PI / STEPS);
}

// The rates at state + t * towards.
HOT void rates(int size, const double *state, double t, const double *towards, double force, double *rate) {
    double at[6];
    for (int i = 0; i < size; i++) at[i] = towards ? state[i] + t * towards[i] : state[i];
    double square = at[0] * at[0];
    rate[0] = at[1];
    rate[1] = at[0] - square * at[0] + force;
    for (int i = 2; i < 4 && size == 6; i++) rate[i] = at[i + 2], rate[i + 2] = (1 - 3 * square) * at[i];
}

HOT Vec evaluate(Vec p, Mat *jacobian) {
    const int size = jacobian ? 6 : 2;
    const double h = M_PI / STEPS;
    double state[6] = {p.x, p.y, 1, 0, 0, 1}, k[4][6];
    for (const double *force = forcing; force < forcing + 2 * STEPS; force += 2) {
        rates(size, state, 0, 0, force[0], k[0]);
        rates(size, state, h / 2, k[0], force[1], k[1]);
        rates(size, state, h / 2, k[1], force[1], k[2]);
        rates(size, state, h, k[2], force[2], k[3]);
        for (int i = 0; i < size; i++) state[i] += h / 6 * (k[0][i] + 2 * (k[1][i] + k[2][i]) + k[3][i]);
    }
    if (jacobian) *jacobian = (Mat){{state[2] - 1, state[3]}, {state[4], state[5] - 1}};
    return (Vec){state[0] - p.x, state[1] - p.y};
}
#endif
