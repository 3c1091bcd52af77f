/* The firmware's start, from a tree and options to a layout, as far as a host can follow it. */
#ifndef FUZZ_BOOT_PATH_H
#define FUZZ_BOOT_PATH_H

#include <stdio.h>
#include <stdlib.h>

#include "platform/discovery/board.h"

#define REQUIRE(condition) \
    ((condition)           \
         ? (void)0         \
         : (fprintf(stderr, "%s:%d: failed: %s\n", __FILE__, __LINE__, #condition), abort()))

/* One of the images that can be built, chosen by any number. */
board_image image_from(unsigned choice);

/* Takes the options through everything that reads one. input is what input= would point at. */
void boot(board *found, const board_image *image, const char *options, const void *input,
          size_t input_bytes);

#endif
