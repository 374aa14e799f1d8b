// Newton's method on Bratu's problem, with Thomas's algorithm for its tridiagonal Jacobian.
// The benchmark defines N, ROOTS, WINDOW and TOLERANCE. It takes the arguments and gives the output of scalar.c.
#include <math.h>
#include <omp.h>
#include <stdint.h>
#include <stdio.h>
#include <stdlib.h>

enum { MAX_ITERATIONS = 50, FAILED = -1 };
static const double window[] = {WINDOW}, roots[][N] = {ROOTS}, h = 1.0 / (N + 1);

static int root_near(const double *u) {
    for (int root = 0; root < (int)(sizeof roots / sizeof *roots); root++) {
        double square = 0;
        for (int i = 0; i < N && square < TOLERANCE * TOLERANCE; i++)
            square += (u[i] - roots[root][i]) * (u[i] - roots[root][i]);
        if (square < TOLERANCE * TOLERANCE) return root;
    }
    return FAILED;
}

// u[-1] and u[N] are zero.
static int newton(double *u, int *cost) {
    for (int iteration = 0;; iteration++) {
        const int root = root_near(u);
        *cost = iteration * (N + 1);
        if (root != FAILED || iteration == MAX_ITERATIONS || !isfinite(u[0])) return root;
        double inverse_pivot[N], right[N], last_inverse = 0, last_right = 0, step = 0;
        for (int i = 0; i < N; i++) {
            const double source = h * h * exp(u[i]);
            last_right = right[i] = u[i - 1] - 2 * u[i] + u[i + 1] + source - last_inverse * last_right;
            last_inverse = inverse_pivot[i] = 1 / (source - 2 - last_inverse);
        }
        for (int i = N - 1; i >= 0; i--) u[i] -= step = (right[i] - step) * inverse_pivot[i];
    }
}

int main(int argc, char **argv) {
    const long size = argc == 4 ? atol(argv[2]) : 0;
    int32_t *map = size > 0 ? malloc(2 * size * size * sizeof *map) : 0;
    if (!map) return fputs("usage: bratu newton SIZE OUT\n", stderr), 2;
    double began = omp_get_wtime(), modes[2][N];
    for (int i = 0; i < N; i++) modes[0][i] = sin(M_PI * (i + 1) * h), modes[1][i] = sin(2 * M_PI * (i + 1) * h);
#pragma omp parallel for schedule(dynamic, 16)
    for (long pixel = 0; pixel < size * size; pixel++) {
        const double a = window[0] + (pixel % size + 0.5) * (window[1] - window[0]) / size;
        const double b = window[3] - (pixel / size + 0.5) * (window[3] - window[2]) / size;
        double u[N + 2] = {0};
        for (int i = 0; i < N; i++) u[i + 1] = a * modes[0][i] + b * modes[1][i];
        map[2 * pixel] = newton(u + 1, &map[2 * pixel + 1]);
    }
    printf("%f\n", omp_get_wtime() - began);
    FILE *out = fopen(argv[3], "wb");
    return !out || fwrite(map, 2 * sizeof *map, size * size, out) != (size_t)(size * size) || fclose(out);
}
