/* The C library keeps errno and the like at tp, so each stack has its own copy. */
#include <rc_hal.h>

#include <string.h>

extern const char __tls_begin[], __tls_data_end[], __tls_end[];

uintptr_t hal_init_thread_locals(uintptr_t limit) {
    uintptr_t initialised = (uintptr_t)__tls_data_end - (uintptr_t)__tls_begin;
    uintptr_t bytes = (uintptr_t)__tls_end - (uintptr_t)__tls_begin;
    memcpy((char *)limit, __tls_begin, initialised);
    memset((char *)limit + initialised, 0, bytes - initialised);
    return bytes;
}
