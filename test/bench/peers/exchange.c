// Two ranks of Open MPI swap a message of 1 KiB again and again, as neighbours swap halos.
#include <mpi.h>
#include <stdio.h>
#include <stdlib.h>

enum { BYTES = 1024 };

static void exchange(int other, int times) {
	static char out[BYTES], in[BYTES];
	for (int i = 0; i < times; i++) {
		MPI_Sendrecv(out, BYTES, MPI_BYTE, other, 0, in, BYTES, MPI_BYTE, other, 0, MPI_COMM_WORLD, MPI_STATUS_IGNORE);
	}
}

// The argument is the number of exchanges. A tenth as many come first, and are not timed.
int main(int argc, char **argv) {
	int rank;
	MPI_Init(&argc, &argv);
	MPI_Comm_rank(MPI_COMM_WORLD, &rank);
	int times = atoi(argv[1]);
	exchange(1 - rank, times / 10);
	double began = MPI_Wtime();
	exchange(1 - rank, times);
	if (rank == 0) {
		printf("{\"solve_seconds\": %g}\n", MPI_Wtime() - began);
	}
	return MPI_Finalize();
}
