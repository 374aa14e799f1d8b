// The peers of the jobs in configs/everyday: for each, the short scalar loop that a user would write.
// A loop with the distance test is told the solutions, and one of `dynamics` the attractors.
//
// usage: everyday SIZE ENDS_FILE. It prints the seconds of its loop over the pixels, and writes the first two
// coordinates of each run's end, as floats: NaN for a failure, and infinity for an escape.
#include <complex.h>
#include <math.h>
#include <omp.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

typedef double complex Point;
#define FAILED CMPLX(NAN, NAN)
#define ESCAPED CMPLX(INFINITY, 0)
// The end of an orbit that has neither escaped nor come to a known point.
#define MOVING CMPLX(0, INFINITY)

static inline double norm2(Point z) { return creal(z) * creal(z) + cimag(z) * cimag(z); }

static inline int is_beside(Point z, const Point *solutions, int count, double tolerance) {
    for (int k = 0; k < count; k++)
        if (norm2(z - solutions[k]) <= tolerance * tolerance) return 1;
    return 0;
}

static inline Point newton_exp(Point z) {
    for (int k = 0; k < 100 && norm2(z) < INFINITY; k++) {
        Point growth = cexp(z), correction = (z * growth - 1) / ((1 + z) * growth);
        z -= correction;
        if (norm2(correction) <= 1e-16) return z;
    }
    return FAILED;
}

static inline Point four_body(Point start) {
    const double m = 0.44, big = 1 - 2 * m;
    const struct { double mass, x, y; } bodies[] = {
        {big, sqrt(3) * m, 0}, {m, -sqrt(0.75) * big, 0.5}, {m, -sqrt(0.75) * big, -0.5}};
    double x = creal(start), y = cimag(start);
    for (int k = 0; k < 500; k++) {
        double fx = x, fy = y, xx = 1, xy = 0, yy = 1;
        for (int body = 0; body < 3; body++) {
            double dx = x - bodies[body].x, dy = y - bodies[body].y, over_r2 = 1 / (dx * dx + dy * dy);
            double pull = bodies[body].mass * over_r2 * sqrt(over_r2), tide = 3 * pull * over_r2;
            fx -= pull * dx, fy -= pull * dy;
            xx += tide * dx * dx - pull, xy += tide * dx * dy, yy += tide * dy * dy - pull;
        }
        double over_det = 1 / (xx * yy - xy * xy);
        double sx = (yy * fx - xy * fy) * over_det, sy = (xx * fy - xy * fx) * over_det;
        x -= sx, y -= sy;
        if (sx * sx + sy * sy <= 1e-20) return CMPLX(x, y);
    }
    return FAILED;
}

static inline Point halley_octic(Point z) {
    const double r = sqrt(2);
    const Point roots[] = {1, I, -1, -I, CMPLX(r, r), CMPLX(-r, r), CMPLX(-r, -r), CMPLX(r, -r)};
    for (int k = 0; k < 100; k++) {
        Point square = z * z, fourth = square * square;
        Point p = (fourth + 15) * fourth - 16, slope = (8 * fourth + 60) * square * z;
        Point half_bend = (28 * fourth + 90) * square;
        z -= p * slope / (slope * slope - p * half_bend);
        if (is_beside(z, roots, 8, 1e-8)) return z;
    }
    return FAILED;
}

static inline Point mandelbrot(Point c) {
    Point z = 0;
    for (int k = 0; k < 1000; k++)
        if (norm2(z = z * z + c) > 4) return ESCAPED;
    return MOVING;
}

static inline Point himmelblau(Point start) {
    const Point minima[] = {CMPLX(3, 2), CMPLX(3.58442834, -1.84812653), CMPLX(-2.80511809, 3.13131252),
                            CMPLX(-3.77931025, -3.28318599)};
    double x = creal(start), y = cimag(start);
    for (int k = 0; k < 2500; k++) {
        double first = x * x + y - 11, second = y * y + x - 7;
        double along_x = 4 * x * first + 2 * second, along_y = 4 * y * second + 2 * first;
        x -= 0.002 * along_x, y -= 0.002 * along_y;
        if (is_beside(CMPLX(x, y), minima, 4, 1e-4)) return CMPLX(x, y);
    }
    return FAILED;
}

// The classical Runge-Kutta step of x'' = force(x, x'), whose state is x + i x'.
static inline Point runge_kutta(double (*force)(double, double), Point state, double h) {
#define RATE(s) CMPLX(cimag(s), force(creal(s), cimag(s)))
    Point k1 = RATE(state), k2 = RATE(state + h / 2 * k1), k3 = RATE(state + h / 2 * k2), k4 = RATE(state + h * k3);
    return state + h / 6 * (k1 + 2 * (k2 + k3) + k4);
}

static inline double torque(double angle, double speed) { return 0.5 - 0.1 * speed - sin(angle); }

static inline Point pendulum(Point state) {
    const Point rest = asin(0.5);
    for (int k = 0; k < 1000; k++) {
        state = runge_kutta(torque, state, 0.1);
        state -= 2 * M_PI * rint(creal(state) / (2 * M_PI));
        if (is_beside(state, &rest, 1, 0.5)) return rest;
        if (fabs(cimag(state) - 5) < 0.3) break;
    }
    return MOVING;
}

