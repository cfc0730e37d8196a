"""Drawing plans: one body's trajectory, a finite burn, a mission, a tour and a lunar flight."""
