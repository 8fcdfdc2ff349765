/* div(k grad u) = u + u^2 with u = 1 on the unit square's edge, by the chord method on hypre's
   conjugate gradients with PFMG. The matrix, whose shift is about f' at the solution, is set up once.
   The arguments are the interior points along an axis, "smooth" for k = 1 + x y or "halves" for
   k = 1000 and 1, the steps, and the relative tolerance of each. */
#include <HYPRE_struct_ls.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#define SHIFT 2.82

static double conductivity(int smooth, double x, double y) { return smooth ? 1 + x * y : x < 0.5 ? 1000 : 1; }

static HYPRE_StructVector newVector(HYPRE_StructGrid grid) {
  HYPRE_StructVector v;
  HYPRE_StructVectorCreate(MPI_COMM_WORLD, grid, &v);
  HYPRE_StructVectorInitialize(v);
  HYPRE_StructVectorAssemble(v);
  return v;
}

int main(int argc, char **argv) {
  if (argc != 5) return 2;
  MPI_Init(&argc, &argv);
  HYPRE_Init();
  const int n = atoi(argv[1]), smooth = !strcmp(argv[2], "smooth"), steps = atoi(argv[3]);
  const size_t pitch = n + 2;
  const double h = 1.0 / (n + 1), began = MPI_Wtime();

  HYPRE_Int lower[2] = {1, 1}, upper[2] = {n, n}, offsets[3][2] = {{0, 0}, {-1, 0}, {0, -1}}, entries[3] = {0, 1, 2};
  HYPRE_StructGrid grid;
  HYPRE_StructGridCreate(MPI_COMM_WORLD, 2, &grid);
  HYPRE_StructGridSetExtents(grid, lower, upper);
  HYPRE_StructGridAssemble(grid);
  HYPRE_StructStencil stencil;
  HYPRE_StructStencilCreate(2, 3, &stencil);
  for (int e = 0; e < 3; e++) HYPRE_StructStencilSetElement(stencil, e, offsets[e]);

  /* west and south are the weights from a point to the one before. */
  double *u = malloc(pitch * pitch * sizeof *u), *west = malloc(pitch * pitch * sizeof *u);
  double *south = malloc(pitch * pitch * sizeof *u), *values = malloc(3 * sizeof *u * n * n);
  for (size_t j = 0; j < pitch; j++) {
    for (size_t i = 0; i < pitch; i++) {
      u[j * pitch + i] = 1;
      west[j * pitch + i] = conductivity(smooth, (i - 0.5) * h, j * h);
      south[j * pitch + i] = conductivity(smooth, i * h, (j - 0.5) * h);
    }
  }
  double *value = values;
  for (int j = 1; j <= n; j++) {
    for (size_t i = 1, p = j * pitch + 1; i <= n; i++, p++) {
      *value++ = west[p] + west[p + 1] + south[p] + south[p + pitch] + SHIFT * h * h;
      *value++ = i > 1 ? -west[p] : 0;
      *value++ = j > 1 ? -south[p] : 0;
    }
  }
  HYPRE_StructMatrix matrix;
  HYPRE_StructMatrixCreate(MPI_COMM_WORLD, grid, stencil, &matrix);
  HYPRE_StructMatrixSetSymmetric(matrix, 1);
  HYPRE_StructMatrixInitialize(matrix);
  HYPRE_StructMatrixSetBoxValues(matrix, lower, upper, 3, entries, values);
  HYPRE_StructMatrixAssemble(matrix);
  HYPRE_StructVector right = newVector(grid), correction = newVector(grid);

  HYPRE_StructSolver cg, cycle;
  HYPRE_StructPFMGCreate(MPI_COMM_WORLD, &cycle);
  HYPRE_StructPFMGSetMaxIter(cycle, 1);
  HYPRE_StructPFMGSetTol(cycle, 0);
  HYPRE_StructPFMGSetZeroGuess(cycle);
  HYPRE_StructPFMGSetRAPType(cycle, 1);   /* five points on every level */
  HYPRE_StructPFMGSetRelaxType(cycle, 2); /* symmetric red-black Gauss-Seidel */
  HYPRE_StructPFMGSetSkipRelax(cycle, 1);
  HYPRE_StructPCGCreate(MPI_COMM_WORLD, &cg);
  HYPRE_StructPCGSetTol(cg, atof(argv[4]));
  HYPRE_StructPCGSetPrecond(cg, HYPRE_StructPFMGSolve, HYPRE_StructPFMGSetup, cycle);
  HYPRE_StructPCGSetup(cg, matrix, right, correction);

  int cycles = 0;
  for (int step = 0; step < steps; step++) {
    value = values;
    for (int j = 1; j <= n; j++) {
      for (size_t p = j * pitch + 1; p <= j * pitch + n; p++) {
        *value++ = west[p] * (u[p - 1] - u[p]) + west[p + 1] * (u[p + 1] - u[p]) + south[p] * (u[p - pitch] - u[p]) +
                   south[p + pitch] * (u[p + pitch] - u[p]) - h * h * u[p] * (1 + u[p]);
      }
    }
    HYPRE_StructVectorSetBoxValues(right, lower, upper, values);
    HYPRE_StructVectorSetConstantValues(correction, 0);
    HYPRE_StructPCGSolve(cg, matrix, right, correction);
    HYPRE_Int done;
    HYPRE_StructPCGGetNumIterations(cg, &done);
    cycles += done;
    HYPRE_StructVectorGetBoxValues(correction, lower, upper, values);
    value = values;
    for (int j = 1; j <= n; j++) {
      for (size_t p = j * pitch + 1; p <= j * pitch + n; p++) u[p] += *value++;
    }
  }
  const double seconds = MPI_Wtime() - began, probe = u[(n + 1) / 2 * pitch + 3 * (n + 1) / 4];
  printf("{\"iterations\": %d, \"solve_seconds\": %g, \"probes\": [{\"lower\": %.17g, \"upper\": %.17g}]}\n", cycles, seconds,
         probe, probe);
  HYPRE_Finalize();
  return MPI_Finalize();
}
