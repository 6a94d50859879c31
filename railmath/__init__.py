"""The mathematics of railway reliability: arrays in, frozen results out."""
