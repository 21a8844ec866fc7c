"""Every objective and rule of a paced line. A module here declares one by `objective` or `rule`, and is found."""
