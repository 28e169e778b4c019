/* Puts a file of the source tree into the program, as `const char name[]` ending in a NUL. The
 * Makefile finds these lines and rebuilds the object when the file changes, so write the path as
 * one string on the same line, relative to the top of the tree. */
#ifndef BASE_EMBED_H
#define BASE_EMBED_H

#define EMBED(name, path)                                                                          \
  __asm__(".pushsection .rodata\n"                                                                 \
          ".globl " #name "\n"                                                                     \
          ".hidden " #name "\n" #name ":\n"                                                        \
          ".incbin \"" path "\"\n"                                                                 \
          ".byte 0\n"                                                                              \
          ".popsection");                                                                          \
  extern __attribute__((visibility("hidden")))                                                     \
  const char name[] /* NOLINT(bugprone-macro-parentheses) */

#endif
