"""Every objective and rule of a paced line. Modules here are found, and use `objective` or `rule`."""
