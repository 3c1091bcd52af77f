/* Boot options: words of the form key=value. The last of a repeated key wins. */
#ifndef PLATFORM_BOOTARGS_H
#define PLATFORM_BOOTARGS_H

#include <stdbool.h>
#include <stdint.h>

/* Copies in further options. Fails the run on a word that is not one, or on too many. */
void bootargs_add(const char *text);

/* Forgets every option. */
void bootargs_clear(void);

/* The value, or NULL if the option was not given. */
const char *bootargs_text(const char *key);

/* Decimal or 0x hexadecimal, with K, M or G. Fails the run unless it is from min to max. */
uint64_t bootargs_number(const char *key, uint64_t absent, uint64_t min, uint64_t max);

/* Moves *text past a number written that way. False if there is none, or it overflows. */
bool bootargs_take_number(const char **text, uint64_t *number);

/* Fails the run, naming the first option that nobody has asked for. */
void bootargs_reject_unknown(void);

#endif
