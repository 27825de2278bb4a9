/**
 * The first value of a field that will hold fractions. V8 lays out a field that starts at 0 as a small integer, and at
 * its first fraction throws away all the code compiled for that class. Negative zero is laid out as a double at once.
 */
export const REAL_ZERO: number = -0;
