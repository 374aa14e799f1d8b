// The limit: Newton on z^3 - 1 (CUBIC) and Cauchy on Henon's map (HENON), vectorised by hand.
// It takes the macros, the arguments and the output of scalar.c.
#include <immintrin.h>
#include <math.h>
#include <omp.h>
#include <stdint.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#ifdef __AVX512DQ__
enum { WIDTH = 8 };
#define ANY(mask) _mm512_movepi64_mask((__m512i)(mask))
#else
enum { WIDTH = 4 };
#define ANY(mask) _mm256_movemask_pd((__m256d)(mask))
#endif
typedef double Lanes __attribute__((vector_size(8 * WIDTH)));
typedef int64_t Mask __attribute__((vector_size(8 * WIDTH)));

// Several vectors hide each other's latency.
enum { VECTORS = 4, BLOCK = VECTORS * WIDTH, BUDGET = 5000 };
#define EACH(v) _Pragma("GCC unroll 8") for (int v = 0; v < VECTORS; v++)

static const double roots[][2] = {ROOTS}, window[] = {WINDOW};
enum { COUNT = sizeof roots / sizeof *roots };

static inline double across(long column, long size) { return window[0] + (column + 0.5) * (window[1] - window[0]) / size; }
static inline double up(long row, long size) { return window[3] - (row + 0.5) * (window[3] - window[2]) / size; }

#ifdef CUBIC
// Neighbours take about as many steps, so a block goes on until its last run has ended.
static void render_row(long row, long size, int32_t *map) {
    for (long first = 0; first < size; first += BLOCK) {
        Lanes x[VECTORS], y[VECTORS];
        Mask label[VECTORS], cost[VECTORS], going[VECTORS];
        EACH(v) {
            for (int k = 0; k < WIDTH; k++) x[v][k] = across(first + v * WIDTH + k, size);
            y[v] = (Lanes){0} + up(row, size);
            cost[v] = (Mask){0}, label[v] = going[v] = ~cost[v];
        }
        for (int spent = 3; spent <= BUDGET; spent += 3) {
            Mask any = {0};
            EACH(v) {
                Lanes re = x[v] * x[v] - y[v] * y[v], im = 2 * x[v] * y[v];
                Lanes factor = 1 / (3 * (re * re + im * im));
                x[v] = 2.0 / 3 * x[v] + re * factor, y[v] = 2.0 / 3 * y[v] - im * factor;
                cost[v] += going[v] & 3;
                for (int k = 0; k < COUNT; k++) {
                    Lanes dx = x[v] - roots[k][0], dy = y[v] - roots[k][1];
                    Mask arrives = going[v] & (dx * dx + dy * dy <= TOLERANCE * TOLERANCE);
                    label[v] += arrives & (k + 1), going[v] ^= arrives;
                }
                any |= going[v];
            }
            if (!ANY(any)) break;
        }
        for (int k = 0; k < BLOCK && first + k < size; k++)
            map[2 * (first + k)] = label[k / WIDTH][k % WIDTH], map[2 * (first + k) + 1] = cost[k / WIDTH][k % WIDTH];
    }
}
#else
// Within the tolerance of a root, the objective is below this. Only then are the roots searched.
static const double NEAR = 1e-5;

// No two roots are this close.
static const double AROUND = 0.05;

static int root_within(double reach, double x, double y) {
    for (int k = 0; k < COUNT; k++)
        if (fabs(x - roots[k][0]) <= reach && fabs(y - roots[k][1]) <= reach) return k;
    return -1;
}

static inline Lanes magnitude(Lanes a) { return (Lanes)((Mask)a & INT64_MAX); }

