package comm

// A queue holds byte strings, first in first out, in a ring that only grows.
type queue struct {
	ring        [][]byte
	first, size int
}

func (q *queue) len() int { return q.size }

func (q *queue) at(i int) []byte { return q.ring[(q.first+i)%len(q.ring)] }

func (q *queue) push(item []byte) {
	if q.size == len(q.ring) {
		ring := make([][]byte, 2*q.size+4)
		for i := range q.size {
			ring[i] = q.at(i)
		}
		q.ring, q.first = ring, 0
	}
	q.ring[(q.first+q.size)%len(q.ring)] = item
	q.size++
}

func (q *queue) pop() []byte {
	item := q.at(0)
	q.ring[q.first] = nil
	q.first, q.size = (q.first+1)%len(q.ring), q.size-1
	return item
}
