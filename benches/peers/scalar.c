// The C peer: the eleven methods as one would write them for a paper, a pixel at a time.
// The benchmark defines the problem, ROOTS, WINDOW, TOLERANCE, MAX_NORM, SIGMA and CAUCHY_STEP.
// Usage: scalar METHOD SIZE OUT. Writes int32 pairs of label and cost, and prints its compute time.
#include <omp.h>
#include <stdbool.h>
#include <stdint.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "problems.h"

enum { BUDGET = 5000, FAILED = -1, GOING = -2 };
static const Vec roots[] = {ROOTS};
static const double window[] = {WINDOW};
static const Mat IDENTITY = {{1, 0}, {0, 1}};

typedef struct { Vec x; int cost; uint64_t random; } Run;

HOT Vec times(Mat a, Vec v) { return (Vec){dot(a.top, v), dot(a.bottom, v)}; }
HOT Mat plus_outer(Mat a, Vec u, Vec v) { return (Mat){axpy(u.x, v, a.top), axpy(u.y, v, a.bottom)}; }
HOT Vec solve(Mat a, Vec b) {
    Vec adjugate_b = {a.bottom.y * b.x - a.top.y * b.y, a.top.x * b.y - a.bottom.x * b.x};
    return scale(1 / (a.top.x * a.bottom.y - a.top.y * a.bottom.x), adjugate_b);
}

// Knuth's 64-bit linear congruential generator, read from the top.
HOT double uniform(Run *run) {
    run->random = run->random * 6364136223846793005u + 1442695040888963407u;
    return ((run->random >> 11) + 0.5) * 0x1p-53;
}

HOT double noisy(Run *run, double value) {
    if (SIGMA == 0) return value;
    double factor;
    do {
        double radius = sqrt(-2 * log(uniform(run)));
        factor = 1 + SIGMA * radius * cos(2 * M_PI * uniform(run));
    } while (factor <= 0);
    return value * factor;
}

HOT Vec noisy_pair(Run *run, Vec v) { return (Vec){noisy(run, v.x), noisy(run, v.y)}; }
HOT Vec residual(Run *run, Vec p) { return run->cost++, noisy_pair(run, evaluate(p, 0)); }

HOT double objective(Run *run, Vec p) {
    Vec f = evaluate(p, 0);
    return run->cost++, noisy(run, dot(f, f));
}

HOT Vec gradient(Run *run, Vec p) {
    Mat j;
    Vec f = evaluate(p, &j);
    return run->cost += 2, noisy_pair(run, scale(2, axpy(f.x, j.top, scale(f.y, j.bottom))));
}

HOT int label(const Run *run) {
    if (run->cost > BUDGET || !isfinite(fabs(run->x.x) + fabs(run->x.y))) return FAILED;
    for (int k = 0; k < (int)(sizeof roots / sizeof *roots); k++) {
        Vec d = minus(run->x, roots[k]);
        if (MAX_NORM ? fabs(d.x) <= TOLERANCE && fabs(d.y) <= TOLERANCE : dot(d, d) <= TOLERANCE * TOLERANCE) return k;
    }
    return GOING;
}

// Takes a step, and returns from the method if that ends the run.
#define MOVE_TO(next) do { \
    Vec from = run->x; \
    run->x = (next); \
    int ending = label(run); \
    if (ending != GOING) return ending; \
    if (SIGMA == 0 && from.x == run->x.x && from.y == run->x.y) return FAILED; \
} while (0)

HOT int newton(Run *run) {
    for (;;) {
        Mat j;
        Vec f = noisy_pair(run, evaluate(run->x, &j));
        run->cost += 3;
        MOVE_TO(minus(run->x, solve((Mat){noisy_pair(run, j.top), noisy_pair(run, j.bottom)}, f)));
    }
}

HOT int broyden(Run *run) {
    Vec f = residual(run, run->x);
    while (run->cost <= BUDGET) {
        Vec x = run->x, h = {0x1p-26 * fmax(fabs(x.x), 1), 0x1p-26 * fmax(fabs(x.y), 1)};
        Vec across = minus(residual(run, (Vec){x.x + h.x, x.y}), f), up = minus(residual(run, (Vec){x.x, x.y + h.y}), f);
        Mat a = {{across.x / h.x, up.x / h.y}, {across.y / h.x, up.y / h.y}};
        for (bool fresh = true;; fresh = false) {
            Vec d = scale(-1, solve(a, f)), next;
            double t = 1, merit = dot(f, f);
            for (; t >= 0x1p-20; t /= 2) {
                next = residual(run, axpy(t, d, run->x));
                if (dot(next, next) <= (1 - 2e-4 * t) * merit) break;
            }
            if (t < 0x1p-20 && fresh) return FAILED;
            if (t < 0x1p-20) break;
            Vec s = scale(t, d);
            a = plus_outer(a, scale(1 / dot(s, s), minus(minus(next, f), times(a, s))), s);
            f = next;
            MOVE_TO(axpy(1, s, run->x));
        }
    }
    return FAILED;
}

HOT int cauchy(Run *run) {
    for (;;) MOVE_TO(axpy(-CAUCHY_STEP, gradient(run, run->x), run->x));
}

