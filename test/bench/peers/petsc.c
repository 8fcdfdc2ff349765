/* The model problem in PETSc, with a red-black Newton smoother for SNESFAS.
   The grid has 2^(r+1) - 1 interior points along each axis for -da_refine r. */
#include <petscdmda.h>
#include <petscsnes.h>

static PetscErrorCode Residual(DMDALocalInfo *g, PetscScalar **u, PetscScalar **f, void *unused) {
  const PetscInt last = g->mx - 1;
  const PetscReal h2 = 1.0 / last / last;
  for (PetscInt j = 0; j <= last; j++) {
    if (j == 0 || j == last) {
      for (PetscInt i = 0; i <= last; i++) f[j][i] = u[j][i] - 1;
      continue;
    }
    const PetscScalar *restrict c = u[j], *restrict s = u[j - 1], *restrict n = u[j + 1];
    PetscScalar *restrict out = f[j];
    out[0] = c[0] - 1;
    out[last] = c[last] - 1;
    for (PetscInt i = 1; i < last; i++) out[i] = 4 * c[i] - c[i - 1] - c[i + 1] - s[i] - n[i] + h2 * (c[i] + c[i] * c[i]);
  }
  return 0;
}

/* There is one rank, so it works on the global vector and copies no ghosts. */
static PetscErrorCode Smooth(SNES snes, Vec U, Vec B, void *unused) {
  DM da;
  DMDALocalInfo g;
  PetscInt sweeps;
  PetscScalar **u, **b = NULL;
  PetscCall(SNESNGSGetSweeps(snes, &sweeps));
  PetscCall(SNESGetDM(snes, &da));
  PetscCall(DMDAGetLocalInfo(da, &g));
  PetscCall(DMDAVecGetArray(da, U, &u));
  if (B) PetscCall(DMDAVecGetArrayRead(da, B, &b));
  const PetscInt last = g.mx - 1;
  const PetscReal h2 = 1.0 / last / last;
  for (PetscInt i = 0; i <= last; i++) u[0][i] = u[last][i] = u[i][0] = u[i][last] = 1;
  for (PetscInt half = 0; half < 2 * sweeps; half++)
    for (PetscInt j = 1; j < last; j++) {
      PetscScalar *c = u[j];
      const PetscScalar *restrict s = u[j - 1], *restrict n = u[j + 1], *restrict right = b ? b[j] : NULL;
      for (PetscInt i = 2 - (j + half) % 2; i < last; i += 2)
        c[i] -= (4 * c[i] - c[i - 1] - c[i + 1] - s[i] - n[i] + h2 * (c[i] + c[i] * c[i]) - (right ? right[i] : 0)) /
                (4 + h2 * (1 + 2 * c[i]));
    }
  if (B) PetscCall(DMDAVecRestoreArrayRead(da, B, &b));
  PetscCall(DMDAVecRestoreArray(da, U, &u));
  return 0;
}

int main(int argc, char **argv) {
  DM da;
  SNES snes;
  Vec U;
  DMDALocalInfo g;
  PetscScalar **u;
  PetscInt iterations;
  PetscLogDouble began, ended;
  PetscCall(PetscInitialize(&argc, &argv, NULL, NULL));
  PetscCall(DMDACreate2d(PETSC_COMM_SELF, DM_BOUNDARY_NONE, DM_BOUNDARY_NONE, DMDA_STENCIL_STAR, 3, 3, 1, 1, 1, 1, NULL, NULL, &da));
  PetscCall(DMSetFromOptions(da));
  PetscCall(DMSetUp(da));
  PetscCall(DMDASNESSetFunctionLocal(da, INSERT_VALUES, (DMDASNESFunction)Residual, NULL));
  PetscCall(SNESCreate(PETSC_COMM_SELF, &snes));
  PetscCall(SNESSetDM(snes, da));
  PetscCall(SNESSetNGS(snes, Smooth, NULL));
  PetscCall(SNESSetFromOptions(snes));
  PetscCall(DMCreateGlobalVector(da, &U));
  PetscCall(VecSet(U, 1));

  PetscCall(PetscTime(&began));
  PetscCall(SNESSolve(snes, NULL, U));
  PetscCall(PetscTime(&ended));

  PetscCall(SNESGetIterationNumber(snes, &iterations));
  PetscCall(DMDAGetLocalInfo(da, &g));
  PetscCall(DMDAVecGetArrayRead(da, U, &u));
  const double centre = u[g.mx / 2][g.mx / 2];
  printf("{\"iterations\": %d, \"solve_seconds\": %g, \"probes\": [{\"lower\": %.17g, \"upper\": %.17g}]}\n", (int)iterations,
         ended - began, centre, centre);
  PetscCall(DMDAVecRestoreArrayRead(da, U, &u));
  return PetscFinalize();
}
