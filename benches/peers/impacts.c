// The impact oscillator by Runge–Kutta steps, with each impact located by bisection. It is told the attractors.
// The benchmark defines POINTS and WINDOW. It takes a size and a file, and writes each pixel's label.
#include <math.h>
#include <omp.h>
#include <stdint.h>
#include <stdio.h>
#include <stdlib.h>

enum { STEPS = 128, BISECTIONS = 30, MOST_IMPACTS_IN_A_STEP = 100, MAX_PERIODS = 5000, FAILED = -1 };
static const double window[] = {WINDOW}, points[][2] = {POINTS}, CAPTURE = 1e-2;

typedef struct { double x, v; } State;

static double force(double t) { return 0.1 + 0.48 * (sin(t) - 0.1 * cos(t)); }

static State step(State s, double t, double h) {
    const double middle = force(t + h / 2), a1 = force(t) - 0.1 * s.v;
    const double v2 = s.v + h / 2 * a1, a2 = middle - 0.1 * v2, v3 = s.v + h / 2 * a2, a3 = middle - 0.1 * v3;
    const double v4 = s.v + h * a3, a4 = force(t + h) - 0.1 * v4;
    return (State){s.x + h / 6 * (s.v + 2 * v2 + 2 * v3 + v4), s.v + h / 6 * (a1 + 2 * a2 + 2 * a3 + a4)};
}

static int is_outside(State s) { return s.x > 0 || s.x < -1; }

// An orbit that chatters stays at its wall for the rest of the step.
static State with_impacts(State s, double t, double h) {
    for (int impact = 0; impact < MOST_IMPACTS_IN_A_STEP; impact++) {
        const State end = step(s, t, h);
        if (!is_outside(end)) return end;
        double inside = 0, outside = h;
        for (int k = 0; k < BISECTIONS; k++) {
            const double middle = (inside + outside) / 2;
            *(is_outside(step(s, t, middle)) ? &outside : &inside) = middle;
        }
        s = step(s, t, inside), s.v *= -0.9, t += inside, h -= inside;
    }
    return (State){s.x, 0};
}

static int label(State s) {
    for (int period = 0; period < MAX_PERIODS; period++) {
        for (int k = 0; k < STEPS; k++) s = with_impacts(s, 2 * M_PI * k / STEPS, 2 * M_PI / STEPS);
        for (int k = 0; k < (int)(sizeof points / sizeof *points); k++)
            if (hypot(s.x - points[k][0], s.v - points[k][1]) < CAPTURE) return k;
    }
    return FAILED;
}

int main(int argc, char **argv) {
    const long size = argc == 3 ? atol(argv[1]) : 0;
    int32_t *map = size > 0 ? malloc(size * size * sizeof *map) : 0;
    if (!map) return fputs("usage: impacts SIZE OUT\n", stderr), 2;
    const double began = omp_get_wtime();
#pragma omp parallel for schedule(dynamic, 16)
    for (long pixel = 0; pixel < size * size; pixel++)
        map[pixel] = label((State){window[0] + (pixel % size + 0.5) * (window[1] - window[0]) / size,
                                   window[3] - (pixel / size + 0.5) * (window[3] - window[2]) / size});
    printf("%f\n", omp_get_wtime() - began);
    FILE *out = fopen(argv[2], "wb");
    return !out || fwrite(map, sizeof *map, size * size, out) != (size_t)(size * size) || fclose(out);
}