// Takes a step with the gradient from a reverse sweep, and gives the objective before it.
static inline void descend(Lanes *x, Lanes *y, Lanes *objective) {
    const double c = 0.24, s = sqrt(1 - c * c);
    Lanes p[VECTORS], q[VECTORS], twice[5][VECTORS], fx[VECTORS], fy[VECTORS];
    EACH(v) p[v] = x[v], q[v] = y[v];
#pragma GCC unroll 5
    for (int k = 0; k < 5; k++) EACH(v) {
        Lanes bent = q[v] - p[v] * p[v];
        twice[k][v] = p[v] + p[v], q[v] = s * p[v] + c * bent, p[v] = c * p[v] - s * bent;
    }
    EACH(v) p[v] = fx[v] = p[v] - x[v], q[v] = fy[v] = q[v] - y[v];
#pragma GCC unroll 5
    for (int k = 4; k >= 0; k--) EACH(v) {
        Lanes bent = c * q[v] - s * p[v];
        p[v] = c * p[v] + s * q[v] - twice[k][v] * bent, q[v] = bent;
    }
    EACH(v) {
        x[v] -= 2 * CAUCHY_STEP * (p[v] - fx[v]), y[v] -= 2 * CAUCHY_STEP * (q[v] - fy[v]);
        objective[v] = fx[v] * fx[v] + fy[v] * fy[v];
    }
}

// Runs are long and uneven, so a lane gets the next pixel when its own has ended.
static void render_rows(long first_row, long rows, long size, int32_t *map) {
    // A run closes in slowly, so its lane remembers the root and measures the distance itself.
    Lanes x[VECTORS], y[VECTORS], cost[VECTORS], root_x[VECTORS], root_y[VECTORS];
    long pixel[BLOCK], next = 0, open = rows * size;
    for (int k = 0; k < BLOCK; k++) pixel[k] = -1;
    EACH(v) x[v] = y[v] = root_x[v] = root_y[v] = (Lanes){0} + NAN, cost[v] = (Lanes){0};
    while (open > 0) {
        Lanes from_x[VECTORS], from_y[VECTORS], objective[VECTORS];
        unsigned alert = 0;
        EACH(v) from_x[v] = x[v], from_y[v] = y[v];
        descend(x, y, objective);
        EACH(v) {
            Lanes dx = magnitude(from_x[v] - root_x[v]), dy = magnitude(from_y[v] - root_y[v]);
            Mask closes_in = (dx + dy < AROUND) & ((dx > TOLERANCE) | (dy > TOLERANCE));
            Mask is_plain = ((objective[v] > NEAR) | closes_in) & (objective[v] < INFINITY) & (cost[v] < BUDGET);
            alert |= (unsigned)ANY(~is_plain) << v * WIDTH;
            cost[v] += 2;
        }
        for (; alert; alert &= alert - 1) {
            int lane = __builtin_ctz(alert), v = lane / WIDTH, k = lane % WIDTH;
            if (pixel[lane] >= 0) {
                int label = root_within(TOLERANCE, from_x[v][k], from_y[v][k]);
                int near = root_within(AROUND, from_x[v][k], from_y[v][k]);
                if (near >= 0) root_x[v][k] = roots[near][0], root_y[v][k] = roots[near][1];
                if (label < 0 && isfinite(x[v][k] + y[v][k]) && cost[v][k] <= BUDGET) continue;
                map[2 * pixel[lane]] = label, map[2 * pixel[lane] + 1] = cost[v][k] - 2, open--;
            }
            pixel[lane] = next < rows * size ? next++ : -1;
            x[v][k] = across(labs(pixel[lane]) % size, size), y[v][k] = up(first_row + labs(pixel[lane]) / size, size);
            cost[v][k] = 0;
        }
    }
}
#endif

int main(int argc, char **argv) {
    enum { BAND = 16 };
    const long size = argc == 4 ? atol(argv[2]) : 0;
    int32_t *map = size > 0 ? malloc(2 * size * size * sizeof *map) : 0;
    if (!map) return fputs("usage: vector METHOD SIZE OUT\n", stderr), 2;
    memset(map, 1, 2 * size * size * sizeof *map);
    double began = omp_get_wtime();
#pragma omp parallel for schedule(dynamic)
    for (long first = 0; first < size; first += BAND) {
        long rows = size - first < BAND ? size - first : BAND;
#ifdef CUBIC
        for (long row = first; row < first + rows; row++) render_row(row, size, map + 2 * row * size);
#else
        render_rows(first, rows, size, map + 2 * first * size);
#endif
    }
    printf("%f\n", omp_get_wtime() - began);
    FILE *out = fopen(argv[3], "wb");
    return !out || fwrite(map, 2 * sizeof *map, size * size, out) != (size_t)(size * size) || fclose(out);
}
