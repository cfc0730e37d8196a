"""What `rendezvous` needs outside its kernels: catalogues of satellites, operands and plans."""
