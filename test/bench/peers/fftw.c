/* The model problem by a fixed point on FFTW's sine transform. With v = u - 1, each step solves

     (-Laplacian + SHIFT) v_new = SHIFT v - f(1 + v).

   It transforms along x only, and solves the tridiagonal systems along y for all modes at once,
   which is faster than transforming along y too. Planning and allocation are not timed.
   The arguments are the interior points along an axis, the steps, and a file for FFTW's wisdom. */
#include <fftw3.h>
#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <time.h>

#define SHIFT 2.82

static double now(void) {
  struct timespec t;
  clock_gettime(CLOCK_MONOTONIC, &t);
  return t.tv_sec + 1e-9 * t.tv_nsec;
}

static double *zeros(size_t count) { return memset(fftw_alloc_real(count), 0, count * sizeof(double)); }

int main(int argc, char **argv) {
  if (argc != 4) return 2;
  const int n = atoi(argv[1]), steps = atoi(argv[2]);
  const size_t pitch = (n + 7) / 8 * 8 + 8;
  const double h2 = 1.0 / (n + 1) / (n + 1), norm = 0.5 / (n + 1);
  /* Rows 0 and n + 1 stay zero. Between the steps, a row of w holds the modes of v. */
  double *w = zeros((n + 2) * pitch), *inverse = zeros((n + 1) * pitch), *row = zeros(pitch), *diagonal = zeros(pitch);
  fftw_import_wisdom_from_filename(argv[3]);
  fftw_plan transform = fftw_plan_r2r_1d(n, row, row, FFTW_RODFT00, FFTW_PATIENT);
  fftw_export_wisdom_to_filename(argv[3]);

  const double began = now();
  for (int i = 0; i < n; i++) diagonal[i] = 4 - 2 * cos(M_PI * (i + 1) / (n + 1)) + SHIFT * h2;
  for (int step = 0; step < steps; step++) {
    for (int j = 1; j <= n; j++) {
      double *restrict here = w + j * pitch, *restrict pivot = inverse + j * pitch;
      const double *before = here - pitch, *pivotBefore = pivot - pitch;
      if (step > 0) fftw_execute_r2r(transform, here, here);
      for (int i = 0; i < n; i++) here[i] = norm * h2 * (SHIFT * here[i] - (1 + here[i]) * (2 + here[i]));
      fftw_execute_r2r(transform, here, here);
      if (step == 0) {
        for (int i = 0; i < n; i++) pivot[i] = 1 / (diagonal[i] - pivotBefore[i]);
      }
      for (int i = 0; i < n; i++) here[i] = (here[i] + before[i]) * pivot[i];
    }
    for (int j = n; j >= 1; j--) {
      double *restrict here = w + j * pitch;
      const double *after = here + pitch, *pivot = inverse + j * pitch;
      for (int i = 0; i < n; i++) here[i] += pivot[i] * after[i];
    }
  }
  for (int j = 1; j <= n; j++) fftw_execute_r2r(transform, w + j * pitch, w + j * pitch);
  const double seconds = now() - began, centre = 1 + w[(n + 1) / 2 * pitch + (n + 1) / 2 - 1];
  printf("{\"iterations\": %d, \"solve_seconds\": %g, \"probes\": [{\"lower\": %.17g, \"upper\": %.17g}]}\n", steps, seconds,
         centre, centre);
  return 0;
}
