// BFGS with a strong Wolfe search on the ring of cubics x_k^3 - 1 + x_(k+1)/10, as in scalar.c but in N variables.
// The starts differ from (1, ..., 1) in their first two. The benchmark defines N, ROOT, WINDOW and TOLERANCE.
// It takes the arguments and gives the output of scalar.c.
#include <math.h>
#include <omp.h>
#include <stdbool.h>
#include <stdint.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

enum { BUDGET = 5000, FAILED = -1 };
static const double window[] = {WINDOW};
typedef double Vec[N];
typedef struct { double t, f, slope; } Sample;
#define EACH(k) for (int k = 0; k < N; k++)

static double dot(const Vec a, const Vec b) {
    double sum = 0;
    EACH(k) sum += a[k] * b[k];
    return sum;
}

static double objective(const Vec x, Vec residual) {
    EACH(k) residual[k] = x[k] * x[k] * x[k] - 1 + 0.1 * x[(k + 1) % N];
    return dot(residual, residual);
}

static void gradient(const Vec x, const Vec residual, Vec g) {
    EACH(k) g[k] = 2 * (3 * x[k] * x[k] * residual[k] + 0.1 * residual[(k + N - 1) % N]);
}

// Returns the step along d, and leaves the objective and the gradient there in *f and g.
static double strong_wolfe(const Vec x, const Vec d, double *f, Vec g, int *cost) {
    const Sample start = {0, *f, dot(g, d)};
    Sample low = start, high = {INFINITY, 0, 0};
    double t = fmin(1, 1 / sqrt(dot(d, d)));
    for (int trials = 0;; trials++) {
        Vec p, residual;
        EACH(k) p[k] = x[k] + t * d[k];
        Sample trial = {t, objective(p, residual), 0};
        bool last = ++*cost > BUDGET || trials == 30;
        if (last || (trial.f <= start.f + 1e-4 * t * start.slope && trial.f < low.f)) {
            gradient(p, residual, g);
            *cost += N;
            trial.slope = dot(g, d);
            if (last || fabs(trial.slope) <= -0.9 * start.slope) return *f = trial.f, t;
            if (trial.slope * (high.t - low.t) >= 0) high = low;
            low = trial;
        } else {
            high = trial;
        }
        double width = high.t - low.t, share = 0.5 * low.slope * width / (low.f - high.f + low.slope * width);
        t = high.t == INFINITY ? 2 * t : low.t + width * (share > 0.9 ? 0.9 : share > 0.1 ? share : 0.1);
    }
}

static int bfgs(Vec x, int *cost) {
    Vec residual, g, d, s, y, u, h[N];
    double f = objective(x, residual);
    gradient(x, residual, g);
    *cost = 1 + N;
    EACH(i) EACH(j) h[i][j] = i == j;
    EACH(k) d[k] = -g[k];
    while (dot(g, d) < 0) {
        memcpy(y, g, sizeof y);
        double t = strong_wolfe(x, d, &f, g, cost), distance = 0;
        bool moves = false;
        EACH(k) {
            s[k] = t * d[k], y[k] = g[k] - y[k];
            moves |= x[k] + s[k] != x[k];
            x[k] += s[k];
            distance += (x[k] - ROOT) * (x[k] - ROOT);
        }
        if (*cost > BUDGET) break;
        if (distance <= TOLERANCE * TOLERANCE) return 0;
        if (!moves) break;
        EACH(k) u[k] = dot(h[k], y);
        const double sy = dot(s, y), weight = (sy + dot(y, u)) / sy;
        if (sy > 0) {
            EACH(k) y[k] = s[k] / sy;
            EACH(i) EACH(j) h[i][j] += (weight * s[i] - u[i]) * y[j] - y[i] * u[j];
        } else {
            EACH(i) EACH(j) h[i][j] = i == j;
        }
        EACH(k) d[k] = -dot(h[k], g);
    }
    return FAILED;
}

int main(int argc, char **argv) {
    const long size = argc == 4 ? atol(argv[2]) : 0;
    int32_t *map = size > 0 ? malloc(2 * size * size * sizeof *map) : 0;
    if (!map) return fputs("usage: many_variables bfgs SIZE OUT\n", stderr), 2;
    double began = omp_get_wtime();
#pragma omp parallel for schedule(dynamic, 16)
    for (long pixel = 0; pixel < size * size; pixel++) {
        Vec x;
        EACH(k) x[k] = 1;
        x[0] = window[0] + (pixel % size + 0.5) * (window[1] - window[0]) / size;
        x[1] = window[3] - (pixel / size + 0.5) * (window[3] - window[2]) / size;
        map[2 * pixel] = bfgs(x, &map[2 * pixel + 1]);
    }
    printf("%f\n", omp_get_wtime() - began);
    FILE *out = fopen(argv[3], "wb");
    return !out || fwrite(map, 2 * sizeof *map, size * size, out) != (size_t)(size * size) || fclose(out);
}
