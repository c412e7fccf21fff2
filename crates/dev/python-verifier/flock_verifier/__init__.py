"""A slow verifier of Flock's proof files, written from the pages under docs/."""
