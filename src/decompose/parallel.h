/* Independent tasks, shared among threads. */
#ifndef DECOMPOSE_PARALLEL_H
#define DECOMPOSE_PARALLEL_H

#include "search/control.h"

/* `thread` counts from 0, which is the calling one. */
typedef void (*Task)(void *context, size_t index, unsigned thread);

/* Runs the task for each index below `count`, on as many of `threads` as can be had, and keeps the
 * control's callback going. Returns the processor time of the threads that it started. */
double run_in_parallel(Control *control, unsigned threads, size_t count, Task task, void *context);

#endif
