// Solves A·x = 1 with OpenBLAS's dgesv on one thread, for the matrix in a .npy file of
// n × n doubles in C order. Prints the best time, OpenBLAS's kernel and x[1] as JSON.
#include <stdio.h>
#include <stdlib.h>
#include <time.h>

void dgesv_(int *n, int *sides, double *a, int *lda, int *pivots, double *b, int *ldb, int *info);
char *openblas_get_corename(void);
void openblas_set_num_threads(int threads);

static double now(void) {
	struct timespec t;
	clock_gettime(CLOCK_MONOTONIC, &t);
	return t.tv_sec + 1e-9 * t.tv_nsec;
}

int main(int argc, char **argv) {
	if (argc != 3) return 2;
	int n = atoi(argv[2]), one = 1, info, *pivots = malloc(n * sizeof(int));
	size_t count = (size_t)n * n;
	double *rows = malloc(8 * count), *a = malloc(8 * count), *x = malloc(8 * n), best = 1e9;
	FILE *file = fopen(argv[1], "rb");
	if (!file || fseek(file, -8 * (long)count, SEEK_END) || fread(rows, 8, count, file) != count) return 1;
	openblas_set_num_threads(1);
	for (int round = 0; round < 3; round++) {
		for (size_t at = 0; at < count; at++) a[at] = rows[at % n * n + at / n];
		for (int i = 0; i < n; i++) x[i] = 1;
		double began = now();
		dgesv_(&n, &one, a, &n, pivots, x, &n, &info);
		double took = now() - began;
		if (info) return 1;
		if (took < best) best = took;
	}
	printf("{\"solve_seconds\": %g, \"kernel\": \"%s\", \"values\": [{\"x\": %.17g}]}\n", best, openblas_get_corename(), x[0]);
}
