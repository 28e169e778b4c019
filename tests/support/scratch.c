#include "support/scratch.h"

#include "base/array.h"
#include "base/text.h"
#include "support/testing.h"

#include <ftw.h>
#include <stdio.h>
#include <unistd.h>

/* Reachable to the end, so the leak checker does not report them. */
static ARRAY(char *) strings;
static char *folder;
static pid_t folder_owner;

static char *keep(char *string) {
  require(string && array_push(&strings, string));
  return string;
}

const char *scratch_printf(const char *format, ...) {
  char *string = NULL;
  va_list arguments;
  va_start(arguments, format);
  int length = vasprintf(&string, format, arguments);
  va_end(arguments);
  require(length >= 0);
  return keep(string);
}

static int remove_entry(const char *path, const struct stat *status, int type, struct FTW *walk) {
  (void)status, (void)type, (void)walk;
  return remove(path);
}

/* A forked child that exits must leave the folder to its parent. */
static void remove_folder(void) {
  if (getpid() == folder_owner)
    nftw(folder, remove_entry, 16, FTW_DEPTH | FTW_PHYS);
}

const char *scratch_path(const char *name) {
  if (!folder) {
    const char *base = getenv("TMPDIR");
    folder = strdup(scratch_printf("%s/certmin-test-XXXXXX", base && *base ? base : "/tmp"));
    require(folder && mkdtemp(folder));
    folder_owner = getpid();
    atexit(remove_folder);
  }
  return scratch_printf("%s/%s", folder, name);
}

const char *scratch_bytes(const char *name, const void *bytes, size_t length) {
  const char *path = scratch_path(name);
  FILE *stream = fopen(path, "we");
  require(stream);
  size_t written = fwrite(bytes, 1, length, stream);
  require(fclose(stream) == 0 && written == length);
  return path;
}

const char *scratch_file(const char *name, const char *text) {
  return scratch_bytes(name, text, strlen(text));
}

const char *file_contents(const char *path, size_t *length) {
  FILE *stream = fopen(path, "re");
  if (!stream)
    fail_at(__FILE__, __LINE__, "cannot read this file:", path);
  Text text = {0};
  char block[1 << 14];
  size_t count;
  do {
    count = fread(block, 1, sizeof block, stream);
    text_append(&text, block, count);
  } while (count == sizeof block);
  fclose(stream);
  require(!text.failed);
  if (length)
    *length = text.length;
  return keep(text.bytes);
}

bool file_exists(const char *path) { return access(path, F_OK) == 0; }
