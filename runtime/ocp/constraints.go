package ocp

// Constraints collects the constraints that Path, Boundary and Link state.
type Constraints struct{}

// Equal requires v = want.
func (c *Constraints) Equal(v, want float64) {}

// AtMost requires v ≤ hi.
func (c *Constraints) AtMost(v, hi float64) {}

// AtLeast requires v ≥ lo.
func (c *Constraints) AtLeast(v, lo float64) {}

// Between requires lo ≤ v ≤ hi.
func (c *Constraints) Between(v, lo, hi float64) {}

// Match is Equal on every number of two values of one type.
func (c *Constraints) Match(v, want any) {}

// Soft returns a view of c whose constraints may be broken, at a price for each unit of
// excess, and in Path for each unit of time. The price must depend on data alone.
func (c *Constraints) Soft(price float64) *Constraints { return c }

// Integral returns a view of c, for use in Path, whose constraints apply to the integral
// of v over the phase. Their limits must depend on data alone.
func (c *Constraints) Integral() *Constraints { return c }
