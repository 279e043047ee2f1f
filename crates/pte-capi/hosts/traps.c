/* Linked into a program, this makes it trap as a debugging build of a hydrocode does. */
#define _GNU_SOURCE
#include <fenv.h>

__attribute__((constructor)) static void trap(void) { feenableexcept(FE_INVALID | FE_DIVBYZERO | FE_OVERFLOW); }