static inline Point quintic_residual(Point z) {
    for (int k = 0; k <= 100; k++) {
        Point square = z * z, fourth = square * square, p = (fourth - 1) * z + 1;
        if (norm2(p) <= 1e-20) return z;
        z -= p / (5 * fourth - 1);
    }
    return FAILED;
}

static inline Point newton_sine(Point z) {
    for (int k = 0; k < 100 && norm2(z) < INFINITY; k++) {
        z -= ctan(z);
        if (norm2(z - M_PI * rint(creal(z) / M_PI)) <= 1e-16) return z;
    }
    return FAILED;
}

static inline Point newton_cycle(Point z) {
    const Point roots[] = {-1.7692923542386314, CMPLX(0.8846461771193157, 0.5897428050222055),
                           CMPLX(0.8846461771193157, -0.5897428050222055)};
    for (int k = 0; k < 200; k++) {
        Point square = z * z;
        z -= ((square - 2) * z + 2) / (3 * square - 2);
        if (is_beside(z, roots, 3, 1e-8)) return z;
    }
    return FAILED;
}

static inline Point cubic_plane(Point c) {
    Point z = 0;
    for (int k = 0; k < 500; k++)
        if (norm2(z = z * z * z + c) > 4) return ESCAPED;
    return MOVING;
}

// Only the root 1 is the same at every pixel.
static inline Point newton_plane(Point c) {
    Point z = 0;
    for (int k = 0; k < 100; k++) {
        Point slope = z * z + c - 1, correction = (slope * z - c) / (slope + 2 * z * z);
        z -= correction;
        if (norm2(correction) <= 1e-16) return norm2(z - 1) <= 1e-12 ? 1 : MOVING;
    }
    return FAILED;
}

static inline Point rabbit(Point z) {
    // One point of the cycle lies within 0.01 of the origin.
    for (int k = 0; k < 1000; k++) {
        double size = norm2(z = z * z + CMPLX(-0.123, 0.745));
        if (size > 4) return ESCAPED;
        if (size < 0.01) break;
    }
    return MOVING;
}

static inline double spring(double x, double speed) { return x - x * x * x - 0.2 * speed; }

static inline Point two_wells(Point state) {
    for (int k = 0; k < 5000; k++) {
        state = runge_kutta(spring, state, 0.1);
        // With less energy than the hump has, it stays in its well.
        double x = creal(state), v = cimag(state);
        if (v * v + x * x * (0.5 * x * x - 1) < 0) return copysign(1, x);
    }
    return FAILED;
}

static inline Point three_variables(Point start) {
    double x = creal(start), y = cimag(start), z = 1;
    for (int k = 0; k < 50; k++) {
        double f[] = {x * x + y * y + z * z - 9, x * y * z - 1, x + y - z * z};
        double rows[3][3] = {{2 * x, 2 * y, 2 * z}, {y * z, x * z, x * y}, {1, 1, -2 * z}}, step[3] = {0}, det = 0;
        for (int i = 0; i < 3; i++)
            for (int j = 0; j < 3; j++) {
                const double *a = rows[(i + 1) % 3], *b = rows[(i + 2) % 3];
                double cofactor = a[(j + 1) % 3] * b[(j + 2) % 3] - a[(j + 2) % 3] * b[(j + 1) % 3];
                step[j] += cofactor * f[i];
                if (i == 0) det += cofactor * rows[0][j];
            }
        for (int j = 0; j < 3; j++) step[j] *= 1 / det;
        x -= step[0], y -= step[1], z -= step[2];
        if (step[0] * step[0] + step[1] * step[1] + step[2] * step[2] <= 1e-18) return CMPLX(x, y);
    }
    return FAILED;
}

static inline Point chebyshev_cosine(Point z) {
    for (int k = 0; k <= 50 && norm2(z) < INFINITY; k++) {
        Point turn = cexp(I * z), back = 1 / turn, cosine = (turn + back) / 2, sine = I * (back - turn) / 2;
        if (norm2(cosine - z) <= 1e-18) return z;
        Point over_slope = -1 / (sine + 1), newton = (cosine - z) * over_slope;
        z -= newton * (1 - 0.5 * newton * cosine * over_slope);
    }
    return FAILED;
}

static inline Point henon_plane(Point parameters) {
    double x = 0, y = 0;
    for (int k = 0; k < 1000; k++) {
        double next = 1 - creal(parameters) * x * x + y;
        y = cimag(parameters) * x, x = next;
        if (fabs(x) > 100) return ESCAPED;
    }
    return MOVING;
}

// JOB is one of the functions above, and WINDOW is x0, x1, y0, y1.
int main(int count, char **arguments) {
    static const double window[] = {WINDOW};
    if (count != 3) return 2;
    size_t size = strtoul(arguments[1], NULL, 10), pixels = size * size;
    float complex *ends = malloc(pixels * sizeof *ends);
    FILE *file = fopen(arguments[2], "wb");
    if (!ends || !file) return 1;
    memset(ends, 1, pixels * sizeof *ends);
    const double across = (window[1] - window[0]) / size, down = (window[3] - window[2]) / size;
    double began = omp_get_wtime();
#pragma omp parallel for schedule(dynamic)
    for (size_t row = 0; row < size; row++)
        for (size_t column = 0; column < size; column++)
            ends[row * size + column] = JOB(CMPLX(window[0] + (column + 0.5) * across, window[3] - (row + 0.5) * down));
    printf("%.6f\n", omp_get_wtime() - began);
    return fwrite(ends, sizeof *ends, pixels, file) != pixels || fclose(file);
}
