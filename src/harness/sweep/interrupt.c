#include "harness/sweep/interrupt.h"

#include "base/array.h"

#include <poll.h>

enum { GRACE_MILLISECONDS = 200 };

static const int caught[] = {SIGINT, SIGTERM, SIGHUP};
_Static_assert(LENGTH(caught) == LENGTH((SavedHandlers){0}.actions), "one action a signal");

static volatile sig_atomic_t arrived;

static void note_arrival(int signal_number) { arrived = signal_number; }

SavedHandlers interrupts_catch(void) {
  SavedHandlers saved;
  struct sigaction action = {.sa_handler = note_arrival,
                             .sa_flags = (int)(SA_RESETHAND | SA_RESTART)};
  arrived = 0;
  for (size_t i = 0; i < LENGTH(caught); i++) {
    sigaction(caught[i], NULL, &saved.actions[i]);
    if (saved.actions[i].sa_handler != SIG_IGN) /* as under nohup */
      sigaction(caught[i], &action, NULL);
  }
  return saved;
}

void interrupts_restore(const SavedHandlers *saved) {
  for (size_t i = 0; i < LENGTH(caught); i++)
    sigaction(caught[i], &saved->actions[i], NULL);
}

bool interrupt_arrived(void) { return arrived; }

bool interrupt_explains(int signal_number) {
  bool from_outside = signal_number == SIGKILL;
  for (size_t i = 0; i < LENGTH(caught); i++)
    from_outside |= signal_number == caught[i];
  if (from_outside && !arrived)
    poll(NULL, 0, GRACE_MILLISECONDS);
  return from_outside && arrived;
}
