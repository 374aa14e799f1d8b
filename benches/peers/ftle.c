// The peer of `ftle`: the standard map, with the Jacobian of its steps.
//
// usage: ftle SIZE VALUES_FILE. It prints the seconds of its loop over the pixels.
// WINDOW is q0, q1, p0, p1; STRENGTH is K, and STEPS the length of an orbit.
#define _GNU_SOURCE
#include <math.h>
#include <omp.h>
#include <stdio.h>
#include <stdlib.h>

static const double window[] = {WINDOW};

static inline double wrapped(double angle) { return angle - 2 * M_PI * floor(angle * (0.5 / M_PI)); }

static float exponent(double q, double p) {
    double a = 1, b = 0, c = 0, d = 1, growth = 0;
    for (int k = 0; k < STEPS; k++) {
        double sine, cosine;
        sincos(q, &sine, &cosine);
        p = wrapped(p + STRENGTH * sine);
        q = wrapped(q + p);
        c += STRENGTH * cosine * a, d += STRENGTH * cosine * b;
        a += c, b += d;
        // The logarithm is needed only when the matrix would overflow.
        if (fabs(a) > 1e100) a *= 1e-100, b *= 1e-100, c *= 1e-100, d *= 1e-100, growth += log(1e100);
    }
    return (float)((growth + log((hypot(a + d, b - c) + hypot(a - d, b + c)) / 2)) / STEPS);
}

int main(int count, char **arguments) {
    if (count != 3) return 2;
    size_t size = strtoul(arguments[1], NULL, 10);
    float *values = malloc(size * size * sizeof *values);
    FILE *file = fopen(arguments[2], "wb");
    if (!values || !file) return 1;
    double began = omp_get_wtime();
#pragma omp parallel for schedule(dynamic)
    for (size_t row = 0; row < size; row++) {
        double p = window[3] - (row + 0.5) * (window[3] - window[2]) / size;
        for (size_t column = 0; column < size; column++)
            values[row * size + column] = exponent(window[0] + (column + 0.5) * (window[1] - window[0]) / size, p);
    }
    printf("%.6f\n", omp_get_wtime() - began);
    return fwrite(values, sizeof *values, size * size, file) != size * size || fclose(file);
}
