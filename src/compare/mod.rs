//! Bisimilarity of two marking graphs.