HOT int armijo(Run *run) {
    for (;;) {
        double f = objective(run, run->x), t = 1;
        Vec g = gradient(run, run->x);
        while (!(objective(run, axpy(-t, g, run->x)) - f <= -0.5 * t * dot(g, g)) && run->cost <= BUDGET) t /= 2;
        MOVE_TO(axpy(-t, g, run->x));
    }
}

typedef struct { double t, f, slope; } Sample;

// Returns the step along d, and leaves the objective and the gradient there in *f and *g.
HOT double strong_wolfe(Run *run, Vec d, double c2, double *f, Vec *g) {
    const Sample start = {0, SIGMA ? objective(run, run->x) : *f, dot(*g, d)};
    Sample low = start, high = {INFINITY, 0, 0};
    double t = fmin(1, 1 / sqrt(dot(d, d)));
    for (int trials = 0;; trials++) {
        Vec p = axpy(t, d, run->x);
        Sample trial = {t, objective(run, p), 0};
        bool last = trials == 30 || run->cost > BUDGET;
        if (last || (trial.f <= start.f + 1e-4 * t * start.slope && trial.f < low.f)) {
            *g = gradient(run, p);
            trial.slope = dot(*g, d);
            if (last || fabs(trial.slope) <= -c2 * start.slope) return *f = trial.f, t;
            if (trial.slope * (high.t - low.t) >= 0) high = low;
            low = trial;
        } else {
            high = trial;
        }
        double width = high.t - low.t, share = 0.5 * low.slope * width / (low.f - high.f + low.slope * width);
        t = high.t == INFINITY ? 2 * t : low.t + width * (share > 0.9 ? 0.9 : share > 0.1 ? share : 0.1);
    }
}

enum Rule { STEEPEST, DFP, BFGS, FLETCHER_REEVES, POLAK_RIBIERE, HESTENES_STIEFEL, PERRY };

HOT int descend(Run *run, enum Rule rule) {
    double f = objective(run, run->x);
    Vec g = gradient(run, run->x), d = scale(-1, g);
    Mat h = IDENTITY;
    while (dot(g, d) < 0) {
        Vec old = g, s = scale(strong_wolfe(run, d, rule >= FLETCHER_REEVES ? 0.1 : 0.9, &f, &g), d), y = minus(g, old);
        MOVE_TO(axpy(1, s, run->x));
        if (rule == STEEPEST) {
            d = scale(-1, g);
        } else if (rule >= FLETCHER_REEVES) {
            Vec change = rule == FLETCHER_REEVES ? g : rule == PERRY ? minus(y, s) : y;
            d = minus(scale(dot(g, change) / (rule >= HESTENES_STIEFEL ? dot(d, y) : dot(old, old)), d), g);
            if (!(dot(g, d) < 0)) d = scale(-1, g);
        } else {
            Vec u = times(h, y), r = scale(1 / dot(s, y), s);
            if (!(dot(s, y) > 0)) h = IDENTITY;
            else if (rule == DFP) h = plus_outer(plus_outer(h, r, s), scale(-1 / dot(y, u), u), u);
            else h = plus_outer(plus_outer(h, minus(scale(dot(s, y) + dot(y, u), r), u), r), scale(-1, r), u);
            d = scale(-1, times(h, g));
        }
    }
    return FAILED;
}

// Each method gets a loop of its own, so that it is inlined there.
#define RENDER(name, call) \
    if (!strcmp(argv[1], name)) { \
        known = true; \
        _Pragma("omp parallel for schedule(dynamic)") \
        for (long row = 0; row < size; row++) \
            for (long column = 0; column < size; column++) { \
                long pixel = row * size + column; \
                Vec start = {window[0] + (column + 0.5) * (window[1] - window[0]) / size, \
                             window[3] - (row + 0.5) * (window[3] - window[2]) / size}; \
                Run state = {start, 0, (uint64_t)pixel * pixel * 0x9e3779b97f4a7c15u + pixel}, *run = &state; \
                int ending = label(run); \
                map[2 * pixel] = ending == GOING ? call : ending; \
                map[2 * pixel + 1] = run->cost; \
            } \
    }

int main(int argc, char **argv) {
    const long size = argc == 4 ? atol(argv[2]) : 0;
    int32_t *map = size > 0 ? malloc(2 * size * size * sizeof *map) : 0;
    if (!map) return fputs("usage: scalar METHOD SIZE OUT\n", stderr), 2;
    // Touching the pages first keeps their cost off the clock.
    memset(map, 1, 2 * size * size * sizeof *map);
    bool known = false;
    double began = omp_get_wtime();
    RENDER("newton", newton(run))
    RENDER("broyden", broyden(run))
    RENDER("cauchy", cauchy(run))
    RENDER("armijo", armijo(run))
    RENDER("cauchy-wolfe", descend(run, STEEPEST))
    RENDER("fletcher-reeves", descend(run, FLETCHER_REEVES))
    RENDER("polak-ribiere", descend(run, POLAK_RIBIERE))
    RENDER("hestenes-stiefel", descend(run, HESTENES_STIEFEL))
    RENDER("perry", descend(run, PERRY))
    RENDER("dfp", descend(run, DFP))
    RENDER("bfgs", descend(run, BFGS))
    printf("%f\n", omp_get_wtime() - began);
    FILE *out = known ? fopen(argv[3], "wb") : 0;
    return !out || fwrite(map, 2 * sizeof *map, size * size, out) != (size_t)(size * size) || fclose(out);
}
