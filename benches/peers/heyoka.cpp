// heyoka's batch integrator (Biscani and Izzo 2021) on the flows of benches/configs/flow-*.yaml.
// Usage: heyoka polynomial|trigonometric SIZE RETURNS ERROR. It takes the loosest tolerance at which one
// period has at most that error, and prints its compute time, that tolerance and the error.
#include <omp.h>

#include <algorithm>
#include <cmath>
#include <cstdio>
#include <heyoka/heyoka.hpp>
#include <numbers>
#include <string>
#include <vector>

namespace hy = heyoka;
using Integrator = hy::taylor_adaptive_batch<double>;
using Points = std::vector<std::array<double, 2>>;

constexpr double PERIOD = 2 * std::numbers::pi;

Points grid(int size) {
    Points starts;
    for (int row = 0; row < size; row++)
        for (int column = 0; column < size; column++)
            starts.push_back({-2 + 4 * (column + 0.5) / size, 2 - 4 * (row + 0.5) / size});
    return starts;
}

Integrator integrator(bool is_polynomial, double tolerance, unsigned vectors = 1) {
    auto [x, v] = hy::make_vars("x", "v");
    auto spring = is_polynomial ? x * x * x : hy::sin(x);
    auto width = vectors * hy::recommended_simd_size<double>();
    return Integrator{{hy::prime(x) = v, hy::prime(v) = 0.5 * hy::cos(hy::time) - spring},
            std::vector<double>(2 * width), width, hy::kw::tol = tolerance};
}

// Each thread has a copy of the integrator. The number of points must fill whole batches.
Points images(const Integrator &original, Points points, int returns, double *seconds) {
    const std::size_t width = original.get_batch_size();
#pragma omp parallel
    {
        Integrator own = original;
        double *state = own.get_state_data();
#pragma omp barrier
        const double began = omp_get_wtime();
#pragma omp for schedule(dynamic, 16)
        for (std::size_t first = 0; first < points.size(); first += width) {
            for (std::size_t k = 0; k < 2 * width; k++) state[k] = points[first + k % width][k / width];
            own.set_time(0.);
            own.propagate_until(returns * PERIOD);
            for (std::size_t k = 0; k < 2 * width; k++) points[first + k % width][k / width] = state[k];
        }
#pragma omp single
        *seconds = omp_get_wtime() - began;
    }
    return points;
}

// As Basin Atlas measures its own: on 16 × 16 starts, relative to the image where that exceeds 1.
double largest_error(const Points &found, const Points &exact) {
    double largest = 0;
    for (std::size_t k = 0; k < found.size(); k++)
        for (int i = 0; i < 2; i++)
            largest = std::max(largest, std::abs(found[k][i] - exact[k][i]) /
                                            std::max({1.0, std::abs(exact[k][0]), std::abs(exact[k][1])}));
    return largest;
}

int main(int count, char **arguments) {
    if (count != 5 || std::stoi(arguments[2]) % 4) return 2;
    const bool is_polynomial = std::string(arguments[1]) == "polynomial";
    double seconds;
    const Points exact = images(integrator(is_polynomial, 1e-18), grid(16), 1, &seconds);
    // Its order, and with it the error, changes with each factor of e² in the tolerance.
    for (double tolerance = 1e-3; tolerance > 1e-17; tolerance /= std::exp(2)) {
        const Integrator candidate = integrator(is_polynomial, tolerance);
        const double error = largest_error(images(candidate, grid(16), 1, &seconds), exact);
        if (error <= std::stod(arguments[4])) {
            // A batch of two vectors may hide latency.
            double best = INFINITY;
            for (unsigned vectors : {1, 2}) {
                const Points starts = grid(std::stoi(arguments[2]));
                images(integrator(is_polynomial, tolerance, vectors), starts, std::stoi(arguments[3]), &seconds);
                best = std::min(best, seconds);
            }
            return std::printf("%f %g %g\n", best, tolerance, error) < 0;
        }
    }
    return 1;
}
