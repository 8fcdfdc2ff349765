package machine

import "runtime"

// Cores returns how many processors this process may keep busy. The system binds no process to any.
func Cores() (count int, binding string) { return runtime.NumCPU(), "" }
