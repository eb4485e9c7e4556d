/* An optional parser of the formula string, for entrants to include. */
