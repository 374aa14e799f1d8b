// The peer of `dynamics`: a plain loop that is told the attractors, and stops as soon as it reaches one.
//
// usage: attractors SIZE LABELS_FILE. It prints the seconds of its loop over the pixels.
// WINDOW is x0, x1, y0, y1. Define HENON, or DUFFING with POINTS as {x, v, label} for each periodic point
// and STEPS as the classical Runge-Kutta steps of a period.
#include <math.h>
#include <omp.h>
#include <stdint.h>
#include <stdio.h>
#include <stdlib.h>

enum { BUDGET = 5000 };
static const double window[] = {WINDOW};

#ifdef DUFFING
// It is about the widest disc that lies in the basin of every point.
static const double REACH = 1e-2;
static const double points[][3] = {POINTS};
static double force[2 * STEPS + 1];

static void prepare(void) {
    for (int k = 0; k <= 2 * STEPS; k++) force[k] = 0.2 * cos(M_PI * k / STEPS);
}

static inline double acceleration(double x, double v, int half_steps) {
    return force[half_steps] - 0.08 * v - x * x * x;
}

static int32_t follow(double x, double v) {
    const double h = 2 * M_PI / STEPS;
    for (int period = 0; period < BUDGET; period++) {
        for (int k = 0; k < STEPS; k++) {
            double a1 = acceleration(x, v, 2 * k);
            double v2 = v + h / 2 * a1, a2 = acceleration(x + h / 2 * v, v2, 2 * k + 1);
            double v3 = v + h / 2 * a2, a3 = acceleration(x + h / 2 * v2, v3, 2 * k + 1);
            double v4 = v + h * a3, a4 = acceleration(x + h * v3, v4, 2 * k + 2);
            x += h / 6 * (v + 2 * v2 + 2 * v3 + v4);
            v += h / 6 * (a1 + 2 * a2 + 2 * a3 + a4);
        }
        for (size_t k = 0; k < sizeof points / sizeof *points; k++) {
            double dx = x - points[k][0], dv = v - points[k][1];
            if (dx * dx + dv * dv < REACH * REACH) return (int32_t)points[k][2];
        }
    }
    return -1;
}
#else
// The attractor is a table of the cells of [-2, 2]^2 that a long orbit visits.
enum { CELLS = 1024 };
static uint8_t is_visited[CELLS][CELLS];

static inline uint8_t *cell(double x, double y) {
    return &is_visited[(int)((y + 2) * (CELLS / 4))][(int)((x + 2) * (CELLS / 4))];
}

static void prepare(void) {
    double x = 0, y = 0;
    for (int k = 0; k < 1000000; k++) {
        double next = 1 - 1.4 * x * x + y;
        y = 0.3 * x, x = next;
        if (k > 100) *cell(x, y) = 1;
    }
}

static int32_t follow(double x, double y) {
    for (int k = 0; k < BUDGET; k++) {
        double next = 1 - 1.4 * x * x + y;
        y = 0.3 * x, x = next;
        if (fabs(x) > 100) return 1;
        if (fabs(x) < 1.9 && fabs(y) < 1.9 && *cell(x, y)) return 0;
    }
    return -1;
}
#endif

int main(int count, char **arguments) {
    if (count != 3) return 2;
    size_t size = strtoul(arguments[1], NULL, 10);
    int32_t *labels = malloc(size * size * sizeof *labels);
    FILE *file = fopen(arguments[2], "wb");
    if (!labels || !file) return 1;
    prepare();
    double began = omp_get_wtime();
#pragma omp parallel for schedule(dynamic)
    for (size_t row = 0; row < size; row++) {
        double y = window[3] - (row + 0.5) * (window[3] - window[2]) / size;
        for (size_t column = 0; column < size; column++)
            labels[row * size + column] = follow(window[0] + (column + 0.5) * (window[1] - window[0]) / size, y);
    }
    printf("%.6f\n", omp_get_wtime() - began);
    return fwrite(labels, sizeof *labels, size * size, file) != size * size || fclose(file);
}
