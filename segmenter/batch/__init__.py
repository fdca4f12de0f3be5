"""Running one job over many files, so that nothing is lost and nothing is done twice."""
