"""Drawing plans: one body's trajectory, a finite burn, a mission and a tour."""
