/* Turns SIGINT, SIGTERM and SIGHUP into a flag for as long as a sweep runs. A second one of the
 * same kind ends the process, which the store survives. */
#ifndef HARNESS_SWEEP_INTERRUPT_H
#define HARNESS_SWEEP_INTERRUPT_H

#include <signal.h>
#include <stdbool.h>

typedef struct {
  struct sigaction actions[3];
} SavedHandlers;

SavedHandlers interrupts_catch(void);
void interrupts_restore(const SavedHandlers *saved);
bool interrupt_arrived(void);

/* Whether a child that `signal_number` ended went down with the whole sweep, rather than crashed.
 * A terminal or a batch system signals every process, in any order, so this may wait a moment. */
bool interrupt_explains(int signal_number);

#endif
