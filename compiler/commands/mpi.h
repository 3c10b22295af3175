/* MPI and hypre: the flags that compile with them, and starting ranks on this machine. */
#ifndef COMMANDS_MPI_H
#define COMMANDS_MPI_H

#include "commands/process.h"

#define OPTION_MPI                                                                                 \
    { "--mpi", NULL, "Make a solver for mpirun, which shares the grid among its ranks.", NULL }
#define OPTION_RANKS                                                                               \
    { "--ranks", "K", "Run on K MPI ranks of this machine.", NULL }

bool mpi_is_wanted(const Call *call);

/* Each is for compiling and for linking alike. */
Status mpi_flags(Call *call, Words *flags);
Words hypre_flags(Arena *arena);

/* Makes the process start the ranks of --ranks; the solver's words are to follow. */
Status mpi_launch(Call *call, Process *process);

#endif
