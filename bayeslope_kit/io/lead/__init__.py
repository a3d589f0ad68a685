"""From a `Table` to one lead: which column is the ECG, and when each sample was taken."""
