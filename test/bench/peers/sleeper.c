// A user's program that takes 20 ms for a value. It answers for the point in the
// file that it is given, or else for each line that it is fed.
#include <stdio.h>
#include <stdlib.h>
#include <unistd.h>

int main(int argc, char **argv) {
	FILE *input = argc > 1 ? fopen(argv[1], "r") : stdin;
	char line[4096], *next;
	while (input && fgets(line, sizeof line, input)) {
		double f = 1, sum = 0;
		for (char *at = line;; at = next) {
			double x = strtod(at, &next) - 1;
			if (next == at) break;
			f += x * x * (1 + x * x / 10);
			sum += x;
		}
		usleep(20000);
		printf("%.17g\n", f + sum * sum);
		fflush(stdout);
	}
}
