"""A checked run (`Job`), the work on one of its chunks (`Task`), and reuse of stored cells."""
