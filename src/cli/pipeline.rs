//! Reader, workers and writer, in input order.
