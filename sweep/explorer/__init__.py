"""`dvsweep explore`: a map in the browser, solved again as you zoom."""
