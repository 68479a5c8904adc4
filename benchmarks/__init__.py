"""Speed, measured beside NREL's SAM in one run. docs/performance.md has the method and the current figures."""
