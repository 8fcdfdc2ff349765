// Package ranks has no code. Its folder groups the packages by which ranks narrow one box together:
//
//	halo      the exchange of intervals at the borders, on which a bound rests
//	schedule  when to sweep, exchange and stop, with barriers or without; no bound rests on that
package ranks
