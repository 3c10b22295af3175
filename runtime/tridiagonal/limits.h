/* When elimination without pivoting is given up. Both are relative to the size of a row. */
#ifndef FDS_PIVOT_LIMITS_H
#define FDS_PIVOT_LIMITS_H

#define FDS_LEAST_PIVOT 1e-7
#define FDS_MOST_GROWTH 200.0

#endif
