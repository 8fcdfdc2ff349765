package store

// The files of a saved run.
const (
	ResultFile     = "result.json"
	JobFile        = "job.toml"
	LowerFile      = "lower.npy"
	UpperFile      = "upper.npy"
	XFile          = "x.npy"
	ReportFile     = "report.html"
	SolutionFile   = "solution.vti"
	CSVFile        = "solution.csv"
	MeshFile       = "proof-splines.json"
	SplinesFile    = "proof-splines.npy"
	CheckpointFile = "checkpoint"
	LogFile        = "evaluations.log"
)

// resultFiles are those that a new result replaces or makes wrong. For CSVFile, see csv.go.
var resultFiles = []string{ResultFile, LowerFile, UpperFile, XFile, ReportFile, SolutionFile, MeshFile, SplinesFile}

// A Store keeps what rank 0 saves. It is a single function, so that it can stand
// for a folder on another host.
type Store func(Request) ([]byte, error)

// A Request is one thing for a Store to do.
type Request struct {
	Op     storeOp
	Name   string
	Offset int64
	Size   int
	Data   []byte
}

type storeOp int

const (
	opRestore storeOp = iota + 1 // drop what is pending, and return the state of the checkpoint
	opWrite                      // to a pending file
	opSeal                       // complete the pending checkpoint, with this state
	opKeep                       // put it in place
	opCommit                     // put the pending result in place
	opRead                       // from the checkpoint or the log
	opAppend                     // to the log
	opAskCSV                     // return something if CSVFile may be written
)

// Chunk is the most bytes in one request.
const Chunk = 1 << 20
