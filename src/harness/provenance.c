#include "harness/provenance.h"

#include "build_info.h"

#include <certmin/certmin.h>
#include <pthread.h>
#include <stdio.h>
#include <string.h>
#include <sys/utsname.h>

#define SPELL_VERSION(major, minor, patch) #major "." #minor "." #patch
#define VERSION_OF(...) SPELL_VERSION(__VA_ARGS__)
#ifdef __clang__
#define COMPILER "clang " VERSION_OF(__clang_major__, __clang_minor__, __clang_patchlevel__)
#else
#define COMPILER "gcc " VERSION_OF(__GNUC__, __GNUC_MINOR__, __GNUC_PATCHLEVEL__)
#endif

static char cpu[128] = "unknown";

/* Where the kernel names no model, as on most ARM machines, the architecture stands for it. */
static void find_cpu(void) {
  struct utsname system;
  if (uname(&system) == 0)
    snprintf(cpu, sizeof cpu, "%s", system.machine);
  FILE *stream = fopen("/proc/cpuinfo", "re");
  if (!stream)
    return;
  char line[256];
  while (fgets(line, sizeof line, stream) && sscanf(line, "model name : %127[^\n]", cpu) != 1)
    continue;
  fclose(stream);
}

const Provenance *provenance(void) {
  static pthread_once_t once = PTHREAD_ONCE_INIT;
  static const Provenance this_build = {.version = CERTMIN_VERSION,
                                        .commit = BUILD_COMMIT,
                                        .build_id = BUILD_ID,
                                        .compiler = COMPILER,
                                        .flags = BUILD_FLAGS,
                                        .cpu = cpu};
  pthread_once(&once, find_cpu);
  return &this_build;
}
