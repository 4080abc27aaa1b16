//! A small network that scores tags, heads and spans before the chart is filled.
