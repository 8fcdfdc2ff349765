// Package hostfile reads the host files of Open MPI and MPICH.
package hostfile
