/* A claim is a lock on one byte of the database file, far past its end and past the bytes that
 * SQLite locks. The kernel lifts it when its holder dies, so none is ever stale. */
#include "base/hash.h"
#include "harness/store/format.h"
#include "harness/store/identity.h"

#include <errno.h>
#include <fcntl.h>

bool store_ticket(const Record *record, uint64_t *ticket, Error *error) {
  Identity identity;
  bool ok = identity_of(record, &identity, error);
  identity.key[16] = '\0';
  *ticket = hash_pair(strtoull(identity.key, NULL, 16), record->repeat);
  identity_clear(&identity);
  return ok;
}

static bool set_lock(Store *store, uint64_t ticket, short type) {
  struct flock lock = {.l_type = type,
                       .l_whence = SEEK_SET,
                       .l_start = (off_t)(ticket >> 3 | UINT64_C(1) << 61),
                       .l_len = 1};
  return fcntl(store->file, F_OFD_SETLK, &lock) == 0;
}

/* Where such locks do not work every claim succeeds, and the worst that follows is a run made
 * twice and stored once. */
bool store_claim(Store *store, uint64_t ticket) {
  return set_lock(store, ticket, F_WRLCK) || (errno != EAGAIN && errno != EACCES);
}

void store_release(Store *store, uint64_t ticket) { set_lock(store, ticket, F_UNLCK); }
