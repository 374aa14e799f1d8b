// A ring of N phases from random starts, by Runge–Kutta steps. It is told that the attractors are twisted states, and
// that the twist is final once no two neighbours are a quarter turn apart.
// It takes the number of starts and a file, and writes each one's twist.
#include <math.h>
#include <omp.h>
#include <stdint.h>
#include <stdio.h>
#include <stdlib.h>

enum { N = 80, MAX_STEPS = 100000 };
static const double h = 0.1;

static void rates(const double *q, double *rate) {
    double pull[N];
    for (int i = 0; i < N; i++) pull[i] = sin(q[(i + 1) % N] - q[i]);
    for (int i = 0; i < N; i++) rate[i] = pull[i] - pull[(i + N - 1) % N];
}

static int twist(double *q) {
    for (int step = 0;; step++) {
        double turned = 0, widest = 0, k[4][N], trial[N];
        for (int i = 0; i < N; i++) {
            const double gap = remainder(q[(i + 1) % N] - q[i], 2 * M_PI);
            turned += gap, widest = fmax(widest, fabs(gap));
        }
        if (widest < M_PI / 2 || step == MAX_STEPS) return lround(turned / (2 * M_PI));
        rates(q, k[0]);
        for (int stage = 1; stage < 4; stage++) {
            for (int i = 0; i < N; i++) trial[i] = q[i] + (stage < 3 ? h / 2 : h) * k[stage - 1][i];
            rates(trial, k[stage]);
        }
        for (int i = 0; i < N; i++) q[i] += h / 6 * (k[0][i] + 2 * k[1][i] + 2 * k[2][i] + k[3][i]);
    }
}

int main(int argc, char **argv) {
    const long starts = argc == 3 ? atol(argv[1]) : 0;
    int32_t *twists = starts > 0 ? malloc(starts * sizeof *twists) : 0;
    double(*phases)[N] = twists ? malloc(starts * sizeof *phases) : 0;
    if (!phases) return fputs("usage: phase_ring STARTS OUT\n", stderr), 2;
    for (long start = 0; start < starts; start++)
        for (int i = 0; i < N; i++) phases[start][i] = 2 * M_PI * drand48();
    const double began = omp_get_wtime();
#pragma omp parallel for schedule(dynamic, 16)
    for (long start = 0; start < starts; start++) twists[start] = twist(phases[start]);
    printf("%f\n", omp_get_wtime() - began);
    FILE *out = fopen(argv[2], "wb");
    return !out || fwrite(twists, sizeof *twists, starts, out) != (size_t)starts || fclose(out);
}
