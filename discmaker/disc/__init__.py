"""One ST.40 disc: its profile, plan, writing, reading and rules."""
