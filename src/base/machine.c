#include "base/machine.h"

#include <malloc.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/mman.h>
#include <sys/resource.h>
#include <time.h>
#include <unistd.h>

static double read_clock(clockid_t clock) {
  struct timespec now;
  clock_gettime(clock, &now);
  return (double)now.tv_sec + 1e-9 * (double)now.tv_nsec;
}

double wall_seconds(void) { return read_clock(CLOCK_MONOTONIC); }
double thread_seconds(void) { return read_clock(CLOCK_THREAD_CPUTIME_ID); }

struct timespec brief_deadline(void) {
  struct timespec until;
  clock_gettime(CLOCK_REALTIME, &until);
  until.tv_nsec += 20000000;
  until.tv_sec += until.tv_nsec / 1000000000;
  until.tv_nsec %= 1000000000;
  return until;
}

/* getrusage also counts the program that this process ran before its exec, so it comes second. */
uint64_t peak_resident_bytes(void) {
  uint64_t kilobytes = 0;
  FILE *stream = fopen("/proc/self/status", "re");
  for (char line[256]; stream && !kilobytes && fgets(line, sizeof line, stream);)
    if (strncmp(line, "VmHWM:", 6) == 0)
      kilobytes = strtoull(line + 6, NULL, 10);
  if (stream)
    fclose(stream);
  struct rusage usage;
  if (!kilobytes && !getrusage(RUSAGE_SELF, &usage))
    kilobytes = (uint64_t)usage.ru_maxrss;
  return kilobytes * 1024;
}

static uint64_t lower_to_file(uint64_t bytes, const char *folder, const char *file) {
  char path[1200], line[32];
  snprintf(path, sizeof path, "/sys/fs/cgroup%s/%s", folder, file);
  FILE *stream = fopen(path, "re");
  if (!stream)
    return bytes;
  uint64_t limit = fgets(line, sizeof line, stream) ? strtoull(line, NULL, 10) : 0;
  fclose(stream);
  return limit && limit < bytes ? limit : bytes;
}

/* A batch system sets its limit on some ancestor of the job's own control group. */
static uint64_t lower_to_cgroups(uint64_t bytes) {
  bytes = lower_to_file(bytes, "/memory", "memory.limit_in_bytes");
  FILE *stream = fopen("/proc/self/cgroup", "re");
  if (!stream)
    return bytes;
  char line[1024];
  while (fgets(line, sizeof line, stream)) {
    if (strncmp(line, "0::", 3) != 0)
      continue;
    char *group = line + 3;
    for (char *end = group + strcspn(group, "\n"); end; end = strrchr(group, '/')) {
      *end = '\0';
      bytes = lower_to_file(bytes, group, "memory.max");
    }
  }
  fclose(stream);
  return bytes;
}

uint64_t usable_memory_bytes(void) {
  uint64_t bytes = (uint64_t)sysconf(_SC_PHYS_PAGES) * (uint64_t)sysconf(_SC_PAGESIZE);
  struct rlimit limit;
  if (!getrlimit(RLIMIT_AS, &limit) && limit.rlim_cur < bytes)
    bytes = limit.rlim_cur;
  return lower_to_cgroups(bytes);
}

/* A block this large has a mapping to itself. The advice covers all of it, because realloc can move
 * a mapping without copying only while it is in one piece. */
void prefer_huge_pages(void *block) {
  size_t bytes = malloc_usable_size(block);
  size_t before = (uintptr_t)block % (size_t)sysconf(_SC_PAGESIZE);
  if (bytes > (size_t)32 << 20)
    madvise((char *)block - before, before + bytes, MADV_HUGEPAGE);
}
