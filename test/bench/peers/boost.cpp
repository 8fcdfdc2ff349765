// Red-black interval Newton on the model problem, in Boost.Interval's fastest
// form: unprotected intervals, one rounding guard, and no checks.
//
// Usage: boost POINTS TOLERANCE MAX_ITERATIONS
#include <algorithm>
#include <boost/numeric/interval.hpp>
#include <chrono>
#include <cstdio>
#include <cstdlib>
#include <vector>

namespace lib = boost::numeric::interval_lib;
using Guarded = boost::numeric::interval<
    double, lib::policies<lib::save_state<lib::rounded_arith_opp<double>>, lib::checking_base<double>>>;
using Interval = lib::unprotect<Guarded>::type;

int main(int argc, char **argv) {
  if (argc != 4) return 2;
  const long n = std::atol(argv[1]), row = n + 2, most = std::atol(argv[3]);
  const double tolerance = std::atof(argv[2]);
  std::vector<Interval> x(row * row, Interval(1));
  for (long j = 1; j <= n; j++) std::fill_n(&x[j * row + 1], n, Interval(0, 1));

  long iterations = 0;
  const auto began = std::chrono::steady_clock::now();
  {
    Guarded::traits_type::rounding guard;
    const Interval h2 = Interval(1) / double((n + 1) * (n + 1));
    for (double widest = 1; widest >= tolerance && iterations < most; iterations++) {
      widest = 0;
      for (long colour = 0; colour < 2; colour++)
        for (long j = 1; j <= n; j++)
          for (long p = j * row + 2 - (j + colour) % 2; p <= j * row + n; p += 2) {
            const Interval m(0.5 * (x[p].lower() + x[p].upper()));
            const Interval r = 4.0 * m + h2 * (m + square(m)) - (x[p - 1] + x[p + 1] + x[p - row] + x[p + row]);
            x[p] = intersect(x[p], m - r / (4.0 + h2 * (1.0 + 2.0 * x[p])));
            widest = std::max(widest, width(x[p]));
          }
    }
  }
  const std::chrono::duration<double> took = std::chrono::steady_clock::now() - began;
  const Interval centre = x[(n + 1) / 2 * (row + 1)];
  std::printf("{\"iterations\": %ld, \"solve_seconds\": %g, \"probes\": [{\"lower\": %.17g, \"upper\": %.17g}]}\n", iterations,
              took.count(), centre.lower(), centre.upper());
}
