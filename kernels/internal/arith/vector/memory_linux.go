package vector

import "golang.org/x/sys/unix"

// adviseHuge is only advice: the memory works if the kernel declines.
func adviseHuge(memory []byte) { _ = unix.Madvise(memory, unix.MADV_HUGEPAGE) }
